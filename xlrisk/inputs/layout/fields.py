"""One asset's fields, such as Open, Close and Volume: known by their headers, or else by their shape."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations, product

import numpy as np

from ...engine.core.arrays import Floats
from ..lexicon.words import vocabulary, without_currency, words_of

# What may be measured, best first.
_PRICES = {
    "adjusted": vocabulary(
        r"adj(usted)? (close|closing|price|last)( price)?|adjusted|(close|price) adj\w*|tot return index.*",
        r"(bereinigter|adj) schluss(kurs)?|cierre ajustado|cloture ajustee|fechamento ajustado|chiusura aggiustata",
        r"調整後終値|调整后收盘价|后复权收盘价|복권종가|수정 종가|复权单位净值|累计净值",
    ),
    "close": vocabulary(
        r"(px |official |last )?clos(e|ing)( price| prices| value| last| index value| level)?|px last|price close",
        r"schluss(kurs|preis|stand)?|(cours de )?cloture|(precio de )?cierre|(preco de )?fechamento"
        r"|chiusura|slot(koers)?",
        r"zamkniecie|kurs zamkniecia|kapanis( fiyati)?|stangning(skurs)?|slutkurs|sluttkurs|lukkekurs|penutupan",
        r"(цена )?закрыти[ея]|収盤|終値|收盘价?|收盤價?|收市价?|收市價?|종가|cls pric|gia dong cua|dong cua",
    ),
    "settlement": vocabulary(r"(px )?settle(ment)?( price)?|settl price|结算价|清算値"),
    "last": vocabulary(
        r"last( traded| trade)?( price)?|ltp|zuletzt|letzter( kurs| preis)?|dernier( cours)?|ultim[oa]|laatste?",
        r"ostatnio|senaste|sidste|siste|simdi|son|terakhir|lan cuoi|最新价|现价|현재가",
    ),
    "price": vocabulary(
        r"(unit |share |index )?price|obs value|kurs|cours|koers|precio|preco|prezzo|cotacao|цена|价格|価格|基準価額",
        r"单位净值|nav per share|net asset value|index (value|level)",
    ),
    "value": vocabulary(r"nav|value|valor|wert|(px )?mid( price)?"),
    "return": vocabulary(r"(daily |log |simple |total )?returns?|ret"),
    "unadjusted": vocabulary(r"prc|retx"),
}
_OTHERS = {
    "open": (
        r"open(ing)?|eroffn(ung)?(skurs)?|erster|ouv(erture)?|abertura|apertura|otwarcie|acilis|откр(ытие)?"
        r"|始値|开盘价?|開盤價?|시가"
    ),
    "high": (
        r"high(est)?|hoch|tages hoch|(plus )?haut|maxim[oa]|massimo|max|najwyzszy|yuksek|hoog|макс(имум)?"
        r"|高値|最高价?|最高價|고가"
    ),
    "low": (
        r"low(est)?|tief|tages tief|(plus )?bas|minim[oa]|min|najnizszy|dusuk|laag|мин(имум)?|安値|最低价?"
        r"|最低價|저가"
    ),
    "bid": r"bid|geld",
    "ask": r"ask|offer|brief",
    "previous": r"(prev(ious)?|pre|prior|yesterday s) clos(e|ing)|前收盘价?|昨收|vwap|wap|average|weighted",
    "average": r"(sma|ema|ma|wma|smavg|moving average) ?\d*( on .*)?|\d+ day (sma|ema|ma|moving average)",
    "size": r"market cap(italization)?|mkt cap|cap|shares outstanding|shrout|total net assets|aum|总市值|流通市值",
    "volume": (
        r"(total |tick |real |quote |base )?vol(ume)?( from| to)?|total volumes|turnover|trades|no of (trades|shares)"
        r"|(total )?traded (quantity|value)|shares traded|volumen|umsatz|stucke|wolumen|hacim|объем|出来高|売買高"
        r"|成交[量额額]|成交股數|成交金額|거래량|open int(erest)?|oi"
    ),
    "change": (
        r"(% |pct |net |percent )?(change|chg|var|variation|variacao|variazione)( %| percent| pct)?|изм %"
        r"|涨跌[幅额]|漲跌價差|前日比|등락률"
    ),
    "action": r"(ex )?dividends?( amount)?|div cash|(stock )?splits?( coefficient| ratio| factor)?|capital gains",
}  # fmt: skip
_OTHER_PATTERNS = {
    name: vocabulary(rf"(adj(usted)? |px |price |day |daily )?({words})( price| prices)?")
    for name, words in _OTHERS.items()
}
RANKS = {name: rank for rank, name in enumerate(_PRICES)}
# These could hardly be an asset's name, as NAV, LOW or OPEN can.
SURE_PRICES = ("adjusted", "close", "settlement", "last", "price")
NOT_LEVELS = ("volume", "change", "action", "return")
_QUALIFIERS = ("bid", "ask", "mid", "raw", "unadjusted", "unadj", "daily")
_SEPARATOR = re.compile(r"[ _.:|/()\[\]',-]+")


@dataclass(frozen=True)
class Field:
    """`owner` is the asset in a header such as "AAPL Close", and is empty for a bare "Close"."""

    name: str
    owner: str = ""

    @property
    def is_price(self) -> bool:
        return self.name in RANKS


def _field_named(header: str) -> str | None:
    words = without_currency(re.sub(r"^\d[a-z]? ", "", words_of(header)))  # Alpha Vantage numbers its fields.
    return next((name for name, pattern in (_PRICES | _OTHER_PATTERNS).items() if pattern.fullmatch(words)), None)


@lru_cache(maxsize=8192)
def field_of(header: str) -> Field | None:
    """The field that a header names, alone or with its asset before or after it."""
    if len(header) > 80:
        return None
    if name := _field_named(header):
        return Field(name)
    cuts = list(_SEPARATOR.finditer(header))
    splits = [(header[: cut.start()], header[cut.end() :]) for cut in cuts]
    splits += [(header[cut.end() :], header[: cut.start()]) for cut in reversed(cuts)]
    for owner, rest in splits:
        owner = owner.strip(" ()[]',")
        if owner and (name := _field_named(rest)):
            return Field(name, "" if owner.casefold() in _QUALIFIERS else owner)
    return None


@lru_cache(maxsize=8192)
def price_splits(header: str) -> tuple[tuple[str, str], ...]:
    """Each way to cut a header into an asset and a price. BTC-USD Close is of BTC-USD, and of BTC in dollars."""
    if field_of(header) is None:
        return ()
    splits = [(header[: cut.start()], header[cut.end() :]) for cut in _SEPARATOR.finditer(header)]
    return tuple((asset, rest) for asset, rest in splits if asset and _field_named(rest) in RANKS)


@lru_cache(maxsize=8192)
def assets_named(header: str, shared_endings: frozenset[str] = frozenset()) -> tuple[str, ...]:
    """The names that a header may give a price for.

    NOK Close alone is a close in kroner. It is Nokia's where other assets' headers end as it does.
    """
    field = field_of(header)
    if field is None:
        return ()
    splits = price_splits(header)
    if field.is_price and not field.owner:
        return tuple(asset for asset, rest in splits if rest in shared_endings and asset.isupper() and asset != "USD")
    owners = [field.owner] if field.is_price else []
    return tuple(dict.fromkeys([*owners, *(asset for asset, _ in splits)]))


def close_by_shape(values: Floats) -> tuple[int, tuple[int, ...]] | None:
    """Of columns in time order: the close, and all four columns, if they are an open, a high, a low and a close.

    Four assets may well keep high ≥ open, close ≥ low. But their middle two do not keep crossing, and one of those
    does not begin each row where the other ended the row before.
    """
    values = values[(values > 0).sum(axis=1) >= 4]
    if len(values) < 10:
        return None
    above = (values[:, :, None] >= values[:, None, :]).mean(axis=0) >= 0.95
    with np.errstate(all="ignore"):
        logs = np.log(values)
    sides = np.sign(logs[:, :, None] - logs[:, None, :])
    crossing, fits = (sides[1:] * sides[:-1] < 0).mean(axis=0) >= 0.15, []
    for first, second in np.argwhere(np.triu(crossing)).tolist():
        forward, backward = (np.nanmean(np.abs(logs[1:, a] - logs[:-1, b])) for a, b in permutations((first, second)))
        if not min(forward, backward) < 0.85 * max(forward, backward):
            continue
        highs, lows = (np.flatnonzero(own[first] & own[second]).tolist() for own in (above.T, above))
        for high, low in product(highs, lows):
            four, usual = {high, low, first, second}, np.nanmean(np.abs(np.diff(logs[:, second])))
            if len(four) == 4 and np.nanmedian(logs[:, high] - logs[:, low]) < 6 * usual:
                fits.append((min(forward, backward), second if forward < backward else first, tuple(sorted(four))))
    # A mid price fits too, but the next open lies nearer to the close.
    return min(fits)[1:] if fits else None
