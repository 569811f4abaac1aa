"""Advice is tried before it is given.

A reader that meets an `Unclear` input offers remedies, but it sees only its own step. So a refused call is run again
under each of them. One that is refused in turn is followed by that refusal's remedies, and the chain is offered as one.
One that leads nowhere, or to an `Absurd` reading, is dropped. A call that succeeds never comes here.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from ..engine.core.absurd import Absurd
from ..engine.core.errors import BadInput, RiskError
from ..engine.core.messages import LARGE, Message
from ..engine.core.notes import Notes
from ..engine.core.progress import Stopped, checkpoint, stopped_when, watched_by
from ..inputs.base.decisions import StrictRefusal, ToComplete, Unclear
from ..inputs.holdings.faults import LineFault, faults_in
from ..inputs.options.remedies import LastResort, Skip, explained_once, joined, names_in, overrules

__all__ = ["reconsidered", "tried", "with_tried_advice"]

Result = TypeVar("Result")

_LONGEST_CHAIN = 5  # Remedies in a row. A new export seldom has more faults of different kinds.
_MOST_TRIALS = 24  # Each reads the input again, and a refusal should not take long.
_MOST_OFFERED = 5
_MOST_LATER_PROBLEMS = 2  # More would bury the advice.
_ON_HEADERS = "; no guess at the columns gives an answer, so name each with headers=HEADER:ROLE"
_GUESSES = {"headers", "fill"}  # These options say what the table means, and a wrong one makes sound lines fail.
# Seconds of processor time. A trial that is still at work by then is fitting or simulating, so its input was read.
_LONGEST_TRIAL = 1.0

_is_trial = ContextVar("is_trial", default=False)


class _Chain(NamedTuple):
    """Remedies in a row, with the `later_problems` that all but the first of them settle.

    `leaves_doubt` says that the answer under them comes with a large warning about the position.
    """

    links: tuple[str, ...] = ()
    later_problems: tuple[str, ...] = ()
    leaves_doubt: bool = False

    @property
    def text(self) -> str:
        """The options. Those that the user must complete end in words, so they go last."""
        complete = [link for link in self.links if not isinstance(link, ToComplete)]
        to_complete = [link for link in self.links if isinstance(link, ToComplete)]
        return joined([*complete, *explained_once(to_complete)])

    @property
    def as_tried(self) -> str:
        """The options of a trial, in which an example stands for what only the user can give."""
        return joined([link.example if isinstance(link, ToComplete) else link for link in self.links])

    @property
    def can_be_tried(self) -> bool:
        return all(link.example for link in self.links if isinstance(link, ToComplete))

    @property
    def remedy(self) -> str:
        if any(isinstance(link, ToComplete) for link in self.links):
            return ToComplete(self.text, self.as_tried if self.can_be_tried else "")
        return self.text

    @property
    def skips(self) -> bool:
        return "skip" in names_in(self.text)

    @property
    def leaves_out(self) -> tuple[bool, bool, bool]:
        """A key that sorts the chains that keep the whole table before those that pick a column or skip a line."""
        is_last_resort = any(isinstance(link, LastResort) for link in self.links)
        return is_last_resort, self.skips, "column" in names_in(self.text)


class _DeadEnd(NamedTuple):
    chain: _Chain
    cause: str


@dataclass
class _Search:
    """The trials of one refusal. `call` runs the refused call again, with some more options.

    `first_faults` are the lines of the position that the refusal names already.
    """

    call: Callable[[str], object]
    first_faults: Sequence[LineFault]
    trials_left: int = _MOST_TRIALS
    dead_ends: list[_DeadEnd] = field(default_factory=list)

    @property
    def rows_named(self) -> set[int]:
        return {fault.row for fault in self.first_faults}

    def working_chains(self, refusal: Unclear, before: _Chain, problems_met: Sequence[str]) -> Iterator[_Chain]:
        """Yield each way from this refusal to an answer, the likeliest first."""
        for remedy in refusal.remedies:
            if overrules(remedy, before.text) or self._hides_a_wrong_guess(remedy, refusal, before):
                continue
            chain = before._replace(links=(*before.links, remedy))
            if not chain.can_be_tried:
                yield chain
                continue
            if not self.trials_left:
                return
            self.trials_left -= 1
            trial = _run_trial(self.call, chain.as_tried)
            fault = trial.fault
            if fault is None:
                yield chain._replace(leaves_doubt=trial.leaves_doubt)
            elif _can_be_followed(fault, chain, problems_met):
                assert isinstance(fault, Unclear)
                onward = self.working_chains(fault, self._with_problem(chain, fault), [*problems_met, fault.problem])
                yield from _first_few(onward, alone=len(refusal.remedies) == 1)
            else:
                self._record(chain, fault, problems_met)

    def _hides_a_wrong_guess(self, remedy: str, refusal: Unclear, before: _Chain) -> bool:
        """Return whether the remedy skips lines that fail as they do only under an earlier guess at the table."""
        if "skip" not in names_in(remedy) or not _GUESSES & names_in(before.text):
            return False
        at_first = {(fault.row, fault.cause) for fault in self.first_faults}
        return not all(fault.unknown_name or (fault.row, fault.cause) in at_first for fault in faults_in(refusal))

    def _with_problem(self, chain: _Chain, refusal: Unclear) -> _Chain:
        rows = _rows_at_fault(refusal)
        problem = _in_short(refusal)
        if problem in "; ".join(chain.later_problems):
            return chain
        if rows and rows <= self.rows_named and len(self.rows_named) > 1:
            return chain  # The first refusal lists those lines, and a second list would bury the advice.
        return chain._replace(later_problems=(*chain.later_problems, problem))

    def _record(self, chain: _Chain, fault: RiskError | Absurd, problems_met: Sequence[str]) -> None:
        """Keep a dead end that got past the problem, as its cause is the next thing that the user must know."""
        if isinstance(fault, Absurd) or isinstance(chain.remedy, ToComplete) or chain.skips:
            return
        if self.rows_named and len(_rows_at_fault(fault)) > len(self.rows_named):
            return  # The remedy made matters worse.
        cause = fault.problem if isinstance(fault, Unclear) else str(fault)
        if cause not in problems_met:
            self.dead_ends.append(_DeadEnd(chain, _in_short(fault) if isinstance(fault, Unclear) else cause))


def _in_short(refusal: Unclear) -> str:
    """Return the problem. Of several lines it names one, which is the first that has a remedy if any has."""
    faults = faults_in(refusal)
    if len(faults) < 2:
        return refusal.problem
    named = next((fault for fault in faults if fault.remedies), faults[0])
    return f"{named.message.partition('; ')[0]} (one of {len(faults):,} lines that fail)"


def _rows_at_fault(refusal: RiskError) -> set[int]:
    return {fault.row for fault in faults_in(refusal)}


def _first_few(chains: Iterator[_Chain], alone: bool) -> Iterator[_Chain]:
    """Yield the ways on from one remedy. Beside rivals it gets two, so that they get their trials too."""
    most = _MOST_OFFERED if alone else 2
    for _, chain in zip(range(most), chains, strict=False):
        yield chain


def _can_be_followed(fault: RiskError | Absurd, chain: _Chain, problems_met: Sequence[str]) -> bool:
    if not isinstance(fault, Unclear) or not fault.remedies:
        return False
    return fault.problem not in problems_met and len(chain.links) < _LONGEST_CHAIN


class _Trial(NamedTuple):
    refusal: RiskError | None
    warnings: Sequence[str]

    @property
    def fault(self) -> RiskError | Absurd | None:
        """The warning that shows its options to be absurd, or the call's refusal under them, or None."""
        absurdities = (warning for warning in self.warnings if isinstance(warning, Absurd))
        return next(absurdities, self.refusal)

    @property
    def leaves_doubt(self) -> bool:
        messages = (warning for warning in self.warnings if isinstance(warning, Message))
        return any(message.subject == "Position" and message.effect >= LARGE for message in messages)


def _run_trial(call: Callable[[str], object], options: str) -> _Trial:
    deadline = time.process_time() + _LONGEST_TRIAL
    token = _is_trial.set(True)
    try:
        with Notes() as heard, watched_by(None), stopped_when(lambda: time.process_time() > deadline):
            call(options)
    except RiskError as refusal:
        return _Trial(refusal, heard)
    except Stopped:
        checkpoint()  # It stops again if it was the user who gave up.
    finally:
        _is_trial.reset(token)
    return _Trial(None, heard)


def _in_order(chains: Sequence[_Chain]) -> list[_Chain]:
    """Return the best first. The reader's likeliest keeps its place, as a wrong reading may well be a quiet one.

    A remedy that can go on to keep every line is not also offered with a skip.
    """
    keep_all = {chain.links[0] for chain in chains if not chain.skips}
    needed = [chain for chain in chains if not (chain.skips and chain.links[0] in keep_all)]
    likeliest, *others = sorted(needed, key=lambda chain: chain.leaves_out)
    return [likeliest, *sorted(others, key=lambda chain: (chain.leaves_out, chain.leaves_doubt))]


def _cost_of_skipping(chains: Sequence[_Chain]) -> str:
    """Return the words that say how much the first `skip=` among these leaves out, if there is one."""
    costs = (link.cost for chain in chains for link in chain.links if isinstance(link, Skip))
    return next((f"; skipping would leave out {cost}" for cost in costs), "")


def _with_no_remedy(refusal: Unclear, dead_ends: Sequence[_DeadEnd]) -> BadInput:
    if not dead_ends:
        has_guessed = any("headers" in names_in(remedy) for remedy in refusal.remedies)
        return Unclear(refusal.problem + (_ON_HEADERS if has_guessed else ""))
    chain, cause = dead_ends[0]
    return Unclear(f"{refusal.problem}; {chain.text} would settle that, but then: {cause}")


def tried(refusal: Unclear, call: Callable[[str], object]) -> BadInput:
    """Return the refusal with only the remedies that give an answer.

    `call` runs the refused call again, with some text added to its options.
    """
    if not refusal.remedies or _is_trial.get():
        return refusal
    search = _Search(call, faults_in(refusal))
    chains = list(search.working_chains(refusal, _Chain(), [refusal.problem]))
    if not chains:
        return _with_no_remedy(refusal, search.dead_ends)
    chains = _in_order(chains)
    remedy_of_links: dict[frozenset[str], str] = {}
    for chain in chains:
        remedy_of_links.setdefault(frozenset(chain.links), chain.remedy)  # Their order makes no other remedy.
    remedies = list(dict.fromkeys(remedy_of_links.values()))[:_MOST_OFFERED]
    problem = "; after that, ".join([refusal.problem, *chains[0].later_problems[:_MOST_LATER_PROBLEMS]])
    offered = [chain for chain in chains if chain.remedy in remedies]
    return Unclear(problem + _cost_of_skipping(offered), remedies)


def reconsidered(refusal: Unclear | StrictRefusal, call: Callable[[str], object]) -> BadInput:
    """Return a refusal with its advice tried; or, for that of `strict=true`, with the whole call's largest warning."""
    if isinstance(refusal, Unclear):
        return tried(refusal, call)
    if _is_trial.get():
        return refusal
    return refusal.among(_run_trial(call, "strict=false").warnings)


def with_tried_advice(call: Callable[[str], Result], options: str) -> Result:
    """Return what `call` gives for this text of options. If it is refused, its remedies are tried."""
    try:
        return call(options)
    except (Unclear, StrictRefusal) as refusal:
        raise reconsidered(refusal, lambda remedy: call(joined([options, remedy]))) from None
