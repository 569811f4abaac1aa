"""A report on how the data and a position are read. It answers whatever is wrong with them."""

import textwrap
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..assembly.exposure import portfolio, read_columns_together, read_inputs
from ..assembly.factor_sources import Description
from ..assembly.held_in_market import position_in_market
from ..engine.core.arrays import Settings
from ..engine.core.errors import RiskError
from ..engine.core.messages import OTHER_SCALE, Message, effect_of, largest_first
from ..engine.core.notes import Heard, Notes, warn
from ..engine.core.results import Labelled, Rows
from ..inputs.base.decisions import StrictRefusal, ToComplete, Unclear
from ..inputs.cells.grid import is_absent
from ..inputs.holdings.faults import faults_in
from ..inputs.holdings.result import Holdings
from ..inputs.holdings.second_attempt import converted_if_refused
from ..inputs.layout.table import Table
from ..inputs.market.aliases import read_market
from ..inputs.options.entries import merged
from ..inputs.options.parsing import HOLDING, READING, SAMPLE, read_options, without
from ..inputs.options.remedies import names_in
from .advice import reconsidered
from .calls import keeps_warnings, read_keywords
from .check_rows import (
    LONGEST_TEXT,
    convention_rows,
    first_few,
    history_rows,
    layout_rows,
    position_rows,
    quality_rows,
    skips_too_many,
)

CHECK_OPTIONS = (*READING, *SAMPLE, *HOLDING)
_REFUSED = "Refused"
_MOST_COLUMNS_NAMED = 200
_BEFORE_ALL_OTHERS = 100 * OTHER_SCALE  # The effect of the warning that there is no figure at all.
# These would pass for the whole position's, where only some of its lines could be read.
_OF_THE_WHOLE_POSITION = ("Position lines", "Position gross", "Position net", "Position rows left out")


@dataclass(frozen=True)
class Finding:
    name: str
    value: Any
    detail: str


@dataclass(frozen=True, eq=False, repr=False)
class DataCheck(Labelled):
    """The findings. `check["Kind"]` is the value of one, and a date is a serial number if it was given as one.

    `refusal` says why a risk figure would be refused for these inputs, and is empty if they can be read.
    """

    findings: tuple[Finding, ...]
    refusal: str = field(default="", kw_only=True)

    def __getitem__(self, name: str) -> Any:
        return {finding.name: finding.value for finding in self.findings}[name]

    def table(self) -> Rows:
        """Return a row for each finding. A detail that is too long for a cell goes on in further rows."""
        rows: Rows = [["Name", "Value", "Detail"]]
        for finding in self.findings:
            is_long = len(finding.detail) > LONGEST_TEXT
            first, *others = _in_cells(finding.detail) if is_long else [finding.detail]
            rows.append([finding.name, finding.value, first])
            rows += [[f"{finding.name}, continued", "", text] for text in others]
        return rows


def _in_cells(text: str) -> list[str]:
    return textwrap.wrap(text, LONGEST_TEXT, break_on_hyphens=False) or [""]


class _Reading(NamedTuple):
    """The rows of inputs that could be read. The count of warnings goes between the `first` and the `later`."""

    first: Rows
    later: Rows
    held: Holdings | None
    has_many_gaps: bool

    def rows(self, warnings: Sequence[str]) -> Rows:
        return [*self.first, ["Warnings", len(warnings), first_few(largest_first(warnings))], *self.later]


def _described(table: Table, held: Holdings | None, options: Settings) -> _Reading:
    lenient = {"missing": "skip"} | options
    of_position = []
    if held is None:
        history = read_columns_together(table, lenient)
        description = Description("", history.form, "differences", history, [])
    else:
        exposure = portfolio(table, held, lenient, equal=True)
        history = exposure.history
        description = exposure.source.describe(history)
        of_position = [*position_rows(exposure, held, description), *convention_rows(exposure.book.conventions)]
    first = [*history_rows(history, description, "kind" in options), *quality_rows(description.prices)]
    later = [*layout_rows(history, description, held is not None and held.names is not None), *of_position]
    return _Reading(first, later, held, skips_too_many(history) and "missing" not in options)


def _read(data: Any, position: Any, options: Settings, heard: Heard) -> _Reading:
    return converted_if_refused(lambda: _described(*read_inputs(data, position, options), options), heard.clear)


def _with_advice_tried(refusal: RiskError, data: Any, position: Any, options: Settings) -> RiskError:
    def read_with(remedy: str) -> None:
        _read(data, position, merged(options, read_options(remedy, CHECK_OPTIONS)), Heard())

    return reconsidered(refusal, read_with) if isinstance(refusal, Unclear | StrictRefusal) else refusal


def _refusal_of(data: Any, position: Any, options: Settings) -> RiskError | None:
    try:
        with Notes() as heard:
            _read(data, position, options, heard)
    except RiskError as refusal:
        return _with_advice_tried(refusal, data, position, options)
    return None


def _message_rows(warnings: Sequence[str], notes: Sequence[Message], earlier: Rows) -> Rows:
    """Return each warning in full, and each note that no earlier row shows."""
    rows: Rows = []
    for number, message in enumerate(sorted(warnings, key=effect_of, reverse=True), 1):
        rows.append([f"Warning {number}", message.subject if isinstance(message, Message) else "", str(message)])
    shown = "\n".join(detail for _, _, detail in earlier) if notes else ""
    unshown = [note for note in notes if note not in shown]
    return rows + [[f"Note {number}", note.subject, str(note)] for number, note in enumerate(unshown, 1)]


def _table_rows(held: Holdings | None) -> Rows:
    """Return the account of a position's table: what is skipped, each column, and each line that is left out."""
    if held is None:
        return []
    origin = held.origin
    if origin is None:
        return [["Lines skipped", 0, ""]]
    from .position_findings import column_rows, left_out_rows  # The reader of tables loads only when there is one.

    return [
        ["Lines skipped", len(origin.skipped), origin.skip_warning],
        *column_rows(held.columns),
        *left_out_rows(origin.sheet, origin.skipped, origin),
    ]


def _data_rows(table: Table) -> Rows:
    """Return what is known of data that was laid out, and not read as a history."""
    names = ", ".join(table.names[:_MOST_COLUMNS_NAMED]) + (", ..." if len(table.names) > _MOST_COLUMNS_NAMED else "")
    dates = "with dates" if table.dated else "with no dates"
    return [["Data columns", len(table.names), names], ["Data rows", table.length, dates]]


def _base_asked_for(obstacle: RiskError | None) -> str:
    """Return the likeliest `base=`, if that is what is lacking. No line is priced until there is one."""
    remedies = obstacle.remedies if isinstance(obstacle, Unclear) else ()
    is_base = bool(remedies) and names_in(remedies[0]) == {"base"} and not isinstance(remedies[0], ToComplete)
    return remedies[0] if is_base else ""


def _rows_of_refused_position(table: Table, position: Any, options: Settings, refusal: RiskError) -> Rows:
    """Return every line that fails, and then how the others are read."""
    from ..inputs.holdings.skipping import skips_unpriced
    from .position_findings import rows_of_refused_table, unpriced_rows

    in_market = position_in_market(position, table, options)
    survey = in_market.survey(faults_in(refusal))
    rows: Rows = []
    base = _base_asked_for(survey.obstacle)
    if base:
        rows.append(["Assumed", base, "it is not given, and the rows below show what would follow from it"])
        options = merged(options, read_options(base, CHECK_OPTIONS))
        in_market = position_in_market(position, table, options)
        survey = in_market.survey(survey.faults)
    faults = survey.faults
    if survey.obstacle and str(survey.obstacle) != str(refusal) and not in_market.leaves_nothing(faults):
        rows.append(["Also refused", "", f"without the unpriced lines: {survey.obstacle}"])
    if faults:
        skipped = in_market.skipped(faults)
        worth = skipped.worth() if skipped and len(skipped.lines) == len(faults) else ""
        rows.append(["Unpriced lines", len(faults), worth if survey.is_complete else "and perhaps others"])
        rows += unpriced_rows(faults, not skips_unpriced(options) and bool(in_market.skip_remedy(faults)))

    reading = None
    held = None
    with suppress(RiskError), Notes() as heard:
        held = in_market.read_without(faults, options)
        reading = _described(table, held, options)
    origin = held.origin if held else None
    rows += rows_of_refused_table(position, options, table.knows, held)
    # The lines that fail were left out only to read the others, and no one asked for that.
    warnings = [message for message in heard if not (faults and origin and message == origin.skip_warning)]
    if reading is None:
        rows += _data_rows(table)
    else:
        rows += [row for row in reading.rows(warnings) if row[0] not in _OF_THE_WHOLE_POSITION]
    return rows + _message_rows(warnings, heard.notes, rows)


def _rows_of_refusal(data: Any, position: Any, options: Settings, refusal: RiskError, heard: Heard) -> Rows:
    """Return all that can be said of inputs that are refused. `heard` is what was said before that."""
    table = None
    with suppress(RiskError), Notes():
        table = read_market(data, options)
    has_table = not (is_absent(position) or isinstance(position, str | int | float))
    if table is not None and has_table:
        return _rows_of_refused_position(table, position, options, refusal)
    rows = _data_rows(table) if table else []
    if has_table:
        from .position_findings import rows_of_refused_table

        rows += rows_of_refused_table(position, options, lambda name: False)
    return rows + _message_rows(heard, heard.notes, rows)


def _checked(rows: Rows, refusal: RiskError | None = None) -> DataCheck:
    return DataCheck(tuple(Finding(*row) for row in rows), refusal=str(refusal or ""))


def _refused(rows: Rows, refusal: RiskError) -> DataCheck:
    warn(f"a figure would be refused: {refusal}", _BEFORE_ALL_OTHERS)
    return _checked([[_REFUSED, "NO FIGURE", str(refusal)], *rows], refusal)


@keeps_warnings
def data_check(data: Any, position: Any = None, **options: Any) -> DataCheck:
    """How the data and a position are read, and any signs that they are spoilt.

    It answers even if they cannot be read. Its first finding is then "Refused", and `refusal` has the reason. Only an
    option that is unknown or ill written is raised as an error.

    Parameters
    ----------
    data : Several columns are read as a portfolio is, on the rows that all of them have.
    position : With one, only what it holds is read, and the later findings describe it, each trade, the conventions by
        which it is measured, each of its columns, and each line that is left out or cannot be priced.
    **options : The options of reading, such as `kind` and `column`.

    Returns
    -------
    The kind, the columns and rows used and left out, stale runs, outliers and likely splits; and last, each warning
    and each note.
    """
    read = read_keywords(options, CHECK_OPTIONS)
    tolerant = without(read, "strict")
    try:
        with Notes() as heard:
            reading = _read(data, position, tolerant, heard)
    except RiskError as refusal:
        rows = _rows_of_refusal(data, position, tolerant, refusal, heard)
        return _refused(rows, _with_advice_tried(refusal, data, position, read))

    for message in heard:
        warn(message)
    rows = [*reading.rows(heard), *_table_rows(reading.held)]
    rows += _message_rows(heard, heard.notes, rows)
    of_strictness = _refusal_of(data, position, read) if read.get("strict") and heard else None
    if of_strictness:
        return _refused(rows, of_strictness)
    # Gaps are skipped here, so that they can be counted. The earlier rows keep their places.
    may_lack_too_many = reading.held is not None and reading.has_many_gaps
    of_gaps = _refusal_of(data, position, tolerant | {"missing": None}) if may_lack_too_many else None
    if of_gaps:
        rows.append(["Too many gaps", "NO FIGURE", str(of_gaps)])
    return _checked(rows, of_gaps)
