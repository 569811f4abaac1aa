"""What each column of a market is, by its header: a currency pair, a point of a curve, a spread or a volatility."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, cast

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ..base.currencies import curve_currencies, pair_of
from ..base.decisions import Decision, doubt
from ..base.units import UNITS
from ..layout.table import Table
from ..lexicon.factor_words import (
    BASIS_POINTS_ENDING,
    CURVE_FILLERS,
    CURVE_FORMS,
    PERCENT_ENDING,
    RATE_WORDS,
    SPREAD_ENDING,
    TENOR_UNITS,
    TREASURY_CODE,
    TREASURY_TICKERS,
    VOL_ENDING,
)

_UNIT = re.compile(rf"\s*[(\[]?\s*(?:\bin )?(?:%|\b{PERCENT_ENDING}|\b(?P<bp>{BASIS_POINTS_ENDING}))\s*[)\]]?$")
_TENOR = re.compile(rf"(?<![\w.])(\d+(?:\.\d+)?)[ -]?({'|'.join(TENOR_UNITS)})\b")
_TREASURY = re.compile(TREASURY_CODE)
_VOL = re.compile(f"(.+?) {VOL_ENDING}")
_SPREAD = re.compile(f"(.+?) {SPREAD_ENDING}")
_YEARS_IN = {"year": 1.0, "week": 7 / 365, "day": 1 / 365}


@dataclass(frozen=True)
class FactorColumn:
    """A column of the market. `unit` is what 1 means there, or None where the header does not say."""

    index: int
    unit: float | None = None


@dataclass(frozen=True)
class CurveName:
    """The name of a curve. `words` tell it from others of its currency. `form` is zero or par, or empty if unsaid."""

    currency: str
    words: tuple[str, ...]
    form: str

    def __str__(self) -> str:
        return " ".join(filter(None, [self.currency, *map(str.upper, self.words), self.form]))

    def answers_to(self, asked: "CurveName") -> bool:
        return self.currency == asked.currency and asked.words in ((), self.words) and asked.form in ("", self.form)


@dataclass(frozen=True)
class Stray:
    """A column with a tenor that belongs to no curve. `curve` is what it says of one, if it names a currency."""

    index: int
    years: float
    curve: CurveName | None


@dataclass(frozen=True)
class Headers:
    """A market's columns, by what they are. Each curve has its own by tenor, and no curve claims the `bare_tenors`."""

    pairs: dict[tuple[str, str], int] = field(default_factory=dict)
    curves: dict[CurveName, dict[float, FactorColumn]] = field(default_factory=dict)
    vols: dict[str, FactorColumn] = field(default_factory=dict)
    spreads: dict[str, FactorColumn] = field(default_factory=dict)
    bare_tenors: list[int] = field(default_factory=list)
    strays: list[Stray] = field(default_factory=list)
    repeated: set[int] = field(default_factory=set)  # These have a twin, and are refused if they are used.
    decisions: list[Decision] = field(default_factory=list)

    @property
    def currencies(self) -> set[str]:
        return {code for pair in self.pairs for code in pair} | {name.currency for name in self.curves}


@lru_cache(maxsize=4096)
def without_unit(header: str) -> tuple[str, float | None]:
    """Return a header in lower case, and the unit that it ends with."""
    text = " ".join(header.casefold().replace("_", " ").split())
    match = _UNIT.search(text)
    if match is None:
        return text, None
    return text[: match.start()], UNITS["bp" if match["bp"] else "percent"]


@lru_cache(maxsize=4096)
def curve_named(text: str) -> CurveName | None:
    """Return the curve in text such as "USD", "USD par" or "EUR ESTR zero", or None if it names no one currency."""
    words = [word for word in re.split(r"[\s_.:-]+", text.casefold()) if word and word not in CURVE_FILLERS]
    forms = [word for word in words if word in CURVE_FORMS]
    codes = curve_currencies(words, says_curve=bool(forms))
    if len(codes) != 1 or len(forms) > 1:
        return None
    return CurveName(codes[0].upper(), tuple(word for word in words if word not in codes + forms), "".join(forms))


class _Point(NamedTuple):
    """A header's tenor in years, and the rest of it, which is "treasury" for a vendor's code."""

    years: float
    rest: str


def _tenor(text: str) -> _Point | None:
    if text in TREASURY_TICKERS:
        return _Point(TREASURY_TICKERS[text], "treasury")
    code = _TREASURY.fullmatch(text)
    if code:
        count = float(code[1] or code[3])
        in_months = code[2] or code[4]
        return _Point(count / 12 if in_months else count, "treasury")
    match = _TENOR.search(text)
    if match is None:
        return None
    count = float(match[1])
    unit = TENOR_UNITS[match[2]]
    years = count / 12 if unit == "month" else count * _YEARS_IN[unit]
    return _Point(years, (text[: match.start()] + text[match.end() :]).strip())


def owner_key(name: str) -> str:
    """Return what a volatility or a spread is looked up by. A pair and its inverse have one volatility."""
    pair = pair_of(name)
    return "".join(sorted(pair)) if pair else without_unit(name)[0]


def spread_key(name: str) -> str:
    text = without_unit(name)[0]
    match = _SPREAD.fullmatch(text)
    return match[1] if match else text


def owner_of(header: str) -> str:
    """Return what a header is the volatility or the spread of, as it is looked up, or an empty string."""
    text = without_unit(header)[0]
    if match := _VOL.fullmatch(text):
        return owner_key(match[1])
    match = _SPREAD.fullmatch(text)
    return match[1] if match else ""


def clarity_as_factor(header: str) -> int:
    """Return 0 for a header that names no factor but a price, and more the more that it says: a form, and a unit."""
    if pair_of(header):
        return 1
    text, unit = without_unit(header)
    has_unit = unit is not None
    if owner_of(header):
        return 2 + has_unit
    point = _tenor(text)
    curve = curve_named(point.rest) if point else None
    if curve is None:
        return 0
    return 2 + has_unit if curve.form else 1


def _enter_aliases(headers: Headers, table: Table, options: Settings) -> None:
    """Let a pair, a volatility or a spread be found by each of its names, and by those of what it belongs to."""
    aliases = options.get("alias", ())
    for name in (name for pair in aliases for name in pair if table.knows(name)):
        index = table.find(name)
        pair = pair_of(name)
        if pair and index in headers.pairs.values() and pair[::-1] not in headers.pairs:
            headers.pairs.setdefault(pair, cast("int", index))
    for columns, key_of in ((headers.vols, owner_key), (headers.spreads, spread_key)):
        by_index: dict[int | None, FactorColumn] = {column.index: column for column in columns.values()}
        for known, other in 2 * [*aliases, *(pair[::-1] for pair in aliases)]:  # Twice, as one may lead to another.
            column = columns.get(owner_of(known) or key_of(known))
            if columns is headers.vols and bool(owner_of(known)) != bool(owner_of(other)):
                column = None  # VIX is the volatility of SPX, and does not have it.
            if column is None and owner_of(other):
                column = by_index.get(table.find(known))
            if column is not None:
                columns.setdefault(owner_of(other) or key_of(other), column)


def _stated_curve(options: Settings) -> tuple[CurveName | None, float | None]:
    if "curve" not in options:
        return None, None
    text, unit = without_unit(options["curve"])
    name = curve_named(text)
    if name is None or not name.form:
        raise BadInput(f'curve must give a currency, and zero or par, as in curve=USD par %; got "{options["curve"]}"')
    return name, unit


def read_headers(table: Table, options: Settings) -> Headers:
    headers = Headers()
    stated, stated_unit = _stated_curve(options)

    def enter(columns: dict, key: object, column: FactorColumn) -> None:
        if columns.setdefault(key, column) is not column:
            headers.repeated.add(columns[key].index)

    prices = set(table.assets.columns)
    for index, series in enumerate(table.series):
        text, unit = without_unit(series.name)
        names = (series.name, *series.aliases) if index in prices else (series.name,)
        pair = next(filter(None, map(pair_of, names)), None)
        if pair:
            if headers.pairs.setdefault(pair, index) != index:
                headers.repeated.add(headers.pairs[pair])
        elif match := _VOL.fullmatch(text):
            enter(headers.vols, owner_key(match[1]), FactorColumn(index, unit))
        elif match := _SPREAD.fullmatch(text):
            enter(headers.spreads, match[1], FactorColumn(index, unit))
        elif (point := _tenor(text)) and table.body.holds(series.position) != "nothing":
            years, rest = point
            name = curve_named(rest)
            if name is not None and name.form:
                enter(headers.curves.setdefault(name, {}), years, FactorColumn(index, unit))
            elif name is None and rest not in ("", "treasury"):
                if set(rest.split()) <= CURVE_FORMS | RATE_WORDS:
                    headers.strays.append(Stray(index, years, None))
            elif stated is not None and (name is None or stated.answers_to(name)):
                enter(headers.curves.setdefault(stated, {}), years, FactorColumn(index, unit or stated_unit))
                if rest == "treasury" and (stated.currency, stated.form) != ("USD", "par"):
                    problem = f"{series.name} is a US Treasury par yield, and curve= calls it {stated}"
                    headers.decisions.append(doubt("Market", problem))
            else:
                headers.bare_tenors.append(index)
                headers.strays.append(Stray(index, years, name))
    if stated is not None and stated not in headers.curves:
        raise BadInput(f"curve={options['curve']} describes columns headed by a bare tenor, and the data has none")
    if "alias" in options:
        _enter_aliases(headers, table, options)
    return headers
