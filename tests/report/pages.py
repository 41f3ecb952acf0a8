"""Solutions and reports of the test worksheets, and a strict reader of their HTML."""

from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from xml.etree.ElementTree import TreeBuilder

from castig_xl.mechanics.solution import Solution
from castig_xl.reading import read_file, read_model, sheets_of
from castig_xl.report.page import report_page
from tests.worksheets import DATA, rows_of

_FILES = [
    *DATA.glob("cases/*.csv"),
    *DATA.glob("pitfalls/*.csv"),
    *Path(__file__).parent.glob("models/*.csv"),
]
FILES = {
    path.stem: path for path in sorted(_FILES) if "refused" not in path.stem and "mechanism" not in path.stem
}
UNHURRIED = 600  # seconds, so that a busy machine leaves nothing out
_VOID = {"meta", "link", "wbr"}


def solved(worksheet):
    """From rows, or from text as `rows_of` reads it."""
    return Solution(read_model(sheets_of(rows_of(worksheet) if isinstance(worksheet, str) else worksheet)))


@cache
def solution_of(name):
    return Solution(read_model(read_file(FILES[name])))


@cache
def report_of(name):
    return report_page(solution_of(name), seconds=UNHURRIED)


class _Strict(HTMLParser):
    def __init__(self):
        super().__init__()
        self.builder, self.open = TreeBuilder(), []

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, dict(attributes))
        self.open.append(tag)
        if tag in _VOID:
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.builder.end(tag)

    def handle_data(self, data):
        if self.open:
            self.builder.data(data)


def tree(html):
    parser = _Strict()
    parser.feed(str(html))
    assert not parser.open
    return parser.builder.close()


def text(element):
    return "".join(element.itertext()).replace("\xa0", " ")


def of_class(element, name):
    return [found for found in element.iter() if name in found.get("class", "").split()]


def section(page, heading):
    """The elements from the first heading with these words up to the next section."""
    blocks = list(of_class(page, "castig-report")[0])
    starts = [k for k, block in enumerate(blocks) if block.get("class") == "section"]
    first = next(k for k in starts if heading in text(blocks[k]))
    return blocks[first : next((k for k in starts if k > first), None)]


def braced_grid(columns, rows):
    def node(i, j):
        return f"n{i}_{j}"

    places = [(i, j) for i in range(columns) for j in range(rows)]
    steps = [(i, j, i + a, j + b) for i, j in places for a, b in ((1, 0), (0, 1), (1, 1), (1, -1))]
    bars = [(node(i, j), node(k, n)) for i, j, k, n in steps if k < columns and 0 <= n < rows]
    return [
        *(["Nodes"], ["node", "x", "y"], *([node(i, j), 4 * i, 3 * j] for i, j in places), []),
        *(
            ["Members"],
            ["member", "from", "to", "EA"],
            *([f"m{k}", *bar, 1e6] for k, bar in enumerate(bars)),
            [],
        ),
        *(["Supports"], ["node", "type"], *([node(i, 0), "pin"] for i in range(columns)), []),
        *(["Loads"], ["node", "Fx"], *([node(0, j), 10] for j in range(1, rows)), []),
        *(["Find"], ["name", "quantity", "node", "direction"], ["top", "deflection", node(0, rows - 1), "x"]),
    ]


HOSTILE = ["<script>x()</script>", '"><img src=x>', "</svg>&amp;{0}", "</math>'<b>`x`", "节点\x00\u202eאב"]


def hostile_solution():
    a, b, member, case, question = HOSTILE
    return solved(
        [
            *(["Nodes"], ["node", "x"], [a, 0], [b, 4], ["C", 6], []),
            *(["Members"], ["member", "from", "to", "EI"], [member, a, b, 900], ["BC", b, "C", 900], []),
            *(["Supports"], ["node", "type"], [a, "fixed"], [b, "roller"], []),
            *(
                ["Loads"],
                ["case", "node", "member", "Fy", "wy"],
                [case, "C", "", -1],
                ["w", "", member, "", -2],
                [],
            ),
            *(["Combinations"], ["combination", "case", "factor"], [a, case, 1.5], [a, "w", 1], []),
            *(["Find"], ["name", "quantity", "node", "direction"], [question, "deflection", b, "cw"]),
        ]
    )
