"""Options and bonds whose terms are only in their words are read as they would be from columns, or are refused."""

import datetime
import random
import string

import pytest

from tests.trades.reading import day, doubts, read, terms
from xlrisk.engine.core.errors import BadInput
from xlrisk.inputs.base.decisions import ToComplete, Unclear
from xlrisk.inputs.holdings.table.bond_text import bond_text_of
from xlrisk.inputs.holdings.table.identifiers import is_identifier
from xlrisk.inputs.holdings.table.symbols import symbol_of

US_LISTED = [
    "ACME   JUL2026 90 C [ACME  260717C00090000 100]",
    "ACME US 07/17/26 C90 Equity",
    "ACME US 07/17/26 C90",
    "ACME JUL 17 2026 $90 CALL",
    "ACME Jul 17 '26 $90.000 Call",
    "CALL (ACME) ACME INDUSTRIES CL A JUL 17 26 $90 (100 SHS)",
    "ACME 100 (Weeklys) 17 JUL 26 90 CALL",
    "BOT +2 ACME 100 17 JUL 26 90 CALL @1.44 CBOE",
    ".ACME260717C90",
    "O:ACME260717C00090000",
    "US.ACME260717C90000",
    "2ACME 260717C00090000",
    "Acme option (ACME260717C00090000)",
]
OF_NO_SIZE = [
    "CALL ACME 07/17/26 90",
    "ACME-17JUL26-90-C",
    "ACME-USD-260717-90-C",
    "C-ACME-90-17JUL2026",
    "ACME C90.00 17JUL26",
    "ACME/17N26C90:xcbf",
    "ACME Jul17'26 90 CALL",
    "ACME 2026-07-17 90C",
    "ACME 20260717 C 90",
    "Call ACME 90,00 EUR 17.07.2026",
    "Kaufoption ACME 17. Juli 2026 90",
    "ACME GY 07/17/26 C90 Equity",
    "OPTSTK ACME 17-Jul-2026 90.00 CE",
    "ACME2671790CE",
    "ACME 17th July 2026 90 call",
]
AS_COLUMNS = "Type,Underlying,Quantity,Multiplier,Maturity,Strike|call,ACME,-3,{},2026-07-17,90"


def one_line(text, count=-3, **options):
    return read([["Description", "Quantity"], [text, count]], **options)


def refused(table, **options):
    with pytest.raises(BadInput) as refusal:
        read(table, **options)
    return refusal.value


@pytest.mark.parametrize("text", US_LISTED)
def test_a_us_listed_form_gives_every_term(text):
    position = one_line(text)
    assert terms(position) == terms(read(AS_COLUMNS.format(100)))
    assert not doubts(position)


@pytest.mark.parametrize("text", OF_NO_SIZE)
def test_another_form_gives_all_but_the_size(text):
    assert terms(one_line(text, multiplier=10)) == terms(read(AS_COLUMNS.format(10)))
    with pytest.raises(Unclear, match="no Multiplier"):
        one_line(text)


@pytest.mark.parametrize(
    "table",
    [
        "Symbol,Description,Qty|ACME,100 17 JUL 26 90 CALL,-3",
        "Symbol,Description,Qty|ACME,CALL ACME INDUSTRIES $90 EXP 07/17/26,-3",
        "Symbol,Description,Qty|-ACME260717C90,CALL S&P 500 INDEX $90 EXP 07/17/26,-3",
        "Description,Expiry,Qty,Multiplier|ACME JUL2026 90 C,2026-07-17,-3,100",
        "Description,Expiry,Qty,Multiplier|ACME26JUL90CE,2026-07-17,-3,100",
        "Description,Qty,Price,Market Value|CALL ACME 07/17/26 90,-3,3.1,-930",
    ],
)
def test_the_rest_of_the_line_completes_the_words(table):
    position = read(table)
    assert terms(position)[0]._replace(price=None) == terms(read(AS_COLUMNS.format(100)))[0]
    assert not doubts(position)


def test_terms_in_any_order_are_read_or_refused_and_never_misread():
    generator = random.Random(21)
    spellings = [
        "%d%b%y",
        "%d %b %y",
        "%b %d %Y",
        "%b %d '%y",
        "%m/%d/%y",
        "%d/%m/%Y",
        "%Y-%m-%d",
        "%d.%m.%y",
        "%Y%m%d",
    ]
    answers = 0
    for _ in range(600):
        expiry = datetime.date(2026, 1, 1) + datetime.timedelta(generator.randrange(1000))
        strike = generator.choice([5, 12.5, 17, 26, 30, 100, 2027, 5400, 120000])
        kind = generator.choice(["call", "put"])
        parts = [expiry.strftime(generator.choice(spellings)), f"{strike}", generator.choice([kind, kind[0].upper()])]
        generator.shuffle(parts)
        text = " ".join(["ACME", *parts])
        try:
            (trade,) = one_line(text, multiplier=10).trades
        except (BadInput, TypeError):  # A text that is not read is a name, with no trades.
            continue
        if symbol_of(text).usual_order != "mdy":  # That form is American, whoever writes it.
            assert (trade.kind, trade.maturity, trade.strike) == (kind, day(expiry.isoformat()), strike), text
            answers += 1
    assert answers > 400


def test_an_open_date_is_settled_by_the_table_or_by_the_user():
    open_date = "Description,Qty,Multiplier|CALL ACME 07/08/26 90,1,100"
    assert refused(open_date).remedies[:2] == ("dates=mdy", "dates=dmy")
    assert read(open_date, dates="dmy").trades[0].maturity == day("2026-08-07")
    assert read(f"{open_date}|PUT ACME 09/18/26 80,1,100").trades[0].maturity == day("2026-07-08")
    assert read(f"{open_date}|PUT ACME 18/09/2026 80,1,100").trades[0].maturity == day("2026-08-07")
    assert one_line("ACME US 07/08/26 C90 Equity").trades[0].maturity == day("2026-07-08")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Description,Qty|ACME JUL2026 90 C,1", "no sure day"),
        ("Description,Qty|ACME26JUL24500CE,1", "no sure day"),
        ("Description,Qty|ACME C 18.000 17JUL26,1", "could mean a strike of 18 on"),
        ("Symbol,Description,Qty|-ACME260717C90,ACME JUL 17 2026 $95 CALL,1", "disagree"),
        ("Symbol,Description,Qty|-ACME260717C90,ACME JUL 17 2026 $90 PUT,1", "both as a call and as a put"),
        ("Symbol,Description,Qty|-ACME260717C90,ACME JUL 24 2026 $90 CALL,1", "disagree"),
        ("Symbol,Description,Qty|-ACME260717C90,BOLT JUL 17 2026 $90 CALL,1", "says BOLT"),
        ("Description,Qty|ACME JUL2026 80 P [ACME 260717P00090000 100],1", "disagree"),
        ("Description,Qty|ACME 100 17 JUL 26 90/95 CALL,1", "no Underlying"),
        ("Description,Qty|Turbo Call ACME 90 17.07.2026,1", "is an option"),
        ("Description,Qty|ACME1 260717C00090000,1", "no Multiplier"),
    ],
)
def test_words_that_leave_a_term_open_are_refused(table, cause):
    assert cause in str(refused(table))


def test_columns_outweigh_words_with_a_warning():
    position = read("Description,Type,Qty,Multiplier,Expiry,Strike|ACME JUL 17 2026 $95 CALL,call,-3,100,2026-07-17,90")
    assert terms(position) == terms(read(AS_COLUMNS.format(100)))
    assert "other terms" in doubts(position)


@pytest.mark.parametrize("text", ["ACME1 260717C00090000", "ACME2260717C00090000", "ACME1 JUL 17 2026 $90 CALL"])
@pytest.mark.parametrize("underlying", ["ACME", None])
def test_an_adjusted_contract_is_warned_of(text, underlying):
    position = read([["Symbol", "Underlying", "Qty", "Multiplier"], [text, underlying, -3, 100]])
    assert terms(position) == terms(read(AS_COLUMNS.format(100)))
    assert "adjusted" in doubts(position)


def test_a_note_on_a_stock_does_not_make_it_an_option():
    assert read("Symbol,Qty,Notes|ACME,100,hedged last week by ACME 17JUL26 90 P").trades is None


@pytest.mark.parametrize(
    "text",
    [
        "C 4.45 09/29/27",
        "Acme 2030 Fund Class C Dec 25",
        "S&P 500 Covered Call",
        "US779845C351",
        "BANK SER C 5 05/15/35",
    ],
)
def test_what_only_looks_like_an_option_is_none(text):
    assert symbol_of(text) is None


def test_an_identifier_is_known_by_its_check_digit():
    for code in ("US0378331005", "037833100", "38259P508", "B0YBKJ7", "AU0000XVGZA3"):
        assert [digit for digit in string.digits if is_identifier(code[:-1] + digit)] == [code[-1]]
    assert is_identifier("BBG000BLNNH6") and not is_identifier("BBG000BLNNH5")
    assert all(symbol_of(f"GS260717C50{digit}") for digit in string.digits)


@pytest.mark.parametrize("code", ["55110ABS7", "12345CDS1", "US260717C351", "99999FRN0", "12345PUT6"])
def test_nothing_under_the_header_of_an_identifier_is_a_word(code):
    (trade,) = read(f"CUSIP/ISIN,Asset Class,Par,Maturity,Coupon|{code},Fixed Income,1000,2034-05-01,4.4").trades
    assert (trade.kind, trade.coupon) == ("bond", 0.044)


@pytest.mark.parametrize(
    ("text", "coupon", "maturity"),
    [
        ("T 4 1/4 05/15/35", 0.0425, "2035-05-15"),
        ("T 4 ⅛ 05/04/35", 0.04125, "2035-05-04"),
        ("C 4.45 09/29/27 Corp", 0.0445, "2027-09-29"),
        ("APPLE INC 3.85% 05/24/2043", 0.0385, "2043-05-24"),
        ("APPLE INC NOTE CALL MAKE WHOLE 3.85000% 05/24/2043", 0.0385, "2043-05-24"),
        ("US TREASURY NOTE 4.125% DUE 11/15/32", 0.04125, "2032-11-15"),
        ("ACME CORP DTD 05/01/2020 5% DUE 05/21/2030", 0.05, "2030-05-21"),
        ("2,60% Bundesrepublik 15.08.2034", 0.026, "2034-08-15"),
        ("Acme Corp 5.5 % 15-Mar-2031", 0.055, "2031-03-15"),
        ("TREASURY BILL DUE 09/17/26", 0, "2026-09-17"),
        ("United States Treasury Bill 4.2% 09/10/2026", 0, "2026-09-10"),
        ("UNITED STATES TREAS BILLS ZERO CPN 0.00000% 06/26/2026", 0, "2026-06-26"),
        ("T 4.25 05/04/35 Govt", 0.0425, "2035-05-04"),
        ("B 09/10/26", 0, "2026-09-10"),
    ],
)
def test_a_bond_is_read_from_its_description(text, coupon, maturity):
    position = read([["Symbol", "Description", "Quantity"], ["ACME", "Acme", 5], ["990000AA1", text, 40_000]])
    expected = read(f"Type,Underlying,Quantity,Maturity,Coupon|stock,ACME,5,,|bond,,40000,{maturity},{coupon}")
    assert terms(position) == terms(expected)
    assert not doubts(position)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("TII 1 3/4 01/15/34", "inflation"),
        ("US TREASURY INFL IX 1.75% 01/15/2034", "inflation"),
        ("ACME FRN 5.1% 03/15/2030", "floater"),
        ("ACME SOFR+ 1.2% 03/15/2030", "floater"),
        ("ACME V4.5 03/15/30", "floater"),
        ("ACME 6% PERP 03/15/2030", "perpetual"),
        ("ACME 5% 03/15/2030 CALLABLE", "callable"),
        ("ACME 5% 03/15/2030 CALL 100", "callable"),
        ("FNMA POOL MA4700 4% 08/15/2052", "amortising"),
        ("ACME 3.85% 05/04/2043", "dates=mdy"),
        ("ACME 3.85% 2043", "no Maturity"),
        ("ACME 05/15/2020 4% 05/15/2030", "no Maturity"),
        ("ACME NOTE 05/15/2030", "no Coupon"),
        ("IRS 3.9% 06/30/2030", "no prices"),
    ],
)
def test_a_description_of_no_plain_bond_is_refused(text, cause):
    assert cause in str(refused([["Description", "Type", "Face"], [text, "Bond", 1000]]))


@pytest.mark.parametrize("unit", ["1 ", "C 1 ", "A1", "17 JUL 26 ", "4% ", "ACME260717C90 ", "1/"])
def test_a_long_description_is_not_searched_again_and_again(unit):
    text = unit * (300_000 // len(unit))
    assert symbol_of(text) is None and bond_text_of(text) is None


OPTIONS = "Underlying,Type,Quantity,Maturity,Strike,Price,Market Value"


def test_the_size_that_is_offered_has_evidence():
    assert refused(f"{OPTIONS}|ACME,call,2,2026-07-17,90,3,6000").remedies == ("multiplier=1000",)
    assert refused(f"{OPTIONS}|ACME,call,2,2026-07-17,90,,").remedies[0] == "multiplier=100"
    for name in ("/CLZ6", "HG=F", "BTC", "NIFTY"):
        (remedy,) = refused(f"{OPTIONS}|{name},call,2,2026-07-17,90,,").remedies
        assert isinstance(remedy, ToComplete)


def test_sizes_that_differ_are_taken_from_the_values_with_a_warning():
    position = read(f"{OPTIONS}|ACME,call,2,2026-07-17,90,3,60|/CLZ6,put,-2,2026-07-17,60,2,-4000")
    assert [trade.multiplier for trade in position.trades] == [10, 1000]
    assert "stated value" in doubts(position)


@pytest.mark.parametrize(
    ("other", "warning"),
    [("/CLZ6,put,1,2026-07-17,60,,", "on futures"), ("BTC,put,1,2026-07-17,60,,", "on coins and on stocks"),
     ("BOLT,put,1,2026-07-17,60,,", ""), ("/GCZ6,put,1,2026-07-17,60,2,200", "")],
)  # fmt: skip
def test_one_multiplier_for_unlike_contracts_is_warned_of(other, warning):
    said = doubts(read(f"{OPTIONS}|ACME,call,2,2026-07-17,90,,|{other}", multiplier=100))
    assert warning in said and bool(said) == bool(warning)


@pytest.mark.parametrize(
    ("table", "remedy"),
    [
        (
            "Name,Type,Face,Emisja,Wykup,Oprocentowanie,Rentownosc|DS1030,bond,1000,2020-10-25,2030-10-25,1.25,5.31",
            "headers=Wykup:maturity, Oprocentowanie:coupon",
        ),
        (
            "Name,Quantity,Wykup,Oprocentowanie|ACME,5,,|DS1030,1000,2030-10-25,1.25",
            "headers=Wykup:maturity, Oprocentowanie:coupon",
        ),
        (
            "Underlying,Type,Quantity,Verfall,Basispreis,Faktor|ACME,put,1,18.09.2026,82.5,100",
            "headers=Verfall:maturity, Faktor:multiplier, Basispreis:strike",
        ),
        ("Underlying,Type,Quantity,Multiplier,Strike|ACME,put,1,100,80", "fill=maturity:YYYY-MM-DD, its maturity"),
    ],
)
def test_a_missing_term_is_offered_the_column_that_fits_it(table, remedy):
    assert refused(table).remedies[0] == remedy


def test_one_value_is_not_offered_for_the_terms_of_several_bonds():
    assert not refused("Name,Type,Face,Coupon|A1,bond,1000,4|B2,bond,1000,5").remedies


def test_terms_may_stand_under_a_header_that_is_not_known():
    assert terms(read("Symbol,Kontrakt,Qty|ACME,ACME JUL 17 2026 $90 CALL,-3")) == terms(read(AS_COLUMNS.format(100)))


def test_american_dates_in_a_column_settle_those_in_descriptions():
    table = "Date,Name,Par|{},ACME 3.85% 05/04/2043,1000"
    assert read(table.format("04/14/2026")).trades[0].maturity == day("2043-05-04")
    assert "dates=mdy" in refused(table.format("14/04/2026")).remedies


def test_options_take_their_underlying_from_the_heading_above():
    position = read(
        "Instrument,Qty|ACME,|ACME INDUSTRIES COM,100|100 17 JUL 26 90 CALL,-1|BOLT,|100 (Weeklys) 24 JUL 26 8 PUT,2"
    )
    read_as = [(trade.kind, trade.underlying, trade.quantity * trade.multiplier) for trade in position.trades]
    assert read_as == [("stock", "ACME", 100), ("call", "ACME", -100), ("put", "BOLT", 200)]
    unknown = read("Instrument,Qty|ACME,|100 17 JUL 26 90 CALL,-1|ZZZ,|100 17 JUL 26 8 PUT,2")
    assert [trade.underlying for trade in unknown.trades] == ["ACME", "ZZZ"]


def test_fill_warns_of_one_size_as_multiplier_does():
    fill = (("multiplier", "100"),)
    assert "fill= gives 100 to options on futures" in doubts(read(f"{OPTIONS}|/CLZ6,put,1,2026-07-17,60,,", fill=fill))
    assert "several" in doubts(read("Type,Underlying,Quantity|future,OILF,1|future,IDX,2", fill=fill))
    assert not doubts(read("Type,Underlying,Quantity|future,OILF,1|stock,ACME,2", fill=fill))


@pytest.mark.parametrize("text", ["EURUSD 1.10 09/30/26", "ZZZ WT EXP 11.5% 09/30/26", "Vest Buffer May 10 C"])
def test_a_number_and_a_date_alone_do_not_make_a_trade(text):
    try:
        position = one_line(text, 1000)
    except BadInput:
        return
    assert position.trades is None


@pytest.mark.parametrize("table", ["Name,Par|ACME 3.85 05/04/43,1000", "Name,Type,Qty|ACME 3.85 05/04/43,Bond,1000"])
def test_a_bare_coupon_is_read_where_the_line_is_known_to_be_a_bond(table):
    (trade,) = read(table).trades
    assert (trade.coupon, trade.maturity) == (0.0385, day("2043-05-04"))


def test_the_day_of_one_month_may_be_given_for_all_its_options():
    table = "Symbol,Qty,Multiplier|ACME26JUL24500CE,1,1|ACME26{}24000PE,1,1"
    assert refused(table.format("JUL")).remedies[0].startswith("fill=maturity:")
    assert not refused(table.format("AUG")).remedies
    trades = read("Symbol,Qty,Multiplier,Expiry|ACME26JUL24500CE,1,1,2026-07-28|ACME26JUL24000PE,1,1,2026-07-28").trades
    assert [(trade.strike, trade.maturity) for trade in trades] == [
        (24500, day("2026-07-28")),
        (24000, day("2026-07-28")),
    ]


def test_a_ticker_may_be_a_number():
    assert one_line("7203 JT 07/10/26 C3000 Equity", multiplier=100).trades[0].underlying == "7203"


def test_fill_gives_a_day_only_to_the_options_that_lack_one():
    table = "Symbol,Qty,Multiplier|ACME26JUL24500CE,1,1|ACME260717C90,1,1"
    trades = read(table, fill=(("maturity", "2026-07-28"),)).trades
    assert [(trade.strike, trade.maturity) for trade in trades] == [(24500, day("2026-07-28")), (90, day("2026-07-17"))]
