"""The option `by=`, and Row type, against sums of brute-force P&L. Plain positions and trades are treated alike."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlrisk
from tests import brute_force
from tests.support import call, named, refusal, warnings_of
from tests.trades import crossings

PRICES = brute_force.prices(2017)
PRICES = PRICES.assign(EURUSD=1.1 + 0.005 * np.random.default_rng(2).normal(size=len(PRICES)).cumsum())
RETURNS = PRICES.pct_change().dropna()
PLAIN = [
    ["Id", "Desk", "Book", "Sector", "Asset", "Value"],
    ["a", "Equity", "Long", "Broad", "SP500", 2e6],
    ["b", "Macro", "Long", None, "WTI", -5e5],
    ["c", "Equity", "Hedge", "Tech", "NASDAQ", -1e6],
    ["d", "Macro", "Hedge", "broad", "SP500", 3e5],
    ["e", "Macro", "Long", None, "EURUSD", 4e5],
]
DESKS = ["Cash", "Rates", "Cash", "Rates", "Cash", "Rates"]
SECTORS = ["Tech", None, "Broad", None, "broad", "Tech"]
TRADES = [[*row, *more] for row, *more in zip(crossings.TRADES, ["Unit", *DESKS], ["Sector", *SECTORS], strict=True)]


class Case:
    """A position, with each line's P&L in each scenario, and the lines of the groups that each `by` should give."""

    def __init__(self, data, position, options, horizon, gains, groups):
        self.data, self.position, self.options, self.horizon = data, position, options, horizon
        self.gains, self.groups = gains, groups

    def contributions(self, by, method="hist"):
        return call("RISK_CONTRIB", self.data, 0.9, self.position, self.horizon, method, f"{self.options}; by={by}")


def plain_case():
    gains = np.column_stack([RETURNS[asset] * value for *_, asset, value in PLAIN[1:]])
    groups = {
        "sector": {"Broad": [0, 3], "(blank)": [1, 4], "Tech": [2]},
        "Book": {"Long": [0, 1, 4], "Hedge": [2, 3]},
        "Desk, Book": {
            "Equity / Long": [0],
            "Macro / Long": [1, 4],
            "Equity / Hedge": [2],
            "Macro / Hedge": [3],
            "Equity": [0, 2],
            "Macro": [1, 3, 4],
        },
        "currency": {"(blank)": [0, 1, 2, 3], "USD": [4]},
        "id": {name: [line] for line, name in enumerate("abcde")},
    }
    return Case(brute_force.as_rows(PRICES), PLAIN, "kind=prices", 1, gains, groups)


def trades_case():
    groups = {
        "sector": {"Tech": [0, 5], "(blank)": [1, 3], "Broad": [2, 4]},
        "Unit, Book": {
            "Cash / Stocks": [0],
            "Rates / Rates": [1, 3],
            "Cash / Options": [2, 4],
            "Rates / Stocks": [5],
            "Cash": [0, 2, 4],
            "Rates": [1, 3, 5],
        },
        "currency": {"EUR": [0, 5], "USD": [1, 2, 3, 4]},
    }
    in_dollars = [[*row] for row in TRADES]
    currency = TRADES[0].index("Currency")
    for row in in_dollars[1:]:
        row[currency] = row[currency] or "USD"
    crossing = crossings.Crossing(horizon=3, scaling="overlap", time="roll")
    options = f"{crossing.options}; window={crossings.WINDOW}"
    return Case(crossings.MARKET, in_dollars, options, 3, crossing.gains, groups)


@pytest.fixture(scope="module", params=[plain_case, trades_case], ids=["plain", "trades"])
def case(request):
    return request.param()


@pytest.mark.parametrize("method", ["hist", "normal"])
def test_each_group_alone_and_what_it_adds(case, method):
    measure, whole = getattr(brute_force, method), case.gains.sum(axis=1)
    for by, groups in case.groups.items():
        rows = case.contributions(by, method)
        assert [row[0] for row in rows[1:]] == [*groups, "Total"]
        for name, lines in groups.items():
            pnl = case.gains[:, lines].sum(axis=1)
            for j, figure in enumerate(("VaR", "ES")):
                assert named(rows, f"Stand-alone {figure}")[name] == pytest.approx(measure(pnl, 0.9)[j], rel=1e-6)
                added = measure(whole, 0.9)[j] - measure(whole - pnl, 0.9)[j]
                assert named(rows, f"Incremental {figure}")[name] == pytest.approx(added, rel=1e-6)


def test_a_groups_component_is_its_covariance_with_the_whole(case):
    whole = case.gains.sum(axis=1)
    for by, groups in case.groups.items():
        components = named(case.contributions(by, "normal"), "Component VaR")
        for name, lines in groups.items():
            pnl = case.gains[:, lines].sum(axis=1)
            expected = -pnl.mean() + 1.2815515655446004 * np.cov(pnl, whole)[0, 1] / whole.std(ddof=1)
            assert components[name] == pytest.approx(expected, rel=1e-6)


def test_the_rows_of_each_type_add_up_to_the_total(case):
    several = next(by for by in case.groups if "," in by)
    for by in (*case.groups, "trade", "book", "class", "factor", f"{several}, sector"):
        header, *rows = case.contributions(by)
        assert header[-1] == "Row type" and [row[-1] for row in rows].count("total") == 1
        for row_type in {row[-1] for row in rows}:
            for j in (header.index("Component VaR"), header.index("Component ES")):
                assert sum(row[j] for row in rows if row[-1] == row_type) == pytest.approx(rows[-1][j])


def test_book_pnl_and_book_value_by_labels():
    case = trades_case()
    values = crossings.Crossing().book.values()
    for by, groups in case.groups.items():
        header, *rows = call("BOOK_PNL", case.data, case.position, case.horizon, f"{case.options}; by={by}")
        assert header[1:] == list(groups)
        expected = np.column_stack([case.gains[:, lines].sum(axis=1) for lines in groups.values()])
        assert_allclose([row[1:] for row in rows], expected, 1e-7, 1e-6)
        valued = call("BOOK_VALUE", case.data, case.position, f"base=USD; by={by}")
        expected = {name: values[lines].sum() for name, lines in groups.items()} | {"Total": values.sum()}
        assert named(valued) == pytest.approx(expected)
        assert sum(row[1] for row in valued[1:] if row[-1] == "group") == pytest.approx(values.sum())


def test_a_plain_table_keeps_its_labels_when_it_is_valued_or_converted():
    position = [[*PLAIN[0], "Currency"], [*PLAIN[1], "USD"], ["z", "Macro", "Long", "Idle", "WTI", 0, "USD"]]
    position += [["y", "Macro", "Long", "Money", "Cash", 7e4, "USD"], [*PLAIN[3], "EUR"]]
    valued = named(call("BOOK_VALUE", brute_force.as_rows(PRICES), position, "base=USD; by=Sector"))
    in_dollars = -1e6 * PRICES["EURUSD"].iloc[-1]
    assert valued == pytest.approx({"Broad": 2e6, "Tech": in_dollars, "Money": 7e4, "Total": 2.07e6 + in_dollars})


def class_gains(crossing, changes):
    classes = {"Price": ("ACME", "BOLT"), "FX": ("EURUSD",), "Rates": (), "Spread": (), "Volatility": ()}
    names = np.array(crossing.book.market.names)
    moved = {name: np.isin(names, own) for name, own in classes.items()}
    for name, word in (("Rates", "zero"), ("Spread", "spread"), ("Volatility", "vol")):
        moved[name] = np.char.find(np.char.lower(names), word) >= 0
    aged = crossing.book.gains(0 * changes[:1], crossing.elapsed).sum()
    gains = {
        name: crossing.book.gains(changes * own, crossing.elapsed).sum(axis=1) - aged for name, own in moved.items()
    }
    if crossing.elapsed:
        gains["Time"] = np.full(len(changes), aged)
    return gains | {"Cross terms": crossing.book.gains(changes, crossing.elapsed).sum(axis=1) - sum(gains.values())}


@pytest.mark.parametrize("crossing", crossings.FAR, ids=str)
def test_each_class_of_factor_moves_alone(crossing):
    expected = class_gains(crossing, crossing.shocks())
    options = f"{crossing.options}; window={crossings.WINDOW}; by=class"
    header, *rows = call("BOOK_PNL", crossings.MARKET, TRADES, crossing.horizon, options)
    assert header[1:] == list(expected)
    assert_allclose([row[1:] for row in rows], np.column_stack(list(expected.values())), 1e-6, 1e-5)
    risk = call("RISK_CONTRIB", crossings.MARKET, 0.9, TRADES, crossing.horizon, "hist", options)
    for name in ("Price", "FX", "Rates", "Spread", "Volatility", "Cross terms"):
        var = -np.quantile(expected[name], 0.1)
        assert named(risk, "Stand-alone VaR")[name] == pytest.approx(var, rel=1e-6, abs=1e-5)


def test_classes_and_factors_of_a_plain_position():
    case = plain_case()
    for by, parts in (("class", {"Price": [0, 1, 2, 3], "FX": [4]}), ("factor", {"SP500": [0, 3], "WTI": [1]})):
        rows = case.contributions(by)
        assert named(rows, "Component VaR")["Cross terms"] == 0
        for name, lines in parts.items():
            var, _ = brute_force.hist(case.gains[:, lines].sum(axis=1), 0.9)
            assert named(rows, "Stand-alone VaR")[name] == pytest.approx(var)


def test_yields_and_spreads_held_by_their_differences_are_classes_of_their_own():
    levels = 3 + np.random.default_rng(1).normal(0, 0.05, (200, 3)).cumsum(axis=0) + [0, 0, 50]
    data = [["10Y yield", "BBB spread", "ACME"], *levels.tolist()]
    position = [["Asset", "Units"], ["10Y yield", -800], ["BBB spread", -300], ["ACME", 10]]
    rows = call("RISK_CONTRIB", data, 0.9, position, 1, "hist", "change=diff; by=class")
    assert [row[0] for row in rows[1:]] == ["Price", "Rates", "Spread", "Cross terms", "Total"]


def test_stress_by_labels_and_by_class():
    case = plain_case()
    shocks = {"SP500": -0.2, "WTI": 0.1, "NASDAQ": -0.3, "EURUSD": 0.05}
    by_line = np.array([shocks[asset] * value for *_, asset, value in PLAIN[1:]])
    for by, groups in (case.groups | {"class": {"Price": [0, 1, 2, 3], "FX": [4], "Cross terms": []}}).items():
        header, row = xlrisk.stress(case.data, PLAIN, shocks, by=by).table()
        assert header == ["Scenario", "P&L", *groups, "Note"]
        assert row[1:-1] == pytest.approx([by_line.sum(), *(by_line[lines].sum() for lines in groups.values())])

    crossing = crossings.Crossing()
    scenarios = [["Name", "ACME", "EURUSD", "USD", "Start", "End"], ["Shock", -0.2, 0.1, "50bp", None, None]]
    scenarios.append(["Too early", None, None, None, "1990-01-02", "1990-02-01"])
    sizes = {"ACME": np.log(0.8), "EURUSD": np.log(1.1)}
    moves = [sizes.get(name, 0.005 * name.lower().startswith("usd zero")) for name in crossing.book.market.names]
    stressed = xlrisk.stress(crossings.MARKET, TRADES, scenarios, base="USD", by="class")
    expected = {name: pnl[0] for name, pnl in class_gains(crossing, np.array([moves])).items()}
    assert dict(zip(stressed.groups, stressed.by_group[0], strict=True)) == pytest.approx(expected, abs=1e-5)
    assert np.isnan(stressed.by_group[1]).all()


def test_a_header_spelt_as_it_stands_wins_over_a_keyword():
    case = plain_case()
    position = [[header.replace("Sector", "Class") for header in PLAIN[0]], *PLAIN[1:]]
    formula = ("RISK_CONTRIB", case.data, 0.9, position, 1, "hist")
    assert "Broad" in named(call(*formula, "by=Class"))
    assert "Price" in named(call(*formula, "by=class")) and "by=Class" in warnings_of(*formula, "by=class")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("by=Region", "it has Id, Desk, Book, Sector"),
        ("by=Desk, class", "stands alone"),
        ("by=Desk, desk", "twice"),
        ("by=Sector; top=2", "top keeps"),
    ],
)
def test_what_cannot_be_grouped_is_named(options, words):
    assert words in refusal("RISK_CONTRIB", brute_force.as_rows(PRICES), 0.9, PLAIN, 1, "hist", options)
