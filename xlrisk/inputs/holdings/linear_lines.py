"""Lines that are no holding of a priced asset: options, futures, bonds and swaps. None may pass for a stock."""

import re

from ...engine.core.errors import BadInput
from ..base.decisions import Decision, doubt, listed
from ..lexicon.words import vocabulary, words_of
from .amounts import Amounts
from .described import describes_bond, describes_fund, describes_option, describes_option_strategy
from .funds import fund_or_bond, is_named_a_fund
from .sheet import Sheet

_TYPES = {
    "option": vocabulary(
        r"((equity|stock|index|fx|currency|futures?|equity and index|listed) )?(options?|opt|optn)( call| put)?",
        "(call|put)s?( option)?|ce|pe|opt(stk|idx)|fop|warrants?|war|swaptions?|optionsschein",
    ),
    "future": vocabulary(r"(?!managed)(\w+ )?futures?|fut"),
    "forward": vocabulary(r"(\w+ )?forwards?|fwd|ndf"),
    "swap": vocabulary(r"(\w+ )*swaps?|irs|cds"),
    "bond": vocabulary(
        r"((government|corporate|municipal|treasury|govt|corp) )?(bonds?|notes?|bills?)|anleihen?|obligations?"
    ),
}


def _is_option(text: str, has_terms: bool) -> bool:
    return describes_option(text) and (has_terms or not describes_option_strategy(text))


def _is_bond(text: str) -> bool:
    return describes_bond(text) and not describes_fund(text)


def _instruments(sheet: Sheet) -> list[str]:
    """Each line's: one of the types above, "dated" for something else with a maturity, or empty."""
    typed = [[words_of(text) for text in sheet.types(j)] for j in sheet.having("type", "call put")]
    described = [sheet.texts(j) for j in sheet.describing_columns]
    marked = {
        role: [sheet.texts(j) for j in sheet.having(role)] for role in ("call put", "strike", "coupon", "maturity")
    }
    found = []
    for line, name in enumerate(sheet.names):
        has = {role for role, columns in marked.items() if any(texts[line].strip("0.") for texts in columns)}
        kind = next((kind for kind, words in _TYPES.items() for texts in typed if words.fullmatch(texts[line])), "")
        if kind in ("", "future") and (
            has & {"call put", "strike"} or any(_is_option(texts[line], bool(has)) for texts in described)
        ):
            kind = "option"
        elif not kind and not describes_bond(name) and any(_is_bond(texts[line]) for texts in described):
            kind = "issuer's bond"
        elif not kind and name.startswith("/"):
            kind = "future"
        found.append(kind or ("bond" if {"coupon", "maturity"} <= has else "dated" if "maturity" in has else ""))
    return found


def _mentions_a_strategy(sheet: Sheet, line: int) -> bool:
    """Nasdaq 100 Covered Call is a fund, but AAPL 240 covered call is an option."""
    texts = (sheet.texts(column)[line] for column in sheet.describing_columns)
    return any(map(describes_option, texts)) and not is_named_a_fund(sheet, line)


def _refusal(sheet: Sheet, line: int, kind: str, reason: str) -> BadInput:
    return BadInput(f"{sheet.place(line)} is {'an' if kind == 'option' else 'a'} {kind}, {reason}")


def require_linear(sheet: Sheet, amounts: Amounts, in_shares: bool) -> tuple[Decision, ...]:
    """Refuse any line whose value would not move as its amount times the return of its name's prices."""
    unsure: list[str] = []
    perhaps_face: list[str] = []
    perhaps_options: list[str] = []
    multipliers = [sheet.numbers(j) for j in sheet.having("multiplier")]
    in_money = "give its exposure in money, under a header such as Exposure"
    for line, kind in enumerate(_instruments(sheet)):
        name = sheet.names[line]
        if not amounts.values[line]:
            continue
        if kind == "option" and not (sheet.knows(name) and describes_option(name) and not in_shares):
            raise _refusal(
                sheet,
                line,
                kind,
                "which needs the columns Type, Underlying, Quantity, Maturity and Strike to be priced",
            )
        if kind == "issuer's bond" and name.isalpha():
            raise _refusal(sheet, line, "bond", "under its issuer's ticker; name it as its own prices are headed")
        kind = kind.removeprefix("issuer's ")
        if kind and not sheet.knows(name):
            raise _refusal(sheet, line, kind.replace("dated", "trade with a maturity"), "and has no prices of its own")
        if kind in ("future", "forward", "swap") and in_shares:
            raise _refusal(sheet, line, kind, f"and a count of contracts does not say how much is at risk; {in_money}")
        if kind == "bond" and in_shares and not re.search("shares|units", words_of(amounts.header)):
            reading = fund_or_bond(sheet, line, float(amounts.values[line]), amounts.header)
            if reading == "bond":
                reason = f"whose price is for 100 of face; {in_money}, or if it is a fund, head its count Units"
                raise _refusal(sheet, line, kind, reason)
            if reading == "either":
                perhaps_face.append(name)
        if not kind and _mentions_a_strategy(sheet, line):
            perhaps_options.append(name)
        if in_shares and any(sizes[line] not in (0, 1) and sizes[line] == sizes[line] for sizes in multipliers):
            raise _refusal(sheet, line, "contract with a multiplier", in_money)
        if kind in ("future", "forward", "swap") and amounts.role == "market value":
            unsure.append(name)
    doubts = (
        (unsure, "the market value of {} is taken for its exposure; a derivative's may be far less"),
        (perhaps_face, "{} is counted in a fund's units; head those Units, or give a bond's face as a value in money"),
        (
            perhaps_options,
            "{} is taken for a fund that writes options; an option needs a Type, a Strike and a Maturity",
        ),
    )
    return tuple(doubt("Position", text.format(listed(names))) for names, text in doubts if names)
