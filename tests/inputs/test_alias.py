"""`alias=` gives what using one name throughout would give."""

import pytest

from tests.inputs.mapped import figure, market, outcome, shortfall
from xlrisk.inputs.layout import remembered

PUT = "Symbol,Quantity\n{} 260918P05200000,-2"
BOND = "Type,Quantity,Maturity,Coupon,Credit\nbond,1000000,3,4.5,{}"
YEN = "Type,Symbol,Qty,Currency\nstock,KORV,9000,JPY\ncash,JPY,2e6,JPY"
FORWARD = "Type,Underlying,Quantity,Maturity,Strike\nforward,{},6e5,2026-07-14,144"


@pytest.mark.parametrize("is_backwards", [False, True])
@pytest.mark.parametrize(
    ("text", "headers", "aliases", "plain"),
    [
        (PUT.format("SPXW"), {}, "SPXW:SPX", PUT.format("SPX")),
        (
            PUT.format("SPXW"),
            {"^GSPC": "SPX", "VIX": "SPX vol %"},
            "SPXW:SPX,^GSPC:SPX,VIX:SPX vol %",
            PUT.format("SPX"),
        ),
        (PUT.format("SPX"), {"IDX": "SPX", "IDX vol %": "SPX vol %"}, "spx:IDX", PUT.format("SPX")),
        (PUT.format("SPX"), {"NDX vol %": "SPX vol %"}, "NDX vol %:SPX vol %", PUT.format("SPX")),
        ("Symbol,Underlying,Quantity\nSPXW 260918P05200000,SPX,-2", {}, "SPXW:SPX", PUT.format("SPX")),
        (BOND.format("Baa2"), {}, "Baa2:BBB", BOND.format("BBB")),
        (BOND.format("Baa2"), {"IG OAS": "BBB spread %"}, "Baa2:BBB,IG OAS:BBB spread %", BOND.format("BBB")),
        (BOND.format("BBB"), {"CMT_6M": "USD zero 6M %"}, "CMT_6M:USD zero 6M %", BOND.format("BBB")),
        (BOND.format("BBB"), {"USD 6M": "USD zero 6M %"}, "USD 6M:USD zero 6M %", BOND.format("BBB")),
        (BOND.format("BBB"), {}, "USD 6M:USD zero 6M %,SPXW:SPX,A:B,Kupno:buy", BOND.format("BBB")),
        (YEN, {"JPY": "USDJPY"}, "JPY:USDJPY", YEN),
        (YEN, {}, "JPY:USDJPY", YEN),
        (FORWARD.format("JPY"), {"JPY": "USDJPY"}, "JPY:USDJPY", FORWARD.format("USDJPY")),
        (FORWARD.format("Yen fwd"), {"DEXJPUS": "USDJPY"}, "DEXJPUS:USDJPY,Yen fwd:USDJPY", FORWARD.format("USDJPY")),
        (
            "Type,Symbol,Side,Qty,Currency,Maturity,Strike,Style,Multiplier\nAkcja,KORV,Kupno,200,euro zone\n"
            "Verkaufsoption,SPX,Sprzedaż,2,USD,2026-09-18,5200,amerykańska,100",
            {},
            "Akcja:stock,Kupno:buy,Sprzedaż:sell,Verkaufsoption:put,euro zone:EUR,amerykańska:american",
            "Type,Symbol,Qty,Currency,Maturity,Strike,Style,Multiplier\nstock,KORV,200,EUR\n"
            "put,SPX,-2,USD,2026-09-18,5200,american,100",
        ),
        (
            "Symbol,Side,Call/Put,Qty,Maturity,Strike,Multiplier\nSPX,C,V,2,2026-09-18,5200,100\nC,V,,100",
            {},
            "C:buy,V:sell,V:put",
            "Symbol,Call/Put,Qty,Maturity,Strike,Multiplier\nSPX,put,2,2026-09-18,5200,100\nC,,-100",
        ),
    ],
)
def test_two_names_are_one_thing(text, headers, aliases, plain, is_backwards):
    pairs = [entry.split(":") for entry in aliases.split(",")]
    written = ", ".join(":".join(pair[::-1] if is_backwards else pair) for pair in pairs)
    result = outcome(text, f"base=USD; alias={written}", market(**headers))
    expected = outcome(plain, "base=USD")
    assert result.value == pytest.approx(expected.value, rel=1e-12), result.cell
    assert len(result.warnings) == len(expected.warnings), result.warnings


@pytest.mark.parametrize(
    ("text", "aliases"),
    [
        ("Name,Value\nKorv Inc,100\nMELD,-200", "Korv Inc:KORV"),
        ("Symbol,Value,Strona\nKORV,100,K\nMELD,200,S", "K:buy, S:sell"),
        ("Symbol,Value,Side\nKORV,100,S\nMELD,200,B", "S:buy, B:sell"),
        ("Symbol,Value,Side\nKORV,100,1\nMELD,200,2", "1:buy, 2:sell"),
        ("Symbol,Value\nKORV,100\nMELD,-200\nGotówka,70\nŁącznie,-30", "Gotówka:cash, Łącznie:total"),
    ],
)
def test_a_plain_table_takes_aliases(text, aliases):
    assert figure(text, f"alias={aliases}") == pytest.approx(shortfall(KORV=100, MELD=-200))


def test_a_pair_that_is_headed_the_wrong_way_round_is_put_right():
    data = market(JPYUSD="USDJPY")
    assert figure(YEN, "base=USD; alias=JPYUSD:USDJPY", data) == figure(YEN, "base=USD")
    assert "alias=JPYUSD:USDJPY" in str(outcome(YEN, "base=USD; alias=USDJPY:JPYUSD", data).warnings)


def test_an_alias_that_cannot_act_is_said():
    assert "a column for each" in str(outcome("Symbol,Value\nKORV,100", "alias=KORV:MELD").warnings)
    slip = outcome(BOND.format("BBB"), "alias=CMT_6N:USD zero 6M %", market(CMT_6M="USD zero 6M %"))
    assert "CMT_6N" in str(slip.warnings)


def test_a_remembered_market_keeps_no_alias(monkeypatch):
    monkeypatch.setattr(remembered, "LEAST_CELLS", 1)
    for name in ("KORV", "MELD", "KORV"):
        assert figure("Name,Value\nIt,100", f"alias=It:{name}") == pytest.approx(shortfall(**{name: 100}))
    assert outcome("Name,Value\nIt,100").error
