"""The option `fill=`: a value for an absent column or for its blanks, on the lines that can have it."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ....engine.core.errors import BadInput
from ...base.currencies import pair_of, stated_currency
from ...base.decisions import Decision, doubt
from ...cells.grid import shown
from ...cells.numbers import is_number, number
from ...lexicon.route_words import NO_VALUE
from ...market.factor_headers import curve_named
from ...options.entries import Pair
from ...options.values import nearest
from ..classifier.classification import classify
from ..classifier.detection import sure_lines
from ..classifier.line_kinds import Kinds
from ..classifier.line_texts import bond_texts
from ..classifier.mentions import mentions
from ..classifier.type_words import type_of, types_priced
from ..kinds import terms
from ..kinds.registry import KINDS, TERMS
from ..kinds.terms import Term
from ..lines.accounting import without_titles_and_totals
from ..lines.cash_lines import currency_in_name
from ..lines.totals import lines_that_say_total
from ..sides.side_column import find_sides, sign_of
from ..sides.swap_legs import swap_sign, swap_signs
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.edits import Edit, edited
from ..table.form import TRADES
from ..table.header import AMOUNT_ROLES, LABEL, Evidence, Header
from ..table.name_column import first_texts
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from ..table.symbols import names_a_future
from ..terms.described_bonds import is_typed_as_a_bill
from .given_headers import meaning_of
from .named_lines import NamedLines, lines_named, term_and_name
from .translation import is_a_side

# These show what a line is, and so which of the other fields it can have.
_FIRST_FIELDS = ("type", "call put", "coupon", "maturity", "strike", "underlying")
# A bare rate or volatility up to the first size is a decimal, and one over the second is in percent.
_SIZES = {"rate": (0.1, 0.3), "volatility": (1.0, 3.0)}
_BASIS_POINTS_IN_ONE = 10_000


class _Filling(NamedTuple):
    """One entry. Its `name` is empty, and `named` is None, if it is for all the lines."""

    header: Header
    value: str
    name: str
    named: NamedLines | None

    @property
    def clears(self) -> bool:
        return self.named is not None and NO_VALUE.fullmatch(self.value.lower()) is not None


def filled(sheet: Sheet, entries: tuple[Pair, ...], written: Sheet | None = None) -> Sheet:
    """Return the sheet with each entry's value in the blanks of its column. Their order is of no account.

    An entry for a line's own name replaces what the line has. `written` is the sheet before `alias=` translated it.
    """
    fillings = []
    for entry, value in entries:
        term, name = term_and_name(entry)
        header = Header(term[:1].upper() + term[1:], meaning_of(term, "fill"), Evidence.FILLED)
        fillings.append(_Filling(header, value, name, lines_named(name, sheet, written or sheet) if name else None))
    targets = [(filling.header.field, filling.name.casefold()) for filling in fillings]
    for field, name in targets:
        if field == LABEL:
            raise BadInput("fill gives a value to a column that bears on the figures, and a label does not")
        if targets.count((field, name)) > 1:
            raise BadInput(f"fill gives the {field} twice")
    order = [*_FIRST_FIELDS, *sorted(field for field, _ in targets)]
    held_rows = _held_rows(sheet, needs_amounts=all(filling.header.role not in AMOUNT_ROLES for filling in fillings))
    held = np.array([number in held_rows for number, _ in sheet.rows], bool)

    def turn(filling: _Filling) -> tuple[int, bool, bool, str]:
        return order.index(filling.header.field), filling.clears, filling.named is None, filling.name

    for filling in sorted(fillings, key=turn):
        if filling.named is None:
            sheet = _with_filling(sheet, filling.header, filling.value, held)
        else:
            sheet = _with_named_filling(sheet, filling, filling.named, held)
    return sheet


def _with_named_filling(sheet: Sheet, filling: _Filling, named: NamedLines, held: Bools) -> Sheet:
    header = filling.header
    lines = held & named.lines
    if not lines.any():
        problem = f"which is no line{nearest(filling.name, sheet.names)}"
        warning = doubt("Position", f"fill gives the {header.field} of {shown(filling.name)}, {problem}")
        return edited(sheet, [], [warning] if sheet.what == "position" else [])
    columns = _columns_of(sheet, header.field)
    if not filling.clears:
        # A stock shares its name with the options on it, and must not get their terms.
        able = lines & _lines_for(header, filling.value, classify(sheet.in_form(TRADES)))
        lines = able if able.any() else lines
        if not named.is_own and header.field != "type":
            lines = lines & ~flags(bool, first_texts(columns, sheet.height))
    places = lines_where(lines)
    if not places:
        text = f"no line named {shown(filling.name)} has a blank that takes the {header.field} that fill gives"
        return edited(sheet, [], [doubt("Position", text)] if sheet.what == "position" else [])
    edits = [Edit(column.index, column.header, dict.fromkeys(places)) for column in columns]
    if not filling.clears:
        column = columns[0] if columns else None
        cells = dict.fromkeys(places, _cell(header, filling.value, column, sheet))
        kept = column.header if column else header
        filled_rows = kept.filled_rows | {sheet.rows[line][0] for line in places}
        edits.append(Edit(column.index if column else sheet.width, replace(kept, filled_rows=filled_rows), cells))
    note = Decision("Position", f"{sheet.rows_named(places)}: {header.text} is {filling.value}, by fill=")
    return edited(sheet, edits, [note])


def _held_rows(sheet: Sheet, needs_amounts: bool) -> set[int]:
    """Return the numbers of the rows that are no titles, totals or footers. A filled cell would disguise those."""
    as_trades = sheet.in_form(TRADES)
    try:
        lines = without_titles_and_totals(as_trades, sure_lines(classify(as_trades)))
    except BadInput:  # The filling may be what mends it. If not, the reader refuses it again.
        lines = as_trades.without(lines_that_say_total(as_trades))
    return {
        number
        for number, row in lines.rows
        if not needs_amounts or any(is_number(row[column.index]) for column in lines.amount_columns)
    }


def _with_filling(sheet: Sheet, header: Header, value: str, held: Bools) -> Sheet:
    kinds = classify(sheet.in_form(TRADES))
    columns = _columns_of(sheet, header.field)
    lines = held & _lines_for(header, value, kinds)
    if header.field != "type":
        lines &= ~flags(bool, first_texts(columns, sheet.height))
    column = next((column for column in columns if not (lines & flags(bool, column.texts)).any()), None)
    cell = _cell(header, value, column, sheet)
    if not lines.any():
        return edited(sheet, [], [_nothing_filled(header, value, kinds, held, has_column=bool(columns))])

    filled_rows = frozenset(sheet.rows[line][0] for line in lines_where(lines))
    cells = dict.fromkeys(lines_where(lines), cell)
    if column is None:
        edit = Edit(sheet.width, replace(header, filled_rows=filled_rows), cells)
    else:
        edit = Edit(column.index, replace(column.header, filled_rows=column.header.filled_rows | filled_rows), cells)
    text = f"{sheet.rows_named(lines_where(lines))}: {edit.header.text or header.text} is {value}, by fill="
    turns_a_trade = sheet.what == "trade" and header.field == "side" and sign_of(value) < 0
    return edited(sheet, [edit], [Decision("Position", text, turns_a_trade)])


def _columns_of(sheet: Sheet, field: str) -> list[SheetColumn]:
    """Return the columns that give a field. Sides may stand under any header, and a new Side would hide them."""
    if field == "side" and (column := find_sides(sheet).column):
        return [column]
    return sheet.under(field)


def _nothing_filled(header: Header, value: str, kinds: Kinds, held: Bools, has_column: bool) -> Decision:
    """Return a warning that an entry has no effect. For a what-if's trade it is a note, as the position may use it."""
    text = f"no line of the {kinds.sheet.what} has a blank that takes fill={header.meaning}:{value}"
    are_all_stocks = kinds.quoted_in("shares", "money")[held].all()
    is_of_a_kind = header.field in (*_FIRST_FIELDS, "multiplier") and not has_column
    if are_all_stocks and is_of_a_kind and kinds.sheet.what == "position" and not kinds.sheet.under("type"):
        return doubt("Position", f"{text}, as each is taken for a stock; if they are not, fill their type too")
    return Decision("Position", text, kinds.sheet.what == "position")


# The lines that can have each field.


def _lines_for(header: Header, value: str, kinds: Kinds) -> Bools:
    sheet = kinds.sheet
    field = header.field
    if field == "type":
        return _lines_for_a_type(value, kinds)
    if field == "call put":
        return kinds.among("option")
    if field in ("side", "pay receive"):
        return _lines_for_a_side(value, kinds)
    if field == "currency":
        return _lines_for_a_currency(value, kinds)
    if field in TERMS:
        return _lines_for_a_term(TERMS[field], value, kinds)
    if header.role in AMOUNT_ROLES:
        has_amount = np.zeros(sheet.height, bool)
        for column in sheet.having(*AMOUNT_ROLES):
            has_amount |= ~np.isnan(column.numbers)
        return ~has_amount & ~kinds.among("cash")
    return np.ones(sheet.height, bool)


def _lines_for_a_type(value: str, kinds: Kinds) -> Bools:
    """Return the lines whose kind nothing states. Stocks stay stocks beside lines that have the terms of this one."""
    sheet = kinds.sheet
    kind = type_of(value)
    if kind in ("", "unknown"):
        raise BadInput(f"fill gives the type {shown(value)}; write {types_priced()}")
    lines = ~kinds.among("cash")
    for column in sheet.under("type"):
        # An asset class, such as Equity or Rates, leaves the instrument open.
        open_words = ("", "unknown", "stock", "fixed income") if column.header.mentions_class else ("",)
        is_stated = {text: type_of(text) not in open_words for text in set(column.texts)}
        lines &= ~flags(is_stated.__getitem__, column.texts)
    if kind == "stock":
        return lines & kinds.among("stock")
    if kind in KINDS:  # A family, such as options on futures, says more of a call or a put.
        lines &= ~kinds.where(lambda declared: declared.is_option)
    has_terms = sheet.filled("maturity") | sheet.filled("strike") | sheet.filled("coupon") | flags(bool, kinds.symbols)
    needs_terms = kind not in KINDS or terms.MATURITY in KINDS[kind].required
    if needs_terms and has_terms.any():
        lines &= has_terms | ~flags(sheet.knows, sheet.names) | flags(pair_of, sheet.names)
    elif not needs_terms and (lines & sheet.filled("multiplier")).any():
        lines &= has_terms | sheet.filled("multiplier")
    return lines


def _lines_for_a_side(value: str, kinds: Kinds) -> Bools:
    if not is_a_side(value):
        raise BadInput(f"fill gives the side {shown(value)}; write long or short, or for a swap pay or receive")
    sheet = kinds.sheet
    swaps = kinds.where(lambda kind: kind.side == "pay or receive")
    lines = swaps & (swap_signs(sheet) == 0) if swap_sign(value) else ~swaps & ~kinds.among("cash")
    if sign_of(value) > 0 or swap_sign(value) > 0:  # A minus sign has given the side already.
        for column in sheet.amount_columns:
            lines &= ~(column.numbers < 0)
    return lines


def _lines_for_a_currency(value: str, kinds: Kinds) -> Bools:
    """Return the lines that are not in the currency of a pair, of a curve, or of their own name."""
    if stated_currency(value) is None:
        raise BadInput(f"fill gives the currency {shown(value)}; write a code, such as USD")
    sheet = kinds.sheet
    underlyings = sheet.words("underlying")
    on_a_pair = flags(pair_of, sheet.names) | flags(pair_of, underlyings)
    on_a_curve = kinds.where(lambda kind: kind.on_a_curve) & flags(curve_named, underlyings)
    named_cash = kinds.among("cash") & flags(currency_in_name, sheet.names)
    return ~(on_a_pair | on_a_curve | named_cash)


def _lines_for_a_term(term: Term, value: str, kinds: Kinds) -> Bools:
    lines = kinds.priced_by(term)
    if term in KINDS["call"].priced_terms:
        lines |= kinds.among("option")
    if term is terms.COUPON:
        lines |= kinds.among("dated")
    if term is terms.UNDERLYING:
        lines = _lines_for_an_underlying(value, kinds, lines)
    elif term is terms.MULTIPLIER:
        lines = _lines_for_a_multiplier(kinds, lines)
    elif not lines.any():
        lines = kinds.reading(term) & ~kinds.among("cash")
    if term in (terms.COUPON, terms.MATURITY):
        lines = lines & ~_bonds_that_state(term, kinds)
    if term is terms.MATURITY:  # A symbol may give only a month.
        return lines & ~flags(lambda own: not all(symbol.month for symbol in own), kinds.symbols)
    return lines & ~flags(bool, kinds.symbols) if term is terms.STRIKE else lines


def _bonds_that_state(term: Term, kinds: Kinds) -> Bools:
    """Return the bonds whose own words give their coupon or their maturity. A bill's coupon is zero, and no blank."""
    sheet = kinds.sheet
    bonds = kinds.among("bond")
    texts = bond_texts(sheet, bonds)
    lines = np.zeros(sheet.height, bool)
    for line in lines_where(bonds):
        described = [bond for _, bond in texts.get(line, [])]
        if term is terms.COUPON:
            lines[line] = is_typed_as_a_bill(sheet, line) or any(bond.coupon is not None for bond in described)
        else:
            lines[line] = any(bond.days for bond in described)
    return lines


def _lines_for_an_underlying(value: str, kinds: Kinds, lines: Bools) -> Bools:
    """Return the lines on a curve if the value is one, and else those that no name of theirs puts on a price."""
    sheet = kinds.sheet
    on_a_curve = kinds.where(lambda kind: kind.on_a_curve)
    if curve_named(value) and not sheet.knows(value):
        return lines & on_a_curve
    is_named_stock = kinds.quoted_in("shares") & flags(bool, sheet.assets)
    has_root = flags(
        lambda own: any(symbol.is_code or any(map(sheet.knows, symbol.roots)) for symbol in own), kinds.symbols
    )
    is_on_its_name = flags(sheet.knows, sheet.assets) | flags(pair_of, sheet.assets)
    return lines & ~(on_a_curve | is_named_stock | has_root | is_on_its_name)


def _lines_for_a_multiplier(kinds: Kinds, lines: Bools) -> Bools:
    """Return the lines that count contracts of no known size. An option's symbol gives one, and a pair has none."""
    sheet = kinds.sheet
    lines = lines & ~kinds.where(lambda kind: terms.MULTIPLIER in kind.optional)
    for line, mention in mentions(sheet).items():
        lines[line] |= mention.kind == "future"
    on_a_future = flags(bool, [line.on_future for line in kinds.lines])
    on_a_future |= flags(
        lambda own: any(names_a_future(root) for symbol in own for root in symbol.roots), kinds.symbols
    )
    has_size = flags(lambda own: any(symbol.size for symbol in own), kinds.symbols) & ~on_a_future
    in_units = (flags(pair_of, sheet.names) | flags(pair_of, sheet.words("underlying"))) & ~kinds.quoted_in("contracts")
    if any(column.header.counts_contracts for column in sheet.columns):
        in_units[:] = False
    return lines & ~has_size & ~in_units


# The cell that is written.


def _cell(header: Header, value: str, column: SheetColumn | None, sheet: Sheet) -> Any:
    """Return the value as a cell that means the same in any column, and changes how no other cell is read."""
    term = TERMS.get(header.field)
    is_figure = header.role in AMOUNT_ROLES or (term is not None and term.reading not in ("text", "choice"))
    if not is_figure or term is terms.UNDERLYING or not is_number(value):
        return value
    figure = number(value, f"the {header.field} that fill gives")
    if term is None or term.reading not in _SIZES:
        if column is not None and (column.header.unit, column.header.is_scaled) != (header.unit, header.is_scaled):
            raise BadInput(f"fill gives {value} for {column.title}, in which unit is unclear; write it in the table")
        return figure
    in_percent = f"{100 * _as_decimal(header, value, figure, column):.10f}%"
    return in_percent.replace(".", ",") if sheet.columns[0].decimal_mark() == "comma" else in_percent


def _as_decimal(header: Header, value: str, figure: float, column: SheetColumn | None) -> float:
    """Return a rate or a volatility. Without a percent sign, its size must say what it is, as its column's would."""
    if "%" in value or figure == 0:
        return figure
    if header.says_percent:
        return figure / 100
    if header.unit == "basis points":
        return figure / _BASIS_POINTS_IN_ONE
    largest_decimal, least_percent = _SIZES[TERMS[header.field].reading]
    in_basis_points = column is not None and bool(column.header.unit)
    in_percent = column is not None and (column.header.says_percent or (np.abs(column.numbers) > least_percent).any())
    if abs(figure) > least_percent and not in_basis_points:
        return figure / 100
    if abs(figure) <= largest_decimal and not (in_basis_points or in_percent):
        return figure
    raise BadInput(f"fill gives the {header.field} {value}, whose unit is unclear; write it with a percent sign")
