"""What a history's numbers mean: dashes, yields, absurd readings, remedies that are right, and what is only a note."""

import datetime

import numpy as np
import pytest

import xlrisk
from tests.inputs.clean import DAYS as ALL_DAYS
from tests.inputs.clean import PRICES, changes, dated, hist_var, table
from tests.inputs.routes import as_file, as_range, first_remedy
from tests.support import refusal, same
from xlrisk.engine.core.absurd import Absurd
from xlrisk.engine.core.notes import Notes
from xlrisk.inputs.layout.table_reader import read_table
from xlrisk.inputs.meaning.history_reader import read_history

DAYS = ALL_DAYS[-400:]
SPX, NDX, OIL = PRICES[-400:].round(2).T
MOVES = np.append(0.001, changes(SPX))
PNL = (1e6 * MOVES).round()
RNG = np.random.default_rng(21)
VOLUME = RNG.integers(100_000, 900_000, 400)
SHIFTS = RNG.normal(0, 0.04, 400).cumsum()
CURVE = [(level + SHIFTS - SHIFTS.min() + RNG.normal(0, 0.015, 400).cumsum()).round(3) for level in (2, 3, 4)]
EVERY_NINTH = np.arange(400) % 9 == 4
HOLIDAYS = np.arange(400) % 30 == 4


def var(rows, options=None, position=None):
    return xlrisk.evaluate("VAR_HIST", as_range(rows), 0.99, position, options=options)


def after_advice(rows, position=None):
    return var(rows, first_remedy(refusal("VAR_HIST", as_range(rows), 0.99, position)), position)


def with_cells(values, where, cell):
    return [cell if replaced else value for value, replaced in zip(values.tolist(), where, strict=True)]


def differences(*columns):
    return same([[hist_var(np.diff(column)) for column in columns]])


@pytest.mark.parametrize("dash", ["-", "--", "–", "—", " - "])
def test_a_dash_among_prices_is_a_blank(dash):
    result = var(dated(DAYS, A=with_cells(SPX, HOLIDAYS, dash)), "strict=true")
    assert result.value == same(hist_var(changes(SPX[~HOLIDAYS])))


@pytest.mark.parametrize("step", [1, -1])
def test_a_dash_among_pnl_may_be_a_zero(step):
    rows = dated(DAYS[::step], PnL=with_cells(PNL, EVERY_NINTH, "-")[::step])
    skipped = var(rows)
    assert skipped.value == same(hist_var(PNL[~EVERY_NINTH]))
    kept = var(rows, first_remedy(" ".join(text for text in skipped.warnings if "dash" in text)))
    assert (kept.value, kept.warnings) == (same(hist_var(np.where(EVERY_NINTH, 0, PNL))), ())


def test_many_dashes_among_pnl_are_first_taken_for_zeros():
    quiet_days = np.arange(400) % 3 == 1
    result = after_advice(dated(DAYS, PnL=with_cells(PNL, quiet_days, "-")))
    assert result.value == same(hist_var(np.where(quiet_days, 0, PNL)))


def test_a_dash_with_a_currency_sign_is_a_zero():
    result = var(dated(DAYS, PnL=with_cells(PNL, EVERY_NINTH, " $ -   ")), "strict=true")
    assert result.value == same(hist_var(np.where(EVERY_NINTH, 0, PNL)))


def test_a_dash_beside_true_zeros_is_a_blank():
    pnl = np.where(np.arange(400) == 7, 0, PNL)
    assert var(dated(DAYS, PnL=with_cells(pnl, HOLIDAYS, "-")), "strict=true").value == same(hist_var(pnl[~HOLIDAYS]))


@pytest.mark.parametrize("header", ["BOND_10Y", "NL2YT=RR", "Italia 10 anni", "Obligacje 5 lat", "国债10年期"])
def test_a_tenor_beside_another_word_may_be_a_yield(header):
    rows = table(["Date", header], DAYS, CURVE[0])
    (warning,) = var(rows).warnings
    result = var(rows, first_remedy(warning))
    assert (result.value, result.warnings) == (same(hist_var(np.diff(CURVE[0]))), ())
    assert var(rows, "kind=prices").warnings == ()


@pytest.mark.parametrize(
    "header", ["EURUSD 3M", "Natural gas 1M", "Treasury 10Y ETF", "3M", "SPX vol 3M", "M10", "Bond 10Y price"]
)
def test_a_price_with_a_tenor_is_quiet(header):
    assert var(table(["Date", header], DAYS, CURVE[0])).warnings == ()


def test_a_column_that_moves_with_a_yield_is_one():
    rows = dated(DAYS, DGS2=CURVE[0], Belly=CURVE[1], Long=CURVE[2])
    assert after_advice(rows).value == differences(*CURVE)
    assert 'moves with the column "DGS2"' in var(rows, position={"Belly": 1e6}).warnings[0]


@pytest.mark.parametrize("headers", [[0.25, 2, 10], ["M3", "Y2", "Y10"]])
def test_bare_tenors_that_move_together_may_be_yields(headers):
    rows = table(["Date", *headers], DAYS, *CURVE)
    assert var(rows, first_remedy(var(rows).warnings[0])).value == differences(*CURVE)


def test_yields_beside_one_that_crosses_zero():
    swiss = CURVE[0] - np.median(CURVE[0])
    rows = dated(DAYS, Swiss=swiss, Spain=CURVE[1], Italy=CURVE[2])
    assert after_advice(rows).value == differences(swiss, *CURVE[1:])


def test_a_cheap_stock_beside_a_yield_is_none():
    rows = dated(DAYS, DGS2=CURVE[0], Cheap=OIL / 15)
    result = after_advice(rows)
    assert (result.value, result.warnings) == (same(hist_var(changes(OIL))), ())


def test_a_file_that_is_named_for_a_yield(tmp_path):
    data = as_file(dated(DAYS, Price=CURVE[0]), tmp_path, "Italy 10-Year Bond Yield Historical Data.csv")
    assert "may be a yield" in xlrisk.evaluate("VAR_HIST", data).warnings[0]


def is_absurd(rows, **options):
    data = read_table(as_range(rows), options)
    with Notes() as warnings:
        read_history(data, options, data.each.columns)
    return any(isinstance(warning, Absurd) for warning in warnings)


@pytest.mark.parametrize("seed", range(10))
def test_a_level_is_absurd_as_changes_and_noise_as_a_level(seed):
    rng = np.random.default_rng(seed)
    moves = 0.01 * rng.standard_t(4, rng.integers(150, 2000))
    for kind in ("returns", "log_returns", "pnl", "losses"):
        assert is_absurd(table("A", 10.0 ** rng.integers(-2, 5) * np.exp(moves.cumsum())), kind=kind)
        assert is_absurd(table("A", moves.cumsum()), kind=kind)
        for changed in (moves, np.abs(moves), np.sort(moves), np.convolve(moves, np.ones(5), "valid")):
            assert not is_absurd(table("A", changed), kind=kind)
    assert is_absurd(table("A", moves), kind="prices", change="diff")
    assert is_absurd(table("A", np.abs(moves)), kind="prices")
    assert not is_absurd(table("A", moves.cumsum()), kind="prices", change="diff")
    assert not is_absurd(table("A", 7.8 + moves / 100), kind="prices")


def test_a_cash_rate_beside_returns_is_a_return():
    assert not is_absurd(dated(DAYS, Market=100 * MOVES, Geld=CURVE[0] / 250), kind="returns")
    assert is_absurd(dated(DAYS, Market=100 * MOVES, Geld=CURVE[0]), kind="returns")


@pytest.mark.parametrize("header", ["VaR", "VaR 99%", "ES 97.5", "var_99", "Value at Risk", "Volume", "No of trades"])
def test_a_forecast_a_volume_or_a_count_is_absurd_as_the_data(header):
    assert is_absurd(table(["Date", "A", header], DAYS, SPX, (1000 * CURVE[0]).round()), column=header, kind="prices")


@pytest.mark.parametrize("header", ["VAR", "ES", "Var1", "SPX vol", "OI"])
def test_a_ticker_or_a_volatility_is_not(header):
    assert not is_absurd(table(["Date", "A", header], DAYS, SPX, OIL), column=header)


@pytest.mark.parametrize("headers", [("VaR", "P&L"), ("Limite", "Resultat"), ("Ryzyko", "Wynik")])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_backtest_sheet_offers_its_pnl(headers, sign):
    forecast = sign * 6000 * CURVE[0]
    rows = table(["Date", *headers, "X"], DAYS, forecast, PNL, 1.0 * (-abs(forecast) > PNL))
    assert after_advice(rows).value == same(hist_var(PNL))


def test_a_price_beside_its_own_returns_is_no_forecast():
    rows = dated(DAYS, A=SPX / 1000, B=100 * MOVES)
    assert after_advice(rows).value == same(hist_var(changes(SPX)))


def test_a_price_that_is_rounded_to_zero_keeps_the_whole_table():
    dying = (0.6 * np.exp(-np.arange(400) / 70) * OIL / OIL[0]).round(2)
    result = after_advice(dated(DAYS, A=dying, B=SPX, C=NDX))
    assert result.value == same([[hist_var(changes(prices)) for prices in (dying[dying > 0], SPX, NDX)]])


@pytest.mark.parametrize("header", ["A - B", "Cumulative P&L", "P&L"])
def test_the_flat_start_of_a_running_total_is_kept(header):
    total = np.append(np.zeros(150), 0.056 + RNG.normal(0.001, 0.003, 250).cumsum())
    rows = table(["Date", header], DAYS, total)
    assert "zeros=missing" not in first_remedy(refusal("VAR_HIST", rows))
    result = after_advice(rows)
    assert result.value == same(hist_var(np.diff(total))) and "zeros=missing" not in str(result.warnings)


def test_zeros_before_a_listing_are_no_running_total():
    prices = np.append(np.zeros(100), OIL[100:] * np.exp(np.arange(300) / 150))
    assert after_advice(dated(DAYS, A=prices)).value == same(hist_var(changes(prices[100:])))


@pytest.mark.parametrize("constant", [0.0, 1.0, -99.99])
def test_a_constant_among_prices_has_no_figure(constant):
    result = var(dated(DAYS, A=SPX, B=np.full(400, constant)))
    assert result.value[0][0] == same(hist_var(changes(SPX))) and "B has no figure" in result.warnings[0]


@pytest.mark.parametrize("level", [9, 20])
@pytest.mark.parametrize("position", [{"RF": 1e6}, [["Ticker", "Shares", "Price", "Value"], ["RF", 1e5, 10.0, 1e6]]])
def test_a_stock_that_is_spelt_rf_is_quiet(level, position):
    prices = OIL * level / OIL[-1]
    if not isinstance(position, dict):
        position = [position[0], ["RF", 1e6 / level, float(level), 1e6]]
    result = var(dated(DAYS, RF=prices, KO=SPX), "strict=true", position)
    assert result.value == same(1e6 * hist_var(changes(OIL)))


def spelt(form):
    return [format(day, form) for day in DAYS]


FIELDS = [SPX - 1, SPX + 9, SPX - 8, SPX]
DOWNLOADS = {
    "Yahoo": table(["Date", "Open", "High", "Low", "Close", "Adj Close", "Volume"], DAYS, *FIELDS, SPX, VOLUME),
    "yfinance": [
        ["Price", "Close", "High", "Low", "Open", "Volume"],
        ["Ticker", *["^GSPC"] * 5],
        ["Date"],
        *table("DCHLOV", DAYS, SPX, SPX + 9, SPX - 8, SPX - 1, VOLUME)[1:],
    ],
    "Stooq": table(
        [f"<{word}>" for word in "TICKER PER DATE TIME OPEN HIGH LOW CLOSE VOL OPENINT".split()],  # noqa: SIM905
        *(["SPY.US"] * 400, "D" * 400, spelt("%Y%m%d"), ["000000"] * 400, *FIELDS, VOLUME, [0] * 400),
    ),
    "Nasdaq": table(
        ["Date", "Close/Last", "Volume", "Open", "High", "Low"],
        *(spelt("%m/%d/%Y"), [f"${x}" for x in SPX], ["N/A"] * 400, *FIELDS[:3]),
    ),
    "Investing.com": [
        *table(
            ["Date", "Price", "Open", "High", "Low", "Vol.", "Change %"],
            *(spelt("%b %d, %Y"), [f"{x:,.2f}" for x in SPX], *FIELDS[:3]),
            *([f"{x / 1000:.2f}K" for x in VOLUME], [f"{x:.2%}" for x in MOVES]),
        ),
        [],
        ["", "Highest:2,940.91", "Lowest:2,346.58", "Difference:594.33", "Average:2,650.10", "Change %:4.2"],
    ],
    "ECB": table(
        ["KEY", "FREQ", "CURRENCY", "TIME_PERIOD", "OBS_VALUE", "OBS_STATUS", "OBS_CONF", "DECIMALS", "TITLE"],
        *(["EXR.D.USD.EUR.SP00.A"] * 400, "D" * 400, ["USD"] * 400, DAYS, SPX, "A" * 400, [None] * 400),
        *([4] * 400, ["US dollar/Euro, 2.15 pm"] * 400),
    ),
    "the Federal Reserve": [
        ["Series Description", "Euro area spot exchange rate"],
        ["Unit:", "Currency"],
        ["Multiplier:", 1],
        ["Unique Identifier:", "H10/H10/RXI"],
        *table(["Time Period", "RXI"], DAYS, SPX),
    ],
    "a summary and a source": [*dated(DAYS, A=SPX), [], ["Average", 2650.1], ["Source: the exchange"]],
    "a late start": dated([*ALL_DAYS[-900:-400], *DAYS], A=[*["."] * 500, *SPX]),
}


@pytest.mark.parametrize("vendor", DOWNLOADS)
def test_a_clean_download_passes_strict(vendor, tmp_path):
    for data in (as_file(DOWNLOADS[vendor], tmp_path), as_range(DOWNLOADS[vendor])):
        assert xlrisk.evaluate("VAR_HIST", data, strict=True).value == same(hist_var(changes(SPX)))


def test_kenneth_frenchs_files_pass_strict(tmp_path):
    months = [f"{1980 + k // 12}{k % 12 + 1:02}" for k in range(400)]
    percent = (300 * MOVES).round(2)
    late = np.where(np.arange(400) < 24, -99.99, percent)
    monthly = table(["", "Agric", "Soda"], months, percent, late)
    annual = table(["", "Agric", "Soda"], range(1981, 2013), percent[:32], percent[:32])
    rows = [["Missing data are indicated by -99.99 or -999."], [], ["Value Weighted"], *monthly]
    rows += [[], ["Equal Weighted"], *monthly, [], ["Annual"], *annual, [], ["Copyright 2013 Kenneth R. French"]]
    result = xlrisk.evaluate("VAR_HIST", as_file(rows, tmp_path), strict=True)
    assert result.value == same([[hist_var(percent), hist_var(percent[24:])]])


def test_blank_weekends_are_no_missing_rows():
    days = [datetime.datetime(2020, 1, 1) + datetime.timedelta(k) for k in range(400)]
    weekend = np.array([day.weekday() > 4 for day in days])
    result = var(dated(days, A=with_cells(SPX, weekend, ".")), "strict=true")
    assert result.value == same(hist_var(changes(SPX[~weekend])))


BOTH = {"A": 1e6, "B": -5e5}


@pytest.mark.parametrize(
    ("absent", "says"),
    [
        (HOLIDAYS, None),
        (np.arange(400) < 100, None),
        (np.arange(400) > 397, None),
        (np.arange(400) < 280, "at the start"),
        (np.arange(400) > 350, "at the end"),
        (abs(np.arange(400) - 200) < 8, "for a missing value"),
        (np.arange(400) % 6 == 3, "for a missing value"),
    ],
)
def test_gaps_in_a_portfolio_are_a_warning_only_if_they_cost_much(absent, says):
    result = var(dated(DAYS, A=SPX, B=with_cells(OIL, absent, None)), position=BOTH)
    assert result.value == same(hist_var(changes(np.column_stack([SPX, OIL])[~absent]) @ [1e6, -5e5]))
    assert says in str(result.warnings) if says else result.warnings == ()


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param([*dated(DAYS, Close=SPX), [], [None, "MSFT"], *dated(DAYS, Close=NDX)], id="another asset below"),
        pytest.param(
            [*dated(DAYS[:300], A=SPX[:300]), [None, "Later"], *dated(DAYS[300:], A=SPX[300:])], id="later dates below"
        ),
        pytest.param(dated(DAYS, A=SPX, B=[f"{x} pts" for x in NDX]), id="numbers with a word"),
        pytest.param(dated(DAYS, LOW=SPX, NAV=NDX, KO=OIL), id="tickers like fields"),
    ],
)
def test_what_may_be_data_is_still_left_out_with_a_warning(rows, tmp_path):
    assert xlrisk.evaluate("RISK_CONTRIB", as_file(rows, tmp_path)).warnings


def test_rf_that_is_not_held_is_a_stock_only_above_the_level_of_a_rate():
    assert var(dated(DAYS, RF=OIL / 3, KO=SPX)).value == same([[hist_var(changes(OIL)), hist_var(changes(SPX))]])
    assert "interest rate" in refusal("VAR_HIST", dated(DAYS, RF=OIL / 20, KO=SPX))
