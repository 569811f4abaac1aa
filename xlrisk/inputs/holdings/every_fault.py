"""Every line that cannot be priced. A step stops at its own faults, so the table is read again without those."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput, RiskError
from ...engine.core.notes import Notes
from ...engine.core.progress import checkpoint
from ..options.entries import option_text
from ..options.parsing import without
from .argument import read_position
from .columns.untyped_forwards import forward_remedies
from .fault_summary import refusal_of_all
from .faults import LineFault, LinesRefused, faults_in
from .reader import lines_skipped
from .result import Holdings
from .skip_advice import (
    ids_of_legs,
    on_legs,
    seem_no_holdings,
    why_not_skipped,
    with_its_cost,
    without_guesses_for_one_leg,
)
from .skipping import UNPRICED, UNPRICED_ROWS, Skipped, named_entries, skips_unpriced
from .table.sheet_column import Knows
from .type_remedies import aliases_of_types, types_as_sides

# A reading finds all the lines of one cause, so few are needed. These bound the work where each finds only one.
_MOST_READINGS = 200
_MOST_LINES_READ = 200_000
_READINGS_OF_ANY_TABLE = 20
_MOST_SKIPPED_BY_NAME = 20  # Longer advice is of no use in a cell.


class Survey(NamedTuple):
    """The lines that cannot be priced, in the order in which they were found, and what is left without them.

    `rest` is None if that could not be read. `obstacle` is a refusal that no one line causes, which ended the search.
    """

    faults: tuple[LineFault, ...]
    rest: Holdings | None
    obstacle: RiskError | None = None
    is_complete: bool = True


@dataclass(frozen=True)
class PositionInMarket:
    """An argument, with all that is needed to read it. `check` refuses the lines that the market cannot price."""

    argument: Any
    options: Settings
    knows: Knows
    check: Callable[[Holdings], None]
    what: str = "position"
    as_trades: bool = False

    def _options_without(self, faults: tuple[LineFault, ...], options: Settings) -> Settings:
        return options | {UNPRICED_ROWS: {fault.row: fault for fault in faults}} if faults else options

    def read_without(self, faults: tuple[LineFault, ...], options: Settings) -> Holdings | None:
        options = self._options_without(faults, options)
        return read_position(self.argument, options, self.knows, self.what, self.as_trades)

    def survey(self, known: tuple[LineFault, ...] = ()) -> Survey:
        """Return every line that cannot be priced, given some that are `known`. Nothing is warned of."""
        options = without(self.options, "strict")
        faults: dict[int, LineFault] = {}
        for fault in known:
            faults.setdefault(fault.row, fault)
        for readings in range(_MOST_READINGS):
            checkpoint()
            rest = None
            try:
                with Notes():
                    rest = self.read_without(tuple(faults.values()), options)
                    if rest is not None:
                        self.check(rest)
                return Survey(tuple(faults.values()), rest)
            except RiskError as refusal:
                found = [fault for fault in faults_in(refusal) if fault.what == self.what and fault.row not in faults]
                if not found:
                    return Survey(tuple(faults.values()), rest, refusal)
            for fault in found:
                faults.setdefault(fault.row, fault)
            if readings >= _READINGS_OF_ANY_TABLE and readings * self._height > _MOST_LINES_READ:
                break
        return Survey(tuple(faults.values()), None, is_complete=False)

    def read(self) -> Holdings | None:
        """Return the holdings. `skip=unpriced` leaves out the lines that cannot be priced."""
        if not skips_unpriced(self.options):
            try:
                return self.read_without((), self.options)
            except BadInput as refusal:
                raise self.with_every_fault(refusal) from None
        survey = self.survey()
        if not survey.is_complete or (survey.faults and survey.rest is None and self.leaves_nothing(survey.faults)):
            raise self.refusal(survey)
        return self.read_without(survey.faults, self.options)

    def skipped(self, faults: tuple[LineFault, ...], *names: str) -> Skipped | None:
        """Return what would be left out with these lines and these names, or None if no table is found."""
        options = self._options_without(faults, self.options) | {"skip": (*named_entries(self.options), *names)}
        try:
            with Notes():
                return lines_skipped(self.argument, options, self.knows, self.what, self.as_trades)
        except BadInput:
            return None

    @cached_property
    def _height(self) -> int:
        skipped = self.skipped(())
        return skipped.whole.height if skipped else 0

    def leaves_nothing(self, faults: tuple[LineFault, ...]) -> bool:
        """Whether no line would be left without these."""
        skipped = self.skipped(faults)
        return skipped is None or len(skipped.lines) == skipped.whole.height

    def skip_remedy(self, faults: tuple[LineFault, ...]) -> str:
        """Return the option that leaves these lines out; or nothing, if the rest would give a misleading figure."""
        skipped = self.skipped(faults)
        if skipped is None or not skipped.lines or skipped.are_most_unpriced or why_not_skipped(skipped):
            return ""
        option = self._skip_option(faults, skipped)
        return with_its_cost(option, skipped) if option else ""

    def _skip_option(self, faults: tuple[LineFault, ...], skipped: Skipped) -> str:
        if len(faults) > 1 and not self.options.get("strict"):
            return f"skip={UNPRICED}"
        if len(faults) > _MOST_SKIPPED_BY_NAME:
            return ""
        names = list(dict.fromkeys(fault.unknown_name or fault.name for fault in faults))
        by_name = self.skipped((), *names) if all(names) else None
        if by_name is not None and by_name.lines == skipped.lines:
            return option_text("skip", *names)
        return option_text("skip", *map(row_entry, faults))

    def refusal(self, survey: Survey) -> LinesRefused:
        """Return one refusal for all the lines that were found."""
        skip = self.skip_remedy(survey.faults) if survey.is_complete else ""
        skipped = self.skipped(survey.faults)
        if skipped is None:
            return refusal_of_all(survey.faults, skip, survey.is_complete)
        sheet = skipped.whole
        legs = ids_of_legs(sheet, survey.faults)
        faults = without_guesses_for_one_leg(survey.faults, legs)
        refusal = refusal_of_all(faults, skip, survey.is_complete, seem_no_holdings(skipped))
        caution = why_not_skipped(skipped) or on_legs(list(dict.fromkeys(legs.values())))
        of_table = [*forward_remedies(sheet), *types_as_sides(sheet), *aliases_of_types(sheet, survey.faults)]
        problem = "; ".join(filter(None, [refusal.problem, caution]))
        return LinesRefused(refusal.faults, problem, [*of_table, *refusal.remedies])

    def with_every_fault(self, refusal: RiskError) -> RiskError:
        """Return the refusal of all the lines that cannot be priced, if this one is about some of them."""
        known = tuple(fault for fault in faults_in(refusal) if fault.what == self.what)
        if not known:
            return refusal
        return self.refusal(self.survey(known))


def row_entry(fault: LineFault) -> str:
    """Return what `skip=` calls the row of a line."""
    return f"row {fault.row}" if fault.what == "position" else f"{fault.what} row {fault.row}"
