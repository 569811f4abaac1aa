"""Lines that are held in their own prices. They have no terms, and none that needs any may pass for a stock."""

import numpy as np

from ....engine.core.arrays import Settings
from ....engine.core.errors import BadInput
from ...base.currencies import major_unit, pair_of, stated_currency
from ...base.decisions import Decision, doubt, listed
from ..amounts.held_amounts import Amounts
from ..amounts.market_prices import last_rates
from ..amounts.reconciling import line_currencies
from ..classifier.described import describes_option
from ..classifier.funds import fund_or_bond, is_named_a_fund
from ..classifier.mentions import held_as_stocks
from ..classifier.suspects import Suspect, suspects
from ..columns.hidden_meanings import hidden_meanings
from ..faults import LineFault, LinesRefused, for_every_line
from ..kinds.declaration import with_article
from ..table.distinct_cells import lines_where
from ..table.form import TRADES
from ..table.sheet import Sheet
from .held_lines import HeldLines, LineTerms
from .unused import terms_of_other_kinds

_CONTRACTS = ("future", "forward", "swap")
_IN_MONEY = "give its exposure in money, under a header such as Exposure"
_MAY_BE_WORTH_LESS = "the market value of {} is taken for its exposure; a derivative's may be far less"
_MAY_BE_A_FACE = "{} is counted in a fund's units; head those Units, or give a bond's face as a value in money"
_MAY_BE_AN_OPTION = "{} is taken for a fund that writes options; an option needs a Type, a Strike and a Maturity"


def in_own_prices(held: HeldLines) -> LineTerms:
    """Return no terms, once each line is known to move as its amount times the return of its name's prices."""
    sheet = held.sheet
    signed = held.signed
    decisions = list(signed.passed_over)
    if sheet.what != "horizons":
        in_shares = held.amounts.measure_with(held.options) == "shares"
        decisions += _require_linear(sheet, held.amounts, in_shares)
        decisions += held_as_stocks(sheet.in_form(TRADES), signed.values != 0, in_shares)
        decisions += terms_of_other_kinds(sheet, held.amounts, signed.values != 0, "stock")
        decisions += hidden_meanings(held.uses, signed, held.options).values()
        if sheet.form.terms == "none" and "base" not in held.options:
            if in_shares:
                decisions += _unconverted_pairs(sheet)
            decisions += _unconverted_currencies(sheet, held.amounts, held.options)
    if "" in sheet.names:
        nameless = [line for line, name in enumerate(sheet.names) if not name]
        raise LinesRefused(LineFault.at(sheet.row_named(line), "names no asset") for line in nameless)
    return LineTerms(sheet.rows, None, [*decisions, *signed.source])


def _require_linear(sheet: Sheet, amounts: Amounts, in_shares: bool) -> list[Decision]:
    """Refuse the lines that are surely not linear, and return warnings for those that may not be."""
    suspect_lines = suspects(sheet)
    multiplied: set[int] = set()
    if in_shares:
        for column in sheet.having("multiplier"):
            multiplied.update(lines_where(~np.isin(np.nan_to_num(column.numbers), (0, 1))))

    names_by_warning: dict[str, list[str]] = {_MAY_BE_WORTH_LESS: [], _MAY_BE_A_FACE: [], _MAY_BE_AN_OPTION: []}

    def judge(line: int) -> None:
        if line in suspect_lines:
            warning = _judged(sheet, line, suspect_lines[line], amounts, in_shares)
            if warning:
                names_by_warning[warning].append(sheet.names[line])
        if line in multiplied:
            raise sheet.refusal(line, f"is a contract with a multiplier, {_IN_MONEY}")

    for_every_line(judge, [line for line in sorted({*suspect_lines, *multiplied}) if amounts.values[line]])
    return [doubt("Position", text.format(listed(names))) for text, names in names_by_warning.items() if names]


def _judged(sheet: Sheet, line: int, suspect: Suspect, amounts: Amounts, in_shares: bool) -> str | None:
    """Refuse a suspect line, or return the warning that it earns, if any."""
    kind = suspect.kind
    name = sheet.names[line]

    def refusal(reason: str) -> BadInput:
        what = "trade with a maturity" if kind == "dated" else kind
        return sheet.refusal(line, f"is {with_article(what)}, {reason}")

    if kind == "strategy":  # Nasdaq 100 Covered Call is a fund, but AAPL 240 covered call is an option.
        return None if is_named_a_fund(sheet, line) else _MAY_BE_AN_OPTION
    if kind == "option" and (in_shares or not sheet.knows(name) or not describes_option(name)):
        raise refusal("which needs the columns Type, Underlying, Quantity, Maturity and Strike to be priced")
    if suspect.only_by_description and name.isalpha():
        raise refusal("under its issuer's ticker; name it as its own prices are headed")
    if not sheet.knows(name):
        raise refusal("and has no prices of its own")

    if kind in _CONTRACTS:
        if in_shares:
            raise refusal(f"and a count of contracts does not say how much is at risk; {_IN_MONEY}")
        is_valued = amounts.role == "market value" and amounts.source(sheet, line).role == "market value"
        return _MAY_BE_WORTH_LESS if is_valued else None
    if kind == "bond" and in_shares and not amounts.header.mentions_units:
        reading = fund_or_bond(sheet, line, float(amounts.values[line]), amounts.header)
        if reading == "bond":
            raise refusal(f"whose price is for 100 of face; {_IN_MONEY}, or if it is a fund, head its count Units")
        return _MAY_BE_A_FACE if reading == "either" else None
    return None


def _unconverted_pairs(sheet: Sheet) -> list[Decision]:
    """Return a warning if quantities of pairs gain or lose different currencies. Other lines are likely in dollars."""
    codes = sheet.quote_currencies
    in_dollars = set() if all(map(pair_of, sheet.names)) else {"USD"}
    if len(codes | in_dollars) < 2:
        return []
    text = f"a pair gains or loses its second currency ({listed(sorted(codes))}), and the lines are added unconverted"
    return [doubt("Position", text, "base=USD")]


def _unconverted_currencies(sheet: Sheet, amounts: Amounts, options: Settings) -> list[Decision]:
    """Return a warning if the lines are in several currencies, and their amounts are not already in one."""
    if amounts.role == "weight":
        return []
    if amounts.header.currency is not None:
        return _rates_left_out(sheet, amounts.header.currency, options)
    for column in sheet.having("currency"):
        names = list(dict.fromkeys(filter(None, column.texts)))
        if len(names) > 1:
            base = _home_currency(sheet, options) or stated_currency(names[0]) or "USD"
            text = f"the lines are in {listed(names)}, and are added as they stand: nothing is converted"
            return [doubt("Position", text, f"base={major_unit(base)}")]
    return []


def _home_currency(sheet: Sheet, options: Settings) -> str:
    """Return the currency against which the market quotes all its rates. The dollar is that for anyone."""
    shared = last_rates(sheet, options).in_every_pair
    return shared[0] if len(shared) == 1 and shared != ["USD"] else ""


def _rates_left_out(sheet: Sheet, of_amounts: str, options: Settings) -> list[Decision]:
    """Return a warning if amounts in one currency are of lines in others, whose rates the market has."""
    base = major_unit(of_amounts)
    foreign = sorted({major_unit(code) for code in set(line_currencies(sheet))} - {"", base})
    if not base or not foreign or not np.isfinite(last_rates(sheet, options).rates(foreign, base)).any():
        return []
    text = f"the amounts are in {base}, and the currency risk of the lines in {listed(foreign)} is left out"
    return [doubt("Position", text, f"base={base}")]
