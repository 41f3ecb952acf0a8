"""A solved worksheet as a worked example in HTML."""

from castig_xl.api import Analysis
from castig_xl.errors import CastigError
from castig_xl.reading import case_name
from castig_xl.report.page import TITLE, report_page

__all__ = ["report_html"]


def report_html(analysis: Analysis, load_case: str | None = None, title: str = TITLE) -> str:
    """The worked solution as one page that needs no other file, no script and no network.

    Write it as UTF-8. `load_case` is a case or a combination; None means all loads together.
    """
    if not isinstance(analysis, Analysis):
        raise CastigError(
            f"A report needs what castig_xl.solve returns, and this is a {type(analysis).__name__}. "
            "Solve the worksheet first: report_html(castig_xl.solve(worksheet))."
        )
    solution = analysis.solution
    return report_page(solution, case_name(solution.model, load_case), title)
