"""The top of the desk report: the headline against its limit, and every reason to doubt that verdict."""

from collections.abc import Iterable
from typing import NamedTuple

from ...engine.core.messages import effect_of
from ...engine.methods.catalogue import METHODS, default_methods
from ...udfs.about import NOTHING_TO_SAY
from ..kit.formulas import (
    NO_FIGURE,
    all_of,
    amount,
    any_of,
    choose,
    clipped,
    equal,
    first_case,
    fixed,
    has_text,
    is_number,
    largest,
    negated,
    or_else,
    or_zero,
    replaced,
    words,
)
from ..kit.method_names import in_words, name_of
from ..kit.references import Ref, literal
from ..kit.styles import LIGHTS
from ..kit.summary_parts import Tile, section, skipped_lines, traffic_lights, write_tiles
from ..kit.worksheet import LINE_HEIGHT, Worksheet
from .desk_tables import DeskTables
from .table_columns import MethodColumn

FIRST_FREE_ROW = 12
_OK = "ok"
_CAUTION = "caution"
_FAR_ABOVE = 1.25  # With no limit to go by, today's VaR is a caution at this multiple of the headline.
_ENOUGH_DAYS = 250  # The length of Basel's backtest.
_CHARACTERS_IN_A_LINE = 110  # Of a check's text.
_LONGEST_WARNINGS = 400  # Their row has room for four lines.
_LONGEST_SKIPPED = 170  # Its row has one line.
_THIN_GAP = 8


class _SigningCheck(NamedTuple):
    """A row to read before signing. The status names it by its `topic`.

    A live report keeps `live_lines` lines for its text, which may grow.
    """

    label: str | Ref
    topic: str
    text: Ref
    is_caution: Ref
    live_lines: int
    style: str = "left wrap"


def _check_volatility(tables: DeskTables, var: Ref, limit: Ref) -> _SigningCheck:
    """Return the highest VaR among the methods that follow the latest volatility, against the limit."""
    add = tables.workings.add
    var_by_title = {}
    for method in default_methods():
        if METHODS[method].conditional:
            title = name_of(method)
            var_by_title[title] = add(f"VaR: {title}", tables["Methods"].spill.figure(method), "money")
    highest = add("VaR at today's volatility", largest(*var_by_title.values()), "money")
    its_method = first_case([(equal(highest, figure), title) for title, figure in var_by_title.items()], otherwise="")
    is_unknown = negated(any_of(*map(is_number, var_by_title.values())))
    has_limit = limit > 0
    is_over_limit = highest > limit
    is_far_above = highest > or_zero(var) * _FAR_ABOVE

    against_limit = choose(is_over_limit, ": OVER THE LIMIT.", ": within the limit.")
    against_headline = choose(is_far_above, f": over {_FAR_ABOVE - 1:.0%} above the headline.", ".")
    verdict = choose(has_limit, against_limit, against_headline)
    finding = words("The highest VaR that follows it is ", amount(highest), " (", its_method, ")", verdict)
    not_checked = "Not checked: no method that follows it has a figure. The table of methods says why."
    is_caution = any_of(is_unknown, choose(has_limit, is_over_limit, is_far_above))
    label = choose(has_text(tables.settings["HistoryEnd"]), "Volatility on the last day used", "Today's volatility")
    return _SigningCheck(label, "volatility", choose(is_unknown, not_checked, finding), is_caution, live_lines=1)


def _check_backtest(tables: DeskTables, method: Ref) -> _SigningCheck:
    rolling = tables["Backtest"]
    tests = tables["Tests"]

    def result(name: str) -> Ref:
        return tables.workings.add(f"Backtest: {name.lower()}", tests.spill.lookup(name))

    zone = result("Zone")
    exceptions = result("Exceptions")
    days = result("Observations")
    expected = result("Expected")
    latest_zone = result("Latest 250 days: zone")
    is_poor_lately = any_of(equal(latest_zone, "amber"), equal(latest_zone, "red"))
    is_too_short = literal(_ENOUGH_DAYS) > or_zero(days)
    finding = words(
        method, ": the zone is ", zone,
        ", with ", exceptions, choose(equal(exceptions, 1), " exception in ", " exceptions in "), days,
        " days, against ", fixed(expected, 1), " expected.",
        choose(is_poor_lately, words(" The latest 250 days are ", latest_zone, "."), ""),
        choose(is_too_short, " That is too few days to rely on: give more history, or a shorter window.", ""),
    )  # fmt: skip
    failures = [(table.failed, words("Not run: ", table.why)) for table in (rolling, tests)]
    is_caution = any_of(negated(equal(zone, "green")), is_poor_lately, is_too_short)
    return _SigningCheck("Backtest", "backtest", first_case(failures, otherwise=finding), is_caution, live_lines=2)


def _all_warnings(tables: DeskTables, method: Ref) -> Ref:
    """Return the warnings of the files and of the data, whichever has the larger first, and then of the method."""
    headline = tables["Headline"]
    data_check = tables["Data check"]
    file_warnings = tables.settings["FileWarnings"]
    of_files = choose(has_text(file_warnings), words("On reading the files: ", file_warnings, ". "), "")
    of_data = choose(equal(headline.why, NOTHING_TO_SAY), "", words(headline.why, ". "))
    of_input = [of_files, of_data]
    if _largest_effect(tables.outcomes["Headline"].warnings) > _largest_effect(tables.desk.file_warnings):
        of_input.reverse()
    method_note = headline.spill.shown(1, MethodColumn.NOTE)
    method_warns = all_of(has_text(method_note), negated(headline.failed))
    of_method = choose(method_warns, words(method, ": ", method_note, ". "), "")
    only_check_failed = all_of(data_check.failed, negated(headline.failed))
    of_check = choose(only_check_failed, words("The data were not checked: ", data_check.why), "")
    return tables.workings.add("Warnings", words(*of_input, of_method, of_check))


def _largest_effect(warnings: Iterable[str]) -> float:
    return max(map(effect_of, warnings), default=0.0)


def _check_warnings(warnings: Ref) -> _SigningCheck:
    shortened = clipped(warnings, _LONGEST_WARNINGS, "... (all are on the Workings sheet)")
    text = choose(has_text(warnings), shortened, "None, of the prices, the position or the headline method.")
    return _SigningCheck("Warnings", "warnings", text, has_text(warnings), live_lines=4, style="left wrap small")


def _write_skipped_lines(summary: Worksheet, tables: DeskTables) -> None:
    """Write what `skip=` leaves out, in a row of its own, so that a long warning cannot push it out of sight.

    A plain table's lines were skipped on reading the files, and are not on the sheet.
    """
    on_sheet = tables["Data check"].spill.lookup("Lines skipped", column=2, absent="")
    said = tables.workings.add("Said of skipped lines", words(on_sheet, ";", tables.settings["FileWarnings"]))
    skipped = tables.workings.add("Lines skipped", skipped_lines(said))
    row = FIRST_FREE_ROW - 1
    summary.merged(f"A{row}:I{row}", clipped(skipped, _LONGEST_SKIPPED, "..."), "bold alert small fit")
    has_room = skipped.value or summary.book.live
    summary.set_row(row - 1, LINE_HEIGHT if has_room else _THIN_GAP)


def _write_checks(summary: Worksheet, tables: DeskTables, var: Ref, limit: Ref) -> Ref:
    """Write the rows to read before signing, and return the topics of those that are cautions, each after a comma."""
    section(summary, "A7", 9, "Before you sign")
    summary.set_row(6, 24)
    method = tables.workings.add("Headline method, in words", in_words(tables.settings["Method"]))
    warnings = _all_warnings(tables, method)
    checks = [_check_volatility(tables, var, limit), _check_backtest(tables, method), _check_warnings(warnings)]
    topics = []
    for row, check in enumerate(checks, 8):
        summary.put(f"A{row}", check.label, "bold top")
        summary.merged(f"B{row}:H{row}", check.text, check.style)
        verdict = summary.put(f"I{row}", choose(check.is_caution, _CAUTION, _OK), "bold centre top")
        topics.append(choose(or_else(equal(verdict, _OK), False), "", f", {check.topic}"))
        lines = 1 + len(check.text.value) // _CHARACTERS_IN_A_LINE
        if summary.book.live:
            lines = max(lines, check.live_lines)
        summary.set_row(row - 1, 3 + 13.5 * lines)
    traffic_lights(summary, "I8:I10", {_OK: "green", _CAUTION: "amber"})
    _write_skipped_lines(summary, tables)
    return tables.workings.add("Cautions", words(*topics))


def _write_position_line(summary: Worksheet, tables: DeskTables) -> None:
    """Write the position as it was read, so that a wrong column or sign shows beside the figures that it made."""
    data_check = tables["Data check"]
    amounts_from = tables.settings["AmountsFrom"]
    column = choose(has_text(amounts_from), amounts_from, data_check.spill.lookup("Position column"))
    line = words("Position: ", data_check.spill.lookup("Position lines"), " lines, from ", column)
    summary.merged("A6:E6", choose(data_check.failed, "Position: not read, for the reason above.", line), "note fit")
    gross = data_check.spill.figure("Position gross")
    net = data_check.spill.figure("Position net")
    summary.rows("F6", [["Gross", gross, "Net", net]], ["note right", "money note right"] * 2)


def _headline_figure(tables: DeskTables, name: str, column: int) -> Ref:
    headline = tables["Headline"]
    figure = choose(headline.failed, NO_FIGURE, headline.spill.shown(1, column))
    return tables.workings.add(f"Headline {name}", figure, "money")


def _status_tile(var: Ref, typed_limit: Ref, limit: Ref, cautions: Ref) -> Tile:
    verdicts = [
        (negated(is_number(var)), "NO VaR"),
        (negated(has_text(typed_limit)), "no limit"),
        (negated(limit > 0), "BAD LIMIT"),
        (var > limit, "BREACH"),
    ]
    caption = replaced(words("Status", cautions), "Status,", "Status; caution:")
    return Tile("G:I", caption, first_case(verdicts, otherwise="within limit"), "text")


def _colour_status(summary: Worksheet) -> None:
    tests = {
        "red": 'AND($G$5<>"within limit",$G$5<>"no limit")',
        "amber": f'COUNTIF($I$8:$I$10,"{_OK}")<3',
        "green": '$G$5="within limit"',
    }
    for light, test in tests.items():
        summary.highlight("G5:I5", test, {"bg_color": LIGHTS[light]}, stop=True)


def write_status(summary: Worksheet, tables: DeskTables) -> None:
    """Write the summary's rows above `FIRST_FREE_ROW`, but for its title."""
    settings = tables.settings
    var = _headline_figure(tables, "VaR", MethodColumn.VAR)
    es = _headline_figure(tables, "ES", MethodColumn.ES)
    typed_limit = settings["Limit"]
    limit = tables.workings.add("Limit, or 0 for none", or_zero(typed_limit), "money")
    cautions = _write_checks(summary, tables, var, limit)
    limit_used = first_case([(negated(limit > 0), "no limit"), (is_number(var), var / limit)], otherwise=NO_FIGURE)
    tiles = [
        Tile("A", words(settings["Horizon"], "-day VaR at ", 100 * settings["Level"], "%"), var, "money"),
        Tile("B:C", "Expected shortfall", es, "money"),
        Tile("D:E", "VaR limit", choose(has_text(typed_limit), typed_limit, "none"), "money"),
        Tile("F", "Limit used", limit_used, "percent"),
        _status_tile(var, typed_limit, limit, cautions),
    ]
    write_tiles(summary, 4, tiles)
    _colour_status(summary)
    _write_position_line(summary, tables)
