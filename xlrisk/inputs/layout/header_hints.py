"""What a header says of the numbers under it."""

import re
from functools import lru_cache

from ..lexicon.words import unaccented, vocabulary, words_of

_HINTS = {
    "pnl": r"p ?& ?l|pnl|p/l|profits?|gains?|gewinn",
    "losses": r"loss(es)?|verluste?|pertes?|perdidas?",
    "returns": r"returns?|ret|rets|logret|chg|changes?",
    "prices": r"prices?|close|closing|px|nav|last|index|level",
    "yields": r"yields?|yld|ytm|spreads?",
    "volume": r"volume",
}
_HINT_PATTERNS = {hint: re.compile(rf"(?<![a-z])({words})(?![a-z])") for hint, words in _HINTS.items()}
_GAIN = "(gain|profit|income|earning|surplus|win|result)s?"
_LOSS_FIRST = re.compile(rf"(?<![a-z(])loss(es)?\s*+(/|or|and|&)?\s*+(?P<bracket>\()?{_GAIN}")
# In accounts, what stands in brackets is negative.
_GAIN_IN_BRACKETS = re.compile(rf"\({_GAIN}\)\s*+(/|or|and|&)?\s*+loss")
_LOSS_SECOND = re.compile(rf"{_GAIN}\s*+(/|or|and|&)?\s*+\(?loss")
_PERCENT = re.compile(r"(?<![\d.])\s?%|(?<![a-z])(per ?cent(age)?|pct|prozent|pourcent\w*|porcent\w*)(?![a-z])")
_BASIS_POINTS = re.compile(r"(?<=[\s(_\[])(bps?|Bps|BPS)(?![A-Za-z])|[Bb]asis [Pp]oints?")
_CUMULATIVE = vocabulary(
    "cum|cumul|cumulative|cumulated|accumulated|running|ytd|mtd|qtd|ltd|itd|to date|since inception",
    "kumuliert\\w*|cumulee?s?|acumulad[oa]|累计|累計",
)
_RATE = vocabulary(
    "yields?|yld|ytm|t bills?|treasury bills?|libor|euribor|eonia|estr|ester|sonia|sofr|saron|tonar?|corra|effr",
    "(sti|ni|ci|wi|pri|hi|shi|ti|mi|ji|bu)bor|bbsw|ois|selic|cdi|fed funds?|federal funds|risk free|rf|refi",
    r"(interest|overnight|policy|bank|base|swap|repo|deposit|discount|lending|prime|mortgage|cash|par|zero|funding"
    r"|short term|long term|money market|treasury|coupon|inflation|unemployment)( \w+){0,3} rates?|constant maturity",
    r"dgs\d+(mo)?|gs\d+m?|dtb\d+\w*|tb\dms|dff|dfii\d+|t\d+y(\d+[ym]|ie|ff)|usgg\d+\w*|gdbr\d+|gukg\d+|us000\dm",
    r"tnx|tyx|fvx|irx|mortgage\d+us|irltlt\w+|ir3tib\w+|dprime|d?aaa yield|daaa|dbaa|iud\w{4}|sveny\d+",
    r"rif(sp|lg)\w+",
    r"per annum|percent per year|% p a|\w*zins(en|satz)?|umlaufs?rendite\w*|taux d interet"
    r"|tipo de interes|tasa de interes",
    r"taxa de juros|tasso di interesse|rente|ставка|利率|金利|利回り|国债收益率|금리",
)
_SPREAD = vocabulary(r"spreads?|oas|cds|cdx|itraxx|baml[ch]\d\w+")
_TENOR = re.compile(
    r"(?:(?:[a-z]{2,3}|bund|gilt|treasury) ?)?\d+(?: \d+)? ?(?:y|yrs?|years?|m|mo|months?|wk|weeks?|j"
    r"|ans?|年)(?: [a-z%]+)?"
)
_TRADED = vocabulary("funds?|etf|nav|futures?|total return|exchange rates?|fx|spdr|ishares|vanguard|invesco")
_MOST_RATE = 30  # In percent. A level above this under "10 Yr" or "High Yield" is a price.


@lru_cache(maxsize=8192)
def header_hint(header: str) -> str | None:
    """What a header says that its column holds, if it says one thing. "either" is for a Loss/Gain of unknown sign."""
    text = re.sub(r"(?<=[a-z])(?=Loss)", " ", unaccented(header)).lower()
    text = re.sub(r"stop[ _-]?loss", "", text)
    if _GAIN_IN_BRACKETS.search(text):
        return "losses"
    if _LOSS_SECOND.search(text):
        return "pnl"
    if loss_first := _LOSS_FIRST.search(text):
        return "losses" if loss_first["bracket"] else "either"
    hints = [hint for hint, pattern in _HINT_PATTERNS.items() if pattern.search(text)]
    if hints == ["returns"] and "log" in text:
        return "log_returns"
    return hints[0] if len(hints) == 1 or hints[:1] == ["pnl"] else None


@lru_cache(maxsize=8192)
def header_unit(header: str) -> str | None:
    """ "percent" or "bp", if the header says so. The 99% of "VaR 99%" is no unit."""
    if _BASIS_POINTS.search(header):
        return "bp"
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|\d\s%", " ", unaccented(header)).lower()
    return "percent" if _PERCENT.search(text) else None


@lru_cache(maxsize=8192)
def is_cumulative(header: str) -> bool:
    return _CUMULATIVE.search(words_of(header)) is not None


@lru_cache(maxsize=8192)
def _rate_words(name: str, notes: str) -> str | None:
    words, own = words_of(notes), words_of(name)
    if _TRADED.search(words.replace("fed funds", "").replace("federal funds", "")):
        return None
    if (_SPREAD.search(words) and name != "OAS") or header_unit(name) == "bp":
        return "spread"
    tenor = _TENOR.fullmatch(own) and not own.startswith("3m") and header_hint(name) != "prices"
    in_percent = header_unit(notes) == "percent" and not re.search("vol|vix|price % of", words)
    return "rate" if _RATE.search(words) or tenor or in_percent else None


def names_a_rate(name: str, notes: str, level: float) -> bool:
    """Whether a level of this size, under these headings, is a yield, a spread or an interest rate."""
    said = _rate_words(name, notes or name)
    return said == "spread" or (said == "rate" and level < _MOST_RATE)
