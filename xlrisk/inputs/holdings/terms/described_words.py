"""What descriptions say beside an option's terms: a side, a size, a day with no year, and words that are not read."""

import datetime
import re

import numpy as np

from ....engine.core.arrays import Settings
from ...base.decisions import Decision
from ...cells.dates import to_datetime
from ...cells.grid import shown
from ...lexicon import description_words as known
from ...lexicon.column_words import EXOTIC_CELL
from ...lexicon.instrument_words import FUND_OR_COMPANY
from ...lexicon.words import words_of
from ..classifier.line_kinds import Kinds
from ..classifier.remarks import counts_contracts, named_for_a_stock, typed_as_shares
from ..columns.today import today_of
from ..sides.side_column import find_sides
from ..table.bond_text import bond_text_of
from ..table.date_phrases import PartialDate
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.edits import Edit, edited
from ..table.header import Evidence, Header
from ..table.option_text import SHARES_IN_US_OPTION, Symbol
from ..table.sheet import Sheet
from ..table.symbols import MOST_WORDS_OF_A_REMARK, other_size, symbol_of

_MOST_DAYS_TO_A_NEAR_EXPIRY = 270  # A later day may be one that has just passed, in an export that is not today's.
_LONG_WORD = re.compile(r"[^\W\d_]{4,}")
_SOLD = f"(?:{'|'.join(sorted(known.SHORT_WORDS))})"
_SHORT_WORD = re.compile(rf"\b{_SOLD}\b(?![ -]{known.AFTER_SHORT_IN_A_NAME})")
# It stands before a ticker or a coupon, or ends the text after the terms.
_SHORT_BOND = re.compile(rf"^{_SOLD}:? (?:[A-Z]{{1,4}} )?\d|[\d%][ ,(-]+{_SOLD}\)?$")
_UNDERSTOOD = known.AROUND_AN_OPTION | known.SHORT_WORDS | known.OTHER_SIZES | known.HARMLESS_ENDINGS


def with_described_words(kinds: Kinds, options: Settings) -> Sheet:
    """Return the sheet with the sides and the years that its descriptions imply, and the doubts that they raise."""
    sheet = kinds.sheet
    loose = flags(bool, [bool(own) and not all(symbol.is_code for symbol in own) for own in kinds.symbols])
    shorts, unsure_shorts = _short_bonds(kinds)
    decisions = [*_doubts_of_stocks(kinds), *_doubts_of_roots(kinds)]
    text = "its description has a word for sold, which is not taken for its side; if it is short, make it negative"
    decisions += _said_of(sheet, unsure_shorts, text)
    if not loose.any():
        return _with_shorts(sheet.without((), *decisions), shorts)
    loose &= np.any([column.filled for column in sheet.amount_columns], axis=0)
    shorts |= _among(sheet, [line for line in lines_where(loose) if any(map(_says_short, kinds.symbols[line]))])
    decisions += [*_doubts_of_sizes(kinds, loose, options), *_doubts_of_endings(kinds, loose)]
    sheet = _with_shorts(sheet.without((), *decisions), shorts)
    return _with_years(sheet, kinds, loose, to_datetime(today_of(options)).date())


def _said_of(sheet: Sheet, lines: Bools, text: str, is_doubtful: bool = True) -> list[Decision]:
    return [Decision("Position", f"{sheet.places(lines)}: {text}", is_doubtful)] if lines.any() else []


def _among(sheet: Sheet, lines: list[int]) -> Bools:
    return flags(set(lines).__contains__, range(sheet.height))


def _is_in_prose(sheet: Sheet, line: int) -> bool:
    """Return whether its description has words in lower case among the terms, as a remark has and a name has not."""
    words = (word for column in sheet.asset_columns for word in _LONG_WORD.findall(column.texts[line]))
    return any(word.islower() and word.upper() not in {*_UNDERSTOOD, *known.RIGHTS} for word in words)


def _may_be_a_remark(kinds: Kinds, line: int) -> bool:
    """Return whether an option's words may only be about the stock. With no price, they must read as a name."""
    sheet = kinds.sheet
    is_bare = any(symbol.is_bare for symbol in kinds.symbols[line])
    if not is_bare and _is_in_prose(sheet, line):
        return True
    if any(column.filled[line] for column in sheet.under("price")):
        return False
    if not any(symbol_of(column.texts[line]) for column in sheet.asset_columns):  # It is under another header.
        return True
    return not is_bare and not any(_opens_as_a_name(symbol, sheet.assets[line]) for symbol in kinds.symbols[line])


def _opens_as_a_name(symbol: Symbol, ticker: str) -> bool:
    """Return whether it opens with one of its terms, or with the ticker and few other words."""
    opens_with_ticker = symbol.opening == ticker.upper() and len(symbol.root.split()) <= 1 + MOST_WORDS_OF_A_REMARK
    return not symbol.opening or opens_with_ticker


def _doubts_of_roots(kinds: Kinds) -> list[Decision]:
    """Return a warning for options whose name is only their underlying and a digit, as an adjusted root is."""
    sheet = kinds.sheet
    if not (sheet.under("underlying") and sheet.under("asset")):
        return []
    names = zip(sheet.assets, sheet.words("underlying"), strict=True)
    lines = np.array([name[-1:].isdigit() and name[:-1].isalpha() and name[:-1] == on for name, on in names])
    lines &= kinds.among("call", "put")
    text = "a digit after the root marks an adjusted contract, which may deliver other shares or cash"
    return _said_of(sheet, lines, f"{text}; it is priced as a standard one")


def _doubts_of_stocks(kinds: Kinds) -> list[Decision]:
    """Return what is said of lines that have a stock's ticker and an option's description."""
    sheet = kinds.sheet
    decisions = []
    if kinds.remarks:
        is_typed = typed_as_shares(sheet)
        stocks = _among(sheet, list(kinds.remarks))
        is_sure = _among(sheet, [line for line, symbol in kinds.remarks.items() if not symbol.is_bare]) & is_typed
        text = "held as shares, by its {}, though its description names an option"
        decisions += _said_of(sheet, is_sure, text.format("Type"), is_doubtful=False)
        decisions += _said_of(sheet, stocks & is_typed & ~is_sure, text.format("Type"))
        decisions += _said_of(sheet, stocks & ~is_typed, text.format("price"))
    if sheet.under("type") and any(kinds.symbols):
        is_option = kinds.among("call", "put") & flags(bool, kinds.symbols) & ~sheet.filled("strike")
        text = "its Type says shares, but it is priced as the option that its symbol names; correct one of them"
        decisions += _said_of(sheet, is_option & typed_as_shares(sheet), text)
    in_prose = [
        line
        for line in named_for_a_stock(sheet, kinds.symbols)
        if sheet.knows(sheet.assets[line]) and _may_be_a_remark(kinds, line) and not counts_contracts(sheet, line)
    ]
    if in_prose:
        text = "priced as the option that its description mentions; if it is the stock, write stock under Type"
        decisions += _said_of(sheet, _among(sheet, in_prose), text)
    return decisions


def _doubts_of_sizes(kinds: Kinds, loose: Bools, options: Settings) -> list[Decision]:
    """Return a warning where a contract that is said to be of another size would get a usual one."""
    sheet = kinds.sheet
    words = {
        line: word for line in lines_where(loose) for symbol in kinds.symbols[line] if (word := other_size(symbol))
    }
    if not words:
        return []
    has_multiplier = sheet.filled("multiplier")
    lines = []
    for line in words:
        size = next((symbol.size for symbol in kinds.symbols[line] if symbol.size), options.get("multiplier"))
        if size in (1, SHARES_IN_US_OPTION) and not has_multiplier[line]:
            lines.append(line)
    if not lines:
        return []
    text = f"its description says {words[lines[0]]}, but it is priced as a usual contract or as one share"
    return _said_of(sheet, _among(sheet, lines), f"{text}; give its size in a column headed Multiplier")


def _unread_ending(sheet: Sheet, symbol: Symbol) -> str:
    """Return the few words after the terms that mean nothing to us. A company's name, or a ticker, is no such word."""
    names = symbol.root.split()
    if len(names) == 2 and any(map(sheet.knows, names)):  # A ticker, and a word that is no part of it.
        payoffs = [name for name in names if EXOTIC_CELL.fullmatch(name.lower())]
        if payoffs:
            return payoffs[0]
    words = [word for word in symbol.ending if len(word) > 2 and word not in _UNDERSTOOD and not sheet.knows(word)]
    text = " ".join(word for word in words if word not in symbol.roots)
    if not text or len(symbol.ending) > MOST_WORDS_OF_A_REMARK:
        return ""
    return "" if FUND_OR_COMPANY.search(words_of(" ".join(symbol.ending))) else text


def _doubts_of_endings(kinds: Kinds, loose: Bools) -> list[Decision]:
    """Return a warning of words that are left over, on lines that have nothing surer than their descriptions."""
    sheet = kinds.sheet
    endings = {}
    for line in lines_where(loose & ~sheet.filled("strike")):
        unread = [_unread_ending(sheet, symbol) for symbol in kinds.symbols[line]]
        if all(unread):
            endings[line] = unread[0]
    if not endings:
        return []
    text = f"{shown(next(iter(endings.values())))} in its description is not read, and it is priced as a plain option"
    return _said_of(sheet, _among(sheet, list(endings)), f"{text}; check that it is no side, size or payoff")


def _says_short(symbol: Symbol) -> bool:
    """Only the first word or a last one counts, as a fund may have Short in its name."""
    last_words = symbol.ending if len(symbol.ending) <= MOST_WORDS_OF_A_REMARK else ()
    return not known.SHORT_WORDS.isdisjoint({symbol.opening, *last_words} - {symbol.root})


def _short_bonds(kinds: Kinds) -> tuple[Bools, Bools]:
    """Return the positive bonds that are surely described as short, and those whose issuer may be so named."""
    sheet = kinds.sheet
    bonds = kinds.among("bond")
    sure = np.zeros(sheet.height, bool)
    unsure = np.zeros(sheet.height, bool)
    for column in sheet.asset_columns if bonds.any() else ():
        if not _SHORT_WORD.search(" ".join(column.strings).upper()):  # One search of them all is quick.
            continue
        for line in lines_where(bonds):
            text = column.texts[line].upper()
            is_described = bond_text_of(text) is not None
            sure[line] |= is_described and _SHORT_BOND.search(text) is not None
            unsure[line] |= is_described and _SHORT_WORD.search(text) is not None
    if unsure.any():
        unsure &= ~sure & ~_is_negative(sheet)
    return sure, unsure


def _is_negative(sheet: Sheet) -> Bools:
    return np.any([find_sides(sheet).signs < 0, *(column.numbers < 0 for column in sheet.amount_columns)], axis=0)


def _with_shorts(sheet: Sheet, lines: Bools) -> Sheet:
    """Return the sheet with a Side for the positive lines that are described as short, unless it has its own signs."""
    if not lines.any():
        return sheet
    is_negative = _is_negative(sheet)
    lines &= ~is_negative
    if not lines.any():
        return sheet
    if find_sides(sheet).column or is_negative.any():
        text = "its description says that it is sold, but it is held long, as the table's own signs say"
        return sheet.without((), *_said_of(sheet, lines, f"{text}; if it is short, make it negative"))
    side = Edit(sheet.width, Header("Side", "side", Evidence.FILLED), dict.fromkeys(lines_where(lines), "short"))
    return edited(sheet, [side], _said_of(sheet, lines, "short, by its description", is_doubtful=False))


def _next_such_day(partial: PartialDate, today: datetime.date) -> datetime.date | None:
    for year in (today.year, today.year + 1):
        try:
            date = datetime.date(year, partial.month, partial.number or 0)
        except ValueError:
            continue
        if date >= today:
            return date
    return None


def _with_years(sheet: Sheet, kinds: Kinds, loose: Bools, today: datetime.date) -> Sheet:
    """Return the sheet with a Maturity for each option that has only a day and a month: the next such date."""
    cells = {}
    doubtful = []
    for line in lines_where(loose & ~sheet.filled("maturity")):
        own = kinds.symbols[line]
        if not all(symbol.month for symbol in own) or any(reading.maturity for reading in own[0].readings):
            continue
        partial = PartialDate.of(own[0].month)
        date = _next_such_day(partial, today) if partial.is_a_day else None
        if date is None:
            continue
        cells[line] = date.isoformat()
        if (date - today).days > _MOST_DAYS_TO_A_NEAR_EXPIRY or date.day == date.year % 100:  # It may be the year.
            doubtful.append(line)
    if not cells:
        return sheet
    decisions = []
    for lines, is_doubtful in ((sorted(cells.keys() - doubtful), False), (doubtful, True)):
        if lines:
            text = f"its description has a day and no year, and is taken for the next such date, {cells[lines[0]]}"
            advice = "; if it is not that, give its date in a column headed Expiry" if is_doubtful else ""
            decisions += _said_of(sheet, _among(sheet, lines), text + advice, is_doubtful)
    new_column = Edit(sheet.width, Header("Maturity", "maturity", Evidence.FILLED), cells)
    columns = [Edit(column.index, column.header, cells) for column in sheet.under("maturity")]
    return edited(sheet, columns[:1] or [new_column], decisions)
