"""The option mathematics, against QuantLib, a fine tree, differences and identities."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
import QuantLib as ql

from tests.support import ROOT
from xlrisk.engine.core.errors import BadInput
from xlrisk.engine.instruments.vanilla import implied_vols, option_greeks, option_prices

TODAY = ql.Date(4, 1, 2021)
STYLES = pytest.mark.parametrize("american", [False, True])


def drawn(count, seed, most_days=10_950, vols=(0.01, 3.0), rates=(-0.03, 0.15)):
    """Rows of sign, spot, strike, years, rate, dividend and volatility. Some rates and dividends are zero."""
    rng = np.random.default_rng(seed)
    years = np.round(np.exp(rng.uniform(0, np.log(most_days), count))) / 365
    vol = np.exp(rng.uniform(*np.log(vols), count))
    strike = 100 * np.exp(np.clip(rng.normal(size=count) * (vol * years**0.5 + 0.02), -1.2, 1.2))
    rate, dividend = rng.uniform(*rates, (2, count)) * (rng.random((2, count)) > 0.15)
    return np.array([rng.choice([-1.0, 1.0], count), np.full(count, 100.0), strike, years, rate, dividend, vol])


def has_two_boundaries(options):
    sign, _, _, _, rate, dividend, _ = options
    return (np.maximum(rate, dividend) < 0) & (sign * (dividend - rate) > 0)


def quantlib(sign, spot, strike, years, rate, dividend, vol, american=False):
    ql.Settings.instance().evaluationDate = TODAY
    days, expiry = ql.Actual365Fixed(), TODAY + round(years * 365)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(spot)),
        *(ql.YieldTermStructureHandle(ql.FlatForward(TODAY, level, days)) for level in (dividend, rate)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), vol, days)),
    )
    exercise = ql.AmericanExercise(TODAY, expiry) if american else ql.EuropeanExercise(expiry)
    option = ql.VanillaOption(ql.PlainVanillaPayoff(int(sign), strike), exercise)
    if american:
        option.setPricingEngine(ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.highPrecisionScheme()))
    else:
        option.setPricingEngine(ql.AnalyticEuropeanEngine(process))
    return option


def tree(sign, spot, strike, years, rate, dividend, vol, steps=6000):
    """The American price less the European, on a binomial tree of equal chances."""
    move, period = vol * (years / steps) ** 0.5, years / steps
    drift = (rate - dividend) * period - np.log(np.cosh(move))
    spots = spot * np.exp(drift * steps + move * np.arange(-steps, steps + 1, 2))
    values = np.tile(np.maximum(sign * (spots - strike), 0), (2, 1))
    for _ in range(steps):
        spots = spots[:-1] * np.exp(move - drift)
        values = (values[:, 1:] + values[:, :-1]) * (np.exp(-rate * period) / 2)
        values[0] = np.maximum(values[0], sign * (spots - strike))
    return values[0, 0] - values[1, 0]


def test_european_prices_and_greeks_are_quantlibs():
    options = drawn(300, 1)
    theirs = [quantlib(*option) for option in options.T.tolist()]
    expected = [[o.NPV(), o.delta(), o.gamma(), o.vega(), o.theta(), o.rho()] for o in theirs]
    assert np.transpose(option_greeks(*options)) == pytest.approx(np.array(expected), rel=1e-8, abs=1e-9)


def test_put_call_parity():
    _, spot, strike, years, rate, dividend, vol = drawn(1000, 2)
    calls, puts = option_prices([[1], [-1]], spot, strike, years, rate, dividend, vol)
    assert calls - puts == pytest.approx(spot * np.exp(-dividend * years) - strike * np.exp(-rate * years), abs=1e-11)


def test_american_prices_are_quantlibs():
    options = drawn(250, 3)
    options = options[:, ~has_two_boundaries(options)]
    expected = [quantlib(*option, american=True).NPV() for option in options.T.tolist()]
    assert option_prices(*options, True, precise=True) == pytest.approx(expected, abs=2e-4)
    assert option_prices(*options, True) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("rates", [(-0.03, 0.15), (-0.06, 0.01)])
def test_the_default_american_price_is_near_the_precise_and_within_its_bounds(rates):
    options = drawn(3000, 4, rates=rates)
    prices = option_prices(*options, True)
    assert np.abs(prices - option_prices(*options, True, precise=True)).max() < 0.02
    assert (prices >= option_prices(*options)).all()
    assert (prices >= options[0] * (options[1] - options[2])).all()


@pytest.mark.parametrize(
    "option",
    [
        (-1, 100, 100, 1, -0.005, -0.02, 0.08),
        (-1, 100, 103, 3.5, -0.0075, -0.029, 0.04),
        (-1, 100, 250, 5, -0.01, -0.02, 0.1),  # Below both boundaries.
        (-1, 100, 150, 2, -0.01, -0.03, 0.1),  # Between them.
        (1, 100, 90, 10, -0.03, -0.01, 0.15),
        (1, 100, 100, 30, -0.02, -0.005, 0.1),
        (-1, 100, 293.5, 14.5, -0.014, -0.056, 0.21),
        (1, 100, 100, 2, -0.02, -0.001, 1.5),
        (1, 100, 130, 8, -0.023, 0, 0.27),  # One boundary, which the iteration is slow to find.
        (-1, 100, 200, 9, 0, -0.06, 0.45),
    ],
)
def test_negative_rates_against_a_fine_tree(option):
    expected = option_prices(*option) + tree(*option)
    assert option_prices(*option, True, precise=True) == pytest.approx(expected, abs=0.004)
    assert option_prices(*option, True) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("precise", [False, True])
@pytest.mark.parametrize("vol", [0.01, 0.3, 3.0])
def test_a_deep_put_with_a_day_left_is_exercised(vol, precise):
    assert option_greeks(-1, 30, 100, 1 / 365, 0.05, 0, vol, True, precise=precise) == (70, -1, 0, 0, 0, 0)


def test_a_very_long_put_is_the_perpetual_one():
    power = 2 * 0.1 / 0.2**2
    level = 100 * power / (1 + power)
    expected = (100 - level) * (level / 100) ** power
    assert option_prices(-1, 100, 100, 100, 0.1, 0, 0.2, True) == pytest.approx(expected, abs=1e-4)


def test_a_call_with_no_dividend_is_european():
    option = (1, 100, [80, 100, 120], 2, 0.05, 0, 0.3)
    assert np.array_equal(option_greeks(*option, True), option_greeks(*option))


@STYLES
def test_limits(american):
    assert option_prices([1, -1, -1], 90, 100, [0, 0, -1], 0.05, 0.02, 0.3, american).tolist() == [0, 10, 10]
    worthless = option_prices([1, -1, -1], 0, 100, 2, [0.05, 0.05, -0.01], 0.02, 0.3, american)
    assert worthless == pytest.approx([0, 100 if american else 100 * np.exp(-0.1), 100 * np.exp(0.02)])
    times = np.linspace(0, 30, 300_001) if american else 30
    certain = np.max(100 * np.exp(-0.03 * times) - 90 * np.exp(-0.1 * times))
    assert option_prices(-1, 90, 100, 30, 0.03, 0.1, [0, 1e-9, 1e-6], american) == pytest.approx(
        [certain] * 3, abs=1e-3
    )


@STYLES
@pytest.mark.filterwarnings("error")
def test_corners_are_finite_and_bounded(american):
    rates = (-0.02, -1e-12, -0.0, 0, 1e-12, 0.3)
    corners = itertools.product((1, -1), (0, 1e-6, 100, 1e6), (100,), (0, 1e-9, 30), rates, rates, (0, 1e-6, 0.01, 9))
    options = np.array(list(corners), float).T
    sign, spot, strike, years, *_ = options
    prices = option_prices(*options, american)
    assert (prices >= 0).all()
    assert (prices <= np.where(sign > 0, spot, strike) * np.exp(0.02 * years) * (1 + 1e-6)).all()
    assert np.isfinite(option_greeks(*options[:, ::7], american)).all()


@STYLES
def test_an_element_does_not_depend_on_the_others(american):
    options = drawn(60, 5)
    together = option_prices(*options, american)
    assert together.tolist() == [option_prices(*option, american) for option in options.T.tolist()]
    sign, spot, strike, years, rate, dividend, vol = options[:, :, None]
    block = option_prices(sign, spot * np.array([0.9, 1, 1.1]), strike, years, rate, dividend, vol, american)
    assert np.array_equal(block[:, 1], together)
    options[6] = together
    alone = [implied_vols(*option, american) for option in options.T[:15].tolist()]
    assert np.array_equal(implied_vols(*options, american)[:15], alone, equal_nan=True)


def test_the_default_american_price_is_smooth():
    """Across the exercise boundary, and across the changes of scheme."""
    spots = np.linspace(60, 120, 6001)
    deltas = np.diff(option_prices(-1, spots, 100, 1, 0.06, 0.01, 0.25, True)) / 0.01
    assert deltas.min() >= -1 - 1e-9
    assert np.abs(np.diff(deltas)).max() < 0.002
    prices = option_prices(-1, 100, 100, np.linspace(2, 25, 2301), 0.06, 0.01, 0.25, True)
    assert np.abs(np.diff(prices, 2)).max() < 1e-4


@STYLES
def test_greeks_are_differences_of_quantlibs_prices(american):
    options = drawn(16, 6, 1000, (0.15, 0.6), (0.0, 0.08))
    options[3] += 100 / 365
    options[4:6] += 0.005

    def moved(row, step):
        changed = options.copy()
        changed[row] += step
        return np.array([quantlib(*option, american=american).NPV() for option in changed.T.tolist()])

    def slope(row, step):
        return (moved(row, step) - moved(row, -step)) / (2 * step)

    greeks = option_greeks(*options, american)
    assert np.array_equal(greeks.price, option_prices(*options, american))
    assert greeks.delta == pytest.approx(slope(1, 0.1), abs=2e-5)
    assert greeks.gamma == pytest.approx((moved(1, 0.1) - 2 * moved(1, 0) + moved(1, -0.1)) / 0.01, abs=2e-5)
    assert greeks.vega == pytest.approx(slope(6, 1e-3), abs=5e-3)
    assert greeks.theta == pytest.approx(-slope(3, 1 / 365), abs=5e-3)
    assert greeks.rho == pytest.approx(slope(4, 1e-4), abs=5e-3)


def test_greeks_with_two_boundaries_have_no_kinks_and_solve_the_pricing_equation():
    spots, rate, dividend, vol = np.linspace(95, 110, 31), -0.005, -0.02, 0.08
    price, delta, gamma, _, theta, _ = option_greeks(-1, spots, 100, 1, rate, dividend, vol, True, precise=True)
    assert np.abs(np.diff(gamma, 2)).max() < 0.01 * gamma.max()
    assert theta == pytest.approx(
        rate * price - (rate - dividend) * spots * delta - (vol * spots) ** 2 * gamma / 2, abs=0.01
    )


def test_rho_is_steady_across_a_rate_of_zero():
    rho = option_greeks(-1, 100, 100, 1, [-1e-4, -1e-6, 0, 1e-6, 1e-4], -0.02, 0.1, True).rho
    assert np.ptp(rho) < 0.01 * abs(rho[2])


@pytest.mark.parametrize(
    ("american", "precise", "count"), [(False, False, 5000), (True, False, 600), (True, True, 150)]
)
def test_an_implied_volatility_gives_the_price_back(american, precise, count):
    options = drawn(count, 7)
    prices = option_prices(*options, american, precise=precise)
    vols = implied_vols(*options[:6], prices, american, precise=precise)
    found = ~np.isnan(vols)
    assert found[prices > option_prices(*options[:6], 0, american) + 1e-9].all()
    again = option_prices(*options[:6, found], vols[found], american, precise=precise)
    assert again == pytest.approx(prices[found], abs=1e-9, rel=0)
    telling = prices > option_prices(*options[:6], 0, american) + 1e-3
    assert vols[telling] == pytest.approx(options[6, telling], rel=1e-5)


@STYLES
def test_a_price_that_no_volatility_gives(american):
    assert np.isnan(implied_vols(-1, 80, 100, 1, 0.05, 0, [-1, 0, 15, 100, 150, np.nan], american)).all()
    assert np.isnan(implied_vols(1, 100, 100, 0, 0.05, 0, 3, american))
    assert np.isnan(implied_vols(-1, 80, 100, 1, 0.05, 0, 20, american)) == american
    assert np.isnan(implied_vols(-1, 80, 100, 1, 0.05, 0, 97, american)) != american


@pytest.mark.parametrize(("place", "value"), [(0, 0), (1, -1), (2, 0), (6, -0.2)])
def test_what_has_no_meaning_is_refused(place, value):
    option = [1, 100, 100, 1, 0.05, 0, 0.2]
    option[place] = value
    with pytest.raises(BadInput):
        option_prices(*option)


def test_a_european_option_needs_no_numba():
    code = "import sys, xlrisk; xlrisk.option_price('put', 9, 9, 1, 0.1, 0.2); assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
