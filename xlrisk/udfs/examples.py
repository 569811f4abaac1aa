"""Runs the registry's examples, which the reference page, the self-test workbook and the tests all use."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from .. import samples
from .registry import FUNCTIONS, Function, Rows

# Quoted text; a name, with its bracket if it is a function's; a number; or a mark.
_TOKEN = re.compile(r'"[^"]*"|[A-Za-z_]\w*\(?|-?[\d.]+|[{},;)]')
SINCE = 2015


@cache
def ranges() -> dict[str, Rows]:
    """Return the named ranges that the examples refer to."""
    return {
        "Prices": samples.prices(since=SINCE),
        "Stocks": samples.prices("SP500", since=SINCE),
        "Tech": samples.prices("NASDAQ", since=SINCE),
        "Holdings": samples.HOLDINGS,
        "Market": samples.market(),
        "Trades": samples.TRADES,
    }


def _rows_up_to(end: str, tokens: Iterator[str]) -> list[list[Any]]:
    """Return the values up to `end`, with a new row at each semicolon. Nothing between two commas is None."""
    rows: list[list[Any]] = [[None]]
    for token in tokens:
        if token == end:
            break
        if token == ",":
            rows[-1].append(None)
        elif token == ";":
            rows.append([None])
        else:
            rows[-1][-1] = _value(token, tokens)
    return rows


def _call_arguments(tokens: Iterator[str]) -> list[Any]:
    return _rows_up_to(")", tokens)[0]


def _value(token: str, tokens: Iterator[str]) -> Any:
    """Return the value that starts with this token. An array or a call takes more of the tokens."""
    if token == "{":
        return _rows_up_to("}", tokens)
    if token.endswith("("):
        function = FUNCTIONS[token.removesuffix("(")]
        return function.evaluate(*_call_arguments(tokens)).cell
    if token.startswith('"'):
        return token[1:-1]
    if token in ("TRUE", "FALSE"):
        return token == "TRUE"
    if token[0].isalpha():
        return ranges()[token]
    return float(token)


def arguments(function: Function) -> list[Any]:
    """Return the values of the arguments in a function's example."""
    if not function.example:
        return []
    return _call_arguments(iter(_TOKEN.findall(function.example)))


def formula(function: Function) -> str:
    return f"={function.name}({function.example})"
