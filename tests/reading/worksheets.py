"""Small worksheets to vary, and ways to compare what is read from them."""

import csv
import io

import numpy as np
import pytest

from castig_xl.errors import CastigError
from castig_xl.reading import read_model, read_text

TABLES = {
    "Nodes": "node,x [m],y [m]|A,0,0|B,4.5,0|C,9.125,0",
    "Members": "member,from,to,E [GPa],I [mm^4],A [mm^2]|AB,A,B,200,84500000,5380.5|BC,B,C,200,12500000,1200",
    "Supports": "node,type|A,fixed|C,roller",
    "Loads": "node,member,Fy [N],wy [kN/m]|B,,-15000,|,BC,,-2.5",
    "Find": "name,quantity,node,direction|y,deflection,B,down",
}
BARE = {
    "Nodes": "node,x,y|A,0,0|B,4,0|C,4,3",
    "Members": "member,from,to,EI|AB,A,B,10|BC,B,C,10",
    "Supports": "node,type|A,fixed",
}


def text(base=TABLES, **changed):
    """Stacked tables, in which | ends a row. A table changed to None is left out."""
    tables = base | changed
    return "\n".join(f"{title}\n{body}\n".replace("|", "\n") for title, body in tables.items() if body)


def model(base=TABLES, **changed):
    return read_model(read_text(text(base, **changed)))


def refusal(base=TABLES, **changed):
    with pytest.raises(CastigError) as caught:
        model(base, **changed)
    return str(caught.value)


def cells(source=None):
    """As a spreadsheet would hold the text: floats, text and None."""

    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    return [[typed(cell) for cell in row] for row in csv.reader(io.StringIO(source or text()))]


def assert_is_the_beam(read):
    """The model of TABLES, in SI, worked by hand."""
    close = np.testing.assert_allclose
    close(read.nodes.coordinates, [[0, 0, 0], [4.5, 0, 0], [9.125, 0, 0]])
    assert (read.members.start.tolist(), read.members.end.tolist()) == ([0, 1], [1, 2])
    close(1 / read.members.compliance[:, 0], [1.0761e9, 2.4e8])
    close(1 / read.members.compliance[:, 5], [1.69e7, 2.5e6])
    assert read.supports.node.tolist() == [0, 2]
    assert read.supports.held.sum(axis=1).tolist() == [6, 1]
    close(read.loads.nodal.force, [[0, -15000, 0, 0, 0, 0]])
    close(read.loads.spread.first, [[0, -2500, 0, 0]])
    assert (read.loads.nodal.node.tolist(), read.loads.spread.member.tolist()) == ([1], [1])
    assert [(question.node, str(question.direction)) for question in read.questions] == [(1, "-y")]
    assert not read.exact


def warnings(read):
    return " ".join(map(str, read.warnings))
