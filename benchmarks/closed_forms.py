"""Closed forms, from cells to tidied answers, with SymPy's cache cleared before each try."""

import csv
import json
import math
from functools import partial
from pathlib import Path
from typing import Any

import sympy
from sympy.core.cache import clear_cache
from sympy.physics.continuum_mechanics.truss import Truss

import castig_xl
from benchmarks.timing import best_of, duration, report
from castig_xl.model.expression import exact_symbol
from castig_xl.reading import parse_expression

CASES = Path(__file__).parent.parent / "tests" / "data" / "cases"
PANELS = 6


def answers(rows: list[list[Any]]) -> dict[str, Any]:
    return castig_xl.solve(rows).answers


def at(value: Any, sample: dict[str, float]) -> float:
    return float(sympy.S(value).subs({exact_symbol(name): number for name, number in sample.items()}))


def textbook_cases() -> bool:
    times, agreed = {}, True
    for name, case in json.loads((CASES / "expected.json").read_text("utf-8")).items():
        if "sample" in case:
            rows = list(csv.reader((CASES / f"{name}.csv").read_text("utf-8").splitlines()))
            times[name], found = best_of(3, partial(answers, rows), clear_cache)
            for key, printed in case["answers"].items():
                book = at(parse_expression(printed).exact(), case["sample"])
                agreed &= math.isclose(at(found[key], case["sample"]), book, rel_tol=1e-9)
    slowest = max(times, key=times.__getitem__)
    report(
        f"slowest of {len(times)} cases", f"{duration(times[slowest])} ({slowest})", "1 s", times[slowest] < 1
    )
    return agreed


def five_spans() -> bool:
    spans = [f"L{k}" for k in range(1, 6)]
    rows: list[list[Any]] = [["Nodes"], ["node", "x"], *([k, "+".join(spans[:k]) or 0] for k in range(6))]
    rows += [[], ["Members"], ["member", "from", "to", "EI"], *([k, k - 1, k, "EI"] for k in range(1, 6))]
    rows += [[], ["Supports"], ["node", "type"], *([k, "roller" if k else "pin"] for k in range(6))]
    rows += [[], ["Loads"], ["member", "wy"], *([k, "-w"] for k in range(1, 6))]
    rows += [
        [],
        ["Find"],
        ["name", "quantity", "node", "direction"],
        *([f"R{k}", "reaction", k, "up"] for k in range(6)),
    ]
    seconds, found = best_of(3, partial(answers, rows), clear_cache)
    report("five symbolic spans, six reactions", duration(seconds), "2 s", seconds < 2)
    equal = [at(value, dict.fromkeys([*spans, "w"], 1.0)) * 38 for value in found.values()]
    return all(map(math.isclose, equal, (15, 43, 37, 37, 43, 15)))  # the handbook's five equal spans


def pratt_truss() -> bool:
    a, h, load = map(exact_symbol, ("a", "h", "P"))
    nodes = {f"B{k}": (k * a, 0 * h) for k in range(PANELS + 1)} | {
        f"T{k}": (k * a, h) for k in range(1, PANELS)
    }
    bars = [(f"B{k}", f"B{k + 1}") for k in range(PANELS)] + [(f"B{k}", f"T{k}") for k in range(1, PANELS)]
    bars += [(f"T{k}", f"T{k + 1}") for k in range(1, PANELS - 1)] + [
        ("B0", "T1"),
        (f"B{PANELS}", f"T{PANELS - 1}"),
    ]
    bars += [
        (f"T{k}", f"B{k + 1}") if 2 * k < PANELS else (f"B{k}", f"T{k + 1}") for k in range(1, PANELS - 1)
    ]
    loaded = [f"B{k}" for k in range(1, PANELS)]
    rows: list[list[Any]] = [
        ["Nodes"],
        ["node", "x", "y"],
        *([name, str(x), str(y)] for name, (x, y) in nodes.items()),
    ]
    rows += [[], ["Members"], ["member", "from", "to", "EA"], *([i + j, i, j, "EA"] for i, j in bars)]
    rows += [[], ["Supports"], ["node", "type"], ["B0", "pin"], [f"B{PANELS}", "roller"]]
    rows += [[], ["Loads"], ["node", "Fy"], *([node, "-P"] for node in loaded)]
    rows += [[], ["Find"], ["name", "quantity", "member"], *([i + j, "N", i + j] for i, j in bars)]

    def in_sympy() -> dict[str, Any]:
        truss = Truss()
        truss.add_node(*((name, x, y) for name, (x, y) in nodes.items()))
        truss.add_member(*((i + j, i, j) for i, j in bars))
        truss.apply_support(("B0", "pinned"), (f"B{PANELS}", "roller"))
        truss.apply_load(*((node, load, 270) for node in loaded))
        truss.solve()
        return dict(truss.internal_forces)

    (ours, found), (theirs, expected) = (
        best_of(3, partial(answers, rows), clear_cache),
        best_of(3, in_sympy, clear_cache),
    )
    figure = f"{duration(ours)}; SymPy's Truss {duration(theirs)}; {theirs / ours:.1f}x"
    report(f"{len(bars)}-bar truss, symbolic width and height", figure, "5x", theirs / ours >= 5)
    sample = {"a": 1.3, "h": 0.7, "P": 2.1}
    return all(math.isclose(at(found[k], sample), at(expected[k], sample), abs_tol=1e-9) for k in found)


def run() -> bool:
    return all([textbook_cases(), five_spans(), pratt_truss()])
