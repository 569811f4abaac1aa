"""Amounts that all come from one column, as those of lines that are held in their own prices do."""

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ....engine.core.errors import BadInput
from ....engine.core.messages import OTHER_SCALE
from ...base.decisions import Decision, doubt
from ..sides.side_column import find_sides
from ..table.distinct_cells import flags
from ..table.header import AMOUNT_ROLES, UNKNOWN, Header, header_of
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .amount_option import offer, offers
from .arithmetic import numbers_under, ratio
from .beside_quantity import contradicted_amounts
from .candidates import candidates_of
from .contract_counts import contract_doubts
from .held_amounts import MEASURES, NO_AMOUNT, Amounts, PerShare, is_given, names_a_face
from .long_less_short import long_less_short
from .market_evidence import Candidates, is_confirmed_value
from .market_prices import last_rates
from .preference import preferred_column, runners_up
from .reconciling import line_currencies
from .unknown_headers import cents_doubts, sensitivity_doubts, unknown_header_doubts
from .value_currency import with_its_currency
from .zero_amounts import with_exposures

_ROUNDING_OF_WEIGHTS = 1e-3  # As a share of their sum: they are often printed to a tenth of a percent.


def from_one_column(sheet: Sheet, asked: SheetColumn | None, options: Settings) -> Amounts:
    """Return the amounts in the column that was `asked` for, or else in the likeliest."""
    roles = candidates_of(sheet, asked)
    if asked:
        return _amounts_in(sheet, asked, roles, sheet.under("exposure", "notional"), options)

    present = set(roles.values())
    if present.isdisjoint(("market value", "value", "amount")) and (netted := long_less_short(sheet, options)):
        return netted
    moves_by_units = options.get("change") == "diff" and "shares" in present
    column = preferred_column(sheet, roles, options.get("holdings", "shares" if moves_by_units else None))
    alternatives = [other for other, role in roles.items() if role in ("market value", "value", "shares")]
    return _amounts_in(sheet, column, roles, alternatives, options)


def _amounts_in(
    sheet: Sheet, column: SheetColumn, roles: Candidates, alternatives: list[SheetColumn], options: Settings
) -> Amounts:
    role = roles.get(column, column.role)
    was_chosen = not options.get("amount")
    is_guess = was_chosen and role not in (UNKNOWN, *AMOUNT_ROLES)
    if is_guess:
        role = column.header.amount_word
    if sheet.what == "trade" and role == "market value" and options.get("holdings") == "shares":
        raise BadInput(f"with holdings=shares the trade must be in shares too, and it is headed {column.title}")
    values = _complete_values(sheet, column, alternatives)

    values, sources, decisions = with_exposures(sheet, column, values, was_asked=not was_chosen)
    signing = _quantity_with_the_signs(values, roles) if role != "shares" else None
    if signing:
        values = np.where(signing.numbers < 0, -values, values)
        decisions.append(Decision("Position", f"the signs are those of {signing.title}"))
    if role == "book value" and "amount" not in options:
        decisions.append(doubt("Position", f"{column.title} is taken for what is held, though it may be the cost"))
    if is_guess:
        text = f"no column is headed as values or quantities, so {column.title} is taken for what is held"
        decisions.append(doubt("Position", text, offer(column)))
    elif was_chosen and role in ("weight", UNKNOWN):
        decisions += _passed_over(column, roles)
    if sheet.what == "position" and not is_guess:
        decisions += _of_the_header(sheet, column, roles, options)
    if sheet.what == "position" and role in ("amount", UNKNOWN) and not column.header.is_scaled:
        decisions += contradicted_amounts(sheet, column)
    if column.role == UNKNOWN and column.header.text and options.get("holdings", role) == "shares":
        decisions += contract_doubts(sheet, column)
    if column.header.is_scaled and "shares" in roles.values():
        decisions.append(doubt("Position", f"the answer is in the unit of {column.title}: nothing is scaled"))
    if role == "face" and "holdings" not in options and len(roles) == 1:
        text = f"the amounts under {column.title} are taken for a count, each worth its price; if they are money"
        decisions.append(doubt("Position", text, "holdings=value"))

    measure = "value" if role == "cost" else MEASURES.get(role)
    if role in ("long", "short"):
        measure = MEASURES.get(column.header.role_after_side)
    if role == "short" and not was_chosen and sheet.what == "position":
        values = -np.abs(values)
        decisions.append(Decision("Position", f"the amounts under {column.title} are short"))
    decisions += _contradictions(sheet, column, values, options)

    explained = {other.index: shown for other, shown in roles.items() if other.role == UNKNOWN and shown != UNKNOWN}
    header = column.header if column.header.text else header_of(column.title)
    if options.get("holdings", measure) != "shares" and role != "weight":
        header, of_currency = with_its_currency(sheet, column, header, options)
        decisions += of_currency
    per_share = _per_share(sheet, column, values, roles, header, options)
    return Amounts(values, sources, header, role, measure, tuple(decisions), per_share, explained=explained)


def _per_share(
    sheet: Sheet, column: SheetColumn, values: Floats, roles: Candidates, header: Header, options: Settings
) -> PerShare | None:
    """Return each value over its quantity, if `column` is one of the two. It is in the line's own currency."""
    quantities = [other for other, role in roles.items() if role == "shares"]
    money = [other for other, role in roles.items() if role in ("market value", "value")]
    if len(quantities) != 1 or not money or column not in (*quantities, *money):
        return None
    if column not in money:
        column = min(money, key=lambda other: (other.role != "market value", other.header.currency is not None))
        values = column.numbers
        header = with_its_currency(sheet, column, column.header, options)[0]
    if header.is_scaled or names_a_face(column):
        return None
    by_value = ratio(values, quantities[0].numbers)
    prices = np.where(bool(sheet.having("trade date")), np.nan, numbers_under(sheet, "price"))
    if header.currency is not None and sheet.under("currency"):
        currencies = line_currencies(sheet)
        paid = header.currency or options.get("base", "")
        is_foreign = flags(lambda code: code not in ("", paid), currencies)
        if is_foreign.any():
            by_value = np.where(is_foreign, by_value / last_rates(sheet, options).rates(currencies, paid), by_value)
            prices = np.where(is_foreign, by_value, prices)  # Their Price may be in either currency.
    return PerShare(column.title, by_value, prices)


def _contradictions(sheet: Sheet, column: SheetColumn, values: Floats, options: Settings) -> list[Decision]:
    """Return a warning for each thing that the header says of the amounts, and that is not how they are read."""
    warnings = []
    if is_given(column) and column.role == "shares" and options.get("holdings") == "value":
        text = f"headers= says that {column.title} is a quantity, but holdings=value takes it for money; remove one"
        warnings.append(doubt("Position", text, effect=OTHER_SCALE))
    is_headed_short = is_given(column) and header_of(column.header.text).role == "short"
    if is_headed_short and values.min() >= 0 and not find_sides(sheet).column:
        warnings.append(doubt("Position", f"{column.title} is held long; if it is short", "fill=side:short"))
    return warnings + cents_doubts(column, options)


def _of_the_header(sheet: Sheet, column: SheetColumn, roles: Candidates, options: Settings) -> list[Decision]:
    """Return what is to be said of the amounts, if their header does not say that they are held."""
    if of_sensitivity := sensitivity_doubts(column, options):
        return of_sensitivity
    role = roles.get(column, column.role)
    if column.role != UNKNOWN or not column.header.text:
        return []
    if role not in ("value", "shares"):
        return unknown_header_doubts(column, options)
    if role == "shares":
        return [Decision("Position", f"{column.title} is a count of shares, as quantity x price = value shows")]
    if "amount" in options or is_confirmed_value(sheet, column, roles):
        return [Decision("Position", f"{column.title} is the value, as quantity x price = value shows")]
    text = f"{column.title} is taken for the value, but is far from the shares at their last prices; if it is the cost"
    return [doubt("Position", text, "holdings=shares")]


def _complete_values(sheet: Sheet, column: SheetColumn, alternatives: list[SheetColumn]) -> Floats:
    """Return the column's numbers. A blank is refused."""
    values = sheet.checked_numbers(column)
    others = [other for other in alternatives if other is not column]

    is_blank = np.isnan(values)
    if is_blank.any():
        complete = [other for other in others if not np.isnan(other.numbers).any()]
        if complete:
            raise sheet.unclear(is_blank, f"has no amount under {column.title}", offers(complete))
        sheet.refuse(is_blank, NO_AMOUNT)
    return values


def _quantity_with_the_signs(values: Floats, roles: Candidates) -> SheetColumn | None:
    """Return the column of quantities, if a statement prints every value as positive and leaves the signs to that."""
    for column, role in roles.items():
        if role == "shares" and (column.numbers < 0).any() and values.min() >= 0:
            return column
    return None


def _passed_over(chosen: SheetColumn, roles: Candidates) -> list[Decision]:
    """Return a warning if another column may be meant, where weights or numbers under an unknown header were chosen."""
    money = _money_beside_weights(chosen, roles) if roles[chosen] == "weight" else None
    if money:
        text = f"the answer is in the unit of {chosen.title}; if {money.title} is the money"
        return [doubt("Position", text, offer(money))]
    rivals = runners_up(roles)
    if rivals:
        text = f"{chosen.title} is taken for what is held; if that is {rivals[0].title}"
        return [doubt("Position", text, offer(rivals[0]))]
    return []


def _money_beside_weights(weight_column: SheetColumn, roles: Candidates) -> SheetColumn | None:
    """Return a column that is in proportion to the weights. It is likely the money, under an unknown header."""
    weights = np.abs(weight_column.numbers)
    for column, role in roles.items():
        if role == UNKNOWN or (role in ("other", "cost") and column.header.amount_word):
            values = np.abs(column.numbers)
            if values.sum() > 0:
                as_weights = values * weights.sum() / values.sum()
                if np.allclose(as_weights, weights, atol=_ROUNDING_OF_WEIGHTS * weights.sum()):
                    return column
    return None
