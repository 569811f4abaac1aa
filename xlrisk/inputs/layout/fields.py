"""One asset's fields, such as Open, Close and Volume: known by their headers, or else by their shape."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ...engine.core.arrays import Floats
from ..lexicon.field_words import FIELD_QUALIFIERS, FIELDS, PRICE_FIELDS
from ..lexicon.words import without_currency, words_of

RANKS = {name: rank for rank, name in enumerate(PRICE_FIELDS)}
# These could hardly be an asset's name, as NAV, LOW or OPEN can.
SURE_PRICES = ("adjusted", "close", "settlement", "last", "price")
NOT_LEVELS = ("volume", "change", "action", "return")
_SEPARATOR = re.compile(r"[ _.:|/()\[\]',-]+")
_LONGEST_HEADER = 80  # A longer one is a description.
_FEWEST_BARS = 10  # Rows of an open, a high, a low and a close, to know them by their shape.
_NEARLY_ALWAYS = 0.95  # The share of rows in which a high is the highest. Real files have slips.
_LEAST_CROSSING = 0.15  # The share of rows in which the open and the close change places.
_NEARER = 0.85  # An open lies so much nearer to the last close than a close does to the last open.
_WIDEST_BAR = 6  # From low to high, in usual moves.


@dataclass(frozen=True)
class Field:
    """A field that a header names. `owner` is the asset in "AAPL Close", and is empty for a bare "Close"."""

    name: str
    owner: str = ""

    @property
    def is_price(self) -> bool:
        return self.name in RANKS


def _field_named(header: str) -> str | None:
    words = without_currency(re.sub(r"^\d[a-z]? ", "", words_of(header)))  # Alpha Vantage numbers its fields.
    return FIELDS.of(words) or None


@lru_cache(maxsize=8192)
def field_of(header: str) -> Field | None:
    """Return the field that a header names, alone or with its asset before or after it."""
    if len(header) > _LONGEST_HEADER:
        return None
    if name := _field_named(header):
        return Field(name)
    cuts = list(_SEPARATOR.finditer(header))
    splits = [(header[: cut.start()], header[cut.end() :]) for cut in cuts]
    splits += [(header[cut.end() :], header[: cut.start()]) for cut in reversed(cuts)]
    for owner, rest in splits:
        owner = owner.strip(" ()[]',")
        if owner and (name := _field_named(rest)):
            return Field(name, "" if owner.casefold() in FIELD_QUALIFIERS else owner)
    return None


@lru_cache(maxsize=8192)
def price_splits(header: str) -> tuple[tuple[str, str], ...]:
    """Return each way to cut a header into an asset and a price. BTC-USD Close is of BTC-USD, and of BTC in dollars."""
    if field_of(header) is None:
        return ()
    splits = [(header[: cut.start()], header[cut.end() :]) for cut in _SEPARATOR.finditer(header)]
    return tuple((asset, rest) for asset, rest in splits if asset and _field_named(rest) in RANKS)


@lru_cache(maxsize=8192)
def assets_named(header: str, shared_endings: frozenset[str] = frozenset()) -> tuple[str, ...]:
    """Return the names that a header may give a price for.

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


class Bar(NamedTuple):
    """Four columns that fit as open, high, low and close. `gap` is the mean distance from a close to the next open."""

    gap: float
    close: int
    columns: tuple[int, ...]


@np.errstate(all="ignore")  # A volume of 0 has no log.
def close_by_shape(values: Floats) -> Bar | None:
    """Return the open, high, low and close among columns in time order, if they have the shape of those.

    Four assets may well keep high ≥ open, close ≥ low. But their middle two do not keep crossing, and one of those
    does not begin each row where the other ended the row before.
    """
    values = values[(values > 0).sum(axis=1) >= 4]
    in_order = np.sort(values, axis=1)
    is_traded = ~((in_order[:, 3:] == in_order[:, :-3]) & (in_order[:, 3:] > 0)).any(axis=1)  # A flat bar has no shape.
    if np.count_nonzero(is_traded) < _FEWEST_BARS:
        return None
    traded = values[is_traded]
    above = (traded[:, :, None] >= traded[:, None, :]).mean(axis=0) >= _NEARLY_ALWAYS
    if np.count_nonzero(above) - above.trace() < 4:  # A high is above both of the middle two, and they above a low.
        return None
    logs = np.log(values)
    sides = np.sign(logs[is_traded, :, None] - logs[is_traded, None, :])
    crossing = (sides[1:] * sides[:-1] < 0).mean(axis=0) >= _LEAST_CROSSING
    bars = []
    for first, second in np.argwhere(np.triu(crossing)).tolist():
        highs = set((above[:, first] & above[:, second]).nonzero()[0].tolist()) - {first, second}
        lows = set((above[first] & above[second]).nonzero()[0].tolist()) - {first, second}
        if not (highs and lows):
            continue
        gap_if_first_opens = np.nanmean(np.abs(logs[1:, first] - logs[:-1, second])[is_traded[1:]])
        gap_if_second_opens = np.nanmean(np.abs(logs[1:, second] - logs[:-1, first])[is_traded[1:]])
        gap = min(gap_if_first_opens, gap_if_second_opens)
        if not gap < _NEARER * max(gap_if_first_opens, gap_if_second_opens):
            continue
        close = second if gap_if_first_opens < gap_if_second_opens else first
        for high, low in product(highs, lows):
            four = {high, low, first, second}
            usual_move = np.nanmean(np.abs(np.diff(logs[:, second])))
            if len(four) == 4 and np.nanmedian(logs[:, high] - logs[:, low]) < _WIDEST_BAR * usual_move:
                bars.append(Bar(gap, close, tuple(sorted(four))))
    # A mid price fits too, but the next open lies nearer to the close.
    return min(bars, default=None)
