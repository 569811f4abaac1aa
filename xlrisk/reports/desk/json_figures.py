"""The desk report's figures, as `xlrisk report --json` prints them."""

import datetime
from typing import Any

from ...api.limit_status import limit_use
from ...inputs.cells.grid import label
from ...udfs.registry import NotAvailable, Outcome
from .contents import Has
from .daily_report import Report
from .desk_inputs import Desk

# The key of each table that only some reports have.
_OPTIONAL_TABLES = {"Values": "values", "Factors": "factors"}
# A table that fails whenever another does is not named as well.
_FAILS_WITH = {
    "Tests": "Backtest",
    "Largest contributions": "Contributions",
    "Books": "Contributions",
    "Largest factors": "Factors",
}


def _json_value(cell: Any) -> Any:
    if cell == "" or isinstance(cell, NotAvailable):
        return None
    if isinstance(cell, datetime.date):
        return label(cell)
    return cell


def _records(table: Outcome) -> list[dict[str, Any]] | None:
    if table.error is not None:
        return None
    header, *rows = table.value
    keys = [name.lower().replace(" ", "_") for name in header]
    return [{key: _json_value(cell) for key, cell in zip(keys, row, strict=True) if key} for row in rows]


def _stress(table: Outcome) -> list[dict[str, Any]] | None:
    if table.error is not None:
        return None
    return [{"scenario": name, "pnl": _json_value(pnl)} for name, pnl, *_ in table.value[1:]]


def _backtest(table: Outcome) -> dict[str, Any] | None:
    if table.error is not None:
        return None
    rows = table.value[1:]
    return {name: {"value": _json_value(value), "p_value": _json_value(p_value)} for name, value, p_value, *_ in rows}


def _position(desk: Desk, data_check: dict[str, Any]) -> dict[str, Any]:
    # Only a table of terms is on its sheet under the user's own headers.
    column = data_check.get("Position column") if Has.TERMS in desk.has else desk.amounts_from
    lines = data_check.get("Position lines")
    return {
        "column": column or None,
        "lines": None if lines is None else int(lines),
        "gross": data_check.get("Position gross"),
        "net": data_check.get("Position net"),
    }


def _errors(outcomes: dict[str, Outcome]) -> dict[str, str]:
    reasons = {name: outcome.why for name, outcome in outcomes.items() if outcome.error is not None}
    return {name: reason for name, reason in reasons.items() if _FAILS_WITH.get(name) not in reasons}


def figures(desk: Desk, report: Report, warnings: list[str]) -> dict[str, Any]:
    """Return the figures by their keys. One that does not exist is None, and `errors` says why a whole table is."""
    outcomes = report.outcomes
    _, var, es, method_note = map(_json_value, outcomes["Headline"].value[1])
    data_check: dict[str, Any] = {}
    for name, value, *_ in outcomes["Data check"].value or []:
        data_check.setdefault(name, value)  # As on the sheet, a later row of the same name is passed over.
    every_warning = list(warnings)
    if method_note:
        every_warning.append(method_note)
    by_key = {
        "as_of": report.as_of,
        "level": desk.level,
        "horizon": desk.horizon,
        "method": desk.method,
        "var": var,
        "es": es,
        "limit": desk.limit,
        "breach": limit_use(var, desk.limit).breach,
        "methods": _records(outcomes["Methods"]),
        "contributions": _records(outcomes["Contributions"]),
        "stress": _stress(outcomes["Stress"]),
        "backtest": _backtest(outcomes["Tests"]),
        "warnings": every_warning,
        "errors": _errors(outcomes),
        "position": _position(desk, data_check),
    }
    if Has.BASE_CURRENCY in desk.has:
        base = data_check.get("Base currency")
        by_key["base"] = None if base == "none" else base
    for name, key in _OPTIONAL_TABLES.items():
        if name in outcomes:
            by_key[key] = _records(outcomes[name])
    return by_key
