"""A student's habits, and the pen that turns a hand solution into what that student would write."""

from dataclasses import dataclass, field
from enum import Enum

from tests.exercises.simulation.conventions import Conventions, Layout, QuarterCircle, Straight, segment_name
from tests.exercises.simulation.formulas import SYMBOLS, ZERO, formula

# Unwritten terms that cancel to less than this share of the largest are kept in full. Three figures of each
# would leave none in their sum, and nothing on the sheet would show why.
WORST_CANCELLATION = 1 / 20


class Rounding(Enum):
    NONE = "none"
    CARRIED = "three figures at each line, written or not, and carried on from those"
    WRITTEN = "three figures written, and full precision carried on"


@dataclass(frozen=True)
class Student:
    """`instead` has what is written at a step in place of what follows; `loads`, what a load is taken as."""

    conventions: Conventions = field(default_factory=Conventions)
    rounding: Rounding = Rounding.NONE
    redundant: str | None = None
    least_work: bool = False
    instead: dict = field(default_factory=dict)
    loads: dict = field(default_factory=dict)


class Pen:
    """Takes and gives values in the sheet's conventions, and writes them in the student's."""

    def __init__(self, student):
        self.student = student
        self.layout = Layout()
        self.due = {}  # What followed from the earlier lines.
        self.written = {}
        self.loads = {}
        self.other_redundants = ()

    def __call__(self, step, value, force_in=None):
        """Writes a step, and gives back what the student carries on from."""
        if force_in:
            self.layout.internal_answers[step] = force_in
        if self.student.least_work and step.startswith(("flexibility", "gap")):
            return self.note(value)
        view = self.layout.view(step, self.student.conventions)
        self.due[step] = self.layout.as_written(step, view, formula(value))
        value = self.student.instead.get(step, self.due[step])
        self.written[step] = value if self.student.rounding is Rounding.NONE else value.rounded()
        return self.layout.as_on_the_sheet(step, view, self.note(value))

    def entries(self, closed_form):
        fractions = closed_form and self.student.rounding is Rounding.NONE
        choice = {"choice:1": self.student.redundant} if self.student.redundant else {}
        return choice | {step: value.text(fractions) for step, value in self.written.items()}

    @property
    def closed_form(self):
        return any(value.names & SYMBOLS.keys() for value in self.written.values())

    def note(self, value):
        """A value in the rough work, which has no box."""
        return formula(value).rounded() if self.student.rounding is Rounding.CARRIED else formula(value)

    def total(self, *terms):
        """A sum whose terms are in the rough work."""
        exact = sum(terms, ZERO)
        if abs(float(exact)) < WORST_CANCELLATION * max((abs(float(term)) for term in terms), default=0):
            return exact
        return sum(map(self.note, terms), ZERO)

    def integral(self, row, *functions):
        """Of the product of the functions, term by term in the student's own coordinate."""
        segment = self.layout.segments[segment_name(row)]
        origin = self.layout.origin(row, self.student.conventions)
        integrand = formula(1)
        for function in functions:
            integrand *= segment.measured_from(origin, formula(function))
        return self.total(*segment.integrated_terms(origin, integrand))

    def load(self, name, value):
        self.loads[name] = value
        return formula(self.student.loads.get(name, value))

    def chooses(self, redundant):
        """Whether the student takes this redundant in place of the suggested one."""
        self.other_redundants += (redundant,)
        return self.student.redundant == redundant

    def line(self, cut=None, **lengths):
        """Members that run on in one straight line. `cut` is where a load parts a lone member in two."""
        nodes, reached = {next(iter(lengths))[0]: ZERO}, ZERO
        for member, length in lengths.items():
            nodes[member[1]] = reached = reached + length
        for member, length in lengths.items():
            first = nodes[member[0]]
            places = {member[0]: (ZERO, 1)}
            for node, place in nodes.items():
                places.setdefault(node, (place - first, 1 if float(place) < float(first) else -1))
            if cut is None:
                self.layout.segments[f"{member}/1"] = Straight(ZERO, length, places)
            else:
                self.layout.segments[f"{member}/1"] = Straight(ZERO, cut, places | {"the load": (cut, -1)})
                self.layout.segments[f"{member}/2"] = Straight(cut, length, places | {"the load": (cut, 1)})

    def frame(self, **lengths):
        """Members with a corner between each and the next."""
        for member, length in lengths.items():
            self.line(**{member: length})

    def quarter_circle(self, member):
        self.layout.segments[f"{member}/1"] = QuarterCircle(list(member))
