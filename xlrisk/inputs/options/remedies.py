"""Remedies as option text, such as "kind=prices; change=diff": their parts, and several as one."""

import re
from collections.abc import Iterable, Sequence

from ..base.decisions import ToComplete
from .entries import LIST_OPTIONS, QUOTED, read_names, written

_PART = re.compile(rf"(?:(?<=[=:,\s]){QUOTED}(?=\s*(?:[:,;]|$))|[^;])+")  # A semicolon between quotes ends nothing.
_EXPLANATION = re.compile(r"(, with |, the |, where | if )[^=]*$")


class LastResort(ToComplete):
    """A remedy that is right only on a condition which the user must judge. It is offered after all the others."""


class Skip(str):
    """A `skip=` that is offered as a remedy. Its `cost` says how much of the book it would leave out."""

    cost: str

    def __new__(cls, text: str, cost: str = "") -> "Skip":
        remedy = super().__new__(cls, text)
        remedy.cost = cost
        return remedy


def _parts(text: str) -> list[tuple[str, str]]:
    """Return each option's name, with its value as it is written."""
    halves = (part.partition("=") for part in _PART.findall(text) if part.strip())
    return [(name.strip(), value.strip()) for name, _, value in halves]


def explained_once(remedies: Sequence[str]) -> list[str]:
    """Return remedies such as "alias=A:TYPE, with the type that it means", of which only the last has such words."""
    shortened = []
    for place, remedy in enumerate(remedies):
        words = _EXPLANATION.search(remedy)
        is_said_later = words is not None and any(later.endswith(words[0]) for later in remedies[place + 1 :])
        shortened.append(remedy[: words.start()] if words and is_said_later else remedy)
    return shortened


def names_in(text: str) -> set[str]:
    return {name for name, _ in _parts(text)}


def overrules(later: str, earlier: str) -> bool:
    """Return whether the later options give another value to one of the earlier, or an alias to a skipped name."""
    values = dict(_parts(earlier))
    skipped = read_names(values.get("skip", ""), "skip") or ()
    if any(re.search(rf"(alias=|, ){re.escape(written(name))}:", later) for name in skipped):
        return True
    return any(name not in LIST_OPTIONS and values.get(name, value) != value for name, value in _parts(later))


def joined(texts: Iterable[str]) -> str:
    """Return the options of all the texts, each once. A later value replaces an earlier, or is added to its list."""
    values: dict[str, list[str]] = {}
    for text in texts:
        for name, value in _parts(text):
            earlier = values.get(name, []) if name in LIST_OPTIONS else []
            values[name] = list(dict.fromkeys([*earlier, value]))
    return "; ".join(f"{name}={', '.join(entries)}" for name, entries in values.items())
