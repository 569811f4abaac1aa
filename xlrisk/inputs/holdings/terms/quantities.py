"""Whether each trade's amount is one that its kind can be given in. Only a stock or cash may go by its money."""

import numpy as np

from ....engine.core.arrays import Settings
from ..amounts.amount_option import is_asked_for, offer
from ..amounts.held_amounts import Amounts
from ..table.distinct_cells import Bools
from ..table.sheet import Sheet

_SURELY_MONEY = ("market value", "value", "exposure")


def require_quantities(sheet: Sheet, amounts: Amounts, may_be_money: Bools, options: Settings) -> None:
    """Refuse a line that has no amount, or one whose amount may be money where it must be a count."""
    sheet.refuse(np.isnan(amounts.values), "has no Quantity; write 0 for none")
    sheet.refuse(amounts.under(sheet, "weight"), "is given as a weight, and a trade table needs a Quantity")

    is_position = sheet.what == "position"
    par_columns = [column for column in sheet.under("value") if is_position and column.header.says_par]
    may_be_face = amounts.among(par_columns) & sheet.filled("maturity") & ~sheet.filled("strike")
    sheet.refuse(
        ~may_be_money & ~may_be_face & amounts.under(sheet, *_SURELY_MONEY),
        lambda line: f"has no Quantity, and {amounts.source(sheet, line).title} does not say how much of it is held",
    )

    unsure = ~may_be_money & (may_be_face | amounts.under(sheet, "amount"))
    if is_position and unsure.any():
        column = amounts.source(sheet, int(unsure.argmax()))
        if not is_asked_for(column, options):
            raise sheet.unclear(unsure, f"has no Quantity; if {column.title} is its quantity", [offer(column)])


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
        problem += ", and needs a count of contracts under Quantity; if it is that count"
        raise sheet.unclear(unclear, problem, ["holdings=shares"])
    return stocks & is_money
