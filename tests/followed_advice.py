"""Follows the first remedy of each refusal that a test meets, as the reader of its message would."""

import re
import threading

import numpy as np

from xlrisk.api import advice, calls
from xlrisk.engine.core.errors import RiskError
from xlrisk.engine.core.notes import Notes
from xlrisk.inputs.base.decisions import ToComplete
from xlrisk.inputs.options.entries import LIST_OPTIONS
from xlrisk.inputs.options.parsing import SPELLINGS, pairs
from xlrisk.inputs.options.values import keyword
from xlrisk.udfs.registry import Function

_state = threading.local()


def first_remedy_of(refusal):
    """The options to add, or None. A strict refusal only quotes a warning, which may be one of several."""
    found = re.search(r"[;,?] [Aa]dd (\w+=.*)", str(refusal).partition("strict=true allows no warning")[0])
    if not found:
        return None
    offered = getattr(refusal, "remedies", ())
    if offered and isinstance(offered[0], ToComplete):
        return offered[0].example or None
    return re.split(r",? or (?=\w+=)| if ", found[1])[0]


def _with_remedy(options, remedy):
    """The options as a range. A remedy takes the place of an option that it names, unless that is a list."""
    added = list(pairs(remedy))
    replaced = {name.strip() for name, _ in added} - set(LIST_OPTIONS)
    given = [(SPELLINGS.get(keyword(name), keyword(name)), cell) for name, cell in pairs(options)]
    kept = [(name, cell) for name, cell in given if name not in replaced]
    merged = {}
    for name, cell in (*kept, *added):
        while name in merged:
            name += " "
        merged[name] = cell
    return merged


def follow_all_advice(monkeypatch):
    """Returns a list that gains an entry for each remedy that is refused in its turn."""
    failures = []
    evaluate = Function.evaluate
    reconsidered = advice.reconsidered

    def evaluate_and_follow(function, *values):
        if getattr(_state, "in_formula", False):
            return evaluate(function, *values)
        _state.in_formula = True
        try:
            outcome = evaluate(function, *values)
            remedy = outcome.error and first_remedy_of(outcome.error)
            if remedy:
                place = [argument.name for argument in function.arguments].index("options")
                mended = [*values, *[None] * (len(function.arguments) - len(values))]
                mended[place] = _with_remedy(mended[place], remedy)
                second = evaluate(function, *mended)
                if second.error:
                    failures.append(f"{function.name}: {outcome.error} -> {second.error}")
            return outcome
        finally:
            _state.in_formula = False

    def reconsider_and_follow(refusal, call):
        """For the Python functions, `report` and `batch`."""
        advised = reconsidered(refusal, call)
        remedy = first_remedy_of(advised)
        if remedy and not getattr(_state, "in_formula", False) and not advice._is_trial.get():
            try:
                with Notes(), np.errstate(all="ignore"):
                    call(remedy)
            except RiskError as second:
                failures.append(f"{advised} -> {second}")
        return advised

    monkeypatch.setattr(Function, "evaluate", evaluate_and_follow)
    monkeypatch.setattr(advice, "reconsidered", reconsider_and_follow)
    monkeypatch.setattr(calls, "reconsidered", reconsider_and_follow)
    return failures
