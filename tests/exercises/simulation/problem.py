"""One variant, with its right solution by hand, against which any script can be judged without the marker."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

from castig_xl.exercises import find_exercise, mark, variant
from castig_xl.exercises.instance import instance_of
from tests.exercises.simulation.by_hand import SOLUTIONS
from tests.exercises.simulation.conventions import Conventions, column_of, is_force
from tests.exercises.simulation.formulas import SYMBOLS, formula, symbol
from tests.exercises.simulation.pen import Pen, Rounding, Student


class Problem:
    def __init__(self, name, seed):
        self.name, self.seed = name, seed
        self.variant = variant(find_exercise(name), seed)
        self.marks = {step.id: step.marks for step in self.variant.steps if step.marks}
        drawn = instance_of(self.variant.exercise, seed).values
        symbols = {letter: symbol(letter) for letter in SYMBOLS}
        numbers = {key: formula(float(Fraction(text))) for key, text in drawn.items()}
        self.data = SimpleNamespace(**symbols | numbers)
        self.solution = self.worked_by(Student())
        self.layout, self.closed_form = self.solution.layout, self.solution.closed_form
        self.conventions = self.layout.every_convention(self.marks)
        self.views = [{(s, self.layout.view(s, c)) for s in self.marks} for c in self.conventions]
        self.columns = {}
        for step in filter(is_force, self.marks):
            self.columns.setdefault(column_of(step), []).append(step)

    def worked_by(self, student):
        pen = Pen(student)
        SOLUTIONS[self.name](self.data, pen)
        return pen

    def marked(self, student):
        return mark(self.variant, self.worked_by(student).entries(self.closed_form))

    def right(self, step, view):
        return self.layout.as_written(step, view, self.solution.written[step])

    def size(self, step, view, value):
        return max(abs(float(sample)) for sample in self.layout.samples(step, view, value))

    def close(self, step, view, value, other, tolerance):
        return self.size(step, view, value - other) <= tolerance * self.size(step, view, other)

    def right_steps(self, student, tolerance):
        """In each convention in turn, the steps that the student has right, rounding apart."""
        written = self.worked_by(replace(student, rounding=Rounding.NONE)).written
        agreeing = {
            (step, view)
            for step, view in set().union(*self.views)
            if self.close(step, view, written[step], self.right(step, view), tolerance)
        }
        return [{step for step, _ in views & agreeing} for views in self.views]

    def is_one_slip_at(self, step, student):
        """Whether one who slipped at this step alone, in some convention, would write the same sheet."""
        written = self.worked_by(replace(student, rounding=Rounding.NONE)).written
        views = {each: self.layout.view(each, student.conventions) for each in written}
        twins = (self.worked_by(Student(each, instead={step: written[step]})) for each in self.conventions)
        return any(
            all(self.close(s, views[s], twin.written[s], written[s], 1e-6) for s in written) for twin in twins
        )

    def typical(self, step):
        """A value of the size and dimension of a step, or of its column's if the step is zero."""
        for other in (step, *self.marks):
            if column_of(other) == column_of(step) and (value := self.solution.written[other]):
                samples = self.layout.samples(other, self.layout.view(other, Conventions()), value)
                return max(samples, key=lambda sample: abs(float(sample)))
        raise LookupError(f"The column of {step} is all zeros.")


problem = cache(Problem)
