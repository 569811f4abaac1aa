"""What the cells of a column show it to be, where its header is not known."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...base.currencies import currency_of
from ...cells.dates import column_dates, is_date
from ...lexicon.column_words import NO, PLAIN_TERM, YES
from ...lexicon.words import words_of
from ..kinds.terms import BASIS, FREQUENCY, STYLE
from ..table.distinct_cells import Bools, each
from ..table.identifiers import is_identifier
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .by_header import topic_of

_CODE = re.compile(r"(?=.*\d)(?=.*[A-Za-z])[\w./-]{2,40}")
_TENOR = re.compile(r"\d+ ?[DWMYdwmy]")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_DATE_IN_ANY_LANGUAGE = re.compile(r"\d\d?\D{3,18}(?:\d\d){1,2}\D{0,3}|20\d\d\D{1,12}\d\d?(?:\D{1,2}\d\d?)?\D?")
_LEAST_REGISTER_NUMBER = 9  # In digits. No strike has so many, and a date has eight.
_LINES_THAT_SHOW_CODES = 3  # With fewer, codes that all differ may as well be terms.
_SHORTEST_SYMBOL = 8  # A root, an expiry, a right and a strike.
_LINES_THAT_SHOW_NAMES = 8  # A term in words has fewer choices than this.
_LINES_THAT_SHOW_A_RATIO = 3  # Any two columns are in proportion on one line, and may be by chance on two.
_DIGITS_OF_NO_COINCIDENCE = 4  # One Frequency of 4 may well equal one Coupon of 4.
_ROUNDING = 0.005  # Money is rounded to the cent, and a weight to two decimals.
_PRICE_ROUNDING = 0.005  # The share by which a rounded price may move a product.
_MOST_ACCRUED = 0.06  # A bond's value may include this share of accrued interest.
_MOST_SUMS = 12  # Every pair of sums of money is tried, so their number has a limit.
# Numbers that may be dates: serial numbers from 1990 to 2099, and the same years written as yyyymmdd.
_DATE_RANGES = ((32_874, 73_050), (19_900_101, 20_991_231))


def words_on(column: SheetColumn, lines: Bools) -> list[str]:
    """Return the distinct texts on these lines, from the top down, without the blanks."""
    texts = column.texts
    if not lines.all():
        texts = [text for text, wanted in zip(texts, lines.tolist(), strict=True) if wanted]
    return [text for text in dict.fromkeys(texts) if text]


def holds_words(column: SheetColumn) -> bool:
    """Return whether it has text that is neither numbers nor dates."""
    first = next(filter(None, column.texts), "")
    return bool(column.strings) and bool(first) and not is_date(first) and not column.is_numeric


def role_by_cells(column: SheetColumn) -> str:
    """Return the role of a term that every cell spells out, such as a style or a currency, or an empty string."""
    texts = set(column.texts) - {""}
    if not holds_words(column) or min(map(len, texts)) < 3:  # A letter or two may mean anything.
        return ""
    if all(text[:2].isupper() and currency_of(text) for text in texts):
        return "currency"
    for term in (STYLE, FREQUENCY, BASIS):
        if term.choose and all(term.choose(text) is not None for text in texts):
            return term.column
    return ""


def label_evidence(column: SheetColumn, known: Sequence[SheetColumn], simple: Bools) -> str:
    """Return why a column of words is a mere label, or an empty string. The `simple` lines are stocks or cash."""
    for other in known:
        if other.strings and all(text in ("", same) for text, same in zip(column.texts, other.texts, strict=True)):
            return f"its cells, which repeat {other.title}"
    texts = [text for text in column.texts if text]
    distinct = set(texts)
    all_differ = len(distinct) == len(texts) and not all(map(_DATE_IN_ANY_LANGUAGE.fullmatch, distinct))
    if all(map(is_identifier, distinct)):
        return "its cells, which are identifiers"
    if all_differ and len(texts) >= _LINES_THAT_SHOW_CODES and all(map(_is_code, distinct)):
        return "its cells, which are codes that all differ"
    if all_differ and len(texts) >= _LINES_THAT_SHOW_NAMES:
        return "its cells, which all differ, as names do"
    if _are_symbols_of_options(column, known):
        return "its cells, which are symbols of options whose terms are read"
    if all(PLAIN_TERM.fullmatch(words_of(text)) for text in distinct):
        return "its cells, which say only that a line is plain"
    if simple.any() and not simple.all() and not role_by_cells(column):
        of_others = words_on(column, ~simple)
        of_stocks = set(map(words_of, words_on(column, simple)))
        if of_stocks & YES and all(words_of(text) in YES | NO for text in distinct):
            return "its cells, which say yes of stocks too"
        is_an_answer = any(words_of(text) in NO for text in distinct)  # A stock may say no to any term.
        if of_others and not is_an_answer and set(of_others) <= set(words_on(column, simple)):
            return "its cells, which are the same on stocks as on the other lines"
    return ""


def _are_symbols_of_options(column: SheetColumn, known: Sequence[SheetColumn]) -> bool:
    """Return whether each cell is a code that holds its own line's strike."""
    for strikes in (other for other in known if other.field == "strike"):
        cells = [(text, strike) for text, strike in zip(column.texts, strikes.numbers.tolist(), strict=True) if text]
        if all(strike > 0 and _is_code(text.lstrip(".")) and f"{strike:g}" in text[1:] for text, strike in cells):
            return all(len(text) >= _SHORTEST_SYMBOL for text, _ in cells)
    return False


def _is_code(text: str) -> bool:
    return bool(_CODE.fullmatch(text)) and not _TENOR.fullmatch(text)


def arithmetic_evidence(
    sheet: Sheet, column: SheetColumn, known: Sequence[SheetColumn], quantities: Floats, bonds: Bools
) -> str:
    """Return how a column of numbers follows from the `known` columns and the quantities, or an empty string."""
    lines = column.filled & ~np.isnan(column.numbers)
    if not lines.any() or (lines != column.filled).any():
        return ""
    numbers = column.numbers[lines]
    sizes = np.abs(numbers)
    distinct = len(np.unique(sizes))
    if distinct >= _LINES_THAT_SHOW_A_RATIO and lines.all() and (np.diff(numbers) == 1).all():
        return "its cells, which count the lines"
    if all(
        text.isdigit() and len(text) >= _LEAST_REGISTER_NUMBER and text[-3:] != "000"
        for text in words_on(column, lines)
    ):
        return "its cells, which are identifiers"
    if distinct == 1 and len(f"{sizes[0]:.10g}".replace(".", "").lstrip("0")) < _DIGITS_OF_NO_COINCIDENCE:
        return ""

    figures = [other for other in known if other.is_numeric]
    for other in figures:
        # A swap may start on its trade date, or fix at its coupon. That column is still a term.
        may_be_a_term = other.field in ("coupon", "strike", "trade date", "date", "as of")
        if not may_be_a_term and np.allclose(numbers, other.numbers[lines], rtol=1e-9, atol=0):
            return f"its cells, which repeat {other.title}"

    tolerance = _ROUNDING + sizes * np.where(bonds[lines], _MOST_ACCRUED, _PRICE_ROUNDING)
    sums = {name: money[lines] for name, money in _sums_of_money(sheet, figures, quantities, bonds)}
    for name, money in sums.items():
        if (np.abs(sizes - np.abs(money)) <= tolerance).all():
            return f"its cells, which are {name}"
        if distinct >= _LINES_THAT_SHOW_A_RATIO and _in_proportion(numbers, money):
            return f"its cells, which are in proportion to {name}"
    for first, second in combinations(list(sums)[:_MOST_SUMS], 2):
        if np.allclose(sizes, np.abs(sums[first] - sums[second]), rtol=_PRICE_ROUNDING, atol=2 * _ROUNDING):
            return f"its cells, which are the gap between {first} and {second}"
    return _evidence_of_a_price(sheet, column, figures, quantities)


def _evidence_of_a_price(sheet: Sheet, column: SheetColumn, figures: Sequence[SheetColumn], held: Floats) -> str:
    """Return how a stated gain shows it to be the price that was paid, or the amounts show it to be today's."""
    lines = column.filled

    def agree(worked_out: Floats, stated: Floats) -> bool:
        return np.allclose(worked_out[lines], stated[lines], rtol=_PRICE_ROUNDING, atol=_ROUNDING)

    gains = [other for other in figures if topic_of(other.header.text) == "statistic" and other.filled[lines].all()]
    for price in sheet.under("price"):
        for gain in gains:
            if agree(held * (price.numbers - column.numbers), gain.numbers):
                return f"its cells, which are the prices paid, as {gain.title} shows"
    if not sheet.under("notional", "exposure"):  # The quantity times a strike is a notional.
        for count in sheet.having("shares"):
            if (column.numbers[lines] != 1).any() and agree(count.numbers * column.numbers, held):
                return f"its cells, which are the amounts over {count.title}"
    return ""


def _sums_of_money(
    sheet: Sheet, figures: Sequence[SheetColumn], quantities: Floats, bonds: Bools
) -> Iterator[tuple[str, Floats]]:
    """Yield each value or cost that the table states or implies, with its name."""
    sizes = np.where(np.array([symbol is not None for symbol in sheet.symbols]), 100.0, 1.0)
    for column in sheet.under("multiplier"):
        sizes = np.where(column.numbers > 0, column.numbers, sizes)
    units = quantities * np.where(bonds, 0.01, sizes)
    for column in figures:
        if column.role in ("market value", "book value", "cost") or column.field == "value":
            yield column.title, column.numbers
        if column.field in ("price", "bond price", "underlying price", "cost"):
            yield f"the quantity times {column.title}", units * column.numbers


def _in_proportion(numbers: Floats, money: Floats) -> bool:
    largest = int(np.abs(numbers).argmax())
    if not np.abs(money[largest]) > 0:
        return False
    rounding = min(2 * _ROUNDING, _PRICE_ROUNDING * abs(numbers[largest]))
    return bool(np.allclose(numbers, money * numbers[largest] / money[largest], rtol=_PRICE_ROUNDING, atol=rounding))


def dates_in(sheet: Sheet, column: SheetColumn, from_year: int = 0) -> Floats:
    """Return each cell as a date, with NaN for any that is none or is written with a year before `from_year`.

    Nothing is refused. Where the order of day and month is open, the first that fits is taken.
    """
    entries = column.entries()
    cells = [cell for cell in dict.fromkeys(entries) if cell is not None and not _is_before(cell, from_year)]
    if column.is_numeric:
        numbers = column.numbers[column.filled]
        are_whole = bool((numbers % 1 == 0).all())
        if not (are_whole and any(((low <= numbers) & (numbers <= high)).all() for low, high in _DATE_RANGES)):
            cells = []
        cells = [cell for cell in cells if cell not in (0, "0")]
    else:
        cells = list(filter(is_date, cells))

    serials = {}
    for order in (sheet.date_order, "mdy", "dmy") if cells else ():
        try:
            serials = dict(zip(cells, np.floor(column_dates(cells, str, order)).tolist(), strict=True))
        except BadInput:
            continue
        break
    return np.array(each(lambda cell: serials.get(cell, np.nan), entries), float)


def _is_before(cell: object, year: int) -> bool:
    written = _YEAR.search(cell) if isinstance(cell, str) else None
    return written is not None and int(written[0]) < year
