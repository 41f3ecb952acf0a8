"""One set of loads that the sheets solve for: a case, a combination or a unit load."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from castig_xl.workbook.engine.live_values import Number, Vector, total
from castig_xl.workbook.sheets.loading.spans import SpanLoad

# The name of the case of a model that has no other.
ONLY_CASE = "loads"
_NO_LOAD: Vector = [0.0] * 6


@dataclass
class LoadSet:
    name: str
    nodes: dict[int, Vector] = field(default_factory=dict)  # forces, in global axes
    # By member, each load with its factor.
    spans: dict[int, list[tuple[Number, SpanLoad]]] = field(default_factory=lambda: defaultdict(list))
    movements: dict[int, Vector] = field(default_factory=dict)  # by node, in its support's axes
    strains: dict[int, Vector] = field(default_factory=dict)  # by member, an amount of each of STRAIN_KINDS

    def add(self, node: int, load: Sequence[Number], factor: Number = 1.0) -> None:
        so_far = self.nodes.get(node, _NO_LOAD)
        self.nodes[node] = [before + factor * part for before, part in zip(so_far, load, strict=True)]

    def titled(self, title: str) -> str:
        return title if self.name == ONLY_CASE else f"{title}: {self.name}"

    def span_force(self, member: int, component: int, x: Number, beyond: Number) -> Number:
        return total(factor * load.force(component, x, beyond) for factor, load in self.spans.get(member, ()))
