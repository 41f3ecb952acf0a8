"""A word that is added to the vocabulary, and nowhere else, is known wherever its synonyms are."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import castig_xl
from tests.reading.worksheets import BARE, text

# The file, a piece of its source, and that piece with one more word.
ADDITIONS = [
    ("words.py", '["rigid"]', '["rigid", "starr"]'),
    ("words.py", '"beam, frame', '"beam, balken, frame'),
    ("words.py", '"from, start', '"from, anfang, start'),
    ("words.py", '"rect, rectangle', '"rect, rechteck, rectangle'),
    ("words.py", '_DOWN: "down"', '_DOWN: "down, runter"'),
    ("words.py", '"pin, pinned', '"pin, gelenk, pinned'),
    ("words.py", '_REACTION = "reaction', '_REACTION = "reaction, lagerkraft'),
    ("words.py", '"deflection, displacement', '"deflection, senkung, displacement'),
    ("words.py", '"N, axial', '"N, normalkraft, axial'),
    ("words.py", '"max", "min"', '"max", "mitte", "min"'),
    ("words.py", '"yes", "no"', '"yes", "ja", "no"'),
    ("units.py", "in inch inches", "in zoll inch inches"),
    ("units.py", "ft foot feet", "ft fuss foot feet"),
    ("units.py", "deg ° degree", "deg grad ° degree"),
    ("symbols.py", '"ln": "log"', '"ln": "log", "wurzel": "sqrt"'),
    ("exercises.py", '"topic": "subject', '"topic": "thema, subject'),
    ("exercises.py", '"surname", ', '"surname", "nachname", '),
    ("hand_methods.py", '"to, end"', '"to, bis, end"'),
]


def sheet(**changed):
    return f"described({text(BARE, **changed)!r})"


# A known word, its new synonym, and Python in which WORD stands for either.
USES = [
    ("rigid", "starr", sheet(Members="member,from,to,EI,EA|AB,A,B,10,WORD|BC,B,C,10,5")),
    ("rigid", "starr", sheet(Supports="node,type|A,WORD")),
    ("rigid", "starr", sheet(Supports="node,type,ky|A,fixed,|C,,WORD")),
    ("rigid", "starr", sheet(Loads="node,Fy|B,WORD")),
    ("rigid", "starr", "theory.axial_energy(3, 2, 'WORD')"),
    ("rigid", "starr", "theory.integral_energy('M', 'x', 'WORD', 0, 2)"),
    ("beam", "balken", sheet(Members="member,from,to,type,EI|AB,A,B,WORD,10|BC,B,C,beam,10")),
    ("start", "anfang", sheet(Members="member,from,to,hinge,EI|AB,A,B,,10|BC,B,C,WORD,10")),
    (
        "rectangle",
        "rechteck",
        sheet(Members="member,from,to,E,section,b,h|AB,A,B,9,WORD,1,2|BC,B,C,9,rect,1,2"),
    ),
    ("rectangle", "rechteck", "theory.section('WORD', [1, 2])"),
    ("down", "runter", sheet(Find="name,quantity,node,direction|d,deflection,B,WORD")),
    ("down", "runter", sheet(Loads="node,Fy|B,5 WORD")),
    ("pinned", "gelenk", sheet(Supports="node,type|A,fixed|C,WORD")),
    ("reaction", "lagerkraft", sheet(Find="name,quantity,node,direction|r,WORD,A,y")),
    ("reaction", "lagerkraft", sheet(Redundants="node,direction,quantity|A,y,WORD")),
    ("displacement", "senkung", sheet(Find="name,quantity,node,direction|d,WORD,B,y")),
    ("displacement", "senkung", sheet(Limits="quantity,limit|WORD,0.1")),
    ("axial", "normalkraft", sheet(Find="name,quantity,member|n,WORD,AB")),
    ("axial", "normalkraft", sheet(Redundants="member,quantity|AB,WORD")),
    ("midspan", "mitte", sheet(Loads="member,at,Fy|AB,WORD,5")),
    ("yes", "ja", sheet(Loads="node,Fy|B,WORD")),
    ("inches", "zoll", "read_quantity('5 ft 6 WORD')"),
    ("feet", "fuss", "read_quantity('5 WORD 6 in')"),
    ("degrees", "grad", "read_quantity('sin(30 WORD)')"),
    ("sqrt", "wurzel", "read_quantity('WORD(2)')"),
    ("subject", "thema", "setting_named('WORD')"),
    ("surname", "nachname", "read_class(read_text('first name,WORD\\nStudent,One'), 1)"),
    ("displacement", "senkung", "read_diagram_quantity('WORD')"),
    ("end", "bis", "theory.segment_energy([['WORD', 'M', 'EI'], [2, 'x', 5]]).total"),
]

PROBE = """
import json, sys
from castig_xl import theory
from castig_xl.errors import CastigError
from castig_xl.exercises.authoring.settings import setting_named
from castig_xl.exercises.handouts.class_list import read_class
from castig_xl.office.arguments import read_diagram_quantity
from castig_xl.reading import read_model, read_quantity, read_text

def described(source):
    model = read_model(read_text(source))
    members = model.members
    return (
        members.kind, members.compliance, members.hinges, model.supports.held, model.loads.point.at,
        model.questions, model.redundants, model.limits, model.warnings,
    )

def outcome(code, word):
    try:
        found = repr(eval(code.replace("WORD", word)))
    except CastigError as error:
        found = str(error)
    return found.replace(word, "WORD")

uses = json.load(sys.stdin)
json.dump([[outcome(code, word) for word in words] for *words, code in uses], sys.stdout)
"""


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    """Of each use, in a copy of the package with the additions: with each word, and with an unknown one."""
    folder = tmp_path_factory.mktemp("synonyms")
    package = shutil.copytree(Path(castig_xl.__file__).parent, folder / "castig_xl")
    for name, old, new in ADDITIONS:
        path = package / "reading" / "vocabulary" / name
        source = path.read_text(encoding="utf-8")
        assert source.count(old) == 1, f"{name} should hold {old} once"
        path.write_text(source.replace(old, new), encoding="utf-8")
    result = subprocess.run(
        [sys.executable, "-c", PROBE],
        input=json.dumps([(known, added, "qwxz", code) for known, added, code in USES]),
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize("use", range(len(USES)), ids=[added for _, added, _ in USES])
def test_a_synonym_is_read_as_the_known_word_is(outcomes, use):
    known, added, unknown = outcomes[use]
    # A known word may stand in a message for its own sake, as `down` and `rigid` do.
    assert added.replace(USES[use][0], "WORD") == known
    assert added != unknown
