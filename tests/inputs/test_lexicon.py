"""Every word that a reader knows is in the lexicon, can match, and has one meaning in its table.

Whatever a module of the lexicon declares is found and checked, so a new module needs no test of its own here.
"""

import ast
import importlib
import itertools
import re
import subprocess
import sys
from collections.abc import Mapping

import pytest

from tests.inputs.phrases import phrases_of
from tests.inputs.word_lists import DECLARERS, OWN_NAMES, is_declaration, meanings_in, word_lists
from tests.support import ROOT
from xlrisk.inputs.lexicon.meanings import Meanings
from xlrisk.inputs.lexicon.words import Vocabulary, meaning_by_word, vocabulary, words_of

INPUTS = ROOT / "xlrisk" / "inputs"
# An instrument's words are in its declaration.
EXEMPT = INPUTS / "holdings" / "kinds"
# The names and choices of options are the product's own, and no words that a reader has to know.
OPTIONS = INPUTS / "options"
ISO_639_1 = set(
    "aa ab ae af ak am an ar as av ay az ba be bg bi bm bn bo br bs ca ce ch co cr cs cu cv cy da de dv dz ee el en eo "  # noqa: SIM905
    "es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr ht hu hy hz ia id ie ig ii ik io is it iu ja jv ka "
    "kg ki kj kk kl km kn ko kr ks ku kv kw ky la lb lg li ln lo lt lu lv mg mh mi mk ml mn mr ms mt my na nb nd ne ng "
    "nl nn no nr nv ny oc oj om or os pa pi pl ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl sm sn so sq sr ss st su "
    "sv sw ta te tg th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi yo za zh zu".split()
)
TREES = {file: ast.parse(file.read_text(encoding="utf-8")) for file in sorted(INPUTS.rglob("*.py"))}
LEXICON = [file for file in TREES if file.is_relative_to(INPUTS / "lexicon")]


def within(name, value):
    """Yield a value with its name, and all that it holds: the entries of a table, or the fields of a declaration."""
    yield name, value
    if isinstance(value, Vocabulary | type):
        return
    members = {}
    if isinstance(value, Mapping):
        members = value
    elif isinstance(value, tuple | list):
        members = dict(enumerate(value))
    elif hasattr(value, "__dataclass_fields__"):
        members = {field: getattr(value, field) for field in value.__dataclass_fields__}
    for key, member in members.items():
        yield from within(f"{name}[{key}]", member)


def declared(kind):
    """Return each thing of this type that the lexicon or the exempt folder declares, once, by name."""
    by_identity = {}
    for file in [*LEXICON, *(file for file in TREES if file.is_relative_to(EXEMPT))]:
        module = importlib.import_module(".".join(file.relative_to(ROOT).with_suffix("").parts))
        constants = {name: value for name, value in vars(module).items() if not name.startswith("__")}
        for name, value in within(file.stem, constants):
            if isinstance(value, kind):
                by_identity.setdefault(id(value), (name, value))
    return dict(by_identity.values())


VOCABULARIES = declared(Vocabulary)
TABLES = declared(Meanings)


def clashes(table):
    """Return each pair of meanings that claim one phrase and are not declared to, with such a phrase."""
    pairs = {}
    for pattern in table.values():
        for words in map(words_of, phrases_of(pattern.choices)):
            for pair in itertools.combinations(table.claims(words), 2):
                pairs.setdefault(pair, words)
    return {pair: words for pair, words in pairs.items() if pair not in table.overlaps}


def false_overlaps(table):
    """Return the declared overlaps whose phrase those two meanings do not claim, in that order."""
    return [
        pair for pair, words in table.overlaps.items() if pair not in itertools.combinations(table.claims(words), 2)
    ]


def dead_phrases(pattern):
    """Return the phrases that a vocabulary does not match when a header spells them just so."""
    needs_neighbours = re.search(r"\(\?<?=", pattern.choices)
    matches = pattern.search if needs_neighbours else pattern.fullmatch
    return [phrase for phrase in phrases_of(pattern.choices) if not matches(words_of(phrase))]


def dead_words(tree):
    """Return the exact words that are padded, are written as patterns, or have capitals though they are no codes."""
    dead = []
    for call in filter(is_declaration, ast.walk(tree)):
        if ast.unparse(call.func) != "word_set":
            continue
        for keyword in call.keywords:
            for word in getattr(keyword.value, "value", "").split("|"):
                has_capitals = keyword.arg != "codes" and word != word.lower()
                if has_capitals or word != word.strip() or re.search(r"\w[?*]|\)\?|\\[wd]", word):
                    dead.append(word)
    return dead


def language_faults(tree):
    faults = []
    for call in filter(is_declaration, ast.walk(tree)):
        keywords = {keyword.arg for keyword in call.keywords} - {None, "before", "after", "codes"}
        faults += [f"line {call.lineno}: {code} is no language" for code in sorted(keywords - ISO_639_1)]
        if call.args and ast.unparse(call.func) in DECLARERS:
            faults.append(f"line {call.lineno}: words have no language")
    return faults


def test_the_declarations_are_found():
    assert {"calendar_words[DATE_HEADER]", "field_words[PRICE_FIELDS][close]"} <= set(VOCABULARIES)
    assert {"calendar_words[DATE_PARTS]", "field_words[FIELDS]"} <= set(TABLES)


def test_a_pattern_is_expanded_to_its_phrases():
    assert phrases_of(r"(net )?values?|h[io]\d+") == ["value", "values", "net value", "net values", "hi5", "ho5"]
    many = phrases_of("(a|b|c|d|e)(f|g|h|i|j)(k|l|m|n|o)")
    assert set("".join(many)) == set("abcdefghijklmno") and len(many) < 125


@pytest.mark.parametrize("name", TABLES)
def test_a_phrase_has_one_meaning_unless_the_overlap_is_declared(name):
    assert clashes(TABLES[name]) == {}, "take the phrase from one of the meanings, or add this to overlaps="
    assert not false_overlaps(TABLES[name])


def test_a_planted_clash_is_found():
    fields = TABLES["field_words[FIELDS]"]
    planted = {**fields, "lock": vocabulary(en="locks?", nl="(deur)?slot")}
    assert clashes(Meanings(planted, match="whole", overlaps=fields.overlaps)) == {("close", "lock"): "slot"}
    assert not clashes(Meanings(planted, match="whole", overlaps={**fields.overlaps, ("close", "lock"): "slot"}))


def test_a_word_inside_a_phrase_clashes_only_where_parts_match():
    vocabularies = {"cost": vocabulary(en="(avg|entry) price"), "price": vocabulary(en="price")}
    assert clashes(Meanings(vocabularies, match="part")) == {("cost", "price"): "avg price"}
    assert not clashes(Meanings(vocabularies, match="whole"))
    assert Meanings(vocabularies, match="part").of("my avg price") == "cost"
    assert Meanings(vocabularies, match="whole").of("my avg price") == ""


def test_an_overlap_that_is_none_or_is_the_wrong_way_round_is_found():
    vocabularies = {"a": vocabulary(en="one|two"), "b": vocabulary(en="two"), "c": vocabulary(en="three")}
    overlaps = {("a", "b"): "two", ("b", "a"): "two", ("a", "c"): "three"}
    assert false_overlaps(Meanings(vocabularies, match="whole", overlaps=overlaps)) == [("b", "a"), ("a", "c")]


def test_an_exact_word_cannot_have_two_meanings():
    with pytest.raises(ValueError, match='"mars" means both 3 and 4'):
        meaning_by_word({3: frozenset({"march", "mars"}), 4: frozenset({"mars"})})


def test_every_phrase_can_match():
    dead = {name: dead_phrases(pattern) for name, pattern in VOCABULARIES.items()}
    assert {name: phrases for name, phrases in dead.items() if phrases} == {}


def test_a_phrase_that_can_never_match_is_found():
    pattern = vocabulary(en="p & l|p/l|NAV|(adj-)?close", de="größe|währung")
    assert dead_phrases(pattern) == ["p/l", "NAV", "adj-close", "große"]
    assert dead_phrases(vocabulary(en="risk(?= exposure)|Beta")) == ["Beta"]


def test_every_exact_word_can_match():
    assert [word for file in LEXICON for word in dead_words(TREES[file])] == []


def test_an_exact_word_that_can_never_match_is_found():
    tree = ast.parse('A = word_set(en="total|Sum|shares?| net", codes="USD|n.a.")')
    assert dead_words(tree) == ["Sum", "shares?", " net"]


def test_every_word_has_a_language():
    faults = {file.name: language_faults(TREES[file]) for file in LEXICON}
    assert {name: lines for name, lines in faults.items() if lines} == {}


def test_a_wrong_or_missing_language_is_found():
    tree = ast.parse('A = vocabulary(en="date", jp="日付")\nB = vocabulary("date")')
    assert language_faults(tree) == ["line 1: jp is no language", "line 2: words have no language"]


def test_no_list_of_words_is_outside_the_lexicon():
    meanings = set().union(*map(meanings_in, TREES.values()))
    strays = [
        f"{file.relative_to(ROOT)}:{line} {name}"
        for file, tree in TREES.items()
        if file not in LEXICON and not file.is_relative_to(EXEMPT) and not file.is_relative_to(OPTIONS)
        for line, name in word_lists(tree, meanings)
        if name not in OWN_NAMES
    ]
    assert strays == [], "declare these in inputs/lexicon/; or if no user types them, add to word_lists.OWN_NAMES"


@pytest.mark.parametrize(
    "source",
    [
        'def f(text): return vocabulary(en="total").search(text)',
        'TOTAL = re.compile(r"\\b(totals?|summe)\\b")',
        'TOTALS = ("total", "summe")',
        'TOTALS = frozenset("total summe".split())',
        'SIGNS = {"long": 1, "short": -1}',
        'def f(cell): return label(cell).lower() in ("total", "合計")',
    ],
)
def test_a_planted_list_is_found(source):
    assert len(list(word_lists(ast.parse(source)))) == 1


def test_syntax_and_meanings_are_no_lists():
    source = 'DAY = re.compile(r"\\d{4}|[a-z]\\s")\nSURE = ("close", "last")\ndef f(kind): return kind in ("a1", "b2")'
    assert not list(word_lists(ast.parse(source), {"close", "last"}))


def test_importing_the_lexicon_compiles_none_of_its_words():
    imports = "; ".join(f"import xlrisk.inputs.lexicon.{file.stem}" for file in LEXICON)
    script = f"import re, xlrisk.inputs.lexicon.words; re.compile = None; {imports}"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
