"""What a worksheet file holds out of sight, so that it can be marked anywhere. It holds no answers.

This is format 1, which every later release must read. The first column is hidden. It holds:
- `castig 1 <n> <text>`: the nth piece of the record, as JSON, deflated and in base 64;
- `castig head [...]`: the headers of the table's columns of entries;
- `castig row [...]`: the ids of the steps in this row, one for each of those headers.
"""

import base64
import json
import re
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields

from castig_xl.errors import CastigError
from castig_xl.exercises.authoring.exercise import Exercise, fingerprint_of, load_exercise
from castig_xl.exercises.entries.interpreting import answer_key
from castig_xl.exercises.steps import StepKind
from castig_xl.exercises.variants import Variant

FORMAT = 1
HEAD, ROW, NAME = "castig head ", "castig row ", "castig name"
_PIECE = re.compile(r"castig (\d{1,4}) (\d{1,4}) ([\w=-]+)")
_PIECE_LENGTH = 2000
_MOST_BYTES = 1_000_000
_ALTERED = (
    "Its hidden first column has been changed or damaged. Copy the entries into the worksheet as issued."
)


@dataclass(frozen=True)
class Record:
    """With a `reference`, the issuer keeps the seed and the exercise. `tables` never has typed steps.

    `suggested` holds the redundants that a blank choice stands for. `given` holds the rows of data as the
    sheet shows them, each after its name; the first release's sheets have none.
    """

    exercise: str = ""
    fingerprint: str = ""
    seed: int | None = None
    tables: str = ""
    suggested: dict[str, str] = field(default_factory=dict)
    student: str = ""
    student_id: str = ""
    class_seed: int | None = None
    reference: str = ""
    given: list[list[str]] | None = None

    def pieces(self) -> list[str]:
        text = base64.urlsafe_b64encode(zlib.compress(json.dumps(asdict(self)).encode())).decode()
        starts = enumerate(range(0, len(text), _PIECE_LENGTH))
        return [f"castig {FORMAT} {number} {text[start : start + _PIECE_LENGTH]}" for number, start in starts]

    def exercise_in(self, tables: str) -> Exercise | None:
        """None unless they are the whole of what was issued."""
        if fingerprint_of(tables) != self.fingerprint:
            return None
        return load_exercise(tables.encode(errors="replace"), f"{self.exercise}.csv")


def record_of(drawn: Variant, reference: str = "") -> Record:
    exercise, key = drawn.exercise, answer_key(drawn)
    suggested = {step.id: key[step.id] for step in drawn.steps if step.kind == StepKind.CHOICE}
    if reference:
        return Record(fingerprint=exercise.fingerprint, suggested=suggested, reference=reference)
    return Record(exercise.name, exercise.fingerprint, drawn.seed, exercise.portable(), suggested)


def read_record(texts: Iterable[str]) -> Record | None:
    """From the texts of a sheet; None if it has no record."""
    pieces = sorted({(int(m[2]), int(m[1]), m[3]) for text in texts if (m := _PIECE.fullmatch(text))})
    if not pieces:
        return None
    if pieces[0][1] > FORMAT:
        raise CastigError("It was written by a later release of Castig. Upgrade, and mark it again.")
    try:
        inflater = zlib.decompressobj()
        packed = base64.urlsafe_b64decode("".join(piece for _, _, piece in pieces))
        stored = json.loads(inflater.decompress(packed, _MOST_BYTES))
        stored = {"given": None} | stored
        record = Record(**{each.name: stored[each.name] for each in fields(Record)})
        seeds = [record.seed, record.class_seed]
        words = [getattr(record, each.name) for each in fields(Record) if each.type is str]
        words += [word for name, *cells in record.given or () for word in (name, *cells)]
        json.dumps(stored, ensure_ascii=False).encode()
        sound = all(type(seed) in (int, type(None)) for seed in seeds) and inflater.eof
        sound &= all(isinstance(word, str) for word in (*words, *record.suggested.values()))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, zlib.error):
        sound = False
    if not sound:
        raise CastigError(_ALTERED)
    return record
