"""A workbook whose formulas each know their value, written with the formulas or with the values alone."""

import io
from typing import Any

import xlsxwriter

from ...udfs.registry import NotAvailable
from .references import Ref, serial
from .styles import STYLES
from .texts import Texts
from .xml_repairs import repaired

NAME_ERROR = 5  # What ERROR.TYPE gives for #NAME?.
# What a summary shows in place of a figure whose formula gave an error.
NO_ADD_IN = "no add-in"
NO_DATA = "no data"
FAILED = "failed"
_CALCULATION_ID = 191029  # That of today's Excel, which recalculates, on opening, a file from an older one.


class Workbook:
    """A workbook that is being written. Every cell has its value, so the file reads without the add-in.

    A `live` one keeps its formulas too. With `recalculate`, a reader computes them again on opening.
    """

    def __init__(self, title: str, live: bool = True, recalculate: bool = False) -> None:
        self.live = live
        self.texts = Texts()
        self.calling_cells: list[str] = []  # The address of each formula that calls an xlrisk function.
        self.no_data: str | None = None  # A formula that is true while the sheet of prices is empty.
        self._buffer = io.BytesIO()
        self._named_styles = dict(STYLES)
        self._formats: dict[str, Any] = {}
        self._number_rules: dict[str, Any] = {}
        self.file = xlsxwriter.Workbook(self._buffer, {"in_memory": True, "use_future_functions": True})
        self.file.set_properties({"title": self.texts.plain(title), "author": "xlrisk"})
        self.file.calc_on_load = recalculate
        if not recalculate:
            self.file.set_calc_mode("auto", _CALCULATION_ID)

    def define(self, name: str, content: Ref) -> Ref:
        """Give an expression a defined name, and return that name."""
        if self.live:
            self.file.define_name(name, f"={self.texts.formula(content.text)}")
        return Ref(name, content.value)

    def unless_failed(self, source: Ref, content: Ref | None = None) -> Ref:
        """Return `content`, by default the cell `source` itself. If that has an error, name the kind of failure."""
        if content is None:
            content = source
        other_failure = f'"{FAILED}"'
        if self.no_data:
            other_failure = f'IF({self.no_data},"{NO_DATA}",{other_failure})'
        failure = f'IF(IFERROR(ERROR.TYPE({source.text}),0)={NAME_ERROR},"{NO_ADD_IN}",{other_failure})'
        value = FAILED if isinstance(source.value, NotAvailable) else content.value
        return Ref(f"IF(ISERROR({source.text}),{failure},{content.text})", value)

    def saved(self, value: Any) -> Any:
        """Return a value as XlsxWriter is to be given it, for a cell, a formula's result or a chart."""
        if isinstance(value, str) and not isinstance(value, NotAvailable):
            return self.texts.plain(value)
        return serial(value)

    def style(self, names: str) -> Any:
        """Return XlsxWriter's format for named styles, combined as in "money bold"."""
        if names not in self._formats:
            properties: dict[str, Any] = {}
            for name in names.split():
                properties |= self._named_styles[name]
            self._formats[names] = self.file.add_format(properties)
        return self._formats[names]

    def goes_by_size(self, names: str | None) -> bool:
        """Return whether a style is money, in a workbook that has not fixed money's format."""
        return "money" in (names or "").split() and self._named_styles["money"] is STYLES["money"]

    def number_rule(self, name: str) -> Any:
        """Return a named style's number format alone, for a conditional format."""
        if name not in self._number_rules:
            self._number_rules[name] = self.file.add_format({"num_format": self._named_styles[name]["num_format"]})
        return self._number_rules[name]

    def set_number_format(self, name: str, number_format: str) -> None:
        """Change the number format of a named style that has not been used yet."""
        self._named_styles[name] = self._named_styles[name] | {"num_format": number_format}

    def as_input(self, style: str) -> str:
        """Return the style of a cell to type in. It is yellow only where formulas will follow it."""
        return f"{style} input" if self.live else style

    def close(self) -> bytes:
        """Return the finished file."""
        self.file.close()
        return repaired(self._buffer, self.texts)
