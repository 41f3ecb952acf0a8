"""A class's marked sheets, side by side."""

import csv
import io
from collections import Counter
from collections.abc import Sequence

from castig_xl.exercises.handouts.grading import Graded
from castig_xl.files import as_identifier, as_text


def compare(batch: Sequence[Graded]) -> None:
    """Add notices about sheets that differ from the rest of the class, or that were handed in twice."""
    issues = Counter(map(_issue, batch))
    owners = Counter((graded.filled.record.fingerprint, graded.student) for graded in batch)
    for graded in batch:
        issue, record = _issue(graded), graded.filled.record
        # A folder may hold several exercises, but a sheet that is the only one of its kind is suspect.
        rivals = (
            n
            for other, n in issues.items()
            if other != issue and (other[0] == issue[0] or issues[issue] == 1)
        )
        if issues[issue] <= max(rivals, default=0):
            graded.notices.append("Its exercise or class seed differs from that of other sheets here.")
        if record.student and owners[record.fingerprint, graded.student] > 1:
            graded.notices.append("Another file here was issued to the same student.")


def _issue(graded: Graded) -> tuple[str, str, int | None]:
    record = graded.filled.record
    return record.exercise, record.fingerprint, record.class_seed


def grades_csv(batch: Sequence[Graded], failures: Sequence[tuple[str, str]]) -> bytes:
    """With a byte-order mark, which Excel needs to read names as UTF-8. `failures` are files and causes."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["name", "id", "score", "marks", "out of", "exercise", "seed", "file", "notices"])
    for graded in batch:
        student, drawn, marking = graded.student, graded.variant, graded.marking
        who = [as_text(student.name), as_identifier(student.id)]
        numbers = [f"{marking.score:.4f}", f"{marking.marks:g}", f"{marking.out_of:g}"]
        about = [
            as_text(drawn.exercise.name),
            drawn.seed,
            as_text(graded.file),
            as_text(" ".join(graded.notices)),
        ]
        writer.writerow([*who, *numbers, *about])
    writer.writerows([*[""] * 7, as_text(file), as_text(f"Not marked. {cause}")] for file, cause in failures)
    return text.getvalue().encode("utf-8-sig", errors="replace")
