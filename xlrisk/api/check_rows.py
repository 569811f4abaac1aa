"""The rows of DATA_CHECK that describe a history and a portfolio. Workbooks rely on their names and their places."""

from collections.abc import Sequence

import numpy as np

from ..assembly.exposure import Exposure
from ..assembly.factor_sources import Description
from ..engine.core.results import Rows
from ..engine.portfolio.conventions import Conventions
from ..inputs.base.decisions import Decision
from ..inputs.holdings.result import Holdings
from ..inputs.layout.columns import called
from ..inputs.meaning import quality
from ..inputs.meaning.history import History
from ..inputs.meaning.missing import MOST_MISSING
from ..inputs.meaning.spoilt_data import likely_splits

_MOST_LISTED = 3
_MOST_LINES_LISTED = 8
_MOST_COLUMNS_LISTED = 12
_HORIZONS = {
    "loss": "one period's loss is carried over the horizon, by the method's rule",
    "shocks": "each shock is carried over the horizon, and then priced",
}
LONGEST_TEXT = 255  # Of a cell in a table that goes to Excel.


def first_few(places: Sequence[str], most: int = _MOST_LISTED) -> str:
    """Return the first few, in no more letters than a cell holds."""
    text = "; ".join(places[:most]) + ("; ..." if len(places) > most else "")
    return shortened(text, LONGEST_TEXT)


def shortened(text: str, most: int) -> str:
    """Return the text in at most so many letters. It is cut between words, unless that would lose half of it."""
    if len(text) <= most:
        return text
    whole_words = text[: most - 3].rpartition(" ")[0]
    return f"{whole_words} ..." if 2 * len(whole_words) > most else f"{text[: most - 3]}..."


def quality_rows(history: History) -> Rows:
    stale = []
    outliers = []
    splits = []
    for j, name in enumerate(history.names):
        changes = history.changes[:, j]
        for first, length in quality.stale_runs(changes):
            stale.append(f"{name}: {length} periods from {history.when(first, j)}")
        outliers += [f"{name}: {changes[i]:.3g} at {history.when(i, j)}" for i in quality.outliers(changes)]
        splits += [f"{name}: {history.when(i, j)}" for i in likely_splits(history, j)]
    signs = {"Stale runs": stale, "Outliers": outliers, "Likely splits": splits}
    return [[name, len(places), first_few(places)] for name, places in signs.items()]


def _texts(decisions: Sequence[Decision], *subjects: str) -> list[str]:
    return list(dict.fromkeys(decision.text for decision in decisions if decision.subject in subjects))


def _units(history: History, description: Description) -> str:
    if history.form == "diff":
        return description.units_of_differences
    if history.form == "pnl" and history.unit == 1:
        return "money"
    return {1.0: "decimal", 0.01: "percent"}.get(history.unit, "bp")


def skips_too_many(history: History) -> bool:
    """Return whether so many rows are skipped that a figure would need `missing=skip`."""
    used = len(history.changes) + (history.prices is not None)
    return history.skipped > MOST_MISSING * (used + history.skipped)


def history_rows(history: History, description: Description, kind_is_given: bool) -> Rows:
    table = history.table
    stamps = history.stamps()
    count = len(history.changes)
    used = count + (history.prices is not None)

    source = "inferred"
    if kind_is_given:
        source = "as given"
    elif history.kind == "noise":
        source = "or P&L; inferred"
    if history.prices is not None:
        source += f"; {description.changes} changes"

    of_skipped = "over 20%: other functions may need missing=skip" if skips_too_many(history) else ""
    is_dated = history.dates is not None
    first = stamps[0] if history.opening_date is None else table.date_cell(history.opening_date)
    return [
        ["Kind", history.kind.replace("noise", "returns"), source],
        ["Order", table.order, "by date" if is_dated else "there are no dates"],
        ["Columns", len(history.names), first_few(list(history.names))],
        ["Rows used", used, ""],
        ["Rows skipped", history.skipped, of_skipped],
        ["Observations", count, ""],
        ["First date", first if is_dated else "", ""],
        ["Last date", stamps[-1] if is_dated else "", ""],
    ]


def layout_rows(history: History, description: Description, assets_are_named: bool) -> Rows:
    table = history.table
    of_choice = () if assets_are_named else table.each.decisions
    decisions = [*table.decisions, *of_choice, *history.decisions]
    sources = [f"{table.names[j]}: {called(table.body, table.series[j].position)}" for j in history.columns]
    unused = [name for j, name in enumerate(table.names) if j not in history.columns]
    left_out = _texts(decisions, "Left out")
    noticed = _texts(decisions, "Calendar", "Quality")
    dates = _texts(decisions, "Dates")
    return [
        ["Dates from", dates[0].partition(", as ")[0] if table.dated else "none", first_few(dates)],
        ["Values from", len(sources), first_few([*_texts(decisions, "Prices"), *sources], _MOST_COLUMNS_LISTED)],
        ["Columns not used", len(unused), first_few(unused, _MOST_COLUMNS_LISTED)],
        ["Left out", len(left_out), first_few(left_out)],
        ["Units", _units(history, description), first_few(_texts(decisions, "Units"))],
        ["Signs of spoilt data", len(noticed), first_few(noticed)],
    ]


def _line(name: str, value: float) -> str:
    return f"{name} {value:,.6g}" if abs(value) < 1000 else f"{name} {value:,.0f}"


def position_rows(exposure: Exposure, held: Holdings, description: Description) -> Rows:
    values = exposure.values
    names = [exposure.book.names[asset] for asset in exposure.lines.assets]
    lines = list(map(_line, names, values.tolist()))
    left_out = _texts(held.decisions, "Left out")
    of_amounts = [description.amounts, *_texts(held.decisions, "Position")]
    return [
        ["Position column", held.column or "as given", first_few(of_amounts)],
        ["Position lines", len(values), first_few(lines, _MOST_LINES_LISTED)],
        ["Position gross", float(np.abs(values).sum()), "longs plus shorts"],
        ["Position net", float(values.sum()), "longs less shorts"],
        ["Position rows left out", len(left_out), first_few(left_out)],
        *([name, value, first_few(remarks)] for name, value, remarks in description.details),
    ]


def convention_rows(conventions: Conventions) -> Rows:
    """The filter and the marginals that are not named are the methods' own defaults."""
    return [
        ["Conventions", conventions.name, "they are in the rows below"],
        ["Horizon goes to", conventions.horizon_goes_to, _HORIZONS[conventions.horizon_goes_to]],
        ["Unshocked prices", conventions.unshocked, "in a stress, unless unshocked= says otherwise"],
        ["Filter by", conventions.filter_by or "total", "in fhs, unless filter_by= says otherwise"],
        ["Marginals", conventions.marginals or "t", "in a copula, unless others are given"],
        ["Marginal risk per", conventions.marginal_per, "in RISK_CONTRIB"],
    ]
