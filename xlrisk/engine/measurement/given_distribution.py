"""The loss on one amount, where the distribution is given and there is no history."""

from ..losses.forecast import Affine, ExactMoney, Forecast
from ..losses.rules import Rules


def side_held(amount: float | None) -> int | None:
    """Return 1 for a long amount, -1 for a short one, and None if nothing is held."""
    if not amount:
        return None
    return 1 if amount > 0 else -1


def loss_on_amount(
    unit_loss: Forecast, side: int, amount: float | None, unit: float, rules: Rules, exact: bool
) -> Forecast:
    """Return the loss over the horizon, from the one-period loss of one unit held on `side`.

    It is in money, or with no `amount` in the distribution's own units. `unit` is 0.01 for a distribution in percent,
    and `exact` takes it for one of log returns.
    """
    loss = rules.apply(unit_loss)
    if exact:
        loss = ExactMoney(loss, side, unit)
    size = 1.0 if amount is None else abs(amount) * unit
    return Affine(loss, 0.0, size)
