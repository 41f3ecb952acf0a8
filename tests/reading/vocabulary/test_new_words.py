"""A word that is added to the schema, and nowhere else, is enough for its table to be found and read.

The words are typed into a copy of the package's source, as a developer would, and the copy solves the sheets.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import castig_xl
from castig_xl.reading.matching import key_of
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.declaring import words
from castig_xl.reading.vocabulary.header_text import is_known
from tests.reading.worksheets import cells

# A propped cantilever under w = 1.5 × 4 over L = 6. The prop takes 3wL/8.
REACTION = 13.5
TABLES = {
    "Nodes": "node,x|A,0|B,L",
    "Members": "member,from,to,section|AB,A,B,S1",
    "Supports": "node,type|A,fixed|B,roller",
    "Loads": "case,member,wy|dead,AB,-4",
    "Combinations": "combination,case,factor|ULS,dead,1.5",
    "Parameters": "symbol,value|L,6",
    "Redundants": "node,direction|B,y",
    "Find": "name,quantity,node,direction,case|RB,reaction,B,up,ULS",
    "Limits": "quantity,limit|deflection,1",
    "Sections": "name,A,I,depth,E|S1,0.03,8e-5,0.2,2e8",
}
NEW_TITLES = {
    "Nodes": "Knoten",
    "Members": "Stäbe",
    "Supports": "Auflager",
    "Loads": "Einwirkungen",
    "Combinations": "Überlagerungen",
    "Parameters": "Given data",
    "Redundants": "Unbekannte",
    "Find": "Gesucht",
    "Limits": "Grenzwerte",
    "Sections": "Querschnitte",
}
# Among them are words with an accent, a space or a digit, and one of two letters.
NEW_HEADERS = {
    "node": "nœud",
    "x": "easting",
    "member": "Träger",
    "from": "grid 1",
    "to": "grid 2",
    "type": "Art",
    "case": "Lastfall",
    "wy": "gy",
    "combination": "mix",
    "factor": "Beiwert",
    "symbol": "Zeichen",
    "value": "Wert",
    "direction": "Richtung",
    "name": "Kennung",
    "quantity": "what",
    "limit": "at most",
    "depth": "Höhe",
}
NEW_TABLE = """
PAINTS = TableKind("Paints", "coatings", [Header("colour", "shade", searched=True), Header("coats")],
                   required=("colour", "coats"))
TABLE_KINDS = (PAINTS,"""
# Long enough for the quick search to pass over whole stretches of it.
READINGS = [["# readings"], *([float(row), 2.5] for row in range(900)), []]

SOLVER = """
import json, sys
import castig_xl
from castig_xl.reading import find_tables, sheets_of

def outcome(rows):
    try:
        analysis = castig_xl.solve(rows)
        tables = {table.title: len(table) for table in find_tables(sheets_of(rows))}
        return {"tables": tables, "warnings": analysis.warnings, "answer": float(analysis.answers["RB"])}
    except castig_xl.CastigError as error:
        return {"error": str(error)}

print(json.dumps({name: outcome(rows) for name, rows in json.load(sys.stdin).items()}))
"""


def with_new_words(source):
    """Each word goes at the front of the synonyms of every declaration of that name."""
    for declaration, new_words in (("TableKind", NEW_TITLES), ("Header", NEW_HEADERS)):
        for name, word in new_words.items():
            opening = rf'({declaration}\(\s*"{name}")'
            source, listed = re.subn(rf'{opening},\s*"', rf'\1, "{word}, ', source)
            source, bare = re.subn(rf"{opening}(?=\)|, searched)", rf'\1, "{word}"', source)
            assert listed or bare, name
    return source.replace("\nTABLE_KINDS = (", NEW_TABLE)


def worksheet(changed, title, renamed):
    """All the tables, of which one has another title, or none, and some of its headers renamed."""
    rows = []
    for kind, body in TABLES.items():
        header, *data = cells(body.replace("|", "\n"))
        if kind == changed:
            header = [NEW_HEADERS[name] if name in renamed else name for name in header]
        shown = title if kind == changed else kind
        rows += [[shown], header, *data, []] if shown else [header, *data, []]
    return rows


def worksheets():
    for kind, body in TABLES.items():
        headers = [name for name in body.split("|")[0].split(",") if name in NEW_HEADERS]
        # Sections always needs its title.
        titles = [kind, NEW_TITLES[kind]] if kind == "Sections" else [kind, NEW_TITLES[kind], ""]
        for title in titles:
            for renamed in [[], *([name] for name in headers), headers]:
                name = f"{kind} under {title or 'no title'}, new: {' '.join(renamed) or 'no header'}"
                yield name, worksheet(kind, title, renamed)
                yield f"{name}, large", READINGS + worksheet(kind, title, renamed)


WORKSHEETS = dict(worksheets())
WORKSHEETS["Parameters with descriptions"] = [
    {"symbol": [NEW_HEADERS["symbol"], "parameter", "value"], "L": ["L", "the span", 6.0]}.get(row[0], row)
    if row
    else row
    for row in worksheet(None, "", [])
]
WITH_A_NEW_TABLE = {
    title: [*worksheet(None, "", []), [title], ["shade", "coats"], ["red", 2.0]]
    for title in ("Paints", "Coatings", "")
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("edited")
    shutil.copytree(Path(castig_xl.__file__).parent, folder / "castig_xl")
    edited = folder / "castig_xl/reading/vocabulary/schema.py"
    edited.write_text(with_new_words(edited.read_text(encoding="utf-8")), encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-c", SOLVER],
        input=json.dumps(WORKSHEETS | WITH_A_NEW_TABLE),
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def read_whole(**more_tables):
    rows = {kind: body.count("|") for kind, body in TABLES.items()}
    return {"tables": rows | more_tables, "warnings": [], "answer": pytest.approx(REACTION)}


@pytest.mark.slow
@pytest.mark.parametrize("kind", TABLES)
def test_a_new_synonym_finds_its_table(kind, outcomes):
    for name in WORKSHEETS:
        if name.startswith(kind):
            assert outcomes[name] == read_whole(), name


@pytest.mark.slow
@pytest.mark.parametrize("title", WITH_A_NEW_TABLE)
def test_a_new_table_is_found(title, outcomes):
    assert outcomes[title] == read_whole(Paints=1)


def test_the_new_words_are_new():
    new_words = [*NEW_TITLES.values(), *NEW_HEADERS.values()]
    assert not any(map(is_known, new_words))


@pytest.mark.parametrize(
    "kind", [kind for kind in schema.TABLE_KINDS if kind.headers], ids=lambda kind: kind.title
)
def test_a_declaration_is_whole(kind):
    """It names only its own columns, none of its words has two meanings, and the quick search can find it."""
    names = {header.name for header in kind.headers}
    signs = {name for sign in kind.shown_by for name in ([sign] if isinstance(sign, str) else sign)}
    assert {*kind.required, *signs, kind.name_column} - {None} <= names
    for header in kind.headers:
        for word in (header.name, *words(header.synonyms, header.unsearched)):
            assert schema.COLUMNS[kind.title][key_of(word)] == header.name, word
    assert kind is schema.SECTIONS or any(header.searched for header in kind.headers)
