"""The Influence sheet: a chart of each influence line, and under the charts their ordinates, as values."""

from collections.abc import Sequence

from castig_xl.workbook.engine.pages import Chart, Page
from castig_xl.workbook.engine.xlsx import CHART_ROWS
from castig_xl.workbook.sheets.checks.sheet import ChecksSheet
from castig_xl.working.table import Table


def influence_page(lines: Sequence[Table], checks: ChecksSheet) -> Page:
    page = checks.values_page("Influence", "influence lines")
    page.undivided = True
    top, below_charts = page.row, page.row + CHART_ROWS * len(lines)
    page.row = below_charts
    for k, table in enumerate(lines):
        *_, distances, ordinates = page.values(table)
        titles = str(table.columns[-2]), str(table.columns[-1])
        page.charts.append(Chart(top + k * CHART_ROWS, table.title, distances, ordinates, titles, line=True))
    # The charts are for the printed page, and their ordinates are not.
    page.row = below_charts
    page.blocks = [chart.row for chart in page.charts]
    return page
