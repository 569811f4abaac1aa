"""The workbooks that ship with xlrisk. A report is imported only when it is built, so this list loads quickly."""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple


class Shipped(NamedTuple):
    """A template: the function that builds it, as "module:function", and its label on the ribbon."""

    builder: str
    label: str


# By the name of its file, without the ending.
TEMPLATES = {
    "demo": Shipped("demo.demo_workbook:template", "Demo"),
    "desk_report": Shipped("desk.desk_templates:desk_template", "Daily desk report"),
    "book_report": Shipped("desk.desk_templates:book_template", "Book of trades"),
    "backtest": Shipped("backtest.backtest_template:template", "Backtest and validation"),
    "tail_study": Shipped("tail_study.tail_template:template", "Tail study"),
    "correlation": Shipped("correlation.correlation_template:template", "Correlation workbench"),
    "self_test": Shipped("self_test.self_test_workbook:template", "Self-test"),
}
# The desk report's figures with no formula, for a reader who has no add-in. The ribbon does not offer it.
REPORT_OF_VALUES = "desk_report_values"
_BUILDERS = {name: template.builder for name, template in TEMPLATES.items()}
_BUILDERS[REPORT_OF_VALUES] = "desk.desk_templates:sample_of_values"
WORKBOOKS = tuple(_BUILDERS)


def build(name: str) -> bytes:
    """Return the file of one of the WORKBOOKS."""
    module, _, function = _BUILDERS[name].partition(":")
    builder = getattr(import_module(f"{__package__}.{module}"), function)
    content: bytes = builder()
    return content


def folder() -> Path:
    """Return the folder of the built workbooks: inside the installed package, or at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    if (package / "workbooks").is_dir():
        return package / "workbooks"
    return package.parent / "workbooks"
