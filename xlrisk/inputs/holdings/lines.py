"""Rows of a position table that hold no asset: totals, footers, cash, lots and cancelled trades."""

import re
from collections import Counter
from collections.abc import Set
from functools import cache
from typing import Any, TypeVar

import numpy as np

from ...engine.core.errors import BadInput
from ...engine.core.progress import checkpoint
from ..base.decisions import Decision, doubt, listed
from ..cells.grid import is_missing
from ..cells.numbers import is_number
from ..lexicon.words import CURRENCIES, vocabulary, words_of
from .header_roles import AMOUNT_ROLES
from .sheet import Sheet
from .sides import lists_trades, side_signs
from .sums import Sums

AnySheet = TypeVar("AnySheet", bound=Sheet)
_TOTAL = vocabulary(
    r"(sub|grand )?totals?|totale|totaal|sum|summe|gesamt\w*|somme|net assets|итого|合计|合計|总计|합계"
)
_ONLY_TOTAL = vocabulary(
    rf"(account |portfolio |fund |net |gross )?({_TOTAL.pattern})( value| portfolio| account| positions?)?"
)
_AROUND_CASH = (
    r"(?:and|&|other|net|total|free|core|u s|dollars?|euros?|equivalents?|investments?|balances?|accounts?|funds?"
    r"|collateral|reserves?|sweep|position|money market|settled|ftx|derivatives|or|at bank|in|"
    + "|".join(sorted(CURRENCIES))
    + ")"
)
_CASH = vocabulary(
    rf"({_AROUND_CASH} )*(cash|liquidity|liquiditat|liquidites|efectivo|kasse|barmittel|contanti|现金"
    rf"|現金)( ({_AROUND_CASH}|cash))*",
    "pending activity|us dollars?|net other assets",
)
_MONEY_FUND = vocabulary("money (market|fund)|cash (reserves|sweep)|sweep|fdic insured")
_CANCELLED = vocabulary("cancell?ed|cxl|rejected|void(ed)?|deleted|busted|expired|storniert|failed|working|pending")
_NO_TRADE = vocabulary(
    r"(cash |qualified |ordinary |bank |credit |margin |reinvest )?(dividends?|div|interest)( received| paid)?",
    r"cdiv|int|(ach )?(deposit|withdrawal)|ach|(\w+ )?fees?|(\w+ )?tax|dividende|utdelning",
)
_ALL_BOOKS = vocabulary("(grand )?total|all( accounts| books| portfolios)|total (accounts|books)|consolidated|combined")
_SHORT_SECTION = vocabulary(r"sold short|short (positions?|sales?|holdings?|book)|^shorts?$")
_EXTRACT = vocabulary(r"(top|largest|biggest)( \w+)? (holdings|positions)")


def amount_columns(sheet: Sheet) -> list[int]:
    columns = [j for j in sheet.numeric if j != sheet.name_column]
    return [j for j in columns if sheet.roles[j] in (*AMOUNT_ROLES, "horizon")] or columns


def total_words(sheet: Sheet) -> dict[int, bool]:
    """The lines that have a word such as Total, and for each, whether some cell says nothing else."""
    found: dict[int, bool] = {}
    for column, cells in enumerate(sheet.columns):
        if texts := {text for text in sheet.strings(column) if _TOTAL.search(words_of(text))}:
            for line, cell in enumerate(cells):
                if isinstance(cell, str) and cell in texts:
                    found[line] = found.get(line, False) or bool(_ONLY_TOTAL.fullmatch(words_of(cell)))
    return found


def _sums(sheet: Sheet) -> Sums:
    addends = np.array([not _TOTAL.search(words_of(name)) or sheet.knows(name) for name in sheet.names])
    amounts = np.array([sheet.numbers(column) for column in amount_columns(sheet)]).reshape(-1, len(addends)).T
    return Sums(amounts, side_signs(sheet)[1], addends)


def _totals(sheet: Sheet, sure_rows: Set[int]) -> set[int]:
    """A row is a total only if it adds up, or says nothing else: Total is an oil company too."""
    found: set[int] = set()
    amounts, sums, worded = amount_columns(sheet), cache(lambda: _sums(sheet)), cache(lambda: total_words(sheet))

    def adds_up(line: int, tolerance: float) -> bool:
        checkpoint()
        # A nameless line that repeats its neighbour is a second lot.
        may_sum_one = line in worded() or (len(sheet.rows), line) == (2, 1)
        return sums().is_sum(line, 1 if may_sum_one else 2, tolerance)

    def is_total(line: int, name: str, row: list[Any]) -> bool:
        if sheet.knows(name):
            is_last = line == len(sheet.rows) - 1 > 0
            return is_last and bool(_ONLY_TOTAL.fullmatch(words_of(name))) and adds_up(line, 1e-4)
        words = [words_of(cell) for cell in row if isinstance(cell, str)]
        says_total = any(map(_TOTAL.search, words))
        if name and not says_total:
            return False
        sure = any(_ONLY_TOTAL.fullmatch(text) and text != "total" for text in words) or (not name and "total" in words)
        empty = says_total and not any(is_number(row[j]) for j in amounts)
        return sure or empty or adds_up(line, 5e-3)

    for line, ((number, row), name) in enumerate(zip(sheet.rows, sheet.names, strict=True)):
        if number not in sure_rows and is_total(line, name, row):
            found.add(line)
            sums().mark_total(line)
    return found


def _notes(sheet: Sheet, sure_rows: Set[int]) -> set[int]:
    """Rows with no amount that name no asset: the title of a section, or a footer."""
    amounts, found = amount_columns(sheet), set()
    last_line = max((line for line, name in enumerate(sheet.names) if sheet.knows(name)), default=len(sheet.rows))
    for line, ((number, row), name) in enumerate(zip(sheet.rows, sheet.names, strict=True)):
        if number in sure_rows or sheet.knows(name) or any(is_number(row[j]) for j in amounts):
            continue
        filled = [cell for cell in row if not is_missing(cell)]
        ticker = bool(name) and " " not in name and name == name.upper() and name.isascii()
        if (len(filled) <= 1 or line > last_line) and not ticker and (sheet.width > 2 or " " in name or not name):
            found.add(line)
    return found


def _sections(sheet: Sheet, titles: set[int], pattern: re.Pattern[str]) -> set[int]:
    """The lines under the titles that have these words."""
    found, inside = set(), False
    for line, (_, row) in enumerate(sheet.rows):
        if line in titles:
            inside = any(pattern.search(words_of(cell)) for cell in row if isinstance(cell, str))
        elif inside:
            found.add(line)
    return found


def _require_signed_shorts(sheet: Sheet, titles: set[int], sure_rows: Set[int]) -> None:
    if not (lines := sorted(_sections(sheet, titles, _SHORT_SECTION))):
        return
    signed = np.column_stack([side_signs(sheet)[1], *map(sheet.numbers, amount_columns(sheet))])
    for line in lines:
        if (sheet.knows(sheet.names[line]) or sheet.rows[line][0] in sure_rows) and not (signed[line] < 0).any():
            raise BadInput(
                f"{sheet.place(line)} stands under a title of short positions, but is positive; make it negative, "
                "or add a column headed Side"
            )


def _summaries(sheet: Sheet) -> set[int]:
    """A row of figures under headings of its own, all of which say total."""
    found = set()
    for line in total_words(sheet).keys() - {len(sheet.rows) - 1}:
        row = sheet.rows[line][1]
        cells = [cell for cell in row if not is_missing(cell)]
        below = [cell for cell in sheet.rows[line + 1][1] if not is_missing(cell)]
        headings = all(isinstance(cell, str) and re.search(_TOTAL.pattern, words_of(cell)) for cell in cells)
        if headings and len(cells) == len(below) > 1 and all(map(is_number, below)):
            found |= {line, line + 1}
    return found


def says_cash(words: str) -> bool:
    return bool(_CASH.fullmatch(words) or _MONEY_FUND.search(words))


def is_cash(sheet: Sheet, line: int) -> bool:
    name, row = sheet.names[line], sheet.rows[line][1]
    if sheet.knows(name):
        return False
    described = [words_of(row[j]) for j in sheet.describing_columns if isinstance(row[j], str)]
    if any(says_cash(words) for words in described):
        return True
    # Under a bare Type, "Cash" may be the kind of account. An asset class is surer.
    for j in sheet.having("type"):
        words = words_of(row[j]) if isinstance(row[j], str) else ""
        sure = words_of(sheet.headers[j]) != "type" or words != "cash" or name.casefold() in CURRENCIES
        if sure and says_cash(words):
            return True
    own_currency = [row[j] for j in sheet.having("currency")]
    core_fund = bool(re.fullmatch(r"[A-Z]+\*\*", name)) and not sheet.knows(name[:-2])  # As Fidelity marks it.
    return core_fund or (name.casefold() in CURRENCIES and (name in own_currency or name == "USD"))


def _marked(sheet: Sheet, role: str, pattern: re.Pattern[str]) -> set[int]:
    found = set()
    for texts in map(sheet.texts, sheet.having(role)):
        if marks := {text for text in set(texts) if pattern.fullmatch(words_of(text))}:
            found |= {line for line, text in enumerate(texts) if text in marks}
    return found


def require_one_day(sheet: Sheet, names: list[str]) -> None:
    """Trades of many days add up, but the holdings of many days do not."""
    for column in sheet.having("as of", "date"):
        days = sheet.texts(column)
        if len(set(days) - {""}) < 2:
            continue
        counts = Counter(name for name, _ in set(zip(names, days, strict=True)))
        repeated = sum(count > 1 for count in counts.values())
        traded = sheet.roles[column] == "date" and (lists_trades(sheet) or repeated < max(len(counts), 2))
        if repeated and not traded:
            raise BadInput(
                f"{sheet.what} lists the same assets on several days under {sheet.headers[column]}, and would be "
                "counted once for each; keep one day's rows, or head that column Trade Date if these are trades"
            )


def rows_named(sheet: Sheet, lines: set[int]) -> str:
    return f"{sheet.what} row{'s' * (len(lines) > 1)} {listed([str(sheet.rows[line][0]) for line in sorted(lines)])}"


def _all_books(sheet: Sheet) -> set[int]:
    """The lines of a book such as Combined, which repeat the others. It is a book if none of its assets comes again."""
    if not (marked := _marked(sheet, "book", _ALL_BOOKS)):
        return marked
    assets = {sheet.names[line] for line in marked if sheet.knows(sheet.names[line])}
    others = {name for line, name in enumerate(sheet.names) if line not in marked}
    return marked if not assets or assets & others else set()


def live_lines(sheet: Sheet) -> Sheet:
    """Without lots that a summary repeats, cancelled trades, payments, and rows that sum up the books."""
    if _marked(sheet, "detail", vocabulary("summary")) and (lots := _marked(sheet, "detail", vocabulary("lots?"))):
        sheet = sheet.without(
            lots, Decision("Left out", f"{rows_named(sheet, lots)}: lots, which their summaries include")
        )
    dated = bool(sheet.having("date", "trade date"))
    if cancelled := _marked(sheet, "status", _CANCELLED):
        sheet = sheet.without(
            cancelled, doubt("Left out", f"{rows_named(sheet, cancelled)} left out as cancelled or not filled")
        )
    if payments := _marked(sheet, "side", _NO_TRADE) | (_marked(sheet, "type", _NO_TRADE) if dated else set()):
        sheet = sheet.without(
            payments, doubt("Left out", f"{rows_named(sheet, payments)} left out as a payment, and no trade")
        )
    if 0 < len(repeats := _all_books(sheet) | _summaries(sheet)) < len(sheet.rows):
        sheet = sheet.without(
            repeats, doubt("Left out", f"{rows_named(sheet, repeats)} left out as a total of other rows")
        )
    return sheet


def without_notes_and_totals(sheet: AnySheet, sure: Set[int] = frozenset()) -> AnySheet:
    """`sure` are lines that are known to be neither."""
    if sheet.rows and len(sure) == len(sheet.rows):
        return sheet
    sure_rows = {sheet.rows[line][0] for line in sure}
    if notes := _notes(sheet, sure_rows):
        _require_signed_shorts(sheet, notes, sure_rows)
        first_lines = {name: line for line, name in reversed(list(enumerate(sheet.names)))}
        notes |= {line for line in _sections(sheet, notes, _EXTRACT) if first_lines[sheet.names[line]] < line}
        sheet = sheet.without(notes, doubt("Left out", f"{rows_named(sheet, notes)} left out as a title or a footer"))
    if sheet.rows and (totals := _totals(sheet, sure_rows)):
        sheet = sheet.without(totals, Decision("Left out", f"{rows_named(sheet, totals)}: a total"))
    if not sheet.rows:
        raise BadInput(f"{sheet.what} holds no asset")
    return sheet


def cash_lines(sheet: Sheet) -> set[int]:
    return {line for line in range(len(sheet.rows)) if is_cash(sheet, line)}


def without_cash(sheet: Sheet) -> Sheet:
    """Any line that is left and has no prices is refused when it is matched."""
    if cash := cash_lines(sheet):
        names = listed([sheet.names[line] or sheet.place(line) for line in sorted(cash)])
        sheet = sheet.without(cash, doubt("Left out", f"{names}: taken for cash, which has no prices and no risk"))
    if not sheet.rows:
        raise BadInput(f"{sheet.what} holds no asset")
    return sheet
