"""A table of meanings, of which a text has one."""

import re
from collections.abc import Iterator, Mapping
from typing import Literal


class Meanings(Mapping[str, re.Pattern[str]]):
    """Each meaning with its vocabulary, in the order in which they are tried.

    With `match="whole"` a vocabulary must match all of a text, and with `match="part"` any of its words.

    A phrase that two meanings claim goes to the earlier. That is a mistake unless `overlaps` declares it, so a test
    fails for it. Each key of `overlaps` is the earlier meaning and the later, and its value is a phrase that both
    claim, as in `{("adjusted", "close"): "adj close"}`.
    """

    def __init__(
        self,
        vocabularies: Mapping[str, re.Pattern[str]],
        *,
        match: Literal["whole", "part"],
        overlaps: Mapping[tuple[str, str], str] | None = None,
    ) -> None:
        self._vocabularies = dict(vocabularies)
        self.match = match
        self.overlaps = dict(overlaps or {})

    def __getitem__(self, meaning: str) -> re.Pattern[str]:
        return self._vocabularies[meaning]

    def __iter__(self) -> Iterator[str]:
        return iter(self._vocabularies)

    def __len__(self) -> int:
        return len(self._vocabularies)

    def claims(self, words: str) -> Iterator[str]:
        """Yield every meaning that claims this text of `words_of`, in order."""
        for meaning, pattern in self._vocabularies.items():
            matcher = pattern.fullmatch if self.match == "whole" else pattern.search
            if matcher(words):
                yield meaning

    def of(self, words: str) -> str:
        """Return the first meaning that claims this text of `words_of`, or an empty string if none does."""
        return next(self.claims(words), "")
