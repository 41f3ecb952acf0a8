"""From a range of cells to a model, with names as numbers and as text: the reader's part of a solve."""

from typing import Any

import numpy as np

from benchmarks.structures import Structure, braced_grid, plane_frame
from benchmarks.timing import best_of, duration
from castig_xl.reading import read_model, sheets_of


def _with_text_names(structure: Structure) -> list[list[Any]]:
    rows, names = structure.cells(), []
    for row in rows:
        if isinstance(row[0], str):
            names = [column for column, cell in enumerate(row) if cell in ("node", "member", "from", "to")]
            continue
        for column in names:
            row[column] = row[column] and f"N{row[column]:.0f}"
    return rows


def _read(structure: Structure, rows: list[list[Any]], names: str) -> bool:
    count = len(structure.members)
    seconds, model = best_of(200 if count < 100 else 4, lambda: read_model(sheets_of(rows)))
    what = f"read {structure.name}, {count:,} members, {names}"
    print(f"{what:<44} {duration(seconds)}")
    ends = np.array([member[1:] for member in structure.members]) - 1
    points = [point for _, point in structure.nodes]
    return np.array_equal(np.stack([model.members.start, model.members.end], 1), ends) and np.array_equal(
        model.nodes.coordinates[:, :2], points
    )


def run() -> bool:
    small, grid, frame = braced_grid(20), braced_grid(100_000), plane_frame(100_000)
    return all(
        [
            _read(small, small.cells(), "numbered"),
            _read(grid, grid.cells(), "numbered"),
            _read(grid, _with_text_names(grid), "named"),
            _read(frame, frame.cells(), "numbered"),
        ]
    )
