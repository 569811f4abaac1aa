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
        """Return the rows under their header, indexed by a first column of names or dates.

        An empty cell or #N/A is NaN.
        """
        import pandas as pd

        rows = self.value if isinstance(self.value, list) else [[self.value]]
        top = rows[0]
        header = None
        if len(rows) > 1 and all(type(cell) is str for cell in top) and any(top):
            header = top
            rows = rows[1:]
        body = [[_nan_if_blank(cell) for cell in row] for row in rows]
        frame = pd.DataFrame(body, columns=header)
        has_labels = frame.shape[1] > 1 and (top[0] == "Row" or not isinstance(body[0][0], float))
        return frame.set_index(frame.columns[0]) if has_labels else frame


def _nan_if_blank(cell: Any) -> Any:
    if cell == "" or isinstance(cell, NotAvailable):
        return float("nan")
    return cell


def find_function(name: str) -> Function:
    """Return the worksheet function of this name, in any case."""
    function = FUNCTIONS.get(name.upper())
    if function is None:
        raise BadInput(f"there is no function {name}{nearest(name.upper(), FUNCTIONS)}")
    return function


def _in_order(function: Function, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> list[Any]:
    """Return the formula's arguments. The keywords that name none of them are its options."""
    names = [argument.name for argument in function.arguments]
    values = list(arguments)
    values += [None] * (len(names) - len(arguments))
    options = {key: value for key, value in keywords.items() if key not in names}
    if options and "options" not in names:
        raise BadInput(f"{function.name} takes no options; got {', '.join(options)}")
    for position, name in enumerate(names):
        given = keywords.get(name)
        if name == "options" and options:
            if "options" in keywords:
                raise BadInput("options is given twice")
            given = options
        if given is None:
            continue
        if values[position] is not None:
            raise BadInput(f"{name} is given twice")
        values[position] = given
    return values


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
    outcome = function.evaluate(*_in_order(function, arguments, keywords))
    if outcome.error is not None:
        raise outcome.error
    return Result(outcome.value, outcome.warnings)
