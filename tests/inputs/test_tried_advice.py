"""Advice is tried before it is given."""

from statistics import NormalDist

import pytest

import xlrisk
from tests.inputs.clean import DAYS, PRICES, changes, dated, hist_var
from tests.inputs.routes import first_remedy
from tests.support import call, refusal, same
from xlrisk.api import advice
from xlrisk.engine.core.absurd import Absurd
from xlrisk.engine.core.errors import BadInput, NoAnswer
from xlrisk.engine.core.notes import warn
from xlrisk.engine.core.progress import Stopped, checkpoint, stopped_when
from xlrisk.inputs.base.decisions import ToComplete, Unclear
from xlrisk.inputs.options.remedies import LastResort, joined, overrules

SPX = PRICES[-400:, 0]


def advised(remedies, outcomes):
    """The advice of a made-up call. `outcomes` has what it raises or warns of under each text of options."""

    def again(options):
        outcome = outcomes[options]
        if isinstance(outcome, Exception):
            raise outcome
        if outcome:
            warn(outcome)

    return advice.tried(Unclear("first", remedies), again)


def test_a_remedy_that_is_refused_or_absurd_is_dropped():
    outcomes = {"a=1": BadInput("no"), "a=2": Absurd("levels as returns"), "a=3": "a mere warning", "a=4": None}
    assert str(advised(list(outcomes), outcomes)) == "first; add a=3 or a=4"


def test_a_chain_is_one_remedy_and_names_what_each_link_settles():
    outcomes = {"a=1": Unclear("second", ["b=1", "b=2"]), "a=1; b=1": NoAnswer("no"), "a=1; b=2": None, "a=2": None}
    assert str(advised(["a=1", "a=2"], outcomes)) == "first; after that, second; add a=1; b=2, or a=2"


def test_a_link_never_takes_back_an_earlier_one():
    outcomes = {"a=1": Unclear("second", ["a=2"]), "a=3": None}
    assert advised(["a=1", "a=3"], outcomes).remedies == ("a=3",)


def test_the_whole_table_comes_before_a_column_and_a_skipped_line():
    outcomes = {"skip=X": None, "column=A": None, "a=1": Unclear("second", ["b=1"]), "a=1; b=1": None}
    assert advised(["skip=X", "column=A", "a=1"], outcomes).remedies == ("a=1; b=1", "column=A", "skip=X")


def test_with_no_way_through_the_next_fault_is_told():
    outcomes = {"a=1": Unclear("first", ["a=1"]), "a=2": NoAnswer("too few rows")}
    error = advised(list(outcomes), outcomes)
    assert str(error) == "first; a=2 would settle that, but then: too few rows" and not error.remedies


def test_a_blank_is_tried_with_an_example_that_is_never_shown():
    outcomes = {"a=1": Unclear("second", [ToComplete("rate=R, the yen rate", "rate=0.01")]), "a=1; rate=0.01": None}
    assert str(advised(["a=1"], outcomes)).endswith("add a=1; rate=R, the yen rate")


def test_the_same_links_in_another_order_are_one_remedy_and_are_explained_once():
    first, second = (ToComplete(f"alias={word}:TYPE, with its type", f"alias={word}:bond") for word in "AB")
    outcomes = {"alias=A:bond": Unclear("B", [second]), "alias=B:bond": Unclear("A", [first])}
    outcomes |= {"alias=A:bond, B:bond": None, "alias=B:bond, A:bond": None}
    assert advised([first, second], outcomes).remedies == ("alias=A:TYPE, B:TYPE, with its type",)


def test_endless_advice_ends():
    calls = []

    def again(options):
        calls.append(options)
        raise Unclear(f"fault {len(calls)}", [f"skip={len(calls)}{letter}" for letter in "abc"])

    assert not advice.tried(Unclear("first", ["skip=a", "skip=b"]), again).remedies
    assert len(calls) <= 24


def test_long_work_is_cut_short_and_counts_as_read(monkeypatch):
    def endless(options):
        while True:
            checkpoint()

    monkeypatch.setattr(advice, "_LONGEST_TRIAL", 0.01)
    assert advice.tried(Unclear("first", ["a=1"]), endless).remedies == ("a=1",)
    with pytest.raises(Stopped), stopped_when(lambda: True):
        advice.tried(Unclear("first", ["a=1"]), endless)


def test_a_call_that_succeeds_tries_nothing(monkeypatch):
    monkeypatch.setattr(advice, "_run_trial", None)
    assert call("VAR_HIST", dated(DAYS[-400:], A=SPX), 0.975) == same(hist_var(changes(SPX), 0.975))


@pytest.mark.parametrize(
    ("texts", "together"),
    [
        (["a=1; b=2", "a=3"], "a=3; b=2"),
        (["skip=A", "base=USD; skip=B", "skip=A"], "skip=A, B; base=USD"),
        (["skip=Moody's", "alias='a;b':c; skip=Macy's"], "skip=Moody's, Macy's; alias='a;b':c"),
        (["", "rate=R, the yen rate"], "rate=R, the yen rate"),
    ],
)
def test_options_are_joined(texts, together):
    assert joined(texts) == together


def test_only_another_value_overrules():
    assert overrules("a=2", "a=1; b=1") and not overrules("a=1; c=2", "a=1") and not overrules("skip=A", "skip=B")


def test_a_skipped_name_is_offered_no_alias():
    assert overrules("alias=A:COLUMN, B:COLUMN", "skip=B") and not overrules("alias=AB:COLUMN", "skip=B")


def test_a_last_resort_comes_after_a_skipped_line():
    as_label = LastResort("headers=X:label if it is only a label", "headers=X:label")
    assert advised([as_label, "skip=A"], {"headers=X:label": None, "skip=A": None}).remedies == ("skip=A", as_label)


def test_the_alias_that_a_covariance_offers_joins_the_names():
    covariance = [["", "BRK-B", "KO"], ["BRK-B", 4e-4, 1e-4], ["KO", 1e-4, 1e-4]]
    held = [["Ticker", "Value"], ["BRK.B", 300.0], ["KO", -100.0]]
    remedy = first_remedy(refusal("COV_VAR", covariance, 0.975, held))
    deviation = (300**2 * 4e-4 - 2 * 300 * 100 * 1e-4 + 100**2 * 1e-4) ** 0.5
    var = xlrisk.evaluate("COV_VAR", covariance, 0.975, held, options=remedy).value
    assert remedy == "alias=BRK.B:BRK-B" and var == same(NormalDist().inv_cdf(0.975) * deviation)


def test_two_faults_are_settled_in_one_step():
    """Each number could have a decimal comma, and the zeros could be holidays."""
    prices = [round(1000 + price) for price in SPX.tolist()]
    cells = [f"{price:,}" if row % 50 != 7 else "0" for row, price in enumerate(prices)]
    data = dated(DAYS[-400:], A=cells)
    remedy = first_remedy(refusal("VAR_HIST", data, 0.95, -1000))
    assert remedy.endswith("; zeros=missing")
    kept = PRICES[-400:, 0].round()[[row % 50 != 7 for row in range(400)]] + 1000
    assert call("VAR_HIST", data, 0.95, -1000, 1, None, remedy) == same(hist_var(-1000 * changes(kept), 0.95))
    with pytest.raises(xlrisk.BadInput) as refused:
        xlrisk.risk(data, 0.95, -1000)
    assert first_remedy(str(refused.value)) == remedy
