"""Tables packed onto a sheet at random: stacked, side by side, touching, with or without titles."""

import contextlib
import random

import pytest

from castig_xl.errors import CastigError
from castig_xl.reading import read_model, sheets_of
from castig_xl.reading.locating.table_finding import locate
from castig_xl.reading.problem_log import ProblemLog
from tests.reading.worksheets import TABLES, cells

FORMS = {
    "Nodes": ["node,x,y|A,0,0|B,4,0|C,9,0|E,9,3", "joint,x [m]|1,0|2,4|3,9", "node,x,y|A,O,H|B,L,H|C,L,h"],
    "Members": [
        "member,from,to,E [GPa],I [mm^4],A [mm^2]|AB,A,B,200,8e7,5380|BC,B,C,200,1e7,1200",
        "member,from,to,EI|AB,A,B,EI|BC,B,C,EI|CE,C,E,EI",
        "member,from,to,type,E,A|AE,A,E,bar,E,A|BC,B,C,beam,E,A",
        "element,start,end,EA|1,1,2,5|2,2,3,5",
    ],
    "Supports": ["node,type|A,fixed|C,roller", "node,type|A,x|B,y|E,pin", "node,type,ky|1,pin,|3,,50"],
    "Loads": [
        "node,member,Fy [N],wy [kN/m]|B,,-15000,|,BC,,-2.5",
        "node,Fy|B,P|C,F",
        "case,node,Fx,Fy|dead,B,,-1|wind,C,2,",
        "member,wy,start,end|AB,w,a,b",
    ],
    "Find": [
        "name,quantity,node,direction|y,deflection,B,down",
        "name,quantity,node,member,direction|dx,deflection,B,,x|N,N,,AB,|U,energy,,,",
        "quantity,node,direction|reaction,A,y|rotation,E,rz",
    ],
    "Parameters": ["symbol,value|L,6|E,200", "symbol,value,unit|h,3,m|b,h/2,|P,2,kN"],
    "Combinations": ["combination,case,factor|ULS,dead,1.35|ULS,wind,1.5"],
    "Limits": ["quantity,limit|stress,200|deflection,L/250"],
    "Redundants": ["node,direction|C,y"],
}
OTHER_TITLES = {"Nodes": "Joints", "Loads": "Applied loads", "Supports": "Restraints", "Find": "Questions"}


def packed(draw, forms):
    """The sheet's rows, and the title and filled cells of each table. Each falls until it meets another."""
    grid, expected, floors = {}, [], [0] * 100
    titles = list(forms)[:5] + draw.sample(list(forms)[5:], draw.randrange(len(forms) - 4))
    draw.shuffle(titles)
    titled, widest_gap, edges = draw.choice([0, 0.5, 1]), draw.choice([0, 0, 1, 2]), [0]
    for title in titles:
        header, *body = cells(draw.choice(forms[title]).replace("|", "\n"))
        shown = draw.choice([title, title, OTHER_TITLES.get(title, title)])
        # Beside Limits, the headers of Redundants would be two more of its own.
        rows = [[shown]] * (draw.random() < titled or title == "Redundants") + [header, *body]
        left = draw.choice([edges[-1], draw.choice(edges)])
        right = left + len(header)
        top = max(floors[left:right]) + draw.choice([0, 0, 1, 2])
        for row, values in enumerate(rows, top):
            grid |= {(row, column): cell for column, cell in enumerate(values, left)}
        floors[left:right] = [top + len(rows)] * len(header)
        edges.append(right + draw.randint(0, widest_gap))
        expected.append((title, body))
    rows = [[grid.get((row, column)) for column in range(max(edges))] for row in range(max(floors))]
    return rows, sorted(expected, key=lambda table: table[0])


def read(rows):
    report = ProblemLog()
    tables = sorted(locate(sheets_of(rows), report), key=lambda table: table.title)
    found = [(table.title, [list(record.values()) for record in table.records()]) for table in tables]
    return found, [*report.errors, *report.warnings]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_every_table_is_read_whole(seed):
    draw = random.Random(seed)
    for _ in range(100):
        rows, expected = packed(draw, FORMS)
        assert read(rows) == (expected, []), rows


SPOILT = {
    "Loads": ["nod,Fyy|B,-1|C,-2", "where,force|B,-1", "Knoten,Last,Fall|B,-1,g", "B,-1|C,-2"],
    "Find": ["name,what,node,direction|y,deflection,B,down", "label,wanted,where|y,slope,B"],
    "Supports": ["at,how|A,fixed|C,roller"],
}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_table_with_spoilt_headers_is_never_dropped_without_a_word(seed):
    draw = random.Random(seed)
    sound = {title: [body] for title, body in TABLES.items()}
    for _ in range(100):
        title = draw.choice(list(SPOILT))
        rows, _ = packed(draw, sound | {title: SPOILT[title]})
        with contextlib.suppress(CastigError):
            assert read_model(sheets_of(rows)).warnings, rows
