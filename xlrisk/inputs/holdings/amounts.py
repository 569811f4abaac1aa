"""Which column of a position table says how much is held."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, Unclear, as_option, doubt
from ..lexicon.words import CURRENCIES, words_of
from ..options.values import nearest
from .header_roles import (
    AMOUNT_ROLES,
    amount_word,
    is_scaled,
    may_be_a_count,
    may_be_held,
    names_a_statistic,
    names_money,
    role_of,
)
from .sheet import Sheet
from .sides import lists_trades

MEASURES = {"market value": "value", "value": "value", "weight": "value", "book value": "value"}
MEASURES |= {"shares": "shares", "face": "shares", "holding": "holding"}
# Money before a quantity, and either before a weight. "amount" is taken for money only if nothing says otherwise.
_PREFERENCE = (("market value", "value"), ("amount",), ("shares", "face"), ("holding",), ("weight",), ("",))
_SHARES_FIRST = (("shares", "face"), ("holding",), ("amount",), ("",))


@dataclass(frozen=True)
class Amounts:
    """`measure` is value, shares, holding for either, or None where nothing says. `role` is the column's."""

    values: Floats
    header: str
    measure: str | None
    role: str
    decisions: tuple[Decision, ...] = ()
    per_share: Floats | None = None


def _is_product(quantity: Floats, price: Floats, value: Floats) -> bool:
    with np.errstate(all="ignore"):
        ratios = np.abs(value / (quantity * price))
    ratios = ratios[np.isfinite(ratios) & (price != 1)]
    return len(ratios) > 0 and bool(np.mean(np.abs(ratios - 1) < 0.02) > 0.5)


def _counts_lines(values: Floats) -> bool:
    return len(values) > 2 and bool((np.diff(values) == 1).all())


def _own_role(sheet: Sheet, column: int, columns: list[int]) -> str:
    """By its header, and by what stands beside it."""
    role, values = sheet.roles[column], sheet.numbers(column)
    side, *rest = words_of(sheet.headers[column]).split() or [""]
    quantities = [sheet.numbers(j) for j in columns if sheet.roles[j] == "shares"]
    if role in ("amount", "") and len(columns) > 1 and _counts_lines(values):
        return "other"
    if side == "trades" and len(columns) > 1 and sheet.what != "trade":
        return "other"  # A count of them.
    if role == "long" and not sheet.having("short"):
        role = role_of(" ".join(rest)) or "amount"
        return "cost" if side.startswith("b") and quantities and role != "shares" else role
    if role in ("value", "amount", "") and any(((own > 0) & (values < 0)).any() for own in quantities):
        return "cost"  # The cash that a purchase took.
    if side == "principal" and len(columns) == 1 and not sheet.having("type", "maturity", "coupon"):
        return "value"  # With no sign of a bond, it is the sum that was put in.
    return "amount" if side == "investment" and not rest else role


def _settled_roles(sheet: Sheet, columns: list[int]) -> dict[int, str]:
    """Quantity × price = value says what a header such as Amount or Position is, and that a value is only a cost."""
    roles = {j: _own_role(sheet, j, columns) for j in columns}
    traded = bool(sheet.having("trade date")) or (bool(sheet.having("date")) and lists_trades(sheet))
    prices = [j for j in columns if roles[j] in ("price", "cost")] or [j for j in columns if not roles[j]]
    open_roles = ("amount", "holding", "")
    numbers = {j: sheet.numbers(j) for j in columns}
    candidates = [j for j in columns if roles[j] in ("shares", "market value", "value", *open_roles)][:12]
    for price in sorted(prices[:6], key=lambda j: sheet.roles[j] == "cost"):
        for quantity, value in permutations([j for j in candidates if j != price], 2):
            possible = roles[quantity] in ("shares", *open_roles) and roles[value] not in ("shares", "cost")
            named = sheet.roles[quantity] or sheet.roles[price]
            if not possible or not named or not _is_product(numbers[quantity], numbers[price], numbers[value]):
                continue
            roles[quantity] = "shares"
            if (sheet.roles[price] == "cost" or traded) and roles[value] != "market value":
                current = [j for j in prices if sheet.roles[j] == "price" and not traded]
                if not any(_is_product(numbers[quantity], numbers[j], numbers[value]) for j in current):
                    roles[value] = "cost"
            elif roles[value] in open_roles and (sheet.headers[value] or not sheet.having("market value", "value")):
                roles[value] = "value"
    return roles


def offers(sheet: Sheet, columns: list[int]) -> list[str]:
    def likeliest(column: int) -> tuple[bool, bool]:
        words = words_of(sheet.headers[column]).split()
        unlikely, likely = {"local", "gross", "order", "ordered"}, {"base", "net", "filled", *CURRENCIES}
        return not unlikely.isdisjoint(words), likely.isdisjoint(words)

    def offer(column: int) -> str:
        header = sheet.headers[column]
        is_count = sheet.roles[column] not in AMOUNT_ROLES and amount_word(header) == "shares"
        return f"amount={as_option(header, column + 1)}" + "; holdings=shares" * is_count

    return [offer(column) for column in sorted(columns, key=likeliest)[:3]]


def asked_for(sheet: Sheet, wanted: str) -> int:
    matches = [j for j, header in enumerate(sheet.headers) if header.casefold() == wanted.casefold()]
    if not matches and wanted.isdecimal() and 1 <= int(wanted[:9]) <= sheet.width:
        return int(wanted) - 1
    if len(matches) != 1:
        problem = "heads several columns" if matches else f"is no header of the {sheet.what}"
        raise BadInput(f'amount is "{wanted}", which {problem}{nearest(wanted, sheet.headers)}')
    return matches[0]


def _only_one(sheet: Sheet, columns: list[int]) -> int:
    """Columns that agree are as good as one."""
    first = np.abs(sheet.numbers(columns[0]))
    if all(np.allclose(first, np.abs(sheet.numbers(j)), rtol=1e-4, equal_nan=True) for j in columns[1:]):
        return min(columns, key=lambda j: not (sheet.numbers(j) < 0).any())
    names = " and ".join(sheet.called(j) for j in columns[:2])
    raise Unclear(f"{sheet.what} has two columns of numbers that could be the amounts, {names}", offers(sheet, columns))


def _runners_up(sheet: Sheet, roles: dict[int, str]) -> list[int]:
    """The columns that are not headed as the amounts, but could be them. Those with a word for amounts come alone."""
    columns = [
        j
        for j, role in roles.items()
        if j in sheet.numeric and role == sheet.roles[j] and role not in ("", *AMOUNT_ROLES)
    ]
    columns = [j for j in columns if may_be_held(sheet.headers[j])]
    if len(roles) == 1:
        return columns
    worded = [j for j in columns if amount_word(sheet.headers[j])]
    if worded or not set(roles.values()).isdisjoint(("", *AMOUNT_ROLES)):
        return worded
    return [j for j in columns if words_of(sheet.headers[j]) in ("invested", "outstanding")]


def _count_beside_weights(sheet: Sheet, roles: dict[int, str]) -> list[int]:
    """With holdings=shares, the columns such as Number or Available Qty. A weight is never a number of shares."""
    counts = [j for j in roles if may_be_a_count(sheet.headers[j]) and sheet.roles[j] == "other"]
    counts = [j for j in counts if not (np.diff(sheet.numbers(j), prepend=0) == 1).all()]
    return [j for j in _runners_up(sheet, roles) if amount_word(sheet.headers[j]) == "shares"] or counts


def _preferred(sheet: Sheet, roles: dict[int, str], holdings: str | None) -> int:
    has_quantity, has_price = "shares" in roles.values(), "price" in roles.values() or "cost" in roles.values()
    tiers = (*_SHARES_FIRST, *_PREFERENCE) if holdings == "shares" else _PREFERENCE
    runners_up = _runners_up(sheet, roles)
    for tier in (*tiers, ("book value",)):
        columns = [j for role in tier for j in roles if roles[j] == role]
        if tier == ("",) and runners_up:
            columns = [j for j in columns if not names_a_statistic(sheet.headers[j])]
        if not columns:
            continue
        if tier == ("weight",) and holdings == "shares":
            columns = _count_beside_weights(sheet, roles) or columns
        column = _only_one(sheet, columns)
        # Under an unknown header, a currency may be that of a dividend or a target price.
        says_which = holdings or has_quantity or (tier == ("amount",) and names_money(sheet.headers[column]))
        if tier in (("amount",), ("",)) and has_price and not says_which:
            raise Unclear(
                f"{sheet.called(column)} stands beside a price, and could be shares or money",
                [*offers(sheet, runners_up if tier == ("",) else []), "holdings=shares", "holdings=value"],
            )
        return column
    others = sorted(roles, key=lambda j: (j not in runners_up, roles[j] != "cost"))
    if not others:
        raise BadInput(f"{sheet.what} has no column of numbers")
    if len(runners_up) == 1:
        if may_be_a_count(sheet.headers[runners_up[0]]) and not holdings:
            problem = f"{sheet.called(runners_up[0])} could be shares or money"
            raise Unclear(problem, ["holdings=shares", "holdings=value"])
        return runners_up[0]
    raise Unclear(
        f"{sheet.what} has no column of values or quantities, only {', '.join(sheet.called(j) for j in others[:5])}; "
        "if one of them is what is held",
        offers(sheet, others),
    )


def _read(sheet: Sheet, column: int, alternatives: list[int]) -> Floats:
    values = sheet.numbers(column, sheet.place)
    if len(blank := np.flatnonzero(np.isnan(values))):
        full = [j for j in alternatives if j != column and not np.isnan(sheet.numbers(j)).any()]
        if full:
            raise Unclear(
                f"{sheet.place(int(blank[0]))} has no amount under {sheet.called(column)}", offers(sheet, full)
            )
        raise BadInput(f"{sheet.place(int(blank[0]))} has no amount; write 0 for none")
    for quantity in (j for j in alternatives if sheet.roles[j] == "shares" and j != column):
        priced = np.array([sheet.knows(name) for name in sheet.names])
        if len(unvalued := np.flatnonzero((values == 0) & (np.nan_to_num(sheet.numbers(quantity)) != 0) & priced)):
            problem = f"{sheet.place(int(unvalued[0]))} has a quantity, but 0 under {sheet.called(column)}"
            raise Unclear(problem, offers(sheet, [quantity]) + offers(sheet, [column]))
    return values


def long_less_short(sheet: Sheet, options: Settings) -> Amounts | None:
    """Two columns, of which each line fills one or both."""
    longs, shorts = sheet.having("long"), sheet.having("short")
    if len(longs) != 1 or len(shorts) != 1:
        return None
    sides = [sheet.numbers(j, sheet.place) for j in (*longs, *shorts)]
    if len(blank := np.flatnonzero(np.isnan(sides).all(axis=0))):
        raise BadInput(f"{sheet.place(int(blank[0]))} has no amount; write 0 for none")
    role = role_of(" ".join(words_of(sheet.headers[longs[0]]).split()[1:]))
    header = f"{sheet.headers[longs[0]]} less {sheet.headers[shorts[0]]}"
    if words_of(sheet.headers[longs[0]]) == "bought" and "holdings" not in options:
        raise Unclear(f"{header} could be shares or money", ["holdings=shares", "holdings=value"])
    return Amounts(np.nan_to_num(sides[0]) - np.abs(np.nan_to_num(sides[1])), header, MEASURES.get(role), role)


def _signed_by_quantity(sheet: Sheet, values: Floats, roles: dict[int, str]) -> tuple[Floats, tuple[Decision, ...]]:
    """Some statements print every value as positive, and leave the sign to the quantity."""
    for column in (j for j in roles if roles[j] == "shares"):
        short = sheet.numbers(column) < 0
        if short.any() and values.min() >= 0:
            return np.where(short, -values, values), (
                Decision("Position", f"the signs are those of {sheet.called(column)}"),
            )
    return values, ()


def _candidates(sheet: Sheet) -> list[int]:
    """The columns of numbers, and any that is headed as amounts and has some digit, or no rival."""
    others = [j for j in range(sheet.width) if j != sheet.name_column]
    if not any(sheet.headers) and sheet.width == 3 and sheet.name_column == 1:
        return [2]  # Book, asset and amount. The books may be numbered.
    numeric = [j for j in others if j in sheet.numeric]
    spoilt = [j for j in others if j not in numeric and sheet.roles[j] in AMOUNT_ROLES]
    spoilt = [j for j in spoilt if not numeric or any(map(str.isdigit, "".join(sheet.texts(j))))]
    return sorted(numeric + spoilt) or others[-1:]


def _roles(sheet: Sheet) -> dict[int, str]:
    columns = _candidates(sheet)
    roles = _settled_roles(sheet, columns)
    if sheet.what == "horizons":
        headed = {j: "value" for j in columns if roles[j] == "horizon"}
        return headed or {j: role if role in AMOUNT_ROLES else "" for j, role in roles.items()}
    any_header = len(columns) == 1 and (sheet.what == "trade" or not sheet.headers[columns[0]])
    if any_header and roles[columns[0]] not in AMOUNT_ROLES:
        return {columns[0]: "amount"}  # Such as Change.
    return roles


def _values_beside_weights(sheet: Sheet, weights: int, roles: dict[int, str]) -> tuple[Decision, ...]:
    """A column that is in proportion to the weights is likely the money, under a header that is not known."""
    shares = np.abs(sheet.numbers(weights))
    for column in (
        j for j in roles if not roles[j] or (roles[j] in ("other", "cost") and amount_word(sheet.headers[j]))
    ):
        values = np.abs(sheet.numbers(column))
        if values.sum() > 0 and np.allclose(values * shares.sum() / values.sum(), shares, atol=1e-3 * shares.sum()):
            said = f"the answer is in the unit of {sheet.called(weights)}; if {sheet.called(column)} is the money"
            return (doubt("Position", said, offers(sheet, [column])[0]),)
    return ()


def _passed_over(sheet: Sheet, column: int, roles: dict[int, str]) -> tuple[Decision, ...]:
    """Weights, or numbers under an unknown header, were chosen. A column such as Available Qty may be meant."""
    if roles[column] == "weight" and (said := _values_beside_weights(sheet, column, roles)):
        return said
    if not (rivals := _runners_up(sheet, roles)):
        return ()
    text = f"{sheet.called(column)} is taken for what is held; if that is {sheet.called(rivals[0])}"
    return (doubt("Position", text, offers(sheet, rivals[:1])[0]),)


def read_amounts(sheet: Sheet, options: Settings) -> Amounts:
    """Raises `Unclear`, with `amount=` as the remedy, rather than choose between two columns."""
    roles, wanted = _roles(sheet), options.get("amount")
    if wanted and (sheet.what == "position" or wanted.casefold() in map(str.casefold, sheet.headers)):
        column, alternatives = asked_for(sheet, wanted), []
    elif not {"market value", "value", "amount"} & set(roles.values()) and (netted := long_less_short(sheet, options)):
        return netted
    else:
        by_units = options.get("change") == "diff" and "shares" in roles.values()
        column = _preferred(sheet, roles, options.get("holdings", "shares" if by_units else None))
        alternatives = [j for j in roles if roles[j] in ("market value", "value", "shares")]
    role = roles.get(column, sheet.roles[column])
    is_guess = not wanted and role not in ("", *AMOUNT_ROLES)
    if is_guess:
        role = amount_word(sheet.headers[column])
    if sheet.what == "trade" and role == "market value" and options.get("holdings") == "shares":
        raise BadInput(f"with holdings=shares the trade must be in shares too, and it is headed {sheet.called(column)}")
    values = _read(sheet, column, alternatives)
    decisions: tuple[Decision, ...] = ()
    if role != "shares":
        values, decisions = _signed_by_quantity(sheet, values, roles)
    if role == "book value" and "amount" not in options:
        decisions += (
            doubt("Position", f"{sheet.called(column)} is taken for what is held, though it may be the cost"),
        )
    if role in ("weight", "") and not (wanted or is_guess):
        decisions += _passed_over(sheet, column, roles)
    if is_guess:
        said = f"no column is headed as values or quantities, so {sheet.called(column)} is taken for what is held"
        decisions += (doubt("Position", said, offers(sheet, [column])[0]),)
    if is_scaled(sheet.headers[column]) and "shares" in roles.values():
        decisions += (doubt("Position", f"the answer is in the unit of {sheet.called(column)}: nothing is scaled"),)
    measure = MEASURES.get(role, "value" if role == "cost" else None)
    if role == "face" and "holdings" not in options and len(roles) == 1:
        said = (
            f"the amounts under {sheet.called(column)} are taken for a count, each worth its price; if they are money"
        )
        decisions += (doubt("Position", said, "holdings=value"),)
    quantities, per_share = [j for j in alternatives if roles[j] == "shares"], None
    if role in ("market value", "value") and len(quantities) == 1:
        with np.errstate(all="ignore"):
            per_share = np.abs(values / sheet.numbers(quantities[0]))
    return Amounts(values, sheet.called(column), measure, role, decisions, per_share)
