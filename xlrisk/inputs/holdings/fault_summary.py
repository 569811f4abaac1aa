"""One refusal for many lines: their count, the first few causes, and the options that would mend them."""

import re
from collections.abc import Sequence

from ..base.decisions import ToComplete, listed
from ..options.entries import option_text, read_pairs
from .faults import LineFault, LinesRefused
from .unknown_names import alias_to_complete

_MOST_CAUSES = 3
_MOST_REMEDIES = 4
_MOST_ALIASES = 12  # DATA_CHECK has each line's own.
_MOST_ALIASES_TO_COMPLETE = 3
_PARTICULARS = re.compile(r'"[^"]*"|-?\d[\d.,-]*')  # Two causes that differ only in these are one.


def _by_cause(faults: Sequence[LineFault]) -> list[list[LineFault]]:
    groups: dict[str, list[LineFault]] = {}
    for fault in faults:
        groups.setdefault("" if fault.unknown_name else _PARTICULARS.sub("", fault.cause), []).append(fault)
    return list(groups.values())


def _cause_in_words(faults: Sequence[LineFault]) -> str:
    first, *others = faults
    if not others:
        return first.message
    names = [name for name in dict.fromkeys(fault.unknown_name for fault in others) if name != first.unknown_name]
    if names:
        return f"{first.message} (likewise {listed(names, 3)})"
    noun = "row" if len(others) == 1 else "rows"
    return f"{first.message} (likewise {noun} {listed([str(fault.row) for fault in others], 3)})"


def _problem(faults: Sequence[LineFault], is_complete: bool) -> str:
    if len(faults) == 1:
        return faults[0].message
    groups = _by_cause(faults)
    causes = [_cause_in_words(group) for group in groups[:_MOST_CAUSES]]
    if len(groups) > 1:
        causes = [f"({number}) {cause}" for number, cause in enumerate(causes, 1)]
    others = sum(map(len, groups[_MOST_CAUSES:]))
    if others:
        causes.append(f"and {others:,} for other causes")
    count = f"{len(faults):,}" if is_complete else f"at least {len(faults):,}"
    return f"{count} lines cannot be priced, which DATA_CHECK lists: {'; '.join(causes)}"


def _aliases(faults: Sequence[LineFault]) -> tuple[list[str], list[str]]:
    """Return one remedy for all the names that surely have a column, and one for the user to complete for the rest."""
    sure: dict[str, str] = {}
    unsure: dict[str, str] = {}
    for fault in faults:
        if not (fault.unknown_name and fault.remedies):
            continue
        remedy = fault.remedies[0]
        is_unsure = isinstance(remedy, ToComplete)
        text = remedy.example if isinstance(remedy, ToComplete) else remedy
        (unsure if is_unsure else sure).update(read_pairs(text.removeprefix("alias="), "alias") or ())
    of_sure = [option_text("alias", *list(sure.items())[:_MOST_ALIASES])] if sure else []
    if not unsure or len(unsure) > _MOST_ALIASES_TO_COMPLETE:
        return of_sure, []
    return of_sure, [alias_to_complete(list(unsure), next(iter(unsure.values())))]


def mending_remedies(faults: Sequence[LineFault]) -> list[str]:
    """Return the options that would keep some of these lines. Those that the user must complete come last."""
    sure_aliases, unsure_aliases = _aliases(faults)
    if not all(fault.unknown_name for fault in faults):  # Among other causes, the advice would be too long to follow.
        unsure_aliases = []
    others = dict.fromkeys(remedy for fault in faults if not fault.unknown_name for remedy in fault.remedies)
    return [*sure_aliases, *list(others)[:_MOST_REMEDIES], *unsure_aliases]


def refusal_of_all(faults: Sequence[LineFault], skip: str = "", is_complete: bool = True) -> LinesRefused:
    """Return the refusal of these lines. `skip` is the option that leaves them out, which is offered last."""
    remedies = mending_remedies(faults)
    if skip:
        remedies.append(skip)
    return LinesRefused(faults, _problem(faults, is_complete), remedies)
