"""Long or short, from a column that says so."""

import re
from functools import lru_cache

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, doubt, listed
from ..cells.grid import label, shown
from ..lexicon.words import vocabulary, words_of
from .sheet import Sheet

_QUALIFIED = "equity|equities|stock|shares|position|exposure|market|limit|stop|order|mkt|lmt"
_LONG = vocabulary(
    "long|l|b|buy|bought|bot|purchase|buy to (open|close|cover)|bt[oc]|cover|you bought.*|reinvest(ment| shares)",
    f"(long|buy) ({_QUALIFIED})|({_QUALIFIED}) (long|buy)",
    "kauf|achat|compra|acquisto|koop|kop|kjøp|køb|покупка|买入?|買い?|多头?|매수",
)
_SHORT = vocabulary(
    "short|s|sh|ss|sell|sold|sld|sale|sell (short|to open|to close)|short (sell|sale)|st[oc]|you sold.*|sold short",
    f"(short|sell) ({_QUALIFIED})|({_QUALIFIED}) (short|sell)",
    "verkauf|vente|venta|venda|vendita|verkoop|salj|salg|продажа|卖出?|売り?|空头?|매도",
)
# What else a column may write, once its header says that it holds sides.
_MARKS = {"1": 1.0, "+1": 1.0, "+": 1.0, "c": 1.0, "-1": -1.0, "-": -1.0, "v": -1.0}
_IS_SHORT = vocabulary("(is )?short( flag| indicator| y n)?")
_HELD = vocabulary("lang|largo|larga|lungo|longo|longue|lng|lg|d[lł]uga|owned|held|asset")
_OWED = vocabulary("kurz|corto|corta|curto|courte?|kort|sht|shrt|krotka|leerverkauf|borrowed|written|liability")
_NO_SIDE = vocabulary("hold|keep|review|watch|monitor|neutral|halten|conserver|mantener")
_PLACES = vocabulary("sz|hk|bj|tw|us|ny|ca|gb|uk|de|fr|ch|se|nl|it|es|jp|kr|cn|sg|au|na|eu")
_SPELLED_SIDES = {"trend": "long|short", "share class": "long|short", "exchange": "long|short|buy|sell"}
_ANSWERS = {"true": -1.0, "yes": -1.0, "y": -1.0, "false": 1.0, "no": 1.0, "n": 1.0, "": 0.0}


@lru_cache(maxsize=4096)
def sign_of(text: str) -> float:
    """0 for a blank, and NaN for a word that is no side."""
    words = words_of(text)
    return 0.0 if not words else 1.0 if _LONG.fullmatch(words) else -1.0 if _SHORT.fullmatch(words) else np.nan


@lru_cache(maxsize=4096)
def _sign_of_holding(text: str) -> float:
    """Words for long and short that have other senses too, and so count only under a header of sides."""
    words = words_of(text)
    return 1.0 if _HELD.fullmatch(words) else -1.0 if _OWED.fullmatch(words) else np.nan


def _headed_signs(sheet: Sheet, column: int) -> Floats | None:
    texts = sheet.texts(column)
    marks = [label(row[column]).lower() for _, row in sheet.rows]
    if "+" in marks or "-" not in marks or words_of(sheet.headers[column]) == "sign":  # Else a dash is a blank.
        signs = np.array([_MARKS.get(mark, sign_of(text)) for mark, text in zip(marks, texts, strict=True)])
    else:
        signs = np.array([sign_of(text) for text in texts])
    says_nothing = not any(texts) or "type" in words_of(sheet.headers[column])
    if says_nothing and not np.nan_to_num(signs).any():
        return None
    for line in np.flatnonzero(np.isnan(signs)).tolist():
        signs[line] = _sign_of_holding(texts[line])
    return signs


def _unheaded_signs(sheet: Sheet, column: int) -> Floats | None:
    role = sheet.roles[column]
    if _IS_SHORT.fullmatch(words_of(sheet.headers[column])):
        answers = [text.lower() for text in sheet.texts(column)]
        if all(answer in _ANSWERS for answer in answers):
            return np.array([_ANSWERS[answer] for answer in answers])
    if role == "aside" and (spelled_sides := _SPELLED_SIDES.get(words_of(sheet.headers[column]))):
        are_sides = all(re.fullmatch(spelled_sides, words_of(text)) for text in sheet.texts(column) if text)
        role = "" if are_sides else role
    if role not in ("", "type", "book", "amount") or not any(abs(sign_of(text)) == 1 for text in sheet.strings(column)):
        return None
    texts = sheet.texts(column)
    signs = np.array([sign_of(text) for text in texts])
    spelled = np.array([len(text) > 1 for text in texts])
    # SH and SS are exchanges and countries too, as they are among such codes as SZ and HK, and no long.
    are_codes = all(len(text) == 2 for text in texts if text)
    if not role and are_codes and not (signs > 0).any() and any(_PLACES.fullmatch(text.lower()) for text in set(texts)):
        return None
    if np.isnan(signs).any():
        if role == "book" or not (signs[spelled] < 0).any():
            return None
        # Short among Cash and Margin marks the shorts. Sell among Buy and Split leaves the split to be refused.
        return signs if (signs > 0).any() else np.nan_to_num(signs)
    # A lone letter may as well be a book or a class of shares.
    clear = spelled.any() or (role != "book" and signs.min() < 0 < signs.max())
    return signs if signs.any() and clear else None


def side_signs(sheet: Sheet) -> tuple[int | None, Floats]:
    """The column of sides, if there is one, and each line's sign by it. Any column of longs and shorts is one."""
    headed = sheet.having("side")
    for column in dict.fromkeys([*headed, *range(sheet.width)]):
        if column != sheet.name_column:
            signs = _headed_signs(sheet, column) if column in headed else _unheaded_signs(sheet, column)
            if signs is not None:
                return column, signs
    return None, np.zeros(len(sheet.rows))


def lists_trades(sheet: Sheet) -> bool:
    """Whether its sides are buys and sells, and not longs and shorts."""
    column = side_signs(sheet)[0]
    if column is None:
        return False
    texts = set(sheet.texts(column))
    return not any(re.match(r"long|l$|short$", words_of(text)) or abs(_sign_of_holding(text)) == 1 for text in texts)


def _signs_stand_alone(sheet: Sheet, texts: list[str], amounts: Floats) -> bool:
    """Whether unknown words add nothing: all are such as Hold, or the longs have one and the shorts another.

    Dated lines, or an Amount, may be of trades, whose signs are those of the cash that was paid.
    """
    if all(_NO_SIDE.fullmatch(words_of(text)) for text in set(texts) - {""}):
        return True
    longs = {text for text, amount in zip(texts, amounts, strict=True) if amount > 0}
    shorts = {text for text, amount in zip(texts, amounts, strict=True) if amount < 0}
    may_be_cash = sheet.having("date", "trade date", "amount") and not sheet.having("shares", "market value")
    return len(longs) <= 1 and len(shorts) == 1 and longs != shorts and not may_be_cash


def unread_sides(sheet: Sheet, amounts: Floats) -> list[Decision]:
    """A warning, if the column of sides has no word that is known, and the amounts can do without it."""
    column, signs = side_signs(sheet)
    if column is None or not np.isnan(signs).any() or np.nan_to_num(signs).any():
        return []
    if not _signs_stand_alone(sheet, sheet.texts(column), amounts):
        return []
    words = list(dict.fromkeys(filter(None, sheet.texts(column))))
    said = f"{sheet.called(column)[:60]} has {listed([shown(word) for word in words])}, and no long, short, buy or sell"
    return [doubt("Position", f"{said}, so each amount keeps its own sign")]


def may_not_be_sides(sheet: Sheet, column: int, amounts: Floats) -> bool:
    """Whether the header leaves it open. B and S may be classes of shares, and so may a type that turns every sign."""
    if sheet.roles[column] == "type" and all(len(text) < 2 for text in sheet.strings(column)):
        is_class = words_of(sheet.headers[column]).endswith(("class", "category"))
        return is_class or bool((amounts * side_signs(sheet)[1] < 0).all())
    return bool(sheet.headers[column]) and sheet.roles[column] in ("", "aside")


def with_sides(sheet: Sheet, amounts: Floats) -> tuple[Floats, int | None]:
    """The amounts with the sign of their side, and its column. A negative amount that is marked short stays short."""
    column, signs = side_signs(sheet)
    if column is None:
        return amounts, None
    texts = sheet.texts(column)
    if len(unknown := np.flatnonzero(np.isnan(signs))):
        line = int(unknown[0])
        raise BadInput(
            f'{sheet.place(line)} has "{texts[line]}" under {sheet.called(column)}; write long, short, buy or sell'
            ", or leave that column out if it gives no sides"
        )
    against = (signs > 0) & (amounts < 0)
    if against.any() and sheet.roles[column] == "book":
        return amounts, None
    # A blotter may print the cash that was paid: negative for each buy, and positive for each sale.
    cash_flows = bool((amounts * signs <= 0).all()) and lists_trades(sheet)
    if against.any() and not cash_flows:
        line = int(np.argmax(against))
        raise BadInput(f'{sheet.place(line)} is negative, but marked "{texts[line]}"; mend its sign or its side')
    return np.where(signs == 0, amounts, signs * np.abs(amounts)), column
