"""Finds the lists of words in source code, however they are written."""

import ast
import re
from typing import NamedTuple

DECLARERS = ("vocabulary", "word_set", "alternatives")
# Constants of the product's own names, which no reader has to recognise in a user's words.
OWN_NAMES = {
    "BACKTEST_READING", "TERM_OPTIONS", "_LAYOUT_OPTIONS", "KINDS", "UNITS", "_MONTHS_IN_PERIOD",  # Of options.
    "_FORECASTS", "_READERS", "SHARES_OR_MONEY",  # Arguments and remedies.
    "PARAMETERS", "_EXTRA_PARAMETERS", "_MARK_OF_FIT", "_DEFAULTS",  # Parameters, as our own tables name them.
    "_RANGES_OF_FORMS", "_USUAL_CROSSES", "_ASSET_CLASSES", "_GUESSED",  # Our names of forms, currencies and kinds.
    "_OPTIONS_OF_A_TABLE", "_RIVAL_FIELDS", "_SAID_BY_THE_LEGS",  # Our names of options and of fields.
    "_OF_THE_FLOATING_LEG", "_LEG_HEADERS",  # Our names of fields, and the headers that we write.
    "_USUAL_EFFECTS",  # The subjects of our own messages.
    "ERROR_NUMBERS", "SUFFIXES", "_SHARED_PARTS",  # What Excel and the file formats define.
    "_PLACE", "_ROWS",  # How our messages name a row, which skip= takes back.
    "_FOR_ONE_DOLLAR",  # Levels, by our codes of currencies.
}  # fmt: skip
_WORD = re.compile(r"[^\W\d_]{2}|[^\x00-\u2e7f]")  # Two letters, or one ideograph.
_SYNTAX = re.compile(r"\\[a-zA-Z]|\(\?P<\w+>|\[[^\]]*\]|\(\?[-a-z]+:")
# Code that makes a user's text comparable, and the names that stand for such text.
_TIDIES_TEXT = re.compile(r"words_of|keyword\(|label\(|\.(lower|upper|casefold)\(")
_NAMES_OF_TEXT = {"word", "words", "header", "text"}
_TESTS = ("get", "isdisjoint", "intersection", "startswith", "endswith")


class WordList(NamedTuple):
    line: int
    name: str  # Of the constant that holds it, if one does.


def is_declaration(node):
    if not isinstance(node, ast.Call):
        return False
    has_languages = not node.args and any(keyword.arg == "en" for keyword in node.keywords)
    return has_languages or ast.unparse(node.func).split(".")[-1] in DECLARERS


def _is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _is_choice_of_words(node):
    """Whether it is text such as "long|buy"."""
    if not _is_text(node):
        return False
    choices = _SYNTAX.sub("", node.value).split("|")
    return sum(bool(_WORD.search(choice)) for choice in choices) > 1 and " | " not in node.value


def _words_in(node):
    """Of a tuple, list or set of text, of a dict's keys, or of text that is split."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and _is_text(node.func.value):
        return node.func.value.value.split() if node.func.attr == "split" else []
    members = getattr(node, "elts", None) or getattr(node, "keys", [])
    return [member.value for member in members if _is_text(member) and re.search(r"[^\W\d_]", member.value)]


def _is_tried_on_text(node):
    if isinstance(node, ast.Compare):
        operands = [node.left, *node.comparators]
    elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr in _TESTS:
        operands = [node.func.value, *node.args]
    else:
        return False
    return any(source in _NAMES_OF_TEXT or _TIDIES_TEXT.search(source) for source in map(ast.unparse, operands))


def meanings_in(tree):
    """Return the program's own names for things: the meanings that words are declared for, and `Literal` choices."""
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Dict) and any(map(is_declaration, node.values)):
            names.update(_words_in(node))
        elif isinstance(node, ast.Subscript) and ast.unparse(node.value) == "Literal":
            names.update(_words_in(node.slice))
    return names


def _lists_in(node, name, is_suspect, meanings):
    """A collection of words `is_suspect` in a constant, or where a user's text is compared with it."""
    if isinstance(node, ast.Expr) and _is_text(node.value):
        return  # A docstring.
    words = _words_in(node)
    is_collection = is_suspect and len(words) > 1 and not set(words) <= meanings
    if is_declaration(node) or _is_choice_of_words(node) or is_collection:
        yield WordList(node.lineno, name)
        return
    for child in ast.iter_child_nodes(node):
        yield from _lists_in(child, name, is_suspect or _is_tried_on_text(node), meanings)


def word_lists(tree, meanings=frozenset()):
    """Yield each list of words in a module. A collection that has nothing but `meanings` is none."""
    for statement in tree.body:
        name = ""
        if isinstance(statement, ast.Assign):
            name = ast.unparse(statement.targets[0])
        elif isinstance(statement, ast.AnnAssign):
            name = ast.unparse(statement.target)
        if name != "__all__":
            yield from _lists_in(statement, name, bool(name), meanings)
