"""A solution as a worked example in HTML: a page of its own, or a fragment for another page."""

from importlib.resources import files

from markupsafe import Markup

from castig_xl.mechanics.solution import Solution
from castig_xl.report.contents import SECONDS, Contents
from castig_xl.report.markup import Heading, plain
from castig_xl.working.naming import case_phrase

TITLE = "Worked solution"


def report_page(
    solution: Solution, case: str | None = None, title: str = TITLE, seconds: float = SECONDS
) -> str:
    """One page that needs no other file, no script and no network. Write it as UTF-8."""
    case = solution.shown_case(case)
    return str(
        Markup(_resource("page.html")).format(
            title=plain(title + case_phrase(solution.model, case)),
            style=Markup(_resource("page.css") + stylesheet()),
            content=report_fragment(solution, case, seconds=seconds),
        )
    )


def report_fragment(
    solution: Solution, case: str | None = None, heading_level: int = 2, seconds: float = SECONDS
) -> Markup:
    """To be styled by `stylesheet`. It takes about `seconds` at most, and says what it had to leave out."""
    parts, sections = [], 0
    for block in Contents(solution, solution.shown_case(case), seconds).blocks():
        if isinstance(block, Heading):
            sections += not block.depth
            text = block.text if block.depth else f"{sections}. {block.text}"
            block = Markup('<h{0} class="{1}">{2}</h{0}>').format(
                min(heading_level + block.depth, 6), "subsection" if block.depth else "section", plain(text)
            )
        parts.append(block)
    return Markup('<div class="castig-report">\n{}\n</div>').format(Markup("\n").join(filter(None, parts)))


def stylesheet() -> str:
    """Every rule is scoped under `.castig-report`."""
    return _resource("report.css")


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
