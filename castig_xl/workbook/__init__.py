"""Workbooks that hold the whole hand calculation as ordinary formulas, and need no add-in."""

from castig_xl.workbook.book import live_workbook

__all__ = ["live_workbook"]
