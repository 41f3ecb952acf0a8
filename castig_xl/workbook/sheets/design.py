"""The Design sheet: sensitivities, extremes, envelopes and sizing, as values."""

from collections.abc import Sequence

from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.checks.sheet import ChecksSheet
from castig_xl.working.table import Table


def design_page(tables: Sequence[Table], notes: Sequence[str], checks: ChecksSheet) -> Page:
    page = checks.values_page("Design", "for the design office")
    page.notes(notes)
    for table in tables:
        page.values(table)
    return page
