"""Whether each trade's amount is one that its kind can be given in. Only a stock or cash may go by its money."""

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ...base.decisions import Decision, ToComplete
from ..amounts.amount_option import is_asked_for, offer, offers
from ..amounts.arithmetic import faces_from_values, numbers_under
from ..amounts.held_amounts import Amounts, names_a_face
from ..amounts.second_quantities import contract_sizes
from ..amounts.unknown_headers import face_remedies, quantity_remedies
from ..table.distinct_cells import Bools, flags
from ..table.sheet import Sheet

_SURELY_MONEY = ("market value", "value", "exposure")
_MOST_CONTRACTS = 10_000  # A larger Notional of listed contracts is money or units and no count of contracts.


def require_quantities(sheet: Sheet, amounts: Amounts, may_be_money: Bools, options: Settings) -> None:
    """Refuse a line that has no amount, or one whose amount may be money where it must be a count."""
    is_blank = np.isnan(amounts.values)
    if is_blank.any():
        remedies = quantity_remedies(sheet, is_blank)
        sheet.refuse(is_blank, "has no Quantity" if remedies else "has no Quantity; write 0 for none", remedies)
    sheet.refuse(amounts.under(sheet, "weight"), "is given as a weight, and a trade table needs a Quantity")

    is_position = sheet.what == "position"
    values = sheet.under("value") if is_position else []
    is_bond = sheet.filled("maturity") & ~sheet.filled("strike")
    may_be_face = amounts.among(filter(names_a_face, values)) & is_bond
    # A column that only has Value among its words is a count if the user says so. A market value never is.
    said_to_count = amounts.among(
        column
        for column in values
        if is_asked_for(column, options) and (names_a_face(column) or options.get("holdings") == "shares")
    )
    in_money = ~may_be_money & ~may_be_face & ~said_to_count & amounts.under(sheet, *_SURELY_MONEY)
    if in_money.any():
        source = amounts.source(sheet, int(in_money.argmax()))
        of_faces = face_remedies(sheet, in_money)
        remedies = of_faces or _other_quantities(sheet, in_money)
        if not of_faces and not np.isnan(faces_from_values(sheet, source)[in_money]).any():
            remedies.append(offer(source))
        sheet.refuse(in_money, f"has no Quantity, and {source.title} does not say how much of it is held", remedies)

    unsure = ~may_be_money & (may_be_face | amounts.under(sheet, "amount"))
    if is_position and unsure.any():
        column = amounts.source(sheet, int(unsure.argmax()))
        if not is_asked_for(column, options):
            raise sheet.unclear(unsure, f"has no Quantity, though {column.title} may be its quantity", [offer(column)])


def _other_quantities(sheet: Sheet, lines: Bools) -> list[str]:
    """Return the options that would give a count to lines whose amounts are money."""
    headed = [*sheet.under("shares", "face"), *filter(names_a_face, sheet.under("value")), *sheet.under("amount")]
    return offers(column for column in headed if column.filled[lines].all()) or quantity_remedies(sheet, lines)


def with_implied_multipliers(
    sheet: Sheet, amounts: Amounts, sizes: Floats, futures: Bools, decisions: list[Decision]
) -> Floats:
    """Return the multipliers, with that which a future's notional implies where it has none, and add a note of it."""
    wanted = futures & np.isnan(sizes) & ~amounts.under(sheet, "notional", "exposure")
    if not wanted.any():
        return sizes
    implied = contract_sizes(
        numbers_under(sheet, "notional", "exposure"), amounts.values, numbers_under(sheet, "price")
    )
    lines = wanted & ~np.isnan(implied)
    if lines.any():
        text = f"the multiplier is the notional over Quantity x Price, which is {implied[lines.argmax()]:g}"
        decisions.append(Decision("Position", f"{sheet.places(lines)}: {text}"))
    return np.where(lines, implied, sizes)


def stocks_in_money(sheet: Sheet, amounts: Amounts, stocks: Bools, contracts: Bools, options: Settings) -> Bools:
    """Return the `stocks` that are given in money. `contracts` are the lines whose quantity must be a count."""
    holdings = options.get("holdings")
    is_money = amounts.under(sheet, *_SURELY_MONEY)
    if holdings == "shares":
        return stocks & is_money
    may_be_either = amounts.under(sheet, "notional", "amount")
    if holdings == "value":
        is_money |= may_be_either | amounts.under(sheet, "position", "holding")
    elif sheet.under("shares"):
        is_money |= may_be_either

    unclear = (stocks & ~is_money & may_be_either) | (contracts & amounts.under(sheet, "notional"))
    if unclear.any():
        line = int(unclear.argmax())
        problem = f"has its amount under {amounts.source(sheet, line).title}"
        if stocks[line]:
            problem += ", which could be money or shares"
            raise sheet.unclear(unclear, problem, ["holdings=value", "holdings=shares"])
        problem += ", and needs a count of contracts under Quantity"
        is_future = ~sheet.filled("strike") & ~flags(bool, sheet.symbols)
        is_sized = is_future | (numbers_under(sheet, "multiplier") > 1) | (np.abs(numbers_under(sheet, "shares")) > 1)
        if (unclear & is_sized & (np.abs(amounts.values) > _MOST_CONTRACTS)).any():
            raise sheet.unclear(unclear, problem, _other_quantities(sheet, unclear))
        raise sheet.unclear(unclear, problem, [ToComplete("holdings=shares if it is that count", "holdings=shares")])
    return stocks & is_money
