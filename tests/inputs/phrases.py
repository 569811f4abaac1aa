"""Sample phrases of a pattern, in which each of its alternatives comes at least once."""

import itertools
import math
from re import _constants as codes
from re import _parser

from xlrisk.inputs.lexicon.words import unaccented

_MOST_COMBINATIONS = 60
_OF_CATEGORY = {codes.CATEGORY_DIGIT: "5", codes.CATEGORY_SPACE: " ", codes.CATEGORY_NOT_WORD: " "}
_ANY_LETTER = "q"


def _of_class(members):
    if members[0][0] is codes.NEGATE:
        return [_ANY_LETTER]
    letters = []
    for code, value in members:
        if code is codes.LITERAL:
            letters.append(chr(value))
        elif code is codes.RANGE:
            letters.append(chr(value[1]))
        else:
            letters.append(_OF_CATEGORY.get(value, _ANY_LETTER))
    return letters


def _of_item(code, value):
    if code is codes.LITERAL:
        return [chr(value)]
    if code in (codes.ANY, codes.NOT_LITERAL):
        return [_ANY_LETTER]
    if code is codes.IN:
        return _of_class(value)
    if code is codes.BRANCH:
        return [phrase for branch in value[1] for phrase in _of_sequence(branch)]
    if code in (codes.SUBPATTERN, codes.ASSERT):  # What must stand beside a word is made part of its phrase.
        return _of_sequence(value[-1])
    if code in (codes.MAX_REPEAT, codes.MIN_REPEAT, codes.POSSESSIVE_REPEAT):
        least, _, repeated = value
        once = _of_sequence(repeated)
        return [phrase * least for phrase in once] if least else ["", *once]
    if code in (codes.AT, codes.ASSERT_NOT):
        return [""]
    raise NotImplementedError(f"no sample is known for {code}")


def _of_sequence(items):
    """Every combination, if they are few. Otherwise the choices of each part in turn, with the first of the others."""
    parts = [_of_item(code, value) for code, value in items]
    if math.prod(map(len, parts)) <= _MOST_COMBINATIONS:
        return ["".join(choice) for choice in itertools.product(*parts)]
    firsts = [part[0] for part in parts]
    return ["".join([*firsts[:i], choice, *firsts[i + 1 :]]) for i, part in enumerate(parts) for choice in part]


def phrases_of(pattern):
    """Return the phrases of a pattern's text."""
    return list(dict.fromkeys(_of_sequence(_parser.parse(unaccented(pattern)))))
