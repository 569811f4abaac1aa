"""One refusal for many lines: their count, the first few causes, and the options that would mend them."""

import re
from collections.abc import Sequence

from ..base.decisions import ToComplete, listed
from ..options.entries import option_text
from ..options.remedies import LastResort, joined
from .faults import LineFault, LinesRefused
from .unknown_names import alias_to_complete

_MOST_CAUSES = 3
_MOST_REMEDIES = 4
_MOST_ALIASES = 12  # More would hide the rest of a message.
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


def sure_aliases(faults: Sequence[LineFault]) -> dict[str, str]:
    """Return the column of each unknown name that surely has one."""
    return {fault.unknown_name: fault.same_column for fault in faults if fault.same_column}


def _aliases(faults: Sequence[LineFault]) -> tuple[list[str], list[str]]:
    """Return one remedy for all the names that surely have a column, and one for the user to complete for the rest."""
    sure = sure_aliases(faults)
    unsure = {
        fault.unknown_name: remedy
        for fault in faults
        for remedy in fault.remedies
        if fault.unknown_name and isinstance(remedy, ToComplete)
    }
    of_sure = [option_text("alias", *sure.items())] if sure else []
    if len(sure) > _MOST_ALIASES:
        first = option_text("alias", next(iter(sure.items())))
        of_sure = [ToComplete(f"{first} and the {len(sure) - 1:,} others that DATA_CHECK gives as Aliases", of_sure[0])]
    if not unsure or len(unsure) > _MOST_ALIASES_TO_COMPLETE:
        return of_sure, []
    return of_sure, [alias_to_complete(list(unsure), joined([remedy.example for remedy in unsure.values()]))]


def mending_remedies(faults: Sequence[LineFault]) -> list[str]:
    """Return the options that would keep some of these lines. Those that the user must complete come last."""
    of_sure, of_unsure = _aliases(faults)
    if not all(fault.unknown_name for fault in faults):  # Among other causes, the advice would be too long to follow.
        of_unsure = []
    others = dict.fromkeys(remedy for fault in faults if not fault.unknown_name for remedy in fault.remedies)
    return [*of_sure, *list(others)[:_MOST_REMEDIES], *of_unsure]


def _is_alias_unlikely(faults: Sequence[LineFault], seem_no_holdings: bool) -> bool:
    """Return whether all fail for their names, and nothing suggests that the data has them under others."""
    if any(not fault.unknown_name or fault.same_column or fault.has_near_spelling for fault in faults):
        return False
    return seem_no_holdings or not any(fault.has_free_column for fault in faults)


def refusal_of_all(
    faults: Sequence[LineFault], skip: str = "", is_complete: bool = True, seem_no_holdings: bool = False
) -> LinesRefused:
    """Return the refusal of these lines. `skip` is the option that leaves them out, which is offered late."""
    remedies = mending_remedies(faults)
    if skip and _is_alias_unlikely(faults, seem_no_holdings):
        remedies = [LastResort(one, one.example) if isinstance(one, ToComplete) else one for one in remedies]
    if skip:
        remedies.append(skip)
    remedies.sort(key=lambda remedy: isinstance(remedy, LastResort))
    return LinesRefused(faults, _problem(faults, is_complete), remedies)
