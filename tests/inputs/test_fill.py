"""`fill=` gives what writing the value in the right cells would give."""

import pytest

from tests.inputs.mapped import figure, outcome, shortfall

BONDS = "Type,Quantity,Maturity,Coupon\nbond,1000000,5,{}\nbond,2000000,9,{}"


@pytest.mark.parametrize(
    ("text", "options", "in_full"),
    [
        (
            "Pair,Buy/Sell,Notional,Value Date,Rate\nEURUSD,Sell,1400000,2026-08-14,1.142\n"
            "USDJPY,Buy,6e5,2026-07-14,144",
            "fill=type:forward, currency:USD; headers=Value Date:maturity, Rate:strike",
            "Type,Underlying,Quantity,Maturity,Strike\nforward,EURUSD,-1400000,2026-08-14,1.142\n"
            "forward,USDJPY,6e5,2026-07-14,144",
        ),
        (
            "Strike,Qty\n5200,2\n5000,3\nTotal,5",
            "fill=multiplier:100, side:short, underlying:SPX, expiry:2026-09-18, type:put",
            "Type,Underlying,Quantity,Maturity,Strike,Multiplier\nput,SPX,-2,2026-09-18,5200,100\n"
            "put,SPX,-3,2026-09-18,5000,100",
        ),
        (
            "Type,Symbol,Qty,Maturity\nstock,KORV,200,\nfuture,ES,2,\nbond,,1e6,5\ncash,USD,500,\n"
            ",SPX 260918P05200000,1,",
            "fill=multiplier:50, coupon:4.5, frequency:1, credit:BBB, style:american, underlying:SPX",
            "Type,Symbol,Qty,Maturity,Multiplier,Coupon,Frequency,Credit,Style\nstock,KORV,200\nfuture,ES,2,,50\n"
            "bond,,1e6,5,,4.5,1,BBB\n,SPX 260918P05200000,1,,,,,,american",
        ),
        (
            "Symbol,Qty,Maturity,Coupon\nKORV,200,,\nS1,-1e6,5,4\nCash,900,,",
            "fill=type:swap",
            "Type,Symbol,Qty,Maturity,Coupon\nstock,KORV,200\nswap,S1,-1e6,5,4",
        ),
        (
            "Symbol,Qty,Maturity,Coupon\nKORV,200,,\nB1,1e6,5,4",
            "fill=type:stock",
            "Type,Symbol,Qty,Maturity,Coupon\nstock,KORV,200\nbond,B1,1e6,5,4",
        ),
        (
            "Symbol,Qty,Multiplier\nKORV,200,\nES,2,50",
            "fill=type:future",
            "Type,Symbol,Qty,Multiplier\nstock,KORV,200\nfuture,ES,2,50",
        ),
        (
            "Type,Quantity,Maturity,Coupon\nswap,1e6,5,4",
            "fill=side:pay",
            "Type,Quantity,Maturity,Coupon\nswap,-1e6,5,4",
        ),
        (
            "Symbol,Qty,Currency\nKORV,200,\nMELD,300,USD\nJPY cash,1e6,",
            "fill=currency:EUR",
            "Symbol,Qty,Currency\nKORV,200,EUR\nMELD,300,USD\nJPY cash,1e6,JPY",
        ),
        (BONDS.format(0.04, ""), "fill=coupon:4.125", BONDS.format(4, 4.125)),
        (BONDS.format(4, ""), "fill=coupon:0.25%", BONDS.format(4, 0.25)),
        (BONDS.format("", ""), "fill=coupon:0.045", BONDS.format(4.5, 4.5)),
        (BONDS.format(4, ""), "fill=coupon:0", BONDS.format(4, 0)),
    ],
)
def test_a_filling_goes_only_where_it_can_apply(text, options, in_full):
    assert figure(text, f"base=USD; {options}") == pytest.approx(figure(in_full, "base=USD"), rel=1e-12)


def test_a_filled_rate_has_the_tables_decimal_mark():
    assert figure(BONDS.format(4, ""), "decimal=comma; fill=coupon:'4,5'") == figure(BONDS.format(4, 4.5))


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("Symbol,Value\nShares held,\nKORV,100\nMELD,200\nCash,50\nTotal,350", "side:short", (-100, -200)),
        ("Symbol,Value,Type\nKORV,100,Buy\nMELD,200,", "side:short", (100, -200)),
        ("Symbol,Value\nKORV,100\nMELD,-200", "side:long, book:A", (100, -200)),
        ("Symbol,Value\nKORV,100\nMELD,", "value:70", (100, 70)),
    ],
)
def test_a_plain_table_is_filled_too(text, options, values):
    assert figure(text, f"fill={options}") == pytest.approx(shortfall(KORV=values[0], MELD=values[1]))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (BONDS.format(4, ""), "coupon:0.05", "percent sign"),
        (BONDS.format("", ""), "coupon:0.25", "percent sign"),
        (BONDS.format(4, ""), "coupon:4, cpn:5", "coupon twice"),
        (BONDS.format(4, 4), "cupon:4", "did you mean coupon"),
        (BONDS.format(4, 4), "currency:dollars and cents", "write a code"),
        (BONDS.format(4, 4), "side:up", "long or short"),
        ("Symbol,Qty\nES,2", "type:futur", 'the type "futur"'),
        ("Symbol,Qty\nES,2", "multiplier:50", "each is taken for a stock"),
        ("Symbol,Qty\nES,2", "label:x", "a label does not"),
        ("Value\n100\n200", "side:short", "there is none"),
    ],
)
def test_a_filling_that_cannot_be_meant_is_said(text, options, words):
    result = outcome(text, f"fill={options}")
    assert words in str([result.cell, *result.warnings])
