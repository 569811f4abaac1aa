"""The terms of each line: what it is on, its size, its dates and its rates. Each is read a column at a time."""

import re
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ...base.currencies import pair_of
from ...base.decisions import Decision, doubt
from ...lexicon.instrument_words import FUTURE
from ...lexicon.route_words import COUNTED_FROM, OF_SOME_LINES
from ...market.aliases import are_one
from ..amounts.held_amounts import Amounts
from ..classifier.described import describes_option
from ..classifier.line_kinds import Kinds
from ..columns.today import today_of
from ..kinds import terms
from ..kinds.declaration import with_article
from ..kinds.registry import KINDS
from ..kinds.terms import Term
from ..table.distinct_cells import Bools, each, flags, lines_where
from ..table.header import header_of
from ..table.sheet import Sheet
from ..table.symbols import names_a_future, symbol_of
from .bond_yields import read_yields, yield_columns
from .contract_prices import for_one_unit
from .contract_sizes import OptionSizes
from .described_bonds import BondTerms, bond_terms
from .described_options import OptionTerms, is_adjusted, option_terms, root_of
from .missing_terms import remedies_for
from .no_spread import bonds_at_no_spread
from .prices import read_currencies, read_prices
from .quantities import with_implied_multipliers
from .rates import read_rates, read_vols
from .term_dates import Maturities, read_dates, read_maturities, read_trade_dates
from .time_origins import from_their_origins
from .times_to_run import refuse_bare_times, stated_times, years_to_start
from .unused import unused_quotes

_BEFORE_A_NAME = re.compile(f" {OF_SOME_LINES} ", re.IGNORECASE)
_BLANK = object()  # A choice that is not made, until its default is known.


def or_none(values: Floats) -> list[float | None]:
    """Return the values, with None in place of NaN."""
    blank = np.isnan(values)
    if blank.all():
        return [None] * len(values)
    return np.where(blank, np.array(None), values).tolist() if blank.any() else values.tolist()


@dataclass(frozen=True)
class Contracts:
    """The held lines of a trade table. Each term is read once, and only on the lines whose instruments declare it.

    Reading a term refuses a line that requires it and lacks it, and may add to `decisions`.
    """

    sheet: Sheet
    kinds: Kinds
    amounts: Amounts
    options: Settings
    decisions: list[Decision] = field(default_factory=list)
    _figures: dict[Term, Floats] = field(default_factory=dict)

    def values(self, term: Term) -> list[Any]:
        """Return a term of every line, as a `Trade` has it."""
        if term is terms.UNDERLYING:
            return self.underlyings
        if term.reading in ("text", "choice"):
            return self._choices(term)
        return or_none(self.figures(term))

    def figures(self, term: Term) -> Floats:
        """Return a term that is a number or a date, with NaN for a blank."""
        if term not in self._figures:
            figures = self._with_defaults(term, self._read_figures(term))
            if term is not terms.MATURITY:  # Years may stand for it, so its reader sees to that.
                self._require(term, np.isnan(figures))
            self._check(term, figures)
            if term.blank is not None:
                figures = np.where(np.isnan(figures), term.blank, figures)
            self._figures[term] = figures
        return self._figures[term]

    def _read_figures(self, term: Term) -> Floats:
        sheet = self.sheet
        lines = self.kinds.reading(term)
        match term:
            case terms.MATURITY:
                return self.maturities.dates
            case terms.MULTIPLIER:
                return self._multipliers(lines)
            case terms.PRICE:
                return self._prices(lines)
            case terms.STRIKE:
                return self._option_terms.strikes
            case terms.COUPON:
                stated = read_rates(sheet, term.column, lines, self.decisions)
                return np.where(np.isnan(stated), self._bond_terms.coupons, stated)
            case terms.YIELD:
                return self._dividends(lines)
            case terms.YTM:
                return self._yields
            case terms.START:
                return read_dates(sheet, term.column, lines & np.isnan(self.years_to_start))
        if term.reading == "rate":
            return read_rates(sheet, term.column, lines, self.decisions)
        if term.reading == "volatility":
            return read_vols(sheet, term.column, lines, self.decisions)
        if term.reading == "date":
            return read_dates(sheet, term.column, lines)
        return sheet.figures(term.column, lines)

    def _with_defaults(self, term: Term, figures: Floats) -> Floats:
        for kind in self.kinds.declarations:
            if term in kind.defaults:
                figures = np.where(self.kinds.among(kind.name) & np.isnan(figures), kind.defaults[term], figures)
        return figures

    def _check(self, term: Term, figures: Floats) -> None:
        header = self.sheet.title(term.column)
        if term is terms.STRIKE:
            self.sheet.refuse(self.is_option & (figures <= 0), f"has a {header} that is not positive")
        if term is terms.START:
            problem = f"has a {header} that is not before its {self.sheet.title('maturity')}"
            self.sheet.refuse(figures >= self.figures(terms.MATURITY), problem)

    def _choices(self, term: Term) -> list[Any]:
        sheet = self.sheet
        lines = self.kinds.reading(term)
        if term is terms.FREQUENCY:  # What pays no coupon on its face may have a frequency of 0.
            pays_nothing = self.kinds.quoted_in("face") & (self.figures(terms.COUPON) == 0)
            lines &= sheet.filled(term.column) | ~pays_nothing
        choose = term.choose or str
        minds_blanks = any(term in kind.required or term in kind.defaults for kind in self.kinds.declarations)
        if term.blank is not None and not minds_blanks:
            return sheet.choices(term.column, lines, choose, term.blank, term.choice_advice)
        chosen = sheet.choices(term.column, lines, choose, _BLANK, term.choice_advice)
        self._require(term, np.array([value is _BLANK for value in chosen]))
        defaults = [KINDS[kind].defaults.get(term, term.blank) for kind in self.kinds.names]
        return [default if value is _BLANK else value for value, default in zip(chosen, defaults, strict=True)]

    def _require(self, term: Term, blank: Bools) -> None:
        """Refuse a blank on a line whose instrument requires the term."""
        kinds_by_hint: dict[str, list[str]] = {}
        for kind in self.kinds.declarations:
            if term in kind.required:
                kinds_by_hint.setdefault(kind.hints.get(term, ""), []).append(kind.name)
        header = self.sheet.title(term.column)
        # Those with no hint come first, as only their refusal says that the whole column may be missing.
        for hint, names in sorted(kinds_by_hint.items(), key=lambda entry: entry[0] != ""):
            lacking = blank & self.kinds.among(*names)
            if not lacking.any():
                continue
            remedies = remedies_for(self.kinds, lacking, term, self.options.get("date", 0.0))
            if remedies and hint.startswith("; add"):  # The remedies say it better.
                hint = ""
            if term is terms.MATURITY and self.has_symbol[lacking.argmax()]:
                hint = ", as its description has a month and no sure day"
            if not hint and blank.all() and not remedies:
                hint = f"; if a column holds it, head that column {header}"
            name = self.kinds.names[int(lacking.argmax())]
            self.sheet.refuse(lacking, f"is {with_article(name)} with no {header}{hint}", remedies)

    def warn_of(self, lines: Bools, problem: str) -> None:
        if lines.any():
            self.decisions.append(doubt("Position", f"{self.sheet.places(lines)}: {problem}"))

    @cached_property
    def is_option(self) -> Bools:
        return self.kinds.where(lambda kind: kind.is_option)

    @cached_property
    def has_symbol(self) -> Bools:
        return flags(bool, self.kinds.symbols)

    @cached_property
    def on_pair(self) -> Bools:
        return flags(pair_of, self.underlyings) & self.kinds.where(lambda kind: kind.on_a_price)

    def _underlying(self, kind_name: str, stated: str, asset: str, root: str) -> str:
        """Return what a line is on, from its `stated` Underlying, its own name and the `root` of its symbol."""
        kind = KINDS[kind_name]
        knows = self.sheet.knows
        if terms.UNDERLYING not in kind.read_terms:
            return ""
        if not kind.on_a_price:
            return stated
        if kind.quantity == "shares":
            return asset if not stated or (knows(asset) and not knows(stated)) else stated
        names = [name for name in (stated, asset) if name and not (symbol_of(name) or describes_option(name))]
        if root and not (names and (names[0] == stated or knows(names[0]))):
            names = [root]
        name = names[0] if names else ""
        if names_a_future(name) and not knows(name):
            return name.lstrip("./")
        return name

    @cached_property
    def underlyings(self) -> list[str]:
        sheet = self.sheet
        roots = [root_of(sheet, own) if own else "" for own in self.kinds.symbols]
        stated = sheet.words("underlying")
        all_are_stated = all(stated) and not any(roots) and self.kinds.reading(terms.UNDERLYING).all()
        if all_are_stated and all(map(sheet.knows, set(stated))):
            names = stated
        else:
            names = list(map(cache(self._underlying), self.kinds.names, stated, sheet.assets, roots))
        needed = self.kinds.where(lambda kind: terms.UNDERLYING in kind.required)
        lacking = needed & ~flags(bool, names)
        if lacking.any():
            sheet.refuse(
                lacking,
                lambda line: f"is {with_article(self.kinds.names[line])} with no Underlying",
                remedies_for(self.kinds, lacking, terms.UNDERLYING),
            )
        if self.has_symbol.any():
            self._check_roots(names, stated)
        return names

    def _check_roots(self, names: list[str], stated: list[str]) -> None:
        """Hold what each line is on against each of its symbols."""
        sheet = self.sheet
        others = {}
        has_strike = sheet.filled("strike")
        is_sure = np.zeros(sheet.height, bool)
        adjusted = np.zeros(sheet.height, bool)
        for line in lines_where(self.has_symbol):
            symbols = self.kinds.symbols[line]
            name = names[line].upper()
            if {symbol.root for symbol in symbols} == {name}:
                continue
            adjusted[line] = is_adjusted(symbols, name)
            for symbol in symbols:
                root = root_of(sheet, [symbol])
                if name not in symbol.roots and sheet.knows(root) and not are_one(root, name, self.options):
                    others[line] = root
                    is_sure[line] |= symbol.is_code or (not stated[line] and not has_strike[line])
        sheet.refuse(is_sure, lambda line: f"has the Underlying {names[line]}, but its symbol says {others[line]}")
        differ = flags(others.__contains__, range(sheet.height))
        self.warn_of(differ, "its description names another underlying than the one on which it is priced")
        problem = "a digit after the root marks an adjusted contract, which may deliver other shares or cash"
        self.warn_of(adjusted & ~self.on_future, f"{problem}; it is priced as a standard one")

    @cached_property
    def currencies(self) -> list[str]:
        stated = read_currencies(self.sheet)
        if not self.on_pair.any():
            return stated
        pairs = each(pair_of, self.underlyings)
        codes = [pair[1] if pair and on else code for pair, on, code in zip(pairs, self.on_pair, stated, strict=True)]
        self.sheet.refuse(
            np.array([given not in ("", code) for given, code in zip(stated, codes, strict=True)]),
            lambda line: (
                f"has {stated[line]} under {self.sheet.title('currency')}, but a pair is priced in its second "
                f"currency; write {codes[line]}, and give the Quantity in the first"
            ),
        )
        return codes

    @cached_property
    def _stated_maturities(self) -> Maturities:
        sheet = self.sheet
        header = sheet.title("maturity")
        only_checked = self.kinds.where(lambda kind: terms.MATURITY in kind.checked)
        lines = self.kinds.reading(terms.MATURITY)
        in_years = self.kinds.where(lambda kind: kind.maturity_in_years)
        may_run = self.kinds.where(lambda kind: kind.takes_time_to_run)
        times = stated_times(sheet, "maturity", may_run)
        dated = lines & np.isnan(times)
        refuse_bare_times(sheet, dated & may_run & ~only_checked, in_years)
        dates, years = read_maturities(sheet, dated, only_checked)
        sheet.refuse(~in_years & ~np.isnan(years), f"needs a date under {header}, and not a number of years")
        sheet.refuse(years <= 0, f"has a number of years under {header} that is not positive")
        sheet.refuse(~only_checked & (times <= 0), f"has no time left under {header}")
        stated = Maturities(dates, np.fmax(years, times))
        maturities = from_their_origins(self.kinds, stated, today_of(self.options), self.decisions)
        if not np.isnan(times).all() and not COUNTED_FROM.of(sheet.header("maturity").words):
            problem = f"{header} is counted from today, and not from the day of the trade"
            self.warn_of(~only_checked & (times > 0) & (maturities.years > 0) & self._of_another_day, problem)
        return maturities

    @cached_property
    def _of_another_day(self) -> Bools:
        return np.abs(read_trade_dates(self.sheet, needed=False) - today_of(self.options)) > 0

    @cached_property
    def years_to_start(self) -> Floats:
        """Each Start that is a time from today, where the instrument's Maturity may be one."""
        lines = self.kinds.where(lambda kind: kind.maturity_in_years and terms.START in kind.priced_terms)
        years = years_to_start(self.sheet, lines)
        start = self.sheet.title("start")
        self.warn_of(
            (years > 0) & (self.maturities.years > years) & (not COUNTED_FROM.of(self.sheet.header("maturity").words)),
            f"the years under {self.sheet.title('maturity')} are counted from {start}, and not from today",
        )
        return years

    @cached_property
    def _yields(self) -> Floats:
        """Each bond's yield to maturity. Like a Price, one beside another day's trade date is not today's."""
        lines = self.kinds.reading(terms.YTM)
        if not (lines.any() and yield_columns(self.sheet)):
            return np.full(self.sheet.height, np.nan)
        unpriced = np.isnan(self._stated_prices)
        coupons = self.figures(terms.COUPON)
        return read_yields(self.sheet, lines & ~self._of_another_day, unpriced, coupons, self.decisions)

    @cached_property
    def _option_terms(self) -> OptionTerms:
        dates = self._stated_maturities.dates
        strikes = self.sheet.figures(terms.STRIKE.column, self.kinds.reading(terms.STRIKE))
        if not self.has_symbol.any():
            return OptionTerms(dates, strikes, [])
        described = option_terms(self.sheet, self.kinds.symbols, dates, strikes)
        self.decisions.extend(described.decisions)
        return described

    @cached_property
    def _bond_terms(self) -> BondTerms:
        return bond_terms(self.sheet, self.kinds.among("bond"))

    @cached_property
    def maturities(self) -> Maturities:
        """Each line's date, or where its instrument allows it, a number of years."""
        years = self._stated_maturities.years
        dates = self._option_terms.maturities
        years = np.where(np.isnan(dates), years, np.nan)  # The day in an option's symbol is the more exact.
        dates = np.where(np.isnan(dates) & np.isnan(years), self._bond_terms.maturities, dates)
        self._require(terms.MATURITY, np.isnan(dates) & np.isnan(years))
        return Maturities(dates, years)

    @cached_property
    def _yield_says_future(self) -> Bools:
        return flags(lambda text: FUTURE.fullmatch(text.lower()), self.sheet.words("yield"))

    @cached_property
    def on_future(self) -> Bools:
        on_future = self._yield_says_future | flags(bool, [line.on_future for line in self.kinds.lines])
        for column in (*self.sheet.asset_columns, *self.sheet.under("underlying")):
            on_future |= flags(names_a_future, column.texts)
        if self.has_symbol.any():
            on_future |= flags(names_a_future, [own[0].root if own else "" for own in self.kinds.symbols])
        return on_future & self.kinds.where(lambda kind: "yield_curve" in kind.needs or kind.lacks_yield_curve)

    def _dividends(self, lines: Bools) -> Floats:
        lines = lines & ~self._yield_says_future
        unused = lines & (self.on_pair | self.on_future)
        header = self.sheet.title("yield")
        self.warn_of(unused & self.sheet.filled("yield"), f"{header} is left out for a currency pair or a future")
        return read_rates(self.sheet, "yield", lines & ~unused, self.decisions)

    def _under_contracts(self) -> Bools:
        """Return the lines whose quantity is headed as a count of contracts, even for a pair."""
        return self.amounts.among(column for column in self.sheet.columns if column.header.counts_contracts)

    def _multipliers(self, lines: Bools) -> Floats:
        sheet = self.sheet
        header = sheet.title("multiplier")
        stated = sheet.figures("multiplier", lines)
        sized = self.kinds.priced_by(terms.MULTIPLIER)
        sheet.refuse(sized & (stated <= 0), f"has a {header} that is not positive")
        in_units = self.on_pair & ~self._under_contracts()
        only_one = ~sized | (in_units & ~self.kinds.quoted_in("contracts"))
        sheet.refuse(
            only_one & (np.abs(stated) > 0) & (stated != 1),
            lambda line: f"has {stated[line]:g} under {header}, where it can only be 1; put the whole size in Quantity",
        )
        sizes = self._with_defaults(terms.MULTIPLIER, np.where(sized, stated, 1.0))
        optional = self.kinds.where(lambda kind: terms.MULTIPLIER in kind.optional)
        sizes[np.isnan(sizes) & (in_units | optional)] = 1.0
        self._warn_of_filled_sizes(sizes)
        if (np.isnan(sizes) & self.is_option).any():
            sizes = self._with_sizes_of_options(sizes)
        sizes = with_implied_multipliers(sheet, self.amounts, sizes, self.kinds.quoted_in("contracts"), self.decisions)
        self._require(terms.MULTIPLIER, np.isnan(sizes))
        return sizes

    @cached_property
    def _option_sizes(self) -> OptionSizes:
        return OptionSizes(
            self.kinds,
            self.amounts.values,
            self.underlyings,
            self.currencies,
            self.on_future,
            self.on_pair,
            self.decisions,
        )

    def _warn_of_filled_sizes(self, sizes: Floats) -> None:
        for column in self.sheet.under("multiplier"):
            filled = column.filled_in & self.kinds.priced_by(terms.MULTIPLIER)
            if not filled.any():
                continue
            underlyings = {self.underlyings[line] for line in lines_where(filled)}
            if self._sizes_filled_by_name() >= len(underlyings):
                continue
            self._option_sizes.warn_of_one_size(filled & self.is_option, sizes, "fill=")
            futures = filled & ~self.is_option
            are_unlike = len(underlyings) > self._sizes_filled_by_name() + 1
            problem = "fill= gives one multiplier to contracts on several underlyings, whose sizes may differ"
            self.warn_of(futures & are_unlike, problem)

    def _sizes_filled_by_name(self) -> int:
        """Return how many entries of `fill=` give a multiplier to lines that they name."""
        entries = (_BEFORE_A_NAME.split(entry) for entry, _ in self.options.get("fill", ()))
        return sum(bool(names) and header_of(term).field == "multiplier" for term, *names in entries)

    def _with_sizes_of_options(self, stated: Floats) -> Floats:
        """Return the sizes, with each option's blank filled by its symbol, by `multiplier=`, or by its value."""
        evidence = self._option_sizes
        given = self.options.get("multiplier")
        sizes = np.where(np.isnan(stated), evidence.by_symbols(np.isnan(stated), given), stated)
        blank = np.isnan(sizes) & self.is_option
        if given is not None:
            sizes[blank] = given
            evidence.warn_of_one_size(blank, sizes, "multiplier=")
            return sizes
        sizes = np.where(blank, evidence.by_values(blank), sizes)
        blank &= np.isnan(sizes)
        if blank.any():
            problem = f"is an option with no {self.sheet.title('multiplier')}"
            raise self.sheet.unclear(blank, problem, evidence.remedies(blank))
        return sizes

    @cached_property
    def _stated_prices(self) -> Floats:
        lines = self.kinds.reading(terms.PRICE) & ~(self.is_option & self.on_pair)
        return read_prices(self.sheet, lines, self.kinds.where(lambda kind: kind.price == "per 100"), self.currencies)

    def _prices(self, lines: Bools) -> Floats:
        sheet = self.sheet
        per_100 = self.kinds.where(lambda kind: kind.price == "per 100")
        currency_options = lines & self.is_option & self.on_pair
        self.warn_of(
            currency_options & sheet.filled("price"),
            f"{sheet.title('price')} is left out, since a currency option's premium is quoted in several ways",
        )
        prices = self._stated_prices
        if self.is_option.any():
            options = lines & self.is_option & ~self.on_pair
            prices = for_one_unit(self.kinds, options, prices, self.figures(terms.MULTIPLIER))
        sheet.refuse(self.is_option & (prices < 0), "has a negative Price; the sign belongs to its Quantity")
        sheet.refuse(per_100 & (prices <= 0), "has a Price that is not positive; give its clean price, per 100")
        unpriced = per_100 & np.isnan(prices) & np.isnan(self._yields)
        self.warn_of(
            unpriced & sheet.filled("dirty price"),
            f"{sheet.title('dirty price')} is left out; give the clean price, under Price",
        )
        self.decisions.extend(unused_quotes(self.kinds, unpriced) or bonds_at_no_spread(sheet, unpriced))
        return prices
