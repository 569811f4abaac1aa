"""Plain holdings in which a word looks like a trade's, a side's or a rate's; and the trades that look like them."""

import datetime
import random

import numpy as np
import pytest

from tests.inputs.routes import as_range
from tests.support import call, refusal, warnings_of

TICKERS = ["ALDRX", "BRCHX", "CEDRX"]
DAYS = [datetime.datetime.fromisoformat(str(day)) for day in np.busday_offset("2021-01-04", np.arange(120))]
PRICES = [20, 150, 11] * np.exp(np.cumsum(np.random.default_rng(5).normal(0, 0.01, (len(DAYS), 3)), axis=0))
COUNTS, MONEY, SIGNED = [40, 12, 300], [954.5, 3300.25, 1262.1], [954.5, -3300.25, 1262.1]
HARMLESS = {
    "Country": ["US", "DE", "JP"],
    "Account": ["IRA", "IRA", "Joint"],
    "Currency": ["USD"] * 3,
    "Sector": ["Tech", "Energy", "Banks"],
    "As Of": ["2021-06-18"] * 3,
}


def market(headers=TICKERS):
    return [["Date", *headers], *([day, *row] for day, row in zip(DAYS, PRICES.tolist(), strict=True))]


def table(columns):
    return as_range([list(columns), *zip(*columns.values(), strict=True)])


def by_brute_force(amounts):
    money = PRICES[-1] * amounts if amounts is COUNTS else np.array(amounts)
    return -np.quantile((PRICES[1:] / PRICES[:-1] - 1) @ money, 0.01)


def dressed(columns, seed):
    """In another order, among columns that say nothing of the amounts."""
    rng = random.Random(seed)
    items = [("Symbol", TICKERS), *columns.items(), *rng.sample(sorted(HARMLESS.items()), seed % 3)]
    return table(dict(rng.sample(items, len(items))))


def described(*last):
    return ["ALDER INC", "BIRCH INC", *last]


# The columns beside Symbol, and a word of the warning, if there is to be one.
HOLDINGS = {
    "a bond fund": ({"Type": ["Stocks", "Stocks", "Bonds"], "Quantity": COUNTS}, "fund's units"),
    "a bond fund in German": ({"Asset Class": ["Aktien", "Aktien", "Anleihen"], "Stück": COUNTS}, "fund's units"),
    "a bond fund in French": ({"Category": ["Actions", "Actions", "Obligations"], "Quantité": COUNTS}, "fund's units"),
    "a bond fund that matures": (
        {
            "Name": described("CEDAR 2027 TERM ETF"),
            "Type": ["Stock", "Stock", "Bond"],
            "Maturity": [None, None, "2027-12-15"],
            "Qty": COUNTS,
        },
        "",
    ),
    "a fund named for a coupon": ({"Name": described("CEDAR YIELD 5% 2027 FUND"), "Qty": COUNTS}, ""),
    "a fund of calls": ({"Description": described("CEDAR S&P 500 COVERED CALL ETF"), "Qty": COUNTS}, ""),
    "perhaps a fund of calls": (
        {"Description": described("CEDAR NASDAQ 100 COVERED CALL"), "Qty": COUNTS},
        "writes options",
    ),
    "managed futures": ({"Category": ["Large Blend", "Growth", "Managed Futures"], "Shares": COUNTS}, ""),
    "private equity": ({"Asset Class": ["Equity", "PE", "Real Estate"], "Value": MONEY}, ""),
    "classes of shares": ({"Class": ["C", "A", "P"], "Value": MONEY}, ""),
    "one class of shares": ({"Class": ["C", "C", "C"], "Value": MONEY}, ""),
    "classes beside empty terms": ({"Class": ["A", "C", "I"], "Multiplier": [1, 1, 1], "Value": MONEY}, ""),
    "private equity as a type": ({"Type": ["Growth", "PE", "Core"], "Value": MONEY}, ""),
    "a maturity in words": ({"Maturity": ["Open-ended", "Short", "Medium"], "Class": list("AIC"), "Qty": COUNTS}, ""),
    "codes under Valor": ({"Valor": ["A0RPWH", "037833100", "B0YBKJ7"], "Qty": COUNTS}, ""),
    "numbers under Valor": ({"Valor": [3886335, 1200526, 1203204], "Amount": MONEY, "Qty": COUNTS}, ""),
    "a count beside a statistic": (
        {"Available Qty": COUNTS, "Avg Maturity": [6.5, 1.8, 1.4]},
        "taken for what is held",
    ),
    "a call centre": ({"Name": described("CALL CENTER 24"), "Qty": COUNTS}, ""),
    "classes under Type": ({"Type": ["A", "C", "I"], "Shares": COUNTS}, ""),
    "counterparties": ({"CP": ["GS", "UBS", "GS"], "Value": MONEY}, ""),
    "exchanges": ({"Mercado": ["SH", "SZ", "SH"], "Value": MONEY}, ""),
    "one exchange": ({"交易所": ["SS", "SS", "SS"], "Shares": COUNTS}, ""),
    "a desk called NA": ({"Desk": ["NA", "EMEA", "NA"], "Value": MONEY}, ""),
    "a book called Combined": ({"Book": ["Combined", "Solo", "Solo"], "Value": MONEY}, ""),
    "Swiss security numbers": ({"Valor": [3886335, 1200526, 1203204], "Market Value": MONEY}, ""),
    "money beside a price": ({"Amount EUR": MONEY, "Price": PRICES[-1].tolist()}, ""),
    "a principal": ({"Principal": MONEY}, ""),
    "unknown sides, with signs": ({"Side": ["Pitkä", "Lyhyt", "Pitkä"], "Value": SIGNED}, "keeps its own sign"),
    "one word under Action": ({"Action": ["Hold"] * 3, "Value": MONEY}, "keeps its own sign"),
    **{f"money under {header}": ({header: SIGNED}, "not known") for header in ("cv", "BS", "L/S", "Sens", "Direction")},
    **{f"only {header}": ({header: MONEY}, "taken for what is held") for header in ("Invested", "NAV", "Outstanding")},
    "a qualified count": ({"Available Qty": COUNTS, "Beta": [1.1, 0.7, 0.2]}, "taken for what is held"),
    "a qualified value": ({"Risk Exposure": MONEY, "P&L": [11, -70, 2]}, "taken for what is held"),
}


@pytest.mark.parametrize(("columns", "warning"), HOLDINGS.values(), ids=HOLDINGS)
def test_plain_holdings_have_their_figure(columns, warning):
    amounts = next(own for own in columns.values() if own in (COUNTS, MONEY, SIGNED))
    for seed in range(6):
        arguments = ("VAR_HIST", market(), 0.99, dressed(columns, seed))
        assert call(*arguments) == pytest.approx(by_brute_force(amounts), rel=1e-12)
        said = warnings_of(*arguments)
        assert warning in said if warning else not said


BONDS = ["Stock", "Stock", "Bond"]
TRADES = {
    "a bond by its coupon": ({"Type": BONDS, "Coupon": [None, None, 4.5], "Qty": COUNTS}, "100 of face"),
    "a bond by its name": ({"Type": BONDS, "Name": described("CEDAR 4.5% 03/01/30"), "Qty": COUNTS}, "100 of face"),
    "a fund's own bond": ({"Type": BONDS, "Name": described("CEDAR FUND 4.5% 2030"), "Qty": COUNTS}, "100 of face"),
    "a bond by its header": ({"Type": BONDS, "Nominal": COUNTS}, "100 of face"),
    "an option on a fund": ({"Name": described("CALL CEDAR 500 ETF"), "Qty": COUNTS}, "is an option"),
    "a covered call with terms": ({"Name": described("CEDRX COVERED CALL 240"), "Qty": COUNTS}, "is an option"),
    "a put on a fund of calls": ({"Name": described("PUT 12 CEDAR COVERED CALL ETF"), "Qty": COUNTS}, "is an option"),
    "C and P as types": ({"Type": ["S", "C", "P"], "Qty": COUNTS}, "no Maturity"),
    "C beside a strike": ({"Class": ["A", "C", "C"], "Strike": [None, 150, 11], "Qty": COUNTS}, "under Class"),
    "PE beside unknown numbers": ({"Type": ["EQ", "EQ", "PE"], "Stk Pr": [0, 0, 11], "Zz": COUNTS}, "Quantity"),
    "C beside unknown numbers": ({"Class": ["C", "C", "P"], "Basispreis": [20, 150, 11], "Qty": COUNTS}, "no Maturity"),
    "a covered call that expires": (
        {"Name": described("CEDRX 12 covered call"), "Expiry": [None, None, "2022-01-21"], "Qty": COUNTS},
        "is an option",
    ),
    "C and V as types": ({"Type": ["C", "V", "C"], "Qty": COUNTS}, "under Type"),
    "CP with a right": ({"CP": [None, "C", "P"], "Qty": COUNTS}, "no Maturity"),
    "futures": ({"Type": ["Stock", "Stock", "Index Futures"], "Qty": COUNTS}, "Multiplier"),
    "unknown sides, with no signs": ({"Side": ["Pitkä", "Lyhyt", "Pitkä"], "Value": MONEY}, "write long, short"),
    "one unknown side": ({"Side": ["Lyhyt"] * 3, "Value": MONEY}, "write long, short"),
    "sides that the signs belie": ({"Side": ["Pitkä", "Pitkä", "Lyhyt"], "Value": SIGNED}, "write long, short"),
    "unknown sides of cash flows": ({"Side": ["Myynti", "Osto", "Myynti"], "Amount": SIGNED}, "write long, short"),
    "sides as large codes": ({"Side": [10, 20, 10], "Value": MONEY}, "write long, short"),
    "calls and puts as classes": ({"Class": ["C", "C", "P"], "Qty": COUNTS}, "leave out Class"),
    "CP with codes": ({"CP": [1, -1, 1], "Qty": COUNTS}, "is an option"),
    "a bond by a German coupon": ({"Type": BONDS, "Kupon": [None, None, 4.5], "Qty": COUNTS}, "100 of face"),
    "a bond with no percent sign": ({"Type": BONDS, "Name": described("T 2.5 05/31/34"), "Qty": COUNTS}, "100 of face"),
    "a sinking fund": ({"Name": described("CEDRX 4.5% 2030 SINKING FUND"), "Qty": COUNTS}, "bond"),
    "a strike before covered call": ({"Name": described("CEDRX 12 covered call"), "Qty": COUNTS}, "is an option"),
    "a strike after a fund": ({"Name": described("COVERED CALL CEDAR ETF 12"), "Qty": COUNTS}, "is an option"),
    "a target price in euros": ({"Price": PRICES[-1].tolist(), "Kursziel EUR": MONEY}, "beside a price"),
    "only a volume": ({"Volume": COUNTS}, "shares or money"),
    **{
        f"only {header}": ({header: MONEY}, "no column of values")
        for header in ("Beta", "Avg Cost", "Unrealized P&L", "DV01", "Yield", "Position Limit", "Value at Risk")
    },
    "sides as codes": ({"Side": [1, 2, 1], "Value": MONEY}, "write long, short"),
    "only prices": ({"Price": PRICES[-1].tolist()}, "no column of values"),
}


@pytest.mark.parametrize(("columns", "cause"), TRADES.values(), ids=TRADES)
def test_what_is_not_plain_is_refused(columns, cause):
    for seed in range(3):
        assert cause in refusal("VAR_HIST", market(), 0.99, dressed(columns, seed))


@pytest.mark.parametrize(
    ("name", "count", "description", "outcome"),
    [
        ("CEDRX", 300, "CEDAR BOND INDEX FUND", "quiet"),
        ("CEDRX", 300, "CEDAR", "warned"),
        ("CEDRX", 50_000, "CEDAR", "refused"),
        ("CEDRX", 50_123, "CEDAR", "warned"),
        ("LU0123456789", 300, "CEDAR", "warned"),
        ("LU0123456789", 50_123, "CEDAR RENTENFONDS", "quiet"),
        ("EU0123456789", 50_000, "STABILITY FUND", "warned"),
        ("912828XG5", 25, "CEDAR", "refused"),
        ("DE0123456789", 1_500, "CEDAR", "refused"),
        ("US912828XG55", 50_000, "TREASURY", "refused"),
    ],
)
def test_a_count_that_may_be_a_face_is_never_taken_silently(name, count, description, outcome):
    position = table({"Symbol": [name], "Name": [description], "Type": ["Bond"], "Quantity": [count]})
    arguments = ("VAR_HIST", market(["A", "B", name]), 0.99, position)
    if outcome == "refused":
        assert "100 of face" in refusal(*arguments)
    else:
        assert call(*arguments) == pytest.approx(by_brute_force([0, 0, count * PRICES[-1, 2]]))
        assert ("bond's face" in warnings_of(*arguments)) == (outcome == "warned")


@pytest.mark.parametrize(
    ("header", "long", "short"),
    [
        ("Type", "L", "S"),
        ("Class", "B", "SS"),
        ("Zz", "Cash", "SS"),
        ("CV", 1, -1),
        ("Flag", "LG", "SH"),
        ("Flag", "BY", "SS"),
        ("Trend", "Long", "Short"),
        ("Exchange", "Buy", "Sell"),
        ("Side", "Lang", "Kurz"),
        ("Side", "Owned", "Borrowed"),
    ],
)
def test_letters_that_are_sides_still_give_the_signs(header, long, short):
    position = dressed({header: [long, short, long], "Value": MONEY}, 0)
    assert call("VAR_HIST", market(), 0.99, position) == pytest.approx(by_brute_force(SIGNED))


@pytest.mark.parametrize("side", ["Kurz", "Corto", "SHT"])
def test_a_book_that_is_all_short_in_another_language_is_short(side):
    position = dressed({"Side": [side] * 3, "Value": MONEY}, 0)
    assert call("VAR_HIST", market(), 0.99, position) == pytest.approx(by_brute_force([-own for own in MONEY]))


def test_letters_that_may_be_classes_give_signs_with_a_warning():
    assert "signs are those of Class" in warnings_of(
        "VAR_HIST", market(), 0.99, dressed({"Class": list("BSB"), "Qty": COUNTS}, 0)
    )


WEIGHTS = [17.3, 59.82, 22.88]


@pytest.mark.parametrize("beside", [{}, {"Weight": WEIGHTS}, {"Zz": WEIGHTS}])
def test_the_advice_for_a_qualified_count_values_it(beside):
    arguments = ("VAR_HIST", market(), 0.99, dressed({"Available Qty": COUNTS, **beside}, 0))
    advice = warnings_of(*arguments).rpartition("; add ")[2]
    assert call(*arguments, 1, None, advice) == pytest.approx(by_brute_force(COUNTS))


def test_weights_are_not_the_shares_beside_a_count():
    position = dressed({"Number": COUNTS, "% of Portfolio": WEIGHTS}, 0)
    assert call("VAR_HIST", market(), 0.99, position, 1, None, "holdings=shares") == pytest.approx(
        by_brute_force(COUNTS)
    )


@pytest.mark.parametrize("name", ["SOFR", "TNX", "EFFR"])
@pytest.mark.parametrize("header", ["Value", "Quantity"])
def test_a_benchmark_rate_is_no_stock_for_being_held(name, header):
    position = table({"Asset": ["XOM", name], header: [100, 1000]})
    assert "interest rate" in refusal("VAR_HIST", market(["KO", "XOM", name]), 0.99, position)


def test_money_under_an_unknown_header_is_offered_beside_weights():
    position = dressed({"Wartość": MONEY, "% of Portfolio": [17.3, 59.82, 22.88]}, 0)
    assert "add amount=Wartość" in warnings_of("VAR_HIST", market(), 0.99, position)


@pytest.mark.parametrize("header", ["{} Close", "{}_price", "{}.Adj Close", "{} PX_LAST"])
@pytest.mark.parametrize("names", [["BTC-USD", "ETH-EUR", "3M"], ["CAP", "VOL", "XOM"], ["NOK", "KO", "XOM"]])
def test_a_name_that_ends_as_a_field_begins_is_found(names, header):
    data = market([header.format(name) for name in names])
    assert call("VAR_HIST", data, 0.99, table({"Asset": names, "Value": MONEY})) == pytest.approx(by_brute_force(MONEY))


def test_a_ticker_that_is_spelt_as_a_rate_is_held_with_a_warning():
    names = ["RF", "CDS", "XOM"]
    for position in (table({"Asset": names, "Value": MONEY}), [[amount] for amount in MONEY]):
        assert call("VAR_HIST", market(names), 0.99, position) == pytest.approx(by_brute_force(MONEY))
        assert warnings_of("VAR_HIST", market(names), 0.99, position).startswith("CDS: taken for the price")
    only_rates = table({"Asset": ["TNX", "FVX"], "Value": MONEY[:2]})
    assert "interest rate" in refusal("VAR_HIST", market(["TNX", "XOM", "FVX"]), 0.99, only_rates)


@pytest.mark.parametrize("zeros", [1, 30])
def test_a_running_total_may_start_from_zero(zeros):
    totals = np.append(np.zeros(zeros), PRICES[zeros:, 0])
    data, options = [["Date", "A - B"], *map(list, zip(DAYS, totals.tolist(), strict=True))], "kind=prices; change=diff"
    arguments = ("VAR_HIST", data, 0.99, None, 1, None, options)
    assert call(*arguments) == pytest.approx(-np.quantile(np.diff(totals), 0.01))
    assert "starts at 0" in warnings_of(*arguments)
    assert "holiday" in refusal("VAR_HIST", [["Date", "Close"], *data[1:]], *arguments[2:])
    data[60][1] = 0.0
    assert "holiday" in refusal(*arguments)


def test_a_volume_tells_a_ticker_from_a_rate():
    def export(volume):
        rows = zip(DAYS, PRICES[:, 0].tolist(), strict=True)
        return [["Date", "RF.Close", "RF.Volume"], *([day, price, volume] for day, price in rows)]

    assert call("VAR_HIST", export(5e6), 0.99) == pytest.approx(by_brute_force([1, 0, 0]))
    assert "interest rate" in refusal("VAR_HIST", export(0.0), 0.99)
