"""Solving a small worksheet that may be in doubt."""

import pytest

from castig_xl import solve
from castig_xl.errors import CastigError
from tests.reading.worksheets import cells, text

# A simple span of 8, whose left reaction R is 12.
SPAN = {
    "Nodes": "node,x,y|A,0,0|C,8,0",
    "Members": "member,from,to,EI|AC,A,C,2000",
    "Supports": "node,type|A,pin|C,roller",
    "Loads": "member,wy|AC,-3",
    "Find": "name,quantity,node,direction|R,reaction,A,up",
}


def solved(base=SPAN, **changed):
    return solve(cells(text(base, **changed)))


def withheld(word, base=SPAN, **changed):
    """What is said of a worksheet whose answers are withheld until the word is accepted."""
    with pytest.raises(CastigError) as caught:
        _ = solved(base, **changed).answers
    assert f'"accept, {word}"' in str(caught.value)
    return str(caught.value)


def accepted(word, base=SPAN, **changed):
    return solved(base, **changed, Options=f"option,value|accept,{word}").answers


def doubts(read):
    return [str(warning) for warning in read.warnings if warning.doubt]
