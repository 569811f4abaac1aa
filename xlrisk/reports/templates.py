"""The workbooks that ship with xlrisk."""

from importlib import import_module
from pathlib import Path

# File name, without its ending: the module that builds it, and its label on the ribbon.
TEMPLATES = {
    "demo": ("demo.demo_workbook", "Demo"),
    "desk_report": ("desk.daily_report", "Daily desk report"),
    "book_report": ("desk.book_template", "Book of trades"),
    "backtest": ("backtest.backtest_template", "Backtest and validation"),
    "tail_study": ("tail_study.tail_template", "Tail study"),
    "correlation": ("correlation.correlation_template", "Correlation workbench"),
    "self_test": ("self_test.self_test_workbook", "Self-test"),
}
# The desk report's figures with no formula, for a reader who has no add-in. The ribbon does not offer it.
REPORT_OF_VALUES = "desk_report_values"
WORKBOOKS = (*TEMPLATES, REPORT_OF_VALUES)


def build(name: str) -> bytes:
    """The file of one of the WORKBOOKS."""
    if name == REPORT_OF_VALUES:
        from .desk.daily_report import sample_of_values

        return sample_of_values()
    content: bytes = import_module(f"{__package__}.{TEMPLATES[name][0]}").template()
    return content


def folder() -> Path:
    """Inside the installed package, or at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "workbooks" if (package / "workbooks").is_dir() else package.parent / "workbooks"
