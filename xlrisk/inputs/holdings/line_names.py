"""A name for each trade: its Id, or else what it is."""

import math
from functools import lru_cache

import numpy as np

from ..cells.dates import spelled
from .contracts import Contracts
from .prices import currency_in_name
from .trade_sheet import each


@lru_cache(maxsize=16384)
def _ending(date: float) -> str:
    return f" {spelled(date)}" if date else ""


def _figure(value: float) -> str:
    return f"{value:.10g}"


def trade_names(contracts: Contracts) -> list[str]:
    """Such as ACME, EUR cash, ACME 105 call 2025-09-19, or USD 3.9% swap 2030-06-30."""
    sheet = contracts.sheet
    ids = sheet.words("id")
    if all(ids):
        return ids
    dates, years = contracts.maturities
    ends = each(_ending, np.nan_to_num(dates).tolist())
    strikes = each(_figure, np.nan_to_num(contracts.strikes).tolist())
    names = [
        f"{underlying} {strike} {kind}{end}"
        for underlying, strike, kind, end in zip(
            contracts.underlyings, strikes, contracts.kinds.names, ends, strict=True
        )
    ]
    for line in np.flatnonzero(~contracts.kinds.among("call", "put", "forward")).tolist():
        kind, underlying = contracts.kinds.names[line], contracts.underlyings[line]
        asset, currency = sheet.assets[line], contracts.currencies[line]
        if kind == "stock":
            names[line] = underlying
        elif kind == "cash":
            names[line] = f"{currency_in_name(sheet.names[line]) or currency} cash".lstrip()
        elif kind == "future":
            names[line] = f"{underlying} future{ends[line]}"
        elif any(map(str.isdigit, asset)):  # A code or a description, which tells it from its issuer's others.
            names[line] = asset
        else:
            end = ends[line] if math.isnan(years[line]) else f" {years[line]:g}Y"
            rate = _figure(100 * contracts.coupons[line])
            names[line] = f"{asset or underlying or currency} {rate}% {kind}{end}".lstrip()
    return [own or name for own, name in zip(ids, names, strict=True)]
