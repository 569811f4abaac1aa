"""Stacked tables in a language that the reader does not know, and the true causes of lines that have no prices."""

import pytest

from tests.trades.reading import day, doubts, read
from xlrisk.engine.core.errors import BadInput

STACKED = [
    "Koodi,Kpl,Arvo|ACME,100,8400|Rahasto,Arvo,Tuotto|BOLT,2120,55",
    "Koodi,Kpl,Arvo,|ACME,100,8400,|,,,|Rahasto,Osuudet,Arvo,Tuotto|BOLT,10,2120,55",
    "Yhteensä,Tuotto,|10520,55,|,,|Koodi,Kpl,Arvo|ACME,100,8400|,,|Rahasto,Arvo,Tuotto|BOLT,2120,55",
    "Κωδικός,Τεμάχια,Arvo|ACME,100,8400|Ταμείο,Arvo,Κέρδος|BOLT,2000,5|Ταμείο,Arvo,Κέρδος|BOLT,120,1",
]


@pytest.mark.parametrize("table", STACKED)
def test_headers_reach_every_table(table):
    held = read(table, headers=(("Arvo", "value"),))
    assert held.names[0] == "ACME"
    assert set(held.names[1:]) == {"BOLT"}
    assert (held.amounts[0], held.amounts[1:].sum()) == (8400, 2120)


@pytest.mark.parametrize("options", [{"amount": "Arvo"}, {"headers": (("3", "value"),)}])
def test_lines_under_another_header_are_not_read_under_the_first(options):
    held = read(STACKED[0], **options)
    assert held.amounts.tolist() == [8400]
    assert "the table at row 3 has BOLT" in doubts(held)


def test_a_line_with_words_for_its_figures_is_no_header():
    with pytest.raises(BadInput, match="not a number"):
        read("Symbol,Quantity,Value|ACME,100,8400|XYZ,unknown,pending|BOLT,10,2120")


def test_cash_above_the_positions_is_named():
    held = read("Valuutta,Saldo,|EUR,50000,|,,|Symbol,Name,Value|ACME,Acme,8400")
    assert "the table at row 1 seems to hold cash" in doubts(held)


@pytest.mark.parametrize(
    "last_line", ["The content contained herein...,,,,", "本資料は参考情報です。,,,,", ",Cash account,1,2450,2450"]
)
def test_a_footer_or_a_balance_is_quiet(last_line):
    held = read(f"Symbol,Name,Quantity,Price,Market Value|ACME,Acme,100,84,8400|{last_line}")
    assert (held.names, doubts(held)) == (["ACME"], "")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Symbol,Asset Class,Market Value|912828A26,Fixed Income,1000|ACME,Equity,5", "no Coupon or Maturity"),
        ("Symbol,Name,Value|X1,ACME INC-CL A SWAP,1000|BOLT,Bolt,5", "a swap on a price"),
        ("Product,Notional,Maturity,Underlying|FX Forward,1000,2027-05-20,EURUSD", "a forward with no Strike"),
    ],
)
def test_the_true_cause_is_named(table, cause):
    with pytest.raises(BadInput, match=cause):
        read(table)


@pytest.mark.parametrize(
    ("name", "sign", "is_doubted"),
    [
        ("SHORT T 4 1/4 05/15/35", -1, False),
        ("ACME 4.25% 05/15/35 (short)", -1, False),
        ("SHORT HILLS NJ 4.25% 05/15/35", 1, True),
        ("ACME SHORT TERM NOTE 4.25% 05/15/35", 1, False),
    ],
)
def test_short_in_a_bonds_description(name, sign, is_doubted):
    held = read(f"Description,Face|{name},1000")
    assert (held.amounts.tolist(), bool(doubts(held))) == ([sign * 1000], is_doubted)


@pytest.mark.parametrize(
    ("name", "strike"), [("PUT 100 ACME 240 EXP 07-17-26", 240), ("CALL 100 ACME 100 07/17/26", 100)]
)
def test_a_size_after_the_right(name, strike):
    (trade,) = read(f"Description,Quantity|{name},3").trades
    assert (trade.strike, trade.maturity, trade.multiplier) == (strike, day("2026-07-17"), 100)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("Symbol,Notes,Quantity|ACME,ACME 07/17/26 80 P,100", "description mentions"),
        ("Symbol,Description,Quantity|ACME,COVERED BY JUL 17 2026 $90 CALL,100", "description mentions"),
        ("Symbol,Description,Quantity|ACME,ACME JUL 17 2026 $90 CALL,100", ""),
        ("Symbol,Quantity,Expiry,Multiplier|ACME JUL26 90 CALL,1,2026-09-18,100", "says JUL26"),
        ("Symbol,Quantity,Expiry,Multiplier|ACME JUL26 90 CALL,1,2026-07-17,100", ""),
        ("Symbol,Underlying,Type,Quantity,Multiplier,Strike,Expiry|ACME1,ACME,call,2,100,9,2026-09-18", "adjusted"),
    ],
)
def test_doubts_of_an_options_words(table, warning):
    said = doubts(read(table))
    assert warning in said
    assert bool(said) == bool(warning)


@pytest.mark.parametrize("second_header", ["Rahasto,Arvo", ",|rahasto,arvo", "基金名,额度"])
def test_money_under_one_unknown_word_is_not_read_as_a_count(second_header):
    held = read(f"Symbol,Quantity|ACME,100|{second_header}|BOLT,2120")
    assert held.names == ["ACME"]
    assert "has BOLT" in doubts(held)


def test_a_header_over_one_line_of_numbers_is_not_turned():
    held = read("Id,Coupon,Maturity,Price,Exposure Amt|1,4,48806,99.5,650000", amount="Exposure Amt")
    assert held.amounts.tolist() == pytest.approx([650000 / 0.995])  # The face that has this value.
