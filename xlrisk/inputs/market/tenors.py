"""The tenors that a curve lacks: on some days, for years, or because their headers do not join it."""

from typing import NamedTuple

import numpy as np

from ...engine.core.arrays import Flags, Floats
from ...engine.market.curves import filled_in
from ..base.decisions import Decision, Unclear, doubt, listed
from ..base.units import UNITS
from .factors import Factors

LONGEST_GAP = 20  # In rows. A tenor that is blank for longer is not being published.


class Filled(NamedTuple):
    """A curve whose `rates` are whole on each day that has any. Those that are `lacking` still count as missing."""

    rates: Floats
    lacking: Flags


def beyond_the_ends(blank: Flags) -> Flags:
    """Return the blanks with no tenor before them, or none after."""
    before = np.logical_and.accumulate(blank, axis=1)
    after = np.logical_and.accumulate(blank[:, ::-1], axis=1)
    return np.asarray(before | after[:, ::-1])


def _unpublished(blank: Flags) -> Flags:
    """Return where one tenor has not begun, or has stopped for long."""
    runs = np.cumsum(~blank)
    return np.asarray(blank & ((runs == 0) | (np.bincount(runs, blank)[runs] > LONGEST_GAP)))


def _bridged(tenors: Floats, rates: Floats, unpublished: Flags, sound: Flags) -> Floats:
    """An unpublished tenor keeps its distance from the others, so that its start or its stop is no shock.

    Across a gap, the distance goes evenly from the last that was seen to the next. Only `sound` days show it.
    """
    rates = rates.copy()
    days = np.arange(len(rates))
    counts = unpublished.sum(axis=0)
    guides = counts == counts.min()
    for j in np.argsort(counts, kind="stable").tolist():
        if guides[j]:
            continue
        weights = [np.interp(tenors[j], tenors[guides], one_guide) for one_guide in np.eye(guides.sum())]
        guide = filled_in(tenors[guides], rates[:, guides]) @ weights
        distances = rates[:, j] - guide
        seen = sound & ~np.isnan(distances)
        if seen.any():
            rates[:, j] = np.where(unpublished[:, j], guide + np.interp(days, days[seen], distances[seen]), rates[:, j])
            guides[j] = True
    return rates


def filled_curve(tenors: Floats, rates: Floats) -> Filled:
    """A brief blank is interpolated, unless it is at an end of the curve, where it leaves its day incomplete."""
    whole = rates.copy()
    lacking = np.zeros(rates.shape, bool)
    days = ~np.isnan(rates).all(axis=1)
    blank = np.isnan(rates[days])
    if blank.any():
        unpublished = np.column_stack([_unpublished(column) for column in blank.T])
        lacking[days] = beyond_the_ends(blank) & ~unpublished
        whole[days] = filled_in(tenors, _bridged(tenors, rates[days], unpublished, lacking[days].sum(axis=1) == 0))
    return Filled(whole, lacking)


def stray_tenors(factors: Factors) -> list[Decision]:
    """Return doubts about columns that would add a tenor to a curve in use. Refuse those that name its currency."""
    decisions = []
    used = {factor.column.index for factor in factors.factors}
    for curve in factors.curve_names:
        points = factors.headers.curves[curve]
        strays = [stray for stray in factors.headers.strays if stray.years not in points and stray.index not in used]
        of_this_curve = [stray for stray in strays if stray.curve and curve.answers_to(stray.curve)]
        if of_this_curve:
            names = listed([factors.table.names[stray.index] for stray in of_this_curve], 3)
            in_percent = all(column.unit == UNITS["percent"] for column in points.values())
            problem = f"neither zero nor par is said of {names}; head such columns as the rest of {curve}, or drop them"
            raise Unclear(problem, [f"curve={curve} %" if in_percent else f"curve={curve}"])
        bare = [factors.table.names[stray.index] for stray in strays if stray.curve is None]
        if bare:
            text = f"{curve} is read without {listed(bare, 3)}; head each point of it with {curve} and its tenor"
            decisions.append(doubt("Market", text))
    return decisions
