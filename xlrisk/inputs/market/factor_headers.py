"""What each column of a market is, by its header: a currency pair, a point of a curve, a spread or a volatility."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ..base.currencies import CODES, pair_of
from ..base.decisions import Decision, doubt
from ..layout.table import Table

_UNIT = re.compile(r"\s*[(\[]?\s*(?:\bin )?(%|\bpct|\bpercent|\bbps?)\s*[)\]]?$")
_TENOR = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?)[ -]?(y|yrs?|years?|m|mos?|mths?|months?|w|wks?|weeks?|d|days?)\b")
_YEARS_IN = {"y": 1.0, "m": 1 / 12, "w": 7 / 365, "d": 1 / 365}
# The US Treasury's par yields, as FRED, Bloomberg and Yahoo head them.
_TREASURY = re.compile(r"dgs(\d+)(mo)?|usgg(\d+)(?:yr?|(m))(?: index)?")
_YAHOO_TENORS = {"^fvx": 5.0, "^tnx": 10.0, "^tyx": 30.0}
_VOL = re.compile(r"(.+?) (?:(?:atm |implied |imp ){0,3}vol(?:atility)?|iv)")
_SPREAD = re.compile(r"(.+?) (?:(?:credit |z )?spread|oas)")


@dataclass(frozen=True)
class Column:
    """`unit` is what 1 means there, or None where the header does not say."""

    index: int
    unit: float | None = None


@dataclass(frozen=True)
class CurveName:
    """`words` tell it from other curves of its currency. `form` is zero or par, or empty where it is not said."""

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
    """`curves` gives each one's columns by tenor. `bare_tenors` are those that no curve claims."""

    pairs: dict[tuple[str, str], int] = field(default_factory=dict)
    curves: dict[CurveName, dict[float, Column]] = field(default_factory=dict)
    vols: dict[str, Column] = field(default_factory=dict)
    spreads: dict[str, Column] = field(default_factory=dict)
    bare_tenors: list[int] = field(default_factory=list)
    strays: list[Stray] = field(default_factory=list)
    repeated: set[int] = field(default_factory=set)  # These have a twin, and are refused if they are used.
    decisions: list[Decision] = field(default_factory=list)

    @property
    def currencies(self) -> set[str]:
        return {code for pair in self.pairs for code in pair} | {name.currency for name in self.curves}


@lru_cache(maxsize=4096)
def without_unit(header: str) -> tuple[str, float | None]:
    """A header in lower case, and the unit that it ends with."""
    text = " ".join(header.casefold().replace("_", " ").split())
    if (match := _UNIT.search(text)) is None:
        return text, None
    return text[: match.start()], 1e-4 if match[1].startswith("bp") else 0.01


@lru_cache(maxsize=4096)
def curve_named(text: str) -> CurveName | None:
    """From text such as "USD", "USD par" or "EUR ESTR zero". None if it names no one currency."""
    words = [word for word in re.split(r"[\s_.:-]+", text.casefold()) if word not in ("", "curve", "yield", "rate")]
    codes = [word for word in words if word.upper() in CODES]
    forms = [word for word in words if word in ("zero", "par")]
    if len(codes) != 1 or len(forms) > 1:
        return None
    return CurveName(codes[0].upper(), tuple(word for word in words if word not in codes + forms), "".join(forms))


def _tenor(text: str) -> tuple[float, str] | None:
    """The years, and the rest of the header, which is "treasury" for a vendor's code."""
    if text in _YAHOO_TENORS:
        return _YAHOO_TENORS[text], "treasury"
    if code := _TREASURY.fullmatch(text):
        return float(code[1] or code[3]) / (12 if code[2] or code[4] else 1), "treasury"
    if (match := _TENOR.search(text)) is None:
        return None
    years = float(match[1]) / 12 if match[2][0] == "m" else float(match[1]) * _YEARS_IN[match[2][0]]
    return years, (text[: match.start()] + text[match.end() :]).strip()


def owner_key(name: str) -> str:
    """What a volatility or a spread is looked up by. A pair and its inverse have one volatility."""
    pair = pair_of(name)
    return "".join(sorted(pair)) if pair else without_unit(name)[0]


def spread_key(name: str) -> str:
    text = without_unit(name)[0]
    return match[1] if (match := _SPREAD.fullmatch(text)) else text


def _stated_curve(options: Settings) -> tuple[CurveName | None, float | None]:
    if "curve" not in options:
        return None, None
    text, unit = without_unit(options["curve"])
    if (name := curve_named(text)) is None or not name.form:
        raise BadInput(f'curve must give a currency, and zero or par, as in curve=USD par %; got "{options["curve"]}"')
    return name, unit


def read_headers(table: Table, options: Settings) -> Headers:
    found, (stated, stated_unit) = Headers(), _stated_curve(options)

    def enter(columns: dict, key: object, column: Column) -> None:
        if columns.setdefault(key, column) is not column:
            found.repeated.add(columns[key].index)

    prices = set(table.assets.columns)
    for index, series in enumerate(table.series):
        text, unit = without_unit(series.name)
        pair = next(filter(None, map(pair_of, (series.name, *(series.aliases if index in prices else ())))), None)
        if pair:
            if found.pairs.setdefault(pair, index) != index:
                found.repeated.add(found.pairs[pair])
        elif match := _VOL.fullmatch(text):
            enter(found.vols, owner_key(match[1]), Column(index, unit))
        elif match := _SPREAD.fullmatch(text):
            enter(found.spreads, match[1], Column(index, unit))
        elif (point := _tenor(text)) and table.body.holds(series.position) != "nothing":
            years, rest = point
            name = curve_named(rest)
            if name is not None and name.form:
                enter(found.curves.setdefault(name, {}), years, Column(index, unit))
            elif name is None and rest not in ("", "treasury"):
                if set(rest.split()) <= {"zero", "par", "yield", "rate"}:
                    found.strays.append(Stray(index, years, None))
            elif stated is not None and (name is None or stated.answers_to(name)):
                enter(found.curves.setdefault(stated, {}), years, Column(index, unit or stated_unit))
                if rest == "treasury" and (stated.currency, stated.form) != ("USD", "par"):
                    said = f"{series.name} is a US Treasury par yield, and curve= calls it {stated}"
                    found.decisions.append(doubt("Market", said))
            else:
                found.bare_tenors.append(index)
                found.strays.append(Stray(index, years, name))
    if stated is not None and stated not in found.curves:
        raise BadInput(f"curve={options['curve']} describes columns headed by a bare tenor, and the data has none")
    return found
