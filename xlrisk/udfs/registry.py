"""Each worksheet function is declared here once.

The xlwings decoration, the VBA wrappers, the Function Wizard's help and the reference page are all made from this.
"""

import functools
import inspect
import sys
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from .. import log
from ..api.calls import ReadOptions
from ..assembly.model_choice import DEFAULT_METHOD, WithMethodSettings
from ..engine.core import limits
from ..engine.core.errors import BadInput, NoAnswer, RiskError
from ..engine.core.messages import largest_first
from ..engine.core.notes import Notes
from ..engine.core.results import Rows as Rows
from ..engine.methods.catalogue import METHODS
from ..inputs.cells.grid import check_size, is_absent
from ..inputs.cells.packed import PackedGrid
from ..inputs.options.parsing import read_options
from ..inputs.options.values import Reader, choice
from . import recent
from .cell_values import NA as NA
from .cell_values import NotAvailable as NotAvailable
from .cell_values import as_cells

CATEGORY = "xlrisk"
# NumXL has the first too. Real Statistics has functions of these two distributions, some with other arguments.
SHARED_NAMES = ("GARCH_VOL", "GEV_DIST", "GEV_INV", "GEV_FIT", "GPD_DIST", "GPD_INV", "GPD_FIT")
Body = TypeVar("Body", bound=Callable[..., Any])

# Where one of these must be in its place, an empty cell still means something: the default, or nothing to report.
_MAY_BE_EMPTY = ("cell", "range", "level")


def _method_names() -> str:
    *most, last = (f"{name} (default)" if name == DEFAULT_METHOD else name for name in METHODS)
    return f"{', '.join(most)} or {last}."


# Help for the arguments that mean the same everywhere.
ARGUMENTS = {
    "data": "Prices, returns or P&L, with or without headers and a first column of dates.",
    "level": "Confidence level: 0.99, 0.01, 99 and 99% all mean 99%. Default 0.99.",
    "position": "Money held, negative if short: one amount, one for each column, or a table of name and amount.",
    "horizon": "How many periods ahead, as a whole number: 10 is ten days for daily data. Default 1.",
    "options": "Further settings: text such as kind=prices; window=500, or a two-column range of names and values.",
    "matrix": "A symmetric covariance or correlation matrix, with or without labels.",
    "covariance": "A covariance matrix of returns, with or without labels.",
    "method": _method_names(),
}


@dataclass(frozen=True)
class Argument:
    """An argument of a worksheet function, with its help in the Function Wizard."""

    name: str
    help: str
    required: bool


@dataclass(frozen=True)
class Outcome:
    """A value with its warnings, or the error that took its place."""

    value: Any = None
    warnings: tuple[str, ...] = ()
    error: RiskError | None = None

    @property
    def cell(self) -> Any:
        """What the cell shows: the value, or an error's code and its reason."""
        if self.error is None:
            return self.value
        return f"{self.error.excel_error} {self.error}"

    @property
    def why(self) -> str:
        """What RISK_WHY says: the warnings, or the error's reason."""
        if self.error is None:
            return "; ".join(self.warnings)
        return str(self.error)


def xlwings_in_use() -> Any:
    """Return xlwings if this program has imported it, as a server of UDFs has before it loads any. Otherwise None.

    We never import it for a script: on Windows that adds an exit hook, which kills each Excel that shows no workbook.
    """
    return sys.modules.get("xlwings") if sys.platform == "win32" else None


@dataclass(frozen=True)
class Function:
    """A worksheet function, with all that is said of it.

    `body` takes the raw arguments in order, except that `options` reaches it already read.
    """

    name: str
    subject: str
    summary: str
    arguments: tuple[Argument, ...]
    options: Collection[str]
    readers: dict[str, Reader]
    outputs: tuple[str, ...]
    example: str
    detail: str
    body: Callable[..., Any]

    @property
    def usage(self) -> str:
        """How the function is called, with the optional arguments in square brackets."""
        names = [argument.name if argument.required else f"[{argument.name}]" for argument in self.arguments]
        return f"{self.name}({', '.join(names)})"

    def _prepare(self, values: tuple[Any, ...]) -> list[Any]:
        """Return a value for every argument, with the options read. A call that is too large is refused."""
        if len(values) > len(self.arguments):
            raise BadInput(f"{self.usage} takes at most {len(self.arguments)} arguments; got {len(values)}")
        prepared = list(values)
        prepared += [None] * (len(self.arguments) - len(values))
        cells = 0
        for i, argument in enumerate(self.arguments):
            value = prepared[i]
            if argument.name == "options":
                prepared[i] = ReadOptions(read_options(value, self.options, self.readers))
            elif argument.required and argument.name not in _MAY_BE_EMPTY and is_absent(value):
                raise BadInput(f"{argument.name} is required, and is empty")
            elif isinstance(value, PackedGrid):
                cells += value.filled_cells
            elif isinstance(value, (list, tuple)) and value:
                width = len(value[0]) if isinstance(value[0], (list, tuple)) else 1
                cells += len(value) * width
        if cells > limits.CELLS:
            ranges = [value for value in values if isinstance(value, list | tuple)]
            check_size(cells, chain.from_iterable(ranges), "the call")
        return prepared

    def evaluate(self, *values: Any) -> Outcome:
        """Return the function's value, or its error. It never raises."""
        try:
            with Notes() as notes, np.errstate(all="ignore"):
                result = self.body(*self._prepare(values))
                outcome = Outcome(as_cells(result), largest_first(notes) if notes else ())
            recent.remember(outcome.value, outcome.warnings)
            return outcome
        except RiskError as error:
            return Outcome(error=error)
        except MemoryError:
            return Outcome(error=NoAnswer("there is not enough memory; use fewer paths, rows or assets"))
        except OverflowError:
            return Outcome(error=NoAnswer("the result is too large to represent"))
        except Exception as error:
            return Outcome(error=BadInput(log.unexpected(self.name, error)))

    def _signature(self) -> inspect.Signature:
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        parameters = []
        for argument in self.arguments:
            default = inspect.Parameter.empty if argument.required else None
            parameters.append(inspect.Parameter(argument.name, kind, default=default))
        return inspect.Signature(parameters)

    def as_udf(self) -> Callable[..., Any]:
        """Return a plain function with this one's signature, decorated for xlwings if that is in use."""
        signature = self._signature()
        names = list(signature.parameters)
        required = {argument.name for argument in self.arguments if argument.required}

        def udf(*values: Any, **named: Any) -> Any:
            if named:
                rest = names[len(values) :]
                if not required.intersection(rest) <= named.keys() <= set(rest):
                    signature.bind(*values, **named)  # Raises Python's own TypeError.
                values = (*values, *map(named.get, rest))
            return self.evaluate(*values).cell

        udf.__name__ = self.name
        udf.__qualname__ = self.name
        udf.__module__ = "xlrisk.udfs"
        udf.__doc__ = self.summary
        udf.__annotations__ = {}
        udf.__signature__ = signature  # type: ignore[attr-defined]
        xlwings = xlwings_in_use()
        if xlwings is not None:
            for argument in self.arguments:
                # Raw, so that an error cell stays distinct from a blank and from a number.
                xlwings.arg(argument.name, "raw", doc=argument.help)(udf)
            # Last, as `arg` resets the category. Never `call_in_wizard=False`: its test for the wizard also holds
            # while a workbook opens, and the formula then gives 0.
            xlwings.func(udf, category=CATEGORY)
        return udf


FUNCTIONS: dict[str, Function] = {}


def first_required(names: Iterable[str], count: int) -> list[tuple[str, bool]]:
    """Return the arguments as `declare` takes them: each name, and whether it is among the first `count`."""
    return [(name, i < count) for i, name in enumerate(names)]


def declare(
    body: Callable[..., Any],
    name: str,
    subject: str,
    summary: str,
    arguments: list[tuple[str, bool]],
    example: str,
    options: Collection[str] = (),
    outputs: tuple[str, ...] = (),
    readers: dict[str, Reader] | None = None,
    detail: str = "",
    **helps: str,
) -> None:
    """Enter a worksheet function in `FUNCTIONS`.

    `example` is the text between the brackets of a formula, over the ranges of `examples`. `outputs` are the choices
    of the option `output`. Each further keyword is the help of an argument, in place of that in `ARGUMENTS`.
    """
    declared = []
    for argument, required in arguments:
        declared.append(Argument(argument, helps.get(argument) or ARGUMENTS[argument], required))
    readers = dict(readers or {})
    more_options = []
    if outputs:
        more_options.append("output")
        readers["output"] = choice(*outputs)
    accepted: Collection[str]
    if isinstance(options, WithMethodSettings):
        accepted = options.plus(*more_options)
    else:
        accepted = tuple(dict.fromkeys([*options, *more_options]))
    FUNCTIONS[name] = Function(
        name, subject, summary, tuple(declared), accepted, readers, outputs, example, detail, body
    )


def worksheet(subject: str, example: str, required: int = 1, **declaration: Any) -> Callable[[Body], Body]:
    """Declare a function under its own name in capitals. Its docstring is its help, and then its reference text."""

    def register(body: Body) -> Body:
        summary, _, detail = inspect.cleandoc(body.__doc__ or "").partition("\n\n")
        arguments = first_required(inspect.signature(body).parameters, required)
        declare(
            body,
            body.__name__.upper(),
            subject,
            " ".join(summary.split()),
            arguments,
            example,
            detail=detail,
            **declaration,
        )
        return body

    return register


def section(subject: str) -> Callable[..., Callable[[Body], Body]]:
    """Return `worksheet` for the functions of one section of the reference."""
    return functools.partial(worksheet, subject)
