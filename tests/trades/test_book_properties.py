"""What must not move a book's figures."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import call
from tests.trades.sample_books import (
    MARKET,
    SHORT,
    TRADES,
    USD,
    column,
    day,
    lines_of,
    option,
    pnl,
    recast,
    stock,
    table,
    total,
    warned,
    world,
)

METHODS = {"hist": "", "fhs": "filter=ewma; paths=500", "copula": "paths=500"}


def figures(market, trades, methods=METHODS):
    """The value, and VaR and ES over one day and over five."""
    found = [total(market, trades)]
    for method in methods:
        for horizon in (1, 5):
            result = call("RISK_TABLE", market, 0.95, trades, horizon, method, f"{USD}; {METHODS[method]}")
            found += result[1][1:3]
    return found


YEAR = [MARKET[0], *MARKET[-251:]]


@pytest.fixture(scope="module")
def unmoved():
    return figures(YEAR, TRADES)


def shuffled(rows, rng):
    order = [0, *(1 + rng.permutation(len(rows[0]) - 1))]
    return [[row[j] for j in order] for row in rows]


@pytest.mark.parametrize("seed", range(2))
def test_the_order_of_lines_and_of_the_tables_columns(unmoved, seed):
    rng = np.random.default_rng(seed)
    trades = shuffled([TRADES[0], *(TRADES[1 + i] for i in rng.permutation(len(TRADES) - 1))], rng)
    assert figures(YEAR, trades) == pytest.approx(unmoved, rel=1e-9)


@pytest.mark.parametrize("seed", range(2))
def test_the_order_of_the_markets_columns(unmoved, seed):
    """A copula's paths differ, as its draws go to the factors in the market's order."""
    market = shuffled(YEAR, np.random.default_rng(seed))
    assert figures(market, TRADES, ["hist", "fhs"]) == pytest.approx(unmoved[:9], rel=1e-9)


def test_a_market_with_its_newest_row_first(unmoved):
    assert figures([YEAR[0], *YEAR[:0:-1]], TRADES) == pytest.approx(unmoved, rel=1e-9)


@pytest.mark.parametrize("scale", [1e-3, 7.0])
def test_figures_scale_with_the_quantities(unmoved, scale):
    trades = table(*(line | {"Quantity": scale * line["Quantity"]} for line in lines_of(TRADES)))
    assert figures(YEAR, trades) == pytest.approx([scale * figure for figure in unmoved], rel=1e-9)


def test_a_line_of_zero_on_a_factor_of_its_own(unmoved):
    market = [[*YEAR[0], "NEW"], *([*row, None if i % 7 else 5.0 + i] for i, row in enumerate(YEAR[1:]))]
    trades = table(*lines_of(TRADES), stock("NEW", 0, Id="closed", Book="FX"))
    assert figures(market, trades) == pytest.approx(unmoved, rel=1e-9)


def test_lines_split_in_two(unmoved):
    shares, lines = np.random.default_rng(4).uniform(-1, 2, len(TRADES) - 1).tolist(), []
    for line, share in zip(lines_of(TRADES), shares, strict=True):
        lines += [
            line | {"Id": f"{line['Id']} {i}", "Quantity": line["Quantity"] * s}
            for i, s in enumerate((share, 1 - share))
        ]
    assert figures(YEAR, table(*lines)) == pytest.approx(unmoved, rel=1e-9)


@pytest.mark.parametrize("header", ["OTHER", "GBPUSD", "GBP zero 5Y", "OTHER vol %", "CCC spread %"])
def test_an_unused_spoilt_column(unmoved, header):
    spoilt = [5.0, None, "#N/A", -3.0, 0.0, 1e9, "n/a"]
    market = [[*YEAR[0], header], *([*row, spoilt[i % 7]] for i, row in enumerate(YEAR[1:]))]
    assert figures(market, TRADES) == pytest.approx(unmoved, rel=1e-9)
    assert warned(market, TRADES) == warned(YEAR, TRADES)


def test_an_inverted_pair(unmoved):
    """A copula's paths differ, as a factor that changes sign meets other draws."""
    market = recast(YEAR, "EURUSD", "USDEUR", lambda rate: 1 / rate)
    assert figures(market, TRADES, ["hist", "fhs"]) == pytest.approx(unmoved[:9], rel=1e-9)


def test_percent_decimal_and_basis_point_headers(unmoved):
    market = recast(YEAR, "BBB spread %", "BBB spread bp", lambda value: 100 * value)
    for name in [name for name in market[0] if name.endswith(" %")]:
        market = recast(market, name, name.removesuffix(" %"), lambda value: value / 100)
    assert figures(market, TRADES, ["hist", "fhs"]) == pytest.approx(unmoved[:9], rel=1e-9)


def test_another_base_converts_the_value_in_each_scenario():
    rates, dollars, euros = column(SHORT, "EURUSD"), total(SHORT, TRADES), total(SHORT, TRADES, "base=EUR")
    assert euros == pytest.approx(dollars / 1.1, rel=1e-12)
    expected = (dollars + pnl(SHORT, TRADES)) / (1.1 * rates[1:] / rates[:-1]) - euros
    assert_allclose(pnl(SHORT, TRADES, 1, "base=EUR"), expected, 0, 1e-6)


def test_a_currency_call_is_a_put_on_the_inverse_pair():
    terms = {"Multiplier": 1, "Maturity": day(200)}
    call_on_euros = option("call", "EURUSD", 1e6, Strike=1.15, **terms)
    put_on_dollars = option("put", "USDEUR", 1.15e6, Strike=1 / 1.15, Currency="EUR", **terms)
    assert total(world(), table(call_on_euros)) == pytest.approx(total(world(), table(put_on_dollars)), rel=1e-10)
    assert_allclose(pnl(world(), table(call_on_euros)), pnl(world(), table(put_on_dollars)), 1e-9)
