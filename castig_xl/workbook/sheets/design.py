"""The Design sheet: sensitivities, extremes, envelopes, influence lines and sizing, as values."""

from castig_xl.mechanics.solution import Solution
from castig_xl.office.overview import overview
from castig_xl.workbook.engine.pages import Chart, Page
from castig_xl.workbook.engine.xlsx import CHART_ROWS
from castig_xl.workbook.sheets.checks.sheet import ChecksSheet


def values_page(name: str, title: str, checks: ChecksSheet) -> Page:
    page = Page.of_results(name, f"{title} (values, not live)")
    page.put(1, 0, checks.as_written("the values on this sheet"), "status")
    return page


def design_pages(solution: Solution, case: str | None, checks: ChecksSheet) -> list[Page]:
    found = overview(solution, case)
    lines = [line.table() for line in found.influence_lines]
    pages = []
    if tables := [table for table in found.tables() if table not in lines]:
        pages.append(page := values_page("Design", "for the design office", checks))
        page.notes(found.notes)
        for table in tables:
            page.values(table)
    if lines:
        pages.append(page := values_page("Influence", "influence lines", checks))
        top, page.undivided = page.row, True
        page.row += CHART_ROWS * len(lines)
        for k, table in enumerate(lines):
            *_, distances, ordinates = page.values(table)
            titles = str(table.columns[-2]), str(table.columns[-1])
            page.charts.append(
                Chart(top + k * CHART_ROWS, table.title, distances, ordinates, titles, line=True)
            )
        # The charts are for the printed page, and their ordinates are not.
        page.row = top + CHART_ROWS * len(lines)
        page.blocks = [chart.row for chart in page.charts]
    return pages
