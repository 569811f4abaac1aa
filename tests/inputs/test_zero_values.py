"""A future has a value of 0, and is never dropped in silence, whatever the headers' language."""

import pytest

from tests.inputs.clean import DAYS, PRICES, changes, dated, hist_var
from tests.support import call, same, warnings_of

DATA = dated(DAYS[-400:], ACME=PRICES[-400:, 0], IDX=PRICES[-400:, 1])
STOCK, FUTURE = changes(PRICES[-400:, :2]).T


@pytest.mark.parametrize("exposure", [2_700_000.0, -900_000.0])
@pytest.mark.parametrize("headers", [("Marktwert", "Nominalwert"), ("Valor de mercado", "Exposición"), ("Value", "Qq")])
def test_a_column_that_differs_only_where_the_value_is_zero_is_the_exposure(headers, exposure):
    held = [["Ticker", *headers], ["ACME", 840_000.0, 840_000.0], ["IDX", 0.0, exposure]]
    formula = ("VAR_HIST", DATA, 0.975, held, 1, None, f"amount={headers[0]}")
    assert call(*formula) == same(hist_var(840_000 * STOCK + exposure * FUTURE, 0.975))
    assert f"taken from {headers[1]}" in warnings_of(*formula)


@pytest.mark.parametrize(("quantity", "is_warned_of"), [(10.0, True), (0.0, False)])
def test_an_unknown_quantity_beside_a_value_of_zero_is_warned_of(quantity, is_warned_of):
    held = [["Ticker", "Value", "Qq", "Zz"], ["ACME", 840_000.0, 10_000.0, 84.0], ["IDX", 0.0, quantity, 5420.0]]
    said = warnings_of("VAR_HIST", DATA, 0.99, held, 1, None, "amount=Value")
    assert ("its risk is left out" in said) == is_warned_of
