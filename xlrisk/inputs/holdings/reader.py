"""The reader of holdings: an amount for each column, or a table. `_read_table` is the whole way."""

import sys
from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ...engine.core.notes import Notes, warn
from ..base.decisions import Decision
from ..cells.grid import grid
from ..options.parsing import TRADING
from .amounts.choosing import read_amounts
from .amounts.held_amounts import MEASURES
from .classifier.classification import classify
from .classifier.detection import sure_lines
from .columns.idle_entries import idle_entries
from .faults import faults_in
from .finding.sheet_finder import find_sheet
from .form_choice import FormChoice, choose_form
from .labels import Labels
from .lines.accounting import account_for_lines, without_zeros
from .lines.days import require_one_day
from .lines.dead_lines import without_dead_lines
from .lines.ended_lines import ended_lines
from .listings import in_one_currency
from .origin import Origin
from .reread_columns import columns_read_otherwise
from .result import Holdings
from .share_classes import advice_on_classes
from .skipping import UNPRICED_ROWS, Skipped, choose_skipped
from .table.bare_amounts import is_row_of_amounts, read_bare_amounts
from .table.distinct_cells import Bools, flags
from .table.form import TRADES
from .table.header import AMOUNT_ROLES, header_of
from .table.sheet import Sheet
from .table.sheet_column import Knows
from .terms.converted import with_currencies
from .terms.declared import with_declared_terms
from .terms.held_lines import HeldLines, LineTerms
from .terms.own_prices import in_own_prices
from .terms.stated_prices import stated_prices
from .terms.term_dates import warn_of_later_trades
from .trade import has_foreign_money

_TERM_RULES = {"none": in_own_prices, "currency": with_currencies, "declared": with_declared_terms}


def read_cells(value: Any, options: Settings, knows: Knows, what: str, as_trades: bool) -> Holdings | None:
    """Return the holdings in a range, a dict or a pandas object, or None if it is blank."""
    found = find_table(value, options, knows, what)
    if not isinstance(found, Sheet):
        return found
    if what != "horizons" and ("skip" in options or UNPRICED_ROWS in options):
        holdings = _read_with_skips(found, options, as_trades)
    else:
        holdings = _read_sheet(found, options, as_trades)
    assert holdings.origin is not None
    return replace(holdings, origin=replace(holdings.origin, argument=value, what=what, as_trades=as_trades))


def find_table(value: Any, options: Settings, knows: Knows, what: str) -> Sheet | Holdings | None:
    """Return the table in an argument, with none of its lines read yet; or its amounts, if it has nothing else."""
    cells = grid(_as_rows(value), what)
    rows = cells.rows()
    if not rows:
        return None
    if len(rows) == 1 and len(cells.columns) > 1 and is_row_of_amounts(rows[0][1], knows):
        cells = cells.turned()
        rows = cells.rows()

    decimal = options.get("decimal", cells.decimal)
    if len(rows[0][1]) == 1:
        values, header = read_bare_amounts(cells, rows, what, decimal)
        return Holdings(values, measure=MEASURES.get(header.role), column=header.text)
    return find_sheet(rows, what, knows, {"decimal": cells.decimal, "dates": cells.dates, **options})


def lines_skipped(value: Any, options: Settings, knows: Knows, what: str, as_trades: bool) -> Skipped | None:
    """Return the lines that `skip=` would leave out, without reading the others."""
    found = find_table(value, options, knows, what)
    return choose_skipped(found, options, as_trades) if isinstance(found, Sheet) else None


def _read_with_skips(listed: Sheet, options: Settings, as_trades: bool) -> Holdings:
    """Return the holdings as if the skipped lines were deleted, and say so if that changes how the others are read."""
    skipped = choose_skipped(listed, options, as_trades)
    if skipped.unmatched:
        skipped = skipped.with_names(_names_given_to_trades(listed, options, as_trades))
    unmatched = [skipped.unmatched_warning()] if skipped.unmatched and listed.what == "position" else []
    unmatched += skipped.idle_warnings()
    if not skipped.lines:
        holdings = _read_sheet(listed, options, as_trades)
        return _with_skips(holdings, unmatched, unmatched=skipped.unmatched)

    rest = skipped.rest()
    holdings = _read_rest(rest, skipped.of_trades, options, as_trades)
    is_now_plain = skipped.of_trades and holdings.trades is None
    warning = skipped.warning(f"; the rest is read as a plain table, by {holdings.column}" if is_now_plain else "")
    doubts = [*unmatched, *columns_read_otherwise(skipped.whole, rest, skipped.lines)]
    if options.get("strict") and not skipped.faults:  # Lines that the user names are in no doubt.
        warn(warning.text, warning.effect)
    else:
        doubts.append(warning)
    return _with_skips(holdings, doubts, skipped=skipped.each, skip_warning=warning.text, unmatched=skipped.unmatched)


def _with_skips(holdings: Holdings, doubts: list[Decision], **of_origin: Any) -> Holdings:
    assert holdings.origin is not None
    return replace(holdings, decisions=(*doubts, *holdings.decisions), origin=replace(holdings.origin, **of_origin))


def _names_given_to_trades(listed: Sheet, options: Settings, as_trades: bool) -> list[tuple[int, str]]:
    """Return each row with the name that results show, such as "ACME 105 call 2025-09-19", which is in no cell."""
    try:
        with Notes():
            holdings = _read_sheet(listed, options, as_trades)
    except BadInput as refusal:
        return [(fault.row, fault.name) for fault in faults_in(refusal)]
    assert holdings.origin is not None
    return list(zip(holdings.origin.rows, holdings.names or (), strict=False))


def _read_rest(rest: Sheet, was_trades: bool, options: Settings, as_trades: bool) -> Holdings:
    """What is left of a trade table may be a plain one. It stays a trade table if it could not be read as that."""
    if not was_trades:
        return _read_sheet(rest, options, as_trades)
    try:
        holdings = _read_sheet(rest, options, as_trades)
        if holdings.trades is not None or not any(name in options for name in TRADING):
            return holdings
    except BadInput:
        pass
    trades = rest.in_form(TRADES)
    return _read_in_form(FormChoice(trades, classify(trades)), options)


def _read_sheet(sheet: Sheet, options: Settings, as_trades: bool) -> Holdings:
    holdings = _read_table(sheet, options, as_trades)
    if "base" in options and holdings.trades is None and holdings.labels.currency_header:
        return _converted_if_foreign(sheet, holdings, options)
    return holdings


def _converted_if_foreign(sheet: Sheet, plain: Holdings, options: Settings) -> Holdings:
    """A currency may show only once the amounts are chosen and the cash is named, so the lines are read as trades."""
    try:
        converted = _read_table(sheet, options, as_trades=True)
    except BadInput:
        if header_of(plain.column).currency in (None, "", options["base"]):
            return plain
        raise
    return converted if has_foreign_money(converted.trades or (), options["base"]) else plain


def _read_table(listed: Sheet, options: Settings, as_trades: bool) -> Holdings:
    """Return the holdings in a sheet, whose columns have their roles."""
    return _read_in_form(choose_form(without_dead_lines(listed), options, always_converts=as_trades), options)


def _read_in_form(choice: FormChoice, options: Settings) -> Holdings:
    """Each step follows the rules of the table's form."""
    with advice_on_classes(choice):
        # Each line is held, or is left out with a reason.
        kinds = choice.kinds
        sheet, cash = account_for_lines(choice.sheet, sure_lines(kinds) if kinds else set(), options.get("base", ""))

        # Its amount.
        amounts = read_amounts(sheet, options)
        if sheet.form.leaves_out_zeros:
            sheet = without_zeros(sheet, amounts.values)
            amounts = amounts.of_lines(amounts.values != 0)
        elif (is_closed := _closed_and_unknown(sheet, amounts.values)).any():
            sheet = without_zeros(sheet, np.where(is_closed, 0.0, 1.0))
            amounts = amounts.of_lines(~is_closed)

        # Its kind, judged again if lines were left out, since they may have hidden what a column is.
        if kinds and kinds.sheet is not sheet:
            kinds = classify(sheet) if sheet.rows else None

        # Its side, its book and its terms.
        held = HeldLines(sheet, amounts, kinds, cash, options)
        terms = _TERM_RULES[sheet.form.terms](held)
        origin = Origin(sheet, [number for number, _ in terms.rows])
        holdings = replace(_result(held, terms), account=held.uses.account, origin=origin)
    if "date" in options:
        warn_of_later_trades(sheet, amounts.values != 0, options["date"])
    return holdings


def _closed_and_unknown(sheet: Sheet, amounts: Floats) -> Bools:
    """Return the lines of 0 that have no prices, beside others that have. A closed position needs none."""
    is_zero = amounts == 0
    if sheet.what != "position" or not is_zero.any():
        return np.zeros(len(amounts), bool)
    is_known = flags(sheet.knows, sheet.names)
    return is_zero & ~is_known & (is_known & ~is_zero).any()


def _result(held: HeldLines, terms: LineTerms) -> Holdings:
    sheet = held.sheet
    amounts = held.amounts
    column = amounts.header.text
    decisions = (*sheet.decisions, *amounts.decisions, *terms.decisions)
    decisions += (*ended_lines(sheet, amounts.values), *idle_entries(held.uses))
    labels = Labels.of(sheet, terms.rows)
    if terms.trades is None:
        values = held.signed.values
        in_shares = amounts.measure_with(held.options) == "shares"
        prices = stated_prices(sheet, values) if in_shares else {}
        return Holdings(
            values, sheet.names, held.books, amounts.measure, column, decisions, None, amounts.per_share, labels, prices
        )

    trades, assumed = in_one_currency(terms.trades, str.casefold)
    quantities = np.array([trade.quantity for trade in trades], float)
    names = [trade.name for trade in trades]
    books = [trade.book for trade in trades] if trades and trades[0].book else None
    if sheet.form.naming == "by headers":
        require_one_day(sheet, names)
    return Holdings(quantities, names, books, None, column, (*decisions, *assumed), tuple(trades), labels=labels)


def _as_rows(value: Any) -> Any:
    """Return a pandas Series as rows, and anything else as it is. Its index names the assets, unless it counts them."""
    pandas = sys.modules.get("pandas")
    if not (pandas and isinstance(value, pandas.Series)):
        return value
    is_headed = isinstance(value.name, str) and header_of(value.name).role in AMOUNT_ROLES
    if pandas.api.types.is_numeric_dtype(value.index):
        header = [[value.name]] if is_headed else []
        return [*header, *([cell] for cell in value.tolist())]
    header = [["Asset", value.name]] if is_headed else []
    return [*header, *value.items()]
