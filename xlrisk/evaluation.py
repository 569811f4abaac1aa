"""Any worksheet function, called by its name. It is the one part of the Python API that stands above the formulas."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .engine.core.errors import BadInput
from .inputs.options.values import nearest
from .udfs.registry import FUNCTIONS, Function, NotAvailable

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Result:
    """What a worksheet function gives: a float, text, or a list of rows."""

    value: Any
    warnings: tuple[str, ...]

    def to_frame(self) -> "pd.DataFrame":
        """The rows under their header, indexed by a first column of names or dates. An empty cell or #N/A is NaN."""
        import pandas as pd

        rows = self.value if isinstance(self.value, list) else [[self.value]]
        headed = len(rows) > 1 and all(type(cell) is str for cell in rows[0]) and any(rows[0])
        body = [
            [float("nan") if cell == "" or isinstance(cell, NotAvailable) else cell for cell in row]
            for row in rows[headed:]
        ]
        frame = pd.DataFrame(body, columns=rows[0] if headed else None)
        labelled = frame.shape[1] > 1 and (rows[0][0] == "Row" or not isinstance(body[0][0], float))
        return frame.set_index(frame.columns[0]) if labelled else frame


def find_function(name: str) -> Function:
    if (function := FUNCTIONS.get(name.upper())) is None:
        raise BadInput(f"there is no function {name}{nearest(name.upper(), FUNCTIONS)}")
    return function


def evaluate(name: str, /, *arguments: Any, **keywords: Any) -> Result:
    """Call any worksheet function by its name.

    Parameters
    ----------
    name : Such as "RISK_CONTRIB".
    *arguments : The formula's arguments, in order. None skips one.
    **keywords : Each is one of the formula's arguments, or else an option.

    Returns
    -------
    The value as it would be in the cells, with its warnings. Where a cell would show an error, `BadInput` or `NoAnswer`
    is raised.

    Examples
    --------
    >>> evaluate("RISK_CONTRIB", prices, 0.99, holdings, method="normal", window=500).to_frame()
    """
    function = find_function(name)
    names = [argument.name for argument in function.arguments]
    values = [*arguments, *[None] * (len(names) - len(arguments))]
    options = {key: value for key, value in keywords.items() if key not in names}
    if options and "options" not in names:
        raise BadInput(f"{function.name} takes no options; got {', '.join(options)}")
    for position, key in enumerate(names):
        given = options if key == "options" and options else keywords.get(key)
        if given is not None:
            if values[position] is not None or (given is options and "options" in keywords):
                raise BadInput(f"{key} is given twice")
            values[position] = given
    outcome = function.evaluate(*values)
    if outcome.error is not None:
        raise outcome.error
    return Result(outcome.value, outcome.warnings)
