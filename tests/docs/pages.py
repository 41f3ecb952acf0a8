"""The pages of the manual, and ways to read the examples out of them."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}


def blocks(text, kind):
    """The fenced blocks of one kind, as (file name or "", content)."""
    return re.findall(rf"^```{kind} ?(\S*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def sections(page):
    """The text under each heading, up to the next heading of any level."""
    # A heading is followed by a blank line, and a CSV row that begins with # is not.
    _, *parts = re.split(r"^#+ (.*)\n\n", TEXTS[page], flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def tables(text):
    """Each table as rows of cells, header first."""
    found = []
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        header, _rule, *rows = table.splitlines()
        found.append([[cell.strip() for cell in row.split("|")[1:-1]] for row in (header, *rows)])
    return found


def code_spans(text):
    return re.findall(r"`([^`]+)`", text)
