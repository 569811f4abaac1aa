"""What a declaration must state before it is registered."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from inspect import isabstract
from typing import get_args

from ....engine.instruments.protocol import Instruments
from ...lexicon.words import words_of
from ..trade import Trade
from .declaration import Kind, Need, PriceQuote, QuantityQuote, SideQuote
from .terms import CREDIT, MARKING_TERMS, MATURITY, MULTIPLIER, PRICE, UNDERLYING, VOL, Term, TermReading

# The columns that any line may have. A term cannot take their headers.
_GENERAL_HEADERS = (
    "id", "book", "type", "call put", "asset", "name", "side", "quantity", "shares", "face", "notional", "position",
    "holding", "amount", "value", "market value", "exposure", "weight", "currency", "date", "trade date", "as of",
    "status", "cost", "other",
)  # fmt: skip
_READINGS_WITH_A_UNIT = ("number", "rate", "volatility", "date")


def _defines(pricer: type[Instruments], method: str) -> bool:
    return any(method in vars(parent) for parent in pricer.__mro__ if parent is not Instruments)


def _pricer_faults(kind: Kind) -> Iterator[str]:
    pricer = kind.pricer
    if not (isinstance(pricer, type) and issubclass(pricer, Instruments)):
        yield "its pricer is no subclass of Instruments"
        return
    if isabstract(pricer):
        yield f"its pricer lacks {' and '.join(sorted(pricer.__abstractmethods__))}"
    if not _defines(pricer, "from_trades"):
        yield "its pricer lacks from_trades"


def _quote_faults(kind: Kind) -> Iterator[str]:
    stated = [
        ("quantity", kind.quantity, QuantityQuote),
        ("price", kind.price, PriceQuote),
        ("side", kind.side, SideQuote),
        *(("need", need, Need) for need in kind.needs),
    ]
    for what, value, choices in stated:
        if value not in get_args(choices):
            yield f'its {what} "{value}" is none of {", ".join(get_args(choices))}'
    if (kind.price != "none") != (PRICE in kind.read_terms):
        yield "it must both take PRICE and say how its price is quoted, or do neither"
    if kind.quantity == "contracts" and MULTIPLIER not in kind.priced_terms:
        yield "it counts contracts, and does not take MULTIPLIER"
    if kind.quantity == "money" and (kind.needs or kind.priced_terms):
        yield "only cash is quoted in money; an amount that has terms is a face or a notional"
    if kind.maturity_in_years and MATURITY not in kind.priced_terms:
        yield "its maturity may be in years, and it does not take MATURITY"


def _option_faults(kind: Kind) -> Iterator[str]:
    if VOL in kind.priced_terms and "vol" not in kind.needs:
        yield "it takes VOL, and does not need a vol"
    if kind.quantity not in ("contracts", "units"):
        return
    if "vol" in kind.needs and not kind.is_option:
        yield "it needs a vol, and so must say is_option, or multiplier= would pass it over"
    if kind.is_option and MULTIPLIER not in kind.required:
        yield "it is an option, and so must require MULTIPLIER, which multiplier= or its symbol may then give"


def _market_faults(kind: Kind) -> Iterator[str]:
    for need, basis in (("vol", "price"), ("yield_curve", "price"), ("yield_curve", "curve")):
        if need in kind.needs and basis not in kind.needs:
            yield f"it needs a {need}, and so a {basis} too"
    if kind.on_a_price and UNDERLYING not in kind.priced_terms:
        yield "it needs a price, and does not take UNDERLYING"
    if UNDERLYING in kind.priced_terms and not (kind.on_a_price or kind.on_a_curve):
        yield "it takes UNDERLYING, and needs neither a price nor a curve"
    if ("credit" in kind.needs) != (CREDIT in kind.priced_terms):
        yield "it must both take CREDIT and need a credit, or do neither"


def _listing_faults(kind: Kind) -> Iterator[str]:
    for term, count in Counter(kind.declared_terms).items():
        if count > 1:
            yield f"it lists {term.name} twice"
    for term in set(kind.priced_terms) & set(MARKING_TERMS):
        yield f"{term.name} has no value that a pricer could get"
    for term in kind.defaults.keys() - kind.optional:
        yield f"it has a default for {term.name}, which is not optional"
    for column in kind.marked_by.keys() - {"name", *kind.read_terms}:
        yield f"it is marked by {getattr(column, 'name', column)}, which it does not read"
    if kind.marked_by and not kind.variety_of:
        yield "it is marked by a column, and is a variety of nothing"
    if not kind.named.strip():
        yield "it does not say how a line is named"
    with_values = {term.name for term in kind.read_terms if term not in MARKING_TERMS}
    for part in set(kind.name_parts) - with_values - {"currency", "issuer"}:
        yield f"its name has {{{part}}}, which is no term that it reads"


def _term_faults(term: Term, others: Sequence[Term]) -> Iterator[str]:
    if term.reading == "special" or term.reading not in get_args(TermReading):
        yield f'the term {term.name} cannot be read as "{term.reading}"'
    if term.reading in _READINGS_WITH_A_UNIT and not term.unit_advice:
        yield f"the term {term.name} has no unit_advice"
    if term.reading == "choice" and not (term.choose and term.choice_advice):
        yield f"the term {term.name} is a choice, and needs both choose and choice_advice"
    if not term.headers.fullmatch(words_of(term.column)):
        yield f"the headers of the term {term.name} do not include its name"
    taken = [*_GENERAL_HEADERS, *(other.column for other in others)]
    if term.name in (*Trade._fields, *(other.name for other in others)):
        yield f"the name of the term {term.name} is taken"
    for header in filter(term.headers.fullmatch, taken):
        yield f"the term {term.name} would take the column {header.title()}"


def faults_of(kind: Kind, kinds: Mapping[str, Kind], terms: Sequence[Term]) -> Iterator[str]:
    """Yield all that is wrong with a declaration, beside the instruments and the terms that are registered."""
    if kind.name in kinds:
        yield "its name is taken"
    if kind.name != words_of(kind.name) or not kind.words.fullmatch(kind.name):
        yield "its name must be in lower case, and among its words"
    for name in set(kind.variety_of) - kinds.keys():
        yield f"it is a variety of {name}, which is not registered"
    yield from _pricer_faults(kind)
    yield from _quote_faults(kind)
    yield from _option_faults(kind)
    yield from _market_faults(kind)
    yield from _listing_faults(kind)
    known = list(terms)
    for term in kind.new_terms:
        if term not in known:
            yield from _term_faults(term, known)
            known.append(term)
