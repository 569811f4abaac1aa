"""Whatever a header is called, and whatever column is added, a book has its figure, a warning or a refusal."""

import random
import string

import pytest

from tests.trades.sample_books import day, world
from xlrisk.udfs import FUNCTIONS

PRICES = {"ACME": 100.0, "BOLT": 48.0, "OIL": 70.0}
ROLES = {"Ticker": "asset", "Call/Put": "call put", "Market Value": "market value"}


def sizes(draw, count):
    return [float(draw.randrange(2, 90) * 10) for _ in range(count)]


def plain(draw):
    counts = sizes(draw, 3)
    lines = [{"Ticker": name} for name in PRICES]
    amount = draw.choice(["Quantity", "Market Value", "both"])
    has_sides = draw.random() < 0.7
    for line, count, side in zip(lines, counts, draw.sample(["Buy", "Sell", "Buy"], 3), strict=True):
        price = PRICES[line["Ticker"]]
        if amount != "Market Value":
            line["Quantity"] = count
        if amount != "Quantity":
            line["Market Value"] = count * price
        if amount == "both":
            line["Price"] = price
        if has_sides:
            line["Side"] = side
    return lines, ""


def converted(draw):
    lines, _ = plain(draw)
    for line, currency in zip(lines, draw.sample(["EUR", "USD", "JPY"], 3), strict=True):
        line["Currency"] = currency
    return lines, "base=USD"


def trade(draw, kind):
    currency = draw.choice(["USD", "USD", "EUR"])
    sign = draw.choice([-1, 1])
    line = {"Type": kind, "Quantity": sign * sizes(draw, 1)[0], "Currency": currency}
    if kind in ("stock", "future", "forward", "call", "put"):
        line["Underlying"] = draw.choice(["ACME", "BOLT"])
        line["Currency"] = "USD" if line["Underlying"] == "ACME" else "EUR"
    if kind not in ("stock", "cash"):
        line["Maturity"] = day(draw.randrange(60, 500))
    if kind in ("future", "forward", "call", "put"):
        line["Multiplier"] = draw.choice([10.0, 100.0])
    if kind in ("forward", "call", "put"):
        line["Strike"] = round(PRICES[line["Underlying"]] * draw.uniform(0.9, 1.1), 1)
    if kind in ("call", "put"):
        line |= {"Style": draw.choice(["European", "American"]), "Vol": draw.randrange(22, 40) / 100, "Yield": 0.02}
    if kind in ("bond", "swap"):
        line["Quantity"] *= 10_000
        line["Maturity"] = day(draw.randrange(1500, 5000))
        line |= {"Coupon": draw.randrange(24, 44) / 800, "Frequency": draw.choice([1.0, 4.0, "Annual", "Quarterly"])}
    if kind == "bond":
        line |= {"Price": draw.randrange(360, 400) / 4, "Credit": "BBB", "Basis": draw.choice(["Act/Act", "Act/360"])}
    if kind == "swap":
        line |= {"Start": day(-draw.randrange(10, 80)), "Fixing": 0.043}
    return line


def trades_of(*kinds):
    def book(draw):
        lines = [trade(draw, kind) for kind in kinds]
        if draw.random() < 0.5:
            for line in lines:
                sides = ("Pay", "Receive") if line["Type"] == "swap" else ("Sell", "Buy")
                line |= {"Side": sides[line["Quantity"] > 0], "Quantity": abs(line["Quantity"])}
        return lines, "base=USD"

    return book


BOOKS = {
    "plain": plain,
    "converted": converted,
    "futures": trades_of("future", "future", "stock"),
    "forwards": trades_of("forward", "forward", "cash"),
    "options": trades_of("call", "put", "stock"),
    "one option": trades_of("put"),
    "bonds": trades_of("bond", "bond"),
    "one swap": trades_of("swap"),
    "swaps": trades_of("swap", "swap"),
    "all": trades_of("stock", "cash", "future", "forward", "call", "bond", "swap"),
}


def rows_of(lines, renamed=None):
    header = list(dict.fromkeys(name for line in lines for name in line))
    return [
        [(renamed or {}).get(name, name) for name in header],
        *([line.get(name) for name in header] for line in lines),
    ]


def measured(rows, options):
    """The VaR or None, and the warnings beyond those of so short a history."""
    outcome = FUNCTIONS["VAR_HIST"].evaluate(world(days=12), 0.8, rows, 1, None, options)
    return None if outcome.error else outcome.value, set(outcome.warnings)


def nonsense(draw):
    return "Q" + "".join(draw.choices(string.ascii_lowercase, k=6))


def faults_of_renaming(book, seed):
    draw = random.Random(f"{book} {seed}")
    lines, options = BOOKS[book](draw)
    clean, usual = measured(rows_of(lines), options)
    assert clean is not None
    headers = rows_of(lines)[0]
    choices = [[header] for header in headers] + [draw.sample(headers, 2), headers]
    for chosen in choices:
        renamed = {header: nonsense(draw) for header in chosen}
        rows = rows_of(lines, renamed)
        figure, warnings = measured(rows, options)
        if figure is not None and warnings <= usual and figure != pytest.approx(clean, rel=1e-9):
            yield "silent", chosen, rows
        roles = ", ".join(f"{new}:{ROLES.get(old, old.lower())}" for old, new in renamed.items())
        figure, warnings = measured(rows, f"headers={roles}; {options}")
        if any("no Currency is given" in warning for warning in warnings - usual):  # The header is a foreign one.
            figure, warnings = measured(rows, f"headers={roles}; fill=currency:USD; {options}")
        if figure != pytest.approx(clean, rel=1e-9) or len(warnings) != len(usual):
            yield "not restored", chosen, rows, warnings


@pytest.mark.parametrize("book", BOOKS)
def test_a_header_of_nonsense_is_never_another_number_in_silence_and_headers_mends_it(book):
    assert list(faults_of_renaming(book, 0)) == []


# Terms that would change a price, as vendors head and write them.
TERMS = {
    "bond": [
        ("Reference Index", "SOFR"), ("Kuponart", "variabel"), ("Linkage", "UK RPI"), ("Ratio", 1.27), ("Sinker", "Y"),
        ("Conversion Price", 41.5), ("Next Reset", day(40)), ("Rodzaj kuponu", "indeksowany"), ("Cap", 0.06),
    ],
    "swap": [
        ("Spread", 25.0), ("Index", "HICPxT"), ("Schedule", "Linear"), ("Value Date", day(400)), ("Gearing", 2.0),
        ("Float Index", "SOFR + 40"), ("Leg 2 Currency", "JPY"), ("Index", "CMS 10Y"),
    ],
    "put": [
        ("Upper Level", 130.0), ("Payoff", "Digital"), ("Rebate Amount", 5.0), ("Averaging", "Monthly"),
        ("Notional Currency", "JPY"), ("Bezugsverhältnis", 0.1), ("Risk Free Rate", 0.05),
    ],
    "forward": [("Points", 35.0), ("Fixing", 1.08), ("Leverage", 2.0)],
    "future": [("Quanto", "Yes"), ("Tail", 0.97)],
}  # fmt: skip


@pytest.mark.parametrize(("kind", "header", "cell"), [(kind, *term) for kind, terms in TERMS.items() for term in terms])
def test_a_column_of_terms_is_named_and_a_label_is_quiet(kind, header, cell):
    draw = random.Random(header)
    lines = [trade(draw, own) for own in draw.sample([kind, "stock", "cash"], 3)]
    for line in lines:
        if line["Type"] == "swap":
            del line["Start"], line["Fixing"]
            line["Maturity"] = 5.0
    clean, usual = measured(rows_of(lines), "base=USD")
    for title in (header, nonsense(draw)):
        rows = rows_of([line | {title: cell} if line["Type"] == kind else line for line in lines])
        outcome = FUNCTIONS["VAR_HIST"].evaluate(world(days=12), 0.8, rows, 1, None, "base=USD")
        assert title in (outcome.cell if outcome.error else " ".join(outcome.warnings))
        assert measured(rows, f"base=USD; headers={title}:label") == (clean, usual)
