"""The report by its first import path, where it takes `Analysis.solution`. See `castig_xl.report_html`."""

from castig_xl.report.page import report_fragment, stylesheet
from castig_xl.report.page import report_page as report_html

__all__ = ["report_fragment", "report_html", "stylesheet"]
