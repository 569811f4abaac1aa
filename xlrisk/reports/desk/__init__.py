"""The daily desk report. `xlrisk report` and two of the templates are this report, of different portfolios."""

from .daily_report import Report, build
from .desk_inputs import Desk

__all__ = ["Desk", "Report", "build"]
