"""The terms of each line: what it is on, its size, its dates and its rates. Each is read a column at a time."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ..base.currencies import pair_of
from ..base.decisions import Decision, Unclear, doubt
from ..cells.dates import spelled
from ..lexicon.words import vocabulary, words_of
from .described import describes_option
from .line_kinds import Kinds
from .prices import read_currencies, read_prices
from .rates import read_rates
from .symbols import symbol_of
from .term_dates import read_maturities
from .trade_sheet import Bools, TradeSheet, each, flags
from .unused import unused_quotes

_AMERICAN, _EUROPEAN = vocabulary("american|amer|am|a"), vocabulary("european|euro?|eu|e")
_FUTURE = vocabulary("futures?|fut")


def _is_american(text: str) -> bool | None:
    if _AMERICAN.fullmatch(words_of(text)):
        return True
    return False if _EUROPEAN.fullmatch(words_of(text)) else None


@dataclass(frozen=True)
class Contracts:
    """The held lines of a trade table. Reading a term refuses a line that lacks it, and may add to `decisions`."""

    sheet: TradeSheet
    kinds: Kinds
    options: Settings
    date_order: str | None
    decisions: list[Decision] = field(default_factory=list)

    @cached_property
    def is_option(self) -> Bools:
        return self.kinds.among("call", "put")

    @cached_property
    def pays_coupons(self) -> Bools:
        return self.kinds.among("bond", "swap")

    @cached_property
    def has_symbol(self) -> Bools:
        return flags(bool, self.sheet.symbols)

    @cached_property
    def on_pair(self) -> Bools:
        return flags(pair_of, self.underlyings) & ~self.pays_coupons

    def require(self, values: Floats, lines: Bools, name: str, advice: str = "") -> None:
        if not advice and np.isnan(values).all():
            advice = f"; if a column holds it, head that column {self.sheet.header(name)}"
        self.sheet.refuse(
            lines & np.isnan(values),
            lambda line: f"is a {self.kinds.names[line]} with no {self.sheet.header(name)}{advice}",
        )

    def warn_of(self, lines: Bools, problem: str) -> None:
        if count := int(lines.sum()):
            others = f" and {count - 1} more" if count > 1 else ""
            self.decisions.append(doubt("Position", f"{self.sheet.place(int(lines.argmax()))}{others}: {problem}"))

    def _underlying(self, entry: tuple[str, str, str, str]) -> str:
        kind, stated, asset, root = entry
        knows = self.sheet.knows
        if kind == "cash":
            return ""
        if kind in ("bond", "swap"):
            return stated
        if kind == "stock":
            return asset if not stated or (knows(asset) and not knows(stated)) else stated
        names = [name for name in (stated, asset) if name and not (symbol_of(name) or describes_option(name))]
        if root and not (names and (names[0] == stated or knows(names[0]))):
            names = [root]
        name = names[0] if names else ""
        return name if knows(name) or not name.startswith(("/", "./")) else name.lstrip("./")

    @cached_property
    def underlyings(self) -> list[str]:
        sheet = self.sheet
        roots = [symbol.root if symbol else "" for symbol in sheet.symbols]
        entries = zip(self.kinds.names, sheet.words("underlying"), sheet.assets, roots, strict=True)
        stated = sheet.words("underlying")
        ready = not any(roots) and not self.kinds.among("cash").any() and all(map(sheet.knows, set(stated)))
        names = stated if ready and all(stated) else each(self._underlying, list(entries))
        needed = ~self.kinds.among("cash", "bond", "swap")
        sheet.refuse(needed & ~flags(bool, names), lambda line: f"is a {self.kinds.names[line]} with no Underlying")
        if self.has_symbol.any():
            differ = [sheet.knows(root) and root != name.upper() for root, name in zip(roots, names, strict=True)]
            sheet.refuse(
                self.has_symbol & np.array(differ),
                lambda line: f"has the Underlying {names[line]}, but its symbol says {roots[line]}",
            )
        return names

    @cached_property
    def currencies(self) -> list[str]:
        stated = read_currencies(self.sheet)
        if not self.on_pair.any():
            return stated
        pairs = each(pair_of, self.underlyings)
        codes = [pair[1] if pair and on else own for pair, on, own in zip(pairs, self.on_pair, stated, strict=True)]
        self.sheet.refuse(
            np.array([own not in ("", code) for own, code in zip(stated, codes, strict=True)]),
            lambda line: (
                f"has {stated[line]} under {self.sheet.header('currency')}, but a pair is priced in its second "
                f"currency; write {codes[line]}, and give the Quantity in the first"
            ),
        )
        return codes

    def _or_symbols(self, values: Floats, name: str) -> Floats:
        """The strike or the maturity from the symbol, where the line has none. If it has one, they must agree."""
        if not self.has_symbol.any():
            return values
        said = np.array([getattr(symbol, name) if symbol else np.nan for symbol in self.sheet.symbols])
        show = spelled if name == "maturity" else "{:g}".format
        self.sheet.refuse(
            np.abs(values - said) > 1e-6,
            lambda line: (
                f"has {show(values[line])} under {self.sheet.header(name)}, but its symbol says {show(said[line])}"
            ),
        )
        return np.where(np.isnan(values), said, values)

    @cached_property
    def strikes(self) -> Floats:
        lines = self.kinds.among("call", "put", "forward")
        strikes = self._or_symbols(self.sheet.figures("strike", lines), "strike")
        self.require(strikes, self.is_option, "strike")
        self.require(strikes, lines, "strike", ", which is its agreed price")
        header = self.sheet.header("strike")
        self.sheet.refuse(self.is_option & (strikes <= 0), f"has a {header} that is not positive")
        return strikes

    @cached_property
    def maturities(self) -> tuple[Floats, Floats]:
        """Dates; and for a bond or a swap, years in their place."""
        sheet, futures, header = self.sheet, self.kinds.among("future"), self.sheet.header("maturity")
        lines = ~self.kinds.among("stock", "cash")
        dates, years = read_maturities(sheet, lines, futures, self.date_order)
        sheet.refuse(~self.pays_coupons & ~np.isnan(years), f"needs a date under {header}, and not a number of years")
        sheet.refuse(years <= 0, f"has a number of years under {header} that is not positive")
        dates = self._or_symbols(dates, "maturity")
        self.require(np.fmax(dates, years), lines & ~futures, "maturity")
        return dates, years

    @cached_property
    def _yield_says_future(self) -> Bools:
        return flags(lambda text: _FUTURE.fullmatch(text.lower()), self.sheet.words("yield"))

    @cached_property
    def on_future(self) -> Bools:
        found = self._yield_says_future | flags(bool, [reading.on_future for reading in self.kinds.readings])
        for column in (*self.sheet.asset_columns, *self.sheet.under("underlying")):
            found |= flags(lambda text: text.startswith(("/", "./")), self.sheet.texts(column))
        return found & self.kinds.among("call", "put", "forward")

    def dividends(self) -> Floats:
        """Only an option or a forward on a stock has one. A bond's Yield is its yield to maturity."""
        lines = self.kinds.among("call", "put", "forward") & ~self._yield_says_future
        unused = lines & (self.on_pair | self.on_future)
        header = self.sheet.header("yield")
        self.warn_of(unused & self.sheet.filled("yield"), f"{header} is left out for a currency pair or a future")
        return np.nan_to_num(read_rates(self.sheet, "yield", lines & ~unused, self.decisions))

    def styles(self) -> list[bool]:
        """True for an American option."""
        advice = "write european or american, as no other style is priced"
        return self.sheet.choices("style", self.is_option, _is_american, False, advice)

    def multipliers(self, under_contracts: Bools) -> Floats:
        """`under_contracts` are the lines whose quantity is headed as a count of contracts, even for a pair."""
        sheet, header, futures = self.sheet, self.sheet.header("multiplier"), self.kinds.among("future")
        stated = sheet.figures("multiplier", ~self.kinds.among("cash"))
        sized = self.kinds.among("call", "put", "future", "forward")
        sheet.refuse(sized & (stated <= 0), f"has a {header} that is not positive")
        in_units = self.on_pair & ~under_contracts
        sheet.refuse(
            (~sized | (in_units & ~futures)) & (np.abs(stated) > 0) & (stated != 1),
            lambda line: f"has {stated[line]:g} under {header}, where it can only be 1; put the whole size in Quantity",
        )
        sizes = np.where(sized, stated, 1.0)
        sizes[np.isnan(sizes) & (in_units | self.kinds.among("forward"))] = 1.0
        by_symbol = np.isnan(sizes) & self.has_symbol & ~self.on_future
        sizes[by_symbol] = 100.0
        if (given := self.options.get("multiplier")) is not None:
            self.warn_of(by_symbol & (given != 100), f"its symbol gives a multiplier of 100, and not {given:g}")
            sizes[np.isnan(sizes) & self.is_option] = given
        self.require(sizes, futures, "multiplier", "; add that column, with the size of one contract")
        if (blank := np.isnan(sizes)).any():
            line = int(blank.argmax())
            problem = f"{sheet.place(line)} is an option with no {header}"
            if self.on_future[line] or self.on_pair[line]:
                sheet.refuse(blank, f"is an option with no {header}; add that column, with the size of one contract")
            raise Unclear(problem, ["multiplier=100", "multiplier=1"])
        return sizes

    def prices(self) -> Floats:
        sheet, bonds = self.sheet, self.kinds.among("bond")
        currency_options = self.is_option & self.on_pair
        self.warn_of(
            currency_options & sheet.filled("price"),
            f"{sheet.header('price')} is left out, since a currency option's premium is quoted in several ways",
        )
        lines = ~self.kinds.among("forward", "swap") & ~currency_options
        prices = read_prices(sheet, lines, bonds, self.currencies)
        sheet.refuse(self.is_option & (prices < 0), "has a negative Price; the sign belongs to its Quantity")
        sheet.refuse(bonds & (prices <= 0), "has a Price that is not positive; give its clean price, per 100")
        self.warn_of(
            bonds & np.isnan(prices) & sheet.filled("dirty price"),
            f"{sheet.header('dirty price')} is left out; give the clean price, under Price",
        )
        self.decisions.extend(unused_quotes(sheet, bonds & np.isnan(prices)))
        return prices

    @cached_property
    def coupons(self) -> Floats:
        coupons = read_rates(self.sheet, "coupon", self.pays_coupons, self.decisions)
        self.require(coupons, self.kinds.among("bond"), "coupon", "; write 0 for none")
        self.require(coupons, self.pays_coupons, "coupon", ", which is its fixed rate")
        return coupons
