"""The tutorial's sheets and formulas, as a reader would type them."""

import csv
import datetime
import re

import xlrisk
from tests.support import ROOT

FOLDER = ROOT / "docs" / "tutorial"


def _typed(text):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return datetime.datetime.fromisoformat(text)
    return float(text) if re.fullmatch(r"-?[\d.]+", text) else text or None


def sheets():
    files = {
        name: (FOLDER / f"{name.lower()}.csv").read_text().splitlines() for name in ("Market", "Positions", "Trades")
    }
    return {name: [list(map(_typed, row)) for row in csv.reader(lines)] for name, lines in files.items()}


def evaluate(formula, book):
    """The result of ROLLING_VAR becomes the sheet Rolling. Columns with no sheet are the market's."""

    def argument(text):
        if found := re.fullmatch(r"(?:(\w+)!)?([A-Z]):([A-Z])", text):
            return [row[ord(found[2]) - 65 : ord(found[3]) - 64] for row in book[found[1] or "Market"]]
        if text.endswith("!A1#"):
            return book[text.removesuffix("!A1#")]
        if text.startswith("{"):
            return [list(map(float, row.split(","))) for row in text[1:-1].split(";")]
        return text[1:-1] if text.startswith('"') else float(text) if text else None

    name, arguments = re.fullmatch(r"=(\w+)\((.*)\)", formula).groups()
    result = xlrisk.evaluate(name, *map(argument, arguments.split(", ")))
    assert not result.warnings, formula
    if name == "ROLLING_VAR":
        book["Rolling"] = result.value
    return result.value
