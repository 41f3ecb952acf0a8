"""Which directions of which nodes are part of the model, and which of them supports hold."""

from collections import defaultdict

import numpy as np

from castig_xl.errors import MechanismError, listed
from castig_xl.mechanics.algebra.protocol import Algebra
from castig_xl.mechanics.member.geometry import Geometry, cross
from castig_xl.mechanics.system.mechanism_messages import possible_causes
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import DIRECTIONS, Kind, Model

IN_PLANE = np.array([True, True, False, False, False, True])
PARALLEL = 1e-10
# In floats, members that miss one line or plane by no more than this angle lie in it.
NEARLY_PARALLEL = 4e-5


class Freedoms:
    """Flags are (nodes, 6), in each node's own axes: those of its support.

    Where members act only along a skew line or plane, enough axes are `free` to span it, and
    `skew` holds the projection onto it for that node's translations (0) or rotations (3).
    """

    def __init__(self, model: Model, geometry: Geometry, algebra: Algebra) -> None:
        self._model, self._geometry, self._algebra = model, geometry, algebra
        supports, count = model.supports, len(model.nodes.names)
        self._least_angle = PARALLEL if algebra.exact else NEARLY_PARALLEL
        self._dimensions = 3 if model.space else 2
        present = np.ones(6, dtype=bool) if model.space else IN_PLANE
        self.held: Flags = np.zeros((count, 6), dtype=bool)
        self.held[supports.node] = supports.held & present
        self.elastic: Flags = np.zeros((count, 6), dtype=bool)
        self.elastic[supports.node] = np.asarray(supports.stiffness != 0, dtype=bool) & present
        turned = np.asarray(supports.angle != 0, dtype=bool)
        self.inclined: Indices = supports.node[turned]
        self._angle = algebra.zeros(count)
        self._angle[self.inclined] = supports.angle[turned]
        self.skew: dict[tuple[int, int], Array] = {}
        self._spanned: Flags = np.zeros((count, 6), dtype=bool)
        self.supported: Flags = self.held | self.elastic
        self.in_model: Flags = self.supported.copy()
        self._add_translations()
        self._add_rotations()
        self.in_model &= present
        self.free: Flags = self.in_model & ~self.held

    def turned(self, nodes: Indices, vectors: Array, sense: int = 1) -> Array:
        """Rows of 3 or 6 global components in their nodes' axes, or back again with sense -1."""
        if not len(self.inclined):
            return vectors
        rows = np.flatnonzero(np.isin(nodes, self.inclined))
        angle = self._angle[nodes[rows]][:, None] * sense
        cos, sin = self._algebra.cos(angle), self._algebra.sin(angle)
        x, y = vectors[rows, 0::3], vectors[rows, 1::3]
        result = vectors.copy()
        result[rows, 0::3], result[rows, 1::3] = cos * x + sin * y, cos * y - sin * x
        return result

    def within_model(self, vectors: Array) -> Array:
        """The part of (nodes, 6) vectors, in node axes, that lies in directions of the model."""
        result = vectors * self.in_model.astype(int)
        for (node, first), projection in self.skew.items():
            result[node, first : first + 3] = projection @ vectors[node, first : first + 3]
        return np.asarray(result)

    def refuse_stray(self, loads: Array) -> None:
        """A load where nothing acts would otherwise vanish without a word."""
        lever = np.repeat([1, 1 / self._geometry.typical_length], 3)
        stray = np.abs(self._algebra.floats(loads - self.within_model(loads))) * lever
        if not stray.any():
            return
        size = (np.abs(self._algebra.floats(loads)) * lever).max(axis=1, keepdims=True)
        # A load along a member that nearly lies in a line has a small part across that line.
        nodes, axes = np.nonzero(stray > (1e-9 + self._least_angle * self._spanned) * size)
        if len(nodes):
            names = self._model.nodes.names
            where = listed(f"{names[n]} ({DIRECTIONS[a]})" for n, a in zip(nodes.tolist(), axes, strict=True))
            raise MechanismError(
                f"The structure is a mechanism under its loads: no member or support acts at {where}, "
                "where a load does, so the loads move it. Add a member or a support there, or move the "
                "load. A pin joint takes no moment; to load a hinged member's end, put the load on the "
                f"member. {possible_causes(self._model)}".rstrip(),
                self._model.nodes.places[int(nodes[0])],
            )

    def _add_translations(self) -> None:
        members = self._model.members
        pushing = members.kind != Kind.SHAFT
        reached = np.zeros(len(self.held), dtype=bool)
        reached[members.start[pushing]] = reached[members.end[pushing]] = True
        lines = self._geometry.x if pushing.all() else self._geometry.x[pushing]
        spanning = [] if (members.kind == Kind.BEAM).any() else self._spanning(lines)
        if not spanning or len(spanning) == self._dimensions:
            self.in_model[reached, :3] = True
            return
        along = (np.abs(self._algebra.floats(np.array(spanning))) > PARALLEL).any(axis=0)
        special = reached.copy()
        if along.sum() == len(spanning):
            special[:] = False
            special[self.inclined] = reached[self.inclined]
            self.in_model[reached & ~special, :3] |= along
        for node in np.flatnonzero(special):
            self._span(int(node), 0, spanning)

    def _add_rotations(self) -> None:
        members = self._model.members
        beams = members.kind == Kind.BEAM
        rigid = np.zeros(len(self.held), dtype=bool)
        rigid[members.start[beams & ~members.hinges[:, 0]]] = True
        rigid[members.end[beams & ~members.hinges[:, 1]]] = True
        self.in_model[rigid, 3:] = True
        if not self._model.space:
            return
        axes = defaultdict(list)
        for end, nodes in enumerate((members.start, members.end)):
            for member in np.flatnonzero((beams | (members.kind == Kind.SHAFT)) & ~rigid[nodes]):
                axes[int(nodes[member])].append(self._geometry.end_tangent(int(member), end))
        for node, lines in axes.items():
            self._span(node, 3, lines)

    def _span(self, node: int, first: int, lines: list[Array]) -> None:
        """Take into the model the directions that `lines` and the node's support span."""
        flags = self.in_model[node, first : first + 3]
        self._spanned[node, first : first + 3] = True
        identity = np.eye(3, dtype=int) * self._algebra.one
        local = self.turned(np.full(len(lines), node), np.array(lines))
        spanning = self._spanning(np.concatenate([identity[flags], local]))
        weight = np.abs(self._algebra.floats(np.array(spanning))).max(axis=0)
        if (weight > PARALLEL).sum() == len(spanning):
            flags[:] = weight > PARALLEL
        elif len(spanning) == 1:
            flags[weight.argmax()] = True
            self.skew[node, first] = np.outer(spanning[0], spanning[0])
        else:
            normal = cross(*spanning)
            flags[:] = np.arange(3) != np.abs(self._algebra.floats(normal)).argmax()
            self.skew[node, first] = identity - np.outer(normal, normal) / (normal @ normal)

    def _spanning(self, lines: Array) -> list[Array]:
        """As few of these unit vectors as span them all."""
        left = self._algebra.floats(lines)
        chosen: list[Array] = []
        while len(left) and len(chosen) < self._dimensions:
            size = np.einsum("ij,ij->i", left, left)
            best = int(size.argmax())
            if size[best] <= self._least_angle**2:
                break
            chosen.append(lines[best])
            left = left - np.outer(left @ left[best], left[best] / size[best])
        return chosen
