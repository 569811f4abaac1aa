"""The options that are lists, in every form that a user may give them."""

import datetime
import random

import numpy as np
import pytest

from xlrisk.engine.core.errors import BadInput
from xlrisk.inputs.cells.grid import label
from xlrisk.inputs.options.entries import LIST_OPTIONS, merged, option_text, written_column
from xlrisk.inputs.options.parsing import HOLDING, READING, SAMPLE, read_options

MAPPING = {"headers": (("Ilość", "quantity"), ("Amount", "value")), "base": "USD", "skip": ("Pending Activity", "ZZ")}


def read(value):
    return read_options(value, (*READING, *SAMPLE, *HOLDING))


@pytest.mark.parametrize(
    "given",
    [
        "headers=Ilość:quantity, Amount:value; base=USD; skip=Pending Activity, ZZ",
        "base=USD, headers = Ilość : quantity , Amount:value, skip=Pending Activity,ZZ",
        "Headers=Ilość:quantity, Amount:value base=USD skip=Pending Activity, ZZ,",
        "headers=Ilość:quantity,\n  Amount:value\nbase=USD\nskip=[Pending Activity, ZZ]",
        "headers=\"Ilość:quantity, Amount:value\"; skip='Pending Activity', “ZZ” base=USD",
        "headers=Ilość:quantity; skip=Pending Activity; base=USD; headers=Amount:value, Ilość:quantity; skip=ZZ",
        "headers={'Ilość': 'quantity', 'Amount': 'value'}; base=USD; skip=['Pending Activity', 'ZZ']",
        {"headers": {"Ilość": "quantity", "Amount": "value"}, "base": "USD", "skip": ["Pending Activity", "ZZ"]},
        {"headers": ["Ilość:quantity", "Amount:value"], "base": "USD", "skip": {"ZZ", "Pending Activity"}, "fill": {}},
        {**MAPPING, "headers": np.array([["Header", "Role"], ["Ilość", "quantity"], ["Amount", "value"]])},
        MAPPING,
        [["headers=Ilość:quantity, Amount:value"], ["base=USD"], ["skip=Pending Activity, ZZ"]],
        [["headers", "Ilość:quantity, Amount:value"], ["fill", None], ["base", "USD"],
         ["skip", "Pending Activity, ZZ"]],
        [["headers", "Ilość", "quantity"], ["headers", "Amount", "value"], ["base", "USD"],
         ["skip", "Pending Activity", "ZZ"]],
        [["headers", "Ilość", "quantity"], [None, "Amount", "value"], ["base", "USD"], ["skip", "Pending Activity"],
         [None, "ZZ"]],
        [["Option", "Value"], ["Headers:"], ["Column", "Role"], ["Ilość", "quantity"], ["Amount", "value"],
         ["Unmapped", None], ["base", "USD"], [None], ["skip"], ["Pending Activity"], ["ZZ"]],
        [["skip"], ["Pending Activity"], ["ZZ"], ["headers"], ["Ilość:quantity"], ["Amount:value"], ["base=USD"]],
    ],
)  # fmt: skip
def test_every_form_gives_the_same_mapping(given):
    assert read(given) == MAPPING


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("alias=CMT_6M:USD par 6M %", (("CMT_6M", "USD par 6M %"),)),
        ("alias=JPY:JPY=X, CL=F:WTI, EUR=:EURUSD", (("JPY", "JPY=X"), ("CL=F", "WTI"), ("EUR=", "EURUSD"))),
        ("alias='NYSE:IBM':IBM, Moody's:MCO, Macy's:M", (("NYSE:IBM", "IBM"), ("Moody's", "MCO"), ("Macy's", "M"))),
        ("headers='a; b, base=c':label, Time: UTC:label", (("a; b, base=c", "label"), ("Time: UTC", "label"))),
        ("skip=NYSE:IBM, 'Smith, Inc', 'it''s, so'", ("NYSE:IBM", "Smith, Inc", "it's, so")),
        ("checked=NFLX, WTI", ("NFLX", "WTI")),
    ],
)
def test_a_name_may_hold_any_mark(text, entries):
    assert read(f"missing=skip, {text}, window=9") == {"missing": "skip", text.split("=")[0]: entries, "window": 9}


def test_cells_that_are_no_text_become_text():
    rows = [["headers", 3.0, "quantity"], ["fill", "maturity", datetime.datetime(2031, 5, 15)], ["skip", 7203.0]]
    assert read(rows) == {"headers": (("3", "quantity"),), "fill": (("maturity", "2031-05-15"),), "skip": ("7203",)}


def test_the_value_of_an_option_may_be_the_word_that_heads_the_column():
    assert read([["Option", "Value"], ["holdings", "value"]]) == {"holdings": "value"}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("headers=Ilość", "headers takes pairs"),
        ("headers=Price, USD:price", "between quotes"),
        ("alias=NYSE:IBM:IBM", "between quotes"),
        ("fill=currency:", "fill takes pairs"),
        ("skip=; base=USD", "name=value"),
        ("fill=currency:USD, currency:EUR", 'gives "currency" twice'),
        ("alias=A:B bse=USD", "did you mean base"),
        ([["alias", "A", "#REF!"]], "#REF!"),
        ([["headers", "A", "label", "B"]], "two columns"),
        ([["alias", None], ["A", "B"], [None, None], ["windw", 250]], "did you mean window"),
        ([["alias", "A:B"], ["windw", 250]], "did you mean window"),
        ([["alias", None], ["windw", 250]], "did you mean window"),
        ({"skip": {"A": "B"}}, "not pairs"),
    ],
)
def test_a_slip_is_refused(given, words):
    with pytest.raises(BadInput, match=words):
        read(given)


def test_lists_add_up_when_options_are_merged():
    both = merged(read("skip=A; base=USD; alias=A:B"), read("skip=B, A; base=EUR"))
    assert both == {"skip": ("A", "B"), "base": "EUR", "alias": (("A", "B"),)}


def test_a_header_that_cannot_be_written_goes_by_its_number():
    assert [written_column(text, 4) for text in ("Qty, net", "", "2024", 'a "b"')] == ["Qty, net", "4", "4", "4"]


PIECES = [*"ab Z7%,:;='\"‘’“”[]{}\n", "skip=", " base=", "headers", "ść"]


def test_what_is_written_is_read_back():
    rng = random.Random(1)
    for _ in range(3000):
        names = list(dict.fromkeys(label("".join(rng.choices(PIECES, k=rng.randint(1, 6)))) or "x" for _ in range(3)))
        pairs = tuple(zip(names, reversed(names), strict=True))
        option = rng.choice(["headers", "fill", "alias"])
        text = f"{option_text(option, *pairs)}; {option_text('skip', *names)}; base=USD"
        assert read(text) == {option: pairs, "skip": tuple(names), "base": "USD"}, text


def test_anything_is_read_or_refused():
    rng = random.Random(2)

    def cell(depth=0):
        text = "".join(rng.choices(PIECES, k=rng.randint(0, 8)))
        others = [None, 3, 2.5, float("nan"), True, "#N/A", -2146826265, b"x", datetime.date(2020, 1, 2), *LIST_OPTIONS]
        if depth < 3 and rng.random() < 0.3:
            return rng.choice([list, tuple])(cell(depth + 1) for _ in range(rng.randint(0, 3)))
        return rng.choice([text, text, rng.choice(others), {text: text}])

    answered = 0
    for _ in range(4000):
        name = rng.choice(LIST_OPTIONS)
        rows = [[name, cell(3), cell(3)][: rng.randint(1, 3)], [cell(3), cell(3)], [cell(3)]]
        try:
            options = read(rng.choice([f"{name}={cell(3)}", {name: cell()}, rows]))
        except BadInput:
            continue
        answered += 1
        assert read(options) == options
    assert answered > 400
