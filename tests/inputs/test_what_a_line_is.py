"""What a line is taken to be: its Type, its description, its section, and whether it is held at all."""

import pytest

from .mapped import figure, market, outcome, shortfall

DATA = market(**{"KORV vol %": "SPX vol %"})
TERMS = "Type,Underlying,Quantity,Multiplier,Maturity,Strike\n"


def said(text, options=""):
    result = outcome(text, options, DATA)
    return " | ".join(result.warnings) if result.error is None else f"refused: {result.cell}"


def quiet(text, options=""):
    assert said(text, options) == ""
    return pytest.approx(figure(text, options, DATA))


def put(count, maturity="2026-07-17", strike=80, size=100):
    return figure(f"{TERMS}put,KORV,{count},{size},{maturity},{strike}", "", DATA)


def test_trades_with_their_own_ids_are_no_lots():
    text = "Trade Id,Symbol,Trade Date,Shares\nT1,KORV,,100\nT2,KORV,2020-01-05,50\nT3,KORV,2020-02-05,50"
    assert quiet(text) == shortfall(KORV=200 * 84)


def test_lots_add_up_with_their_sides():
    text = "Symbol,Trade Date,Side,Shares\nKORV,,{},100\nKORV,2020-01-05,{},60\nKORV,2020-02-05,{},40"
    assert quiet(text.format("Buy", "Sell", "Buy")) == shortfall(KORV=80 * 84)
    assert quiet(text.format("Short", "Short", "Short")) == shortfall(KORV=-100 * 84)
    assert "their sum" in said(text.format("Buy", "Buy", "Buy"))


@pytest.mark.parametrize("remark", ["assigned from KORV  260717P00080000", "Korv (hedged with JUL 17 2026 $80 PUT)"])
def test_a_stock_stays_one_whatever_it_mentions(remark):
    assert quiet(f"Type,Underlying,Description,Quantity\nstock,KORV,{remark},100") == shortfall(KORV=8400)
    by_price = f"Symbol,Description,Shares,Price\nKORV,{remark},100,84"
    assert figure(by_price, "", DATA) == pytest.approx(shortfall(KORV=8400))
    assert "by its price" in said(by_price)
    assert "write stock under Type" in said(f"Symbol,Description,Shares\nKORV,{remark},100")


def test_a_class_of_equities_leaves_an_option_one():
    assert quiet("Type,Symbol,Description,Quantity\nEquity,KORV,KORV JUL 17 2026 $80 PUT,3") == put(3)


@pytest.mark.parametrize("bill", ["US TREASURY STRIP 05/15/35", "US TREASURY BILL DUE 09/17/26", "T 2 1/4 05/15/35"])
def test_fill_leaves_a_described_bond_its_terms(bill):
    text = f"Description,Quantity\n{bill},1000000"
    assert figure(text, "fill=coupon:5%, maturity:2030-01-15") == figure(text)


def test_fill_may_not_move_an_option_to_another_month():
    text = "Description,Quantity\nKORV JUL2026 80 P,-3\n"
    options = "fill=maturity:2026-07-17; multiplier=100"
    assert quiet(text, options) == put(-3)
    assert "described as of DEC2026" in said(text + "KORV DEC2026 80 P,-3", options)
    for other in ("JUL2027", "10 JUL"):
        assert said(text.replace("JUL2026", other), options).startswith("refused")
    assert "option on a future" in said(text.replace("JUL", "AUG"), options)


@pytest.mark.parametrize("day", ["17 JUL", "17TH JUL", "JUL 17"])
def test_a_day_with_no_year_is_the_next_such_date(day):
    assert quiet(f"Name,Qty\nKORV {day} 80 PUT,-300", "multiplier=1") == put(-3)


def test_a_day_that_has_just_passed_is_doubted():
    assert "2027-03-20" in said("Name,Qty\nKORV 20 MAR 80 PUT,-300", "multiplier=1")


@pytest.mark.parametrize("words", ["SHORT KORV JUL 17 2026 $80 PUT", "KORV  260717P00080000 written"])
def test_a_side_in_a_description_is_heeded(words):
    assert quiet(f"Description,Quantity\n{words},3") == put(-3)
    assert quiet(f"Description,Quantity\n{words},-3") == put(-3)
    assert "held long" in said(f"Description,Quantity,Side\n{words},3,Long")


def test_other_words_after_the_terms_are_accounted_for():
    text = "Symbol,Quantity\nKORV JUL 17 2026 $80 PUT {},-3"
    assert "no Multiplier" in said(text.format("MINI"))
    assert quiet(text.format("MINI"), "multiplier=10") == put(-3, size=10)
    assert "says ADJ" in said(text.format("ADJ"), "multiplier=100")
    assert "exotic" in said(text.format("DIGITAL"))
    assert '"WYSTAWIONA" in its description is not read' in said(text.format("WYSTAWIONA"))
    assert quiet("Symbol,Description,Quantity\nKORV,PUT DIGITAL SHORT CORP $80 EXP 07/17/26,3") == put(3)


def test_a_compact_strike_is_judged_by_the_price():
    assert quiet("Symbol,Quantity\nKORV260717P80000,3") == put(3)
    assert quiet("Symbol,Name,Quantity\nKORV260717P82500,KORV 260717 82.50P,3") == put(3, strike=82.5)
    assert figure("Symbol,Quantity\nSPX260717P5400,3") == figure(f"{TERMS}put,SPX,3,100,2026-07-17,5400")


def test_two_descriptions_that_disagree_are_both_shown():
    text = said("Symbol,Name,Quantity\nKORV  260717P00080000,KORV JUL 17 2026 $85 PUT,3")
    assert all(part in text for part in ("80 on 2026-07-17", "85 on 2026-07-17", "headers=Name:label"))


def test_a_total_that_adds_up_nothing_is_doubted():
    text = "Symbol,Quantity,Price,Market Value\nKORV,100,84,8400\nSUM,{},45.5,{}\nMELD,50,40,2000"
    assert "adds up no other lines" in said(text.format(200, 9100))
    assert quiet(text.format(150, 10400)) == shortfall(KORV=8400, MELD=2000)


def test_a_ticker_with_a_companys_name_is_doubted_as_cash():
    text = "Symbol,Description,Quantity\nKORV,Korv,100\n{},200"
    assert "Pathfinder" in said(text.format("CASH,Pathfinder Financial"))
    assert quiet(text.format("USD,United States Dollar")) == shortfall(KORV=8400)


def test_an_alias_cannot_make_cash_of_what_has_prices():
    assert "skip=MELD" in said("Symbol,Quantity\nKORV,100\nMELD,50", "alias=MELD:cash")


def test_a_title_is_heeded_or_quoted():
    text = "Symbol,Quantity\nKORV,100\n{}\nMELD,50"
    assert "title of short positions" in said(text.format("Short Stock"))
    assert '"Short Term Ideas"' in said(text.format("Short Term Ideas"))
    for title in ("Watchlist", "Open Orders", "Closed Positions"):
        assert figure(text.format(title)) == pytest.approx(shortfall(KORV=8400))
        assert title in said(text.format(title))


def test_a_notice_and_a_line_of_zero_are_quiet():
    text = "Symbol,Quantity,Market Value\nKORV,100,8400\nGONE,0,0\nThese figures are not advice."
    assert quiet(text) == shortfall(KORV=8400)


def test_a_future_with_a_remark_is_a_future():
    text = "Symbol,Type,Quantity,Market Value\nES,FUTURE (NEW),2,150\n,,,"
    assert figure(text, "fill=multiplier:50") == pytest.approx(shortfall(ES=2 * 50 * 5420))
    assert "held as a stock" in said("Symbol,Type,Market Value\nES,FUTURE CONTRACT LISTED,150")


def test_cash_may_be_named_under_an_unknown_header():
    text = "Symbol,Holding,Shares,Market Value\nKORV,Korv,100,8400\n,CASH AND CASH EQUIVALENTS,70,70"
    assert quiet(text) == shortfall(KORV=8400)


@pytest.mark.parametrize(("name", "what"), [("IG CDX", "credit default swap"), ("EUR-CAP-5Y", "cap or a floor")])
def test_an_unpriced_instrument_is_refused_by_name(name, what):
    assert what in said(f"Instrument,Market Value\nKORV,8400\n{name},500")
    assert what not in said("Instrument,Market Value\nKORV,8400\nSmall Cap 600,500")


def test_options_nested_under_an_underlying_that_is_not_held():
    text = "Instrument,Qty,Days,Trade Price,Mrk Chng\nKORV,,,,\nKORV INC,0,,0,1\n100 17 JUL 26 80 PUT,3,108,2,1"
    assert figure(text, "", DATA) == pytest.approx(put(3))
    summary = "\n\nOVERALL P/L YTD,$60.75\nAVAILABLE DOLLARS,$500.00"
    assert figure(text + summary, "", DATA) == pytest.approx(put(3))


def test_the_title_over_the_first_of_two_tables_is_heeded():
    text = "{}\nSymbol,Quantity\nMELD,50\nLong Stock\nSymbol,Quantity\nKORV,100"
    assert figure(text.format("Watchlist")) == pytest.approx(shortfall(KORV=8400))
    assert "title of short positions" in said(text.format("Short Stock"))


def test_words_beside_a_ticker_are_accounted_for():
    assert quiet("Symbol,Quantity\nKORV SHORT PUT JUL 17 2026 $80,3") == put(-3)
    assert "no Multiplier" in said("Symbol,Quantity\nKORV MINI JUL 17 2026 $80 PUT,3")
    assert '"DIGITAL"' in said("Symbol,Quantity\nKORV DIGITAL JUL 17 2026 $80 PUT,3")
    assert "its Type says shares" in said("Type,Symbol,Quantity\nStock,KORV  260717P00080000,3")


@pytest.mark.parametrize("strike", [8000, 0.8])
def test_a_strike_far_from_the_price_is_doubted(strike):
    assert "over 20 times" in said(f"{TERMS}put,KORV,3,100,2026-07-17,{strike}")
