"""Each worksheet function is declared here once.

The xlwings decoration, the VBA wrappers, the Function Wizard's help and the reference page are all made from this.
"""

import datetime
import functools
import inspect
import math
import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from .. import log
from ..api.calls import ReadOptions
from ..assembly.model_choice import DEFAULT_METHOD, WithMethodSettings
from ..engine.core import limits
from ..engine.core.errors import BadInput, NoAnswer, RiskError
from ..engine.core.notes import Notes
from ..engine.core.results import Rows as Rows
from ..engine.methods.catalogue import METHODS
from ..inputs.cells.grid import check_size, is_absent
from ..inputs.cells.packed import PackedGrid
from ..inputs.options.parsing import read_options
from ..inputs.options.values import Reader, choice
from . import recent

CATEGORY = "xlrisk"
# NumXL has the first too. Real Statistics has functions of these two distributions, some with other arguments.
SHARED_NAMES = ("GARCH_VOL", "GEV_DIST", "GEV_INV", "GEV_FIT", "GPD_DIST", "GPD_INV", "GPD_FIT")
Body = TypeVar("Body", bound=Callable[..., Any])


class NotAvailable(str):
    """A cell of a table that has no figure. The add-in makes it a true #N/A, which a user's own text never becomes."""


NA = NotAvailable("#N/A")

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
        return self.value if self.error is None else f"{self.error.excel_error} {self.error}"

    @property
    def why(self) -> str:
        return "; ".join(self.warnings) if self.error is None else str(self.error)


def xlwings_in_use() -> Any:
    """xlwings, if this program has imported it, as a server of UDFs has before it loads any. Otherwise None.

    We never import it for a script: on Windows that adds an exit hook, which kills each Excel that shows no workbook.
    """
    return sys.modules.get("xlwings") if sys.platform == "win32" else None


def _cell(value: Any) -> Any:
    if isinstance(value, str | datetime.date):
        return value
    if value is None or math.isnan(value):
        return NA
    if math.isinf(value):
        raise NoAnswer("the result is too large to represent")
    return float(value)


def _as_cells(value: Any) -> Any:
    """A float or text, or rows of them. Nothing that is NaN or infinite gets past here."""
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, np.ndarray):
        limits.check_spill(*value.shape)
        if np.isfinite(value).all():
            return value.astype(float).tolist()
        value = value.tolist()
    if isinstance(value, list):
        limits.check_spill(len(value), len(value[0]))
        return [[cell if type(cell) is float and cell - cell == 0 else _cell(cell) for cell in row] for row in value]
    if (cell := _cell(value)) is NA:
        raise NoAnswer("the result is not defined for this input")
    return cell


@dataclass(frozen=True)
class Function:
    """`body` takes the raw arguments in order, except that `options` reaches it already read."""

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
        return f"{self.name}({', '.join(a.name if a.required else f'[{a.name}]' for a in self.arguments)})"

    def _prepare(self, values: tuple[Any, ...]) -> list[Any]:
        if len(values) > len(self.arguments):
            raise BadInput(f"{self.usage} takes at most {len(self.arguments)} arguments; got {len(values)}")
        prepared = [*values, *[None] * (len(self.arguments) - len(values))]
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
                cells += len(value) * (len(value[0]) if isinstance(value[0], (list, tuple)) else 1)
        if cells > limits.CELLS:
            check_size(cells, (row for value in values if isinstance(value, list | tuple) for row in value), "the call")
        return prepared

    def evaluate(self, *values: Any) -> Outcome:
        """Never raises."""
        try:
            with Notes() as heard, np.errstate(all="ignore"):
                outcome = Outcome(_as_cells(self.body(*self._prepare(values))), tuple(heard))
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

    def as_udf(self) -> Callable[..., Any]:
        """A plain function with this one's signature, decorated for xlwings if that is in use."""
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        signature = inspect.Signature(
            [
                inspect.Parameter(a.name, kind, default=inspect.Parameter.empty if a.required else None)
                for a in self.arguments
            ]
        )
        names, required = list(signature.parameters), {a.name for a in self.arguments if a.required}

        def udf(*values: Any, **named: Any) -> Any:
            if named:
                rest = names[len(values) :]
                if not required.intersection(rest) <= named.keys() <= set(rest):
                    signature.bind(*values, **named)  # Raises Python's own TypeError.
                values = (*values, *map(named.get, rest))
            return self.evaluate(*values).cell

        udf.__name__ = udf.__qualname__ = self.name
        udf.__module__, udf.__doc__, udf.__annotations__ = "xlrisk.udfs", self.summary, {}
        udf.__signature__ = signature  # type: ignore[attr-defined]
        if xlwings := xlwings_in_use():
            for argument in self.arguments:
                # Raw, so that an error cell stays distinct from a blank and from a number.
                xlwings.arg(argument.name, "raw", doc=argument.help)(udf)
            # Last, as `arg` resets the category. Never `call_in_wizard=False`: its test for the wizard also holds
            # while a workbook opens, and the formula then gives 0.
            xlwings.func(udf, category=CATEGORY)
        return udf


FUNCTIONS: dict[str, Function] = {}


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
    """`example` is the text between the brackets of a formula, over the ranges of `examples`."""
    declared = tuple(Argument(arg, helps.get(arg) or ARGUMENTS[arg], required) for arg, required in arguments)
    more = ["output"] if outputs else []
    accepted = (
        options.plus(*more) if isinstance(options, WithMethodSettings) else tuple(dict.fromkeys([*options, *more]))
    )
    own = (readers or {}) | ({"output": choice(*outputs)} if outputs else {})
    FUNCTIONS[name] = Function(name, subject, summary, declared, accepted, own, outputs, example, detail, body)


def worksheet(subject: str, example: str, required: int = 1, **declaration: Any) -> Callable[[Body], Body]:
    """Declare a function under its own name in capitals. Its docstring is its help, and then its reference text."""

    def register(body: Body) -> Body:
        summary, _, detail = inspect.cleandoc(body.__doc__ or "").partition("\n\n")
        arguments = [(name, i < required) for i, name in enumerate(inspect.signature(body).parameters)]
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
    return functools.partial(worksheet, subject)
