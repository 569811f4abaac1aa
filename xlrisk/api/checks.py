"""A report on how the data and a position are read."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ..assembly.descriptions import descriptions
from ..assembly.exposure import Exposure, portfolio, read_columns_together, read_inputs
from ..assembly.priced import PricedBook
from ..engine.core.notes import Notes
from ..engine.core.results import Labelled, Rows
from ..inputs.base.decisions import Decision
from ..inputs.holdings.position import Position
from ..inputs.layout.columns import called
from ..inputs.market.moves import prices_in
from ..inputs.meaning import quality
from ..inputs.meaning.history import History
from ..inputs.meaning.missing import MOST_MISSING
from ..inputs.options.parsing import HOLDING, READING
from .calls import keeps_warnings, read_keywords

CHECK_OPTIONS = (*READING, "window", *HOLDING)
_MOST_LISTED = 3
_LONGEST_TEXT = 255  # Of a cell in a table that goes to Excel.


@dataclass(frozen=True)
class Finding:
    name: str
    value: Any
    detail: str


@dataclass(frozen=True, eq=False, repr=False)
class DataCheck(Labelled):
    """`check["Kind"]` is the value of the finding of that name. A date is a serial number if it was given as one."""

    findings: tuple[Finding, ...]

    def __getitem__(self, name: str) -> Any:
        return {finding.name: finding.value for finding in self.findings}[name]

    def table(self) -> Rows:
        return [["Name", "Value", "Detail"], *(list(astuple(finding)) for finding in self.findings)]


def _listed(places: list[str], most: int = _MOST_LISTED) -> str:
    text = "; ".join(places[:most]) + ("; ..." if len(places) > most else "")
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3]}..."


def _findings(history: History) -> Rows:
    stale, outliers, splits = [], [], []
    for j, name in enumerate(history.names):
        changes = history.changes[:, j]
        stale += [
            f"{name}: {length} periods from {history.when(first, j)}" for first, length in quality.stale_runs(changes)
        ]
        outliers += [f"{name}: {changes[i]:.3g} at {history.when(i, j)}" for i in quality.outliers(changes)]
        if history.prices is not None:
            splits += [f"{name}: {history.when(i, j)}" for i in quality.likely_splits(history.prices[:, j])]
    return [
        [name, len(found), _listed(found)]
        for name, found in (("Stale runs", stale), ("Outliers", outliers), ("Likely splits", splits))
    ]


def _said(decisions: list[Decision], *subjects: str) -> list[str]:
    return list(dict.fromkeys(decision.text for decision in decisions if decision.subject in subjects))


def _layout_rows(history: History, named: bool, of_trades: bool) -> Rows:
    table = history.table
    decisions = [*table.decisions, *(() if named else table.each.decisions), *history.decisions]
    sources = [f"{table.names[j]}: {called(table.body, table.series[j].position)}" for j in history.columns]
    unused = [name for j, name in enumerate(table.names) if j not in history.columns]
    left_out, noticed = _said(decisions, "Left out"), _said(decisions, "Calendar", "Quality")
    units = (
        {1.0: "decimal", 0.01: "percent"}.get(history.unit, "bp")
        if history.form != "pnl" or history.unit != 1
        else "money"
    )
    if history.form == "diff":
        units = "by each header" if of_trades else "differences"
    dates = _said(decisions, "Dates")
    return [
        ["Dates from", dates[0].partition(", as ")[0] if table.dated else "none", _listed(dates)],
        ["Values from", len(sources), _listed([*_said(decisions, "Prices"), *sources], 12)],
        ["Columns not used", len(unused), _listed(unused, 12)],
        ["Left out", len(left_out), _listed(left_out)],
        ["Units", units, _listed(_said(decisions, "Units"))],
        ["Signs of spoilt data", len(noticed), _listed(noticed)],
    ]


def _position_rows(exposure: Exposure, held: Position) -> Rows:
    values, decisions = exposure.values, list(held.decisions)
    measure = "shares, at their last prices" if exposure.shares else "money"
    if exposure.priced is not None:
        measure = f"trades, valued in {exposure.priced.base or 'their own currency'}"
    lines = [
        f"{exposure.book.names[asset]} {value:,.6g}"
        if abs(value) < 1000
        else f"{exposure.book.names[asset]} {value:,.0f}"
        for asset, value in zip(exposure.lines.assets, values.tolist(), strict=True)
    ]
    left_out = _said(decisions, "Left out")
    return [
        ["Position column", held.column or "as given", _listed([measure, *_said(decisions, "Position")])],
        ["Position lines", len(values), _listed(lines, 8)],
        ["Position gross", float(np.abs(values).sum()), "longs plus shorts"],
        ["Position net", float(values.sum()), "longs less shorts"],
        ["Position rows left out", len(left_out), _listed(left_out)],
    ]


def _trade_rows(priced: PricedBook) -> Rows:
    rows: Rows = [["Base currency", priced.base or "none", _listed(_said(list(priced.decisions), "Market"))]]
    for number, (value, text) in enumerate(zip(priced.values.tolist(), descriptions(priced), strict=True), 1):
        rows.append([f"Trade {number}", value, _listed([text])])
    return rows


@keeps_warnings
def data_check(data: Any, position: Any = None, **options: Any) -> DataCheck:
    """How the data and a position are read, and any signs that they are spoilt.

    Parameters
    ----------
    data : Several columns are read as a portfolio is, on the rows that all of them have.
    position : With one, only what it holds is read, and the last findings describe it, and each trade.
    **options : The options of reading, such as `kind` and `column`.

    Returns
    -------
    The kind, the columns and rows used and left out, stale runs, outliers and likely splits.
    """
    read = read_keywords(options, CHECK_OPTIONS)
    lenient = {"missing": "skip"} | read
    with Notes("") as heard:
        table, held = read_inputs(data, position, read)
        exposure = None if held is None else portfolio(table, held, lenient, equal=True)
        history = read_columns_together(table, lenient) if exposure is None else exposure.history
    priced = None if exposure is None else exposure.priced
    stamps, count = history.stamps(), len(history.changes)
    used = count + (history.prices is not None)
    first = stamps[0] if history.opening_date is None else table.date_cell(history.opening_date)
    source = "or P&L; inferred" if history.kind == "noise" else "inferred"
    if "kind" in read:
        source = "as given"
    form = history.form if priced is None else "log and absolute"
    crowded = history.skipped > MOST_MISSING * (used + history.skipped)
    rows: Rows = [
        [
            "Kind",
            history.kind.replace("noise", "returns"),
            source + (f"; {form} changes" if history.prices is not None else ""),
        ],
        ["Order", table.order, "by date" if history.dates is not None else "there are no dates"],
        ["Columns", len(history.names), _listed(list(history.names))],
        ["Rows used", used, ""],
        ["Rows skipped", history.skipped, "over 20%: other functions may need missing=skip" * crowded],
        ["Observations", count, ""],
        ["First date", first if history.dates is not None else "", ""],
        ["Last date", stamps[-1] if history.dates is not None else "", ""],
        *_findings(history if priced is None else prices_in(history, priced.market)),
        ["Warnings", len(heard), _listed(heard)],
        *_layout_rows(history, held is not None and held.names is not None, priced is not None),
        *([] if exposure is None or held is None else _position_rows(exposure, held)),
        *([] if priced is None else _trade_rows(priced)),
    ]
    return DataCheck(tuple(Finding(*row) for row in rows))
