"""Lines that are no holding of a priced asset: options, futures, bonds and swaps. None may pass for a stock."""

import re

from ...engine.errors import BadInput
from ..cells.words import vocabulary, words_of
from ..record import Decision, doubt, listed
from .amounts import Amounts
from .sheet import NAME_ROLES, Sheet

_TYPES = {
    "option": vocabulary(
        r"((equity|stock|index|fx|currency|futures?|equity and index|listed) )?(options?|opt|optn)( call| put)?",
        "(call|put)s?( option)?|ce|pe|opt(stk|idx)|fop|warrants?|war|swaptions?|optionsschein",
    ),
    "future": vocabulary(r"(\w+ )?futures?|fut"),
    "forward": vocabulary(r"(\w+ )?forwards?|fwd|ndf"),
    "swap": vocabulary(r"(\w+ )*swaps?|irs|cds"),
    "bond": vocabulary(
        r"((government|corporate|municipal|treasury|govt|corp) )?(bonds?|notes?|bills?)|anleihen?|obligations?"
    ),
}
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
OPTION_SYMBOL = re.compile(
    r"[A-Z.]+(?:\d +| *)\d{6} ?[CP] ?\d"  # AAPL  250117C00240000, and -AAPL250117C240
    rf"|(?:\d\d?/\d\d?/\d{{2,4}}|\d\d? ?{_MONTH} ?'?\d{{2,4}}|{_MONTH} \d\d?,? '?\d{{2,4}})"
    r" +(?:\$?[\d.]+ +[CP]\b|[CP] ?\d)"
    r"|\b(?:call|put)\b.*\d|\d.*\b(?:call|put)\b",
    re.IGNORECASE,
)
BOND_NAME = re.compile(rf"\d ?% +(?:due +)?(?:\d\d?[/-]\d\d?|20\d\d\b|{_MONTH})", re.IGNORECASE)  # XOM 3.043% 03/01/26


def _instruments(sheet: Sheet) -> list[str]:
    """Each line's: one of the types above, "dated" for something else with a maturity, or empty."""
    typed = [[words_of(text) for text in sheet.texts(j)] for j in sheet.having("type", "call put")]
    described = [sheet.texts(j) for j in {sheet.name_column, *sheet.having(*NAME_ROLES)}]
    marked = {
        role: [sheet.texts(j) for j in sheet.having(role)] for role in ("call put", "strike", "coupon", "maturity")
    }
    found = []
    for line, name in enumerate(sheet.names):
        has = {role for role, columns in marked.items() if any(texts[line].strip("0.") for texts in columns)}
        kind = next((kind for kind, words in _TYPES.items() for texts in typed if words.fullmatch(texts[line])), "")
        if kind in ("", "future") and (
            has & {"call put", "strike"} or any(OPTION_SYMBOL.search(texts[line]) for texts in described)
        ):
            kind = "option"
        elif not kind and not BOND_NAME.search(name) and any(BOND_NAME.search(texts[line]) for texts in described):
            kind = "issuer's bond"
        elif not kind and name.startswith("/"):
            kind = "future"
        found.append(kind or ("bond" if {"coupon", "maturity"} <= has else "dated" if "maturity" in has else ""))
    return found


def _refusal(sheet: Sheet, line: int, kind: str, reason: str) -> BadInput:
    return BadInput(f"{sheet.place(line)} is {'an' if kind == 'option' else 'a'} {kind}, {reason}")


def require_linear(sheet: Sheet, amounts: Amounts, in_shares: bool) -> tuple[Decision, ...]:
    """Refuse any line whose value would not move as its amount times the return of its name's prices."""
    unsure = []
    multipliers = [sheet.numbers(j) for j in sheet.having("multiplier")]
    in_money = "give its exposure in money, under a header such as Exposure"
    for line, kind in enumerate(_instruments(sheet)):
        name = sheet.names[line]
        if not amounts.values[line]:
            continue
        if kind == "option" and not (sheet.knows(name) and OPTION_SYMBOL.search(name) and not in_shares):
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
            raise _refusal(sheet, line, kind, f"whose price is for 100 of face; {in_money}")
        if in_shares and any(sizes[line] not in (0, 1) and sizes[line] == sizes[line] for sizes in multipliers):
            raise _refusal(sheet, line, "contract with a multiplier", in_money)
        if kind in ("future", "forward", "swap") and amounts.role == "market value":
            unsure.append(name)
    if not unsure:
        return ()
    return (
        doubt(
            "Position",
            f"the market value of {listed(unsure)} is taken for its exposure; a derivative's may be far less",
        ),
    )
