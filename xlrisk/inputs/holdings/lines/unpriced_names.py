"""Lines whose names have no prices: those of zero, tickers that are spelt as cash is, and unpriced instruments."""

import numpy as np

from ...base.decisions import Decision, doubt
from ...cells.grid import shown
from ...lexicon.holdings_lines import OF_MONEY, says_cash
from ...lexicon.instrument_words import MAY_BE_UNPRICED, SWAP_ON_A_PRICE, UNPRICED_IN_NAMES
from ...lexicon.words import words_of
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.symbols import symbol_of
from .cash_lines import is_cash
from .stated_money import first_figures

_LONGEST_TICKER = 5


def _unpriced(sheet: Sheet) -> Bools:
    return ~flags(sheet.knows, sheet.names)


def without_unpriced_zeros(sheet: Sheet) -> Sheet:
    """Return the lines without those that hold nothing of what has no prices, as a position that was sold does."""
    if sheet.form.leaves_out_zeros or sheet.what == "horizons":
        return sheet
    lines = _unpriced(sheet)
    if not lines.any() or lines.all() or not sheet.amount_columns:
        return sheet
    lines &= np.any([column.numbers == 0 for column in sheet.amount_columns], axis=0)
    for column in (*sheet.amount_columns, *sheet.having(UNKNOWN)):  # The amount may be under an unknown header.
        if column is not sheet.name_column:
            lines &= ~(np.abs(column.numbers) > 0)
    zeros = [line for line in lines_where(lines) if not is_cash(sheet, line)]
    if not zeros:
        return sheet
    return sheet.without(zeros, Decision("Left out", f"{sheet.rows_named(zeros)}: a quantity of 0, with no prices"))


def doubts_of_cash_tickers(sheet: Sheet) -> list[Decision]:
    """Return a warning for each line that only its ticker makes cash, and that has a company's name and a count."""
    tickers = {name for name in set(sheet.names) if len(name) <= _LONGEST_TICKER and name.isupper()}
    tickers = {name for name in tickers if (name == "USD" or says_cash(name.lower())) and not sheet.knows(name)}
    if not tickers:
        return []
    counts = first_figures(sheet, "shares")
    # A price or a value tells money from shares.
    is_only_counted = (np.abs(counts) > 0) & np.isnan(first_figures(sheet, "price"))
    is_only_counted &= ~np.isclose(counts, first_figures(sheet, "market value", "value"))
    doubts = []
    for line in lines_where(flags(tickers.__contains__, sheet.names) & is_only_counted & ~sheet.filled("maturity")):
        names = [column.texts[line] for column in sheet.having("asset", "name")]
        names = [name for name in names if name not in ("", sheet.names[line])]
        texts = map(words_of, [*names, *(column.texts[line] for column in sheet.having("type"))])
        if names and not any(OF_MONEY.search(words) or says_cash(words) for words in texts):
            text = f"{sheet.place(line)} is taken for cash by its ticker, though it is named {shown(names[0])}"
            doubts.append(doubt("Left out", f"{text}; if it is a security, the data needs its prices"))
    return doubts


def _instrument_in(text: str) -> str:
    """Return what a name says that it is. One word alone is a ticker, and CDs are deposits."""
    words = words_of(text)
    if " " not in words or "%" in words or "CDs" in text or symbol_of(text):
        return ""
    return UNPRICED_IN_NAMES.of(words)


def require_no_unpriced_instrument(sheet: Sheet) -> None:
    """Refuse by name the lines that have no prices because they are instruments that are not priced."""
    lines = _unpriced(sheet)
    if lines.any():
        lines &= ~sheet.filled("coupon") & ~flags(sheet.knows, sheet.words("underlying"))
        lines &= np.any([column.filled for column in sheet.amount_columns], axis=0)
    if not lines.any():
        return
    instruments = {}
    for column in (*sheet.describing_columns, *sheet.under("id")):
        texts = {column.texts[line] for line in lines_where(lines)}
        if not MAY_BE_UNPRICED.search(" ".join(texts).lower()):  # One search of them all is quick.
            continue
        for line in lines_where(lines):
            instrument = _instrument_in(column.texts[line])
            if instrument and not is_cash(sheet, line):
                instruments[line] = f"is {instrument}, by its {column.title}, which xlrisk does not price"
                if instrument == SWAP_ON_A_PRICE:
                    instruments[line] += "; to hold it as its shares, give its name their prices with alias="
    sheet.refuse(flags(instruments.__contains__, range(sheet.height)), instruments.__getitem__)
