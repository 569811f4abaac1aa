"""Runs the registry's examples, which the reference page, the self-test workbook and the tests all use."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from .. import samples
from .registry import FUNCTIONS, Function, Rows

_TOKEN = re.compile(r'"[^"]*"|[A-Za-z_]\w*\(?|-?[\d.]+|[{},;)]')
SINCE = 2015


@cache
def ranges() -> dict[str, Rows]:
    """The named ranges that the examples refer to."""
    alone = {name: samples.prices(name, since=SINCE) for name in ("SP500", "NASDAQ")}
    return {
        "Prices": samples.prices(since=SINCE),
        "Stocks": alone["SP500"],
        "Tech": alone["NASDAQ"],
        "Holdings": samples.HOLDINGS,
        "Market": samples.market(),
        "Trades": samples.TRADES,
    }


def _list(tokens: Iterator[str], end: str) -> list[list[Any]]:
    """Values up to `end`, with a new row at each semicolon. Nothing between two commas is a skipped argument."""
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


def _value(token: str, tokens: Iterator[str]) -> Any:
    if token == "{":
        return _list(tokens, "}")
    if token.endswith("("):
        return FUNCTIONS[token[:-1]].evaluate(*_list(tokens, ")")[0]).cell
    if token.startswith('"'):
        return token[1:-1]
    return {"TRUE": True, "FALSE": False, **ranges()}[token] if token[0].isalpha() else float(token)


def arguments(function: Function) -> list[Any]:
    return _list(iter(_TOKEN.findall(function.example)), ")")[0] if function.example else []


def formula(function: Function) -> str:
    return f"={function.name}({function.example})"
