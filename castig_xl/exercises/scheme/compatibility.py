"""The steps of the force method: the choice of redundants, flexibility terms and compatibility."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, combinations_with_replacement

import numpy as np

from castig_xl.exercises.scheme.columns import (
    Columns,
    ForceColumn,
    Summand,
    case_tag,
    case_words,
    sum_rule,
    sum_slips,
    superposed,
)
from castig_xl.exercises.scheme.implied_reactions import ImpliedReactions
from castig_xl.exercises.scheme.items import EITHER_WAY, Item, Rule, Sense, composed, sum_of_rules
from castig_xl.exercises.scheme.mistakes import halves
from castig_xl.exercises.scheme.redundant_choices import choice_id, options
from castig_xl.exercises.scheme.sample_points import ZERO
from castig_xl.exercises.scheme.typed_steps import NO_UNIT
from castig_xl.exercises.steps import StepKind
from castig_xl.model.arrays import Array, Value
from castig_xl.model.units import FORCE, MOMENT, Unit, times
from castig_xl.working.naming import redundant_axis, redundant_name
from castig_xl.working.redundants import RedundantWorking


class Compatibility:
    """Ids, labels and layout are the same for every choice of redundants; only the values differ."""

    def __init__(self, columns: Columns, working: RedundantWorking, responses: Sequence[int]) -> None:
        """`responses` are those of the unit redundants."""
        self.columns, self.scheme, self.first = columns, columns.scheme, working
        solution = columns.solution
        self.symbols = [symbol for symbol, _ in working.symbols]
        self._options = options(solution)
        # Where a redundant may be a force or a moment, its units cannot be printed in advance.
        self._mixed = solution.model.units.given and (
            len({redundant_axis(option) >= 3 for option in self._options.values()}) > 1
        )
        self._bends = any(stretch.symbol == "M" for stretch in columns.stretches)
        self._add_choices()
        self.rates = [
            columns.forces(f"rate {k + 1}", f"∂{{}}/∂{x}", StepKind.RELEASED, response, per, x * self._mixed)
            for k, ((x, per), response) in enumerate(zip(working.symbols, responses, strict=True))
        ]
        self._senses = [Sense(x, x, EITHER_WAY) for x in self.symbols]
        for rate, sense in zip(self.rates, self._senses, strict=True):
            for item in rate.items.values():
                item.senses = (sense,)
        self._implied_rates = [columns.implied(rate, working.redundants) for rate in self.rates]
        self._implied_released: dict[str | None, ImpliedReactions] = {}
        self.released: dict[str | None, ForceColumn] = {}
        self.values: dict[str | None, list[Item]] = {}
        self._term_rows: list[tuple[str, str, Item]] = []
        self._value_rows: list[tuple[str, str, Item]] = []
        pairs = combinations_with_replacement(range(len(self.symbols)), 2)
        self._flexibility = {(i, j): self._add_flexibility(i, j) for i, j in pairs}

    def _add_choices(self) -> None:
        solution, rows = self.columns.solution, []
        for k, (symbol, name) in enumerate(zip(self.symbols, self.first.names, strict=True)):
            label = f"Your choice of {symbol}"
            item = self.scheme.add(
                choice_id(k), label, StepKind.CHOICE, NO_UNIT, name, truth=np.ones((1, 1)), form="choice"
            )
            item.step = replace(item.step, choices=tuple(self._options))
            rows.append(
                (symbol, f"If blank: {redundant_name(solution, solution.released().redundants[k])}", item)
            )
        notes = [
            "Release any forces that leave a stable, determinate structure. Your own choice is marked.",
            "A hinge within a member is named as in: M in AB at (distance)." if self._bends else "",
            "A reaction is positive along its axis (x right, y up, rz counter-clockwise), and an internal "
            "force as it is in a member.",
        ]
        headings = [row[:2] for row in rows]
        choices = [("Your choice", [row[2] for row in rows])]
        self.scheme.add_part("Choice of redundants", ("Symbol", "Suggestion"), headings, choices, notes)

    def _movement(self, i: int) -> tuple[Unit, str | None]:
        unit = self.columns.movement_unit(redundant_axis(self.first.redundants[i]))
        return unit, f"{self.columns.movement_unit(0).name} or rad" if self._mixed else None

    def _add_sum(
        self,
        identifier: str,
        row: tuple[str, str],
        unit: Unit,
        text: str | None,
        value: Value,
        terms: list[Summand],
    ) -> Item:
        label = f"{row[0]}, {row[1]}"
        item = self.scheme.add(
            identifier,
            label,
            StepKind.FLEXIBILITY,
            unit,
            value,
            sum_rule(term.item for term in terms),
            unit_text=text,
        )
        item.slips.append(partial(sum_slips, terms))
        self._term_rows.append((*row, item))
        return item

    def _add_flexibility(self, i: int, j: int) -> Item:
        units = self.columns.solution.model.units
        (moves, text), per = self._movement(i), units.of(self.first.symbols[j][1])
        name = f"{moves.name}/{f'({per.name})' if '·' in per.name else per.name}" if units.given else ""
        unit = Unit(name, moves.factor / per.factor, times(moves.dimension, per.dimension, -1))
        identifier = f"flexibility:{i + 1},{j + 1}"
        terms = self.columns.products(
            identifier, "Term", StepKind.FLEXIBILITY, unit, self.rates[i], self.rates[j], asked=False
        )
        row = f"f{i + 1}{j + 1}", f"movement along {self.symbols[i]} due to {self.symbols[j]} = 1"
        text = text and f"{text} per unit {self.symbols[j]}"
        item = self._add_sum(identifier, row, unit, text, self.first.flexibility[i, j], terms)
        item.senses = () if i == j else (self._senses[i], self._senses[j])
        return item

    def add_case(self, working: RedundantWorking, response: int) -> None:
        """`response` is that of the released structure."""
        case, units = working.case, self.columns.solution.model.units
        tag, words = case_tag(case), case_words(case)
        released = self.columns.forces(f"released{tag}", f"{{}}0{words}", StepKind.RELEASED, response)
        self.released[case], gaps = released, []
        self._implied_released[case] = self.columns.implied(released, working.redundants)
        for i, symbol in enumerate(self.symbols):
            (unit, text), identifier = self._movement(i), f"gap{tag}:{i + 1}"
            terms = self.columns.products(
                identifier, "Term", StepKind.FLEXIBILITY, unit, released, self.rates[i], asked=False
            )
            terms += self.columns.strains(identifier, unit, working.final, self.rates[i])
            row = f"δ{i + 1}0", f"movement along {symbol} of the released structure{words}"
            gaps.append(self._add_sum(identifier, row, unit, text, working.gaps[i], terms))
            gaps[i].senses = (self._senses[i],)
            settling = self._implied_rates[i].settlements(working.final)
            gaps[i].rules += [sum_of_rules([gaps[i].rules[0], error]) for error in settling]
        values: list[Item] = []
        either = f"{units.of(FORCE).name} or {units.of(MOMENT).name}" if self._mixed else None
        for i, (symbol, dimension) in enumerate(working.symbols):
            item = self.scheme.add(
                f"redundant{tag}:{i + 1}",
                f"Value of {symbol}{words}",
                StepKind.REDUNDANTS,
                units.of(dimension),
                working.values[i],
                *([] if self.columns.solution.model.members.laws else self._solving(working, gaps, values)),
                unit_text=either,
            )
            item.slips.append(halves)
            item.senses = (self._senses[i],)
            values.append(item)
            self._value_rows.append((symbol, f"your redundant{words}", item))
        self.values[case] = values

    def _solving(self, working: RedundantWorking, gaps: list[Item], earlier: list[Item]) -> list[Rule]:
        """From all the equations at once, or from some of them and the redundants found already."""
        points, count, wanted = self.scheme.points, len(gaps), len(earlier)
        true = np.hstack(np.broadcast_arrays(*map(points.of, working.values)))
        imposed = [points.of(value) for value in working.imposed]

        def solve(known: int, rows: tuple[int, ...], *inputs: Array) -> Array:
            inputs = np.broadcast_arrays(*inputs, true[:, :1], *imposed)
            terms = dict(zip(self._flexibility, inputs, strict=False))
            matrix = np.stack(
                [np.hstack([terms[min(i, j), max(i, j)] for j in range(count)]) for i in range(count)], axis=1
            )
            guess = true + np.zeros((len(matrix), 1))
            for k in range(known):
                guess[:, k] = inputs[len(terms) + count + k][:, 0]
            left = np.hstack(inputs[-count:]) - np.hstack(inputs[len(terms) : len(terms) + count])
            left = (left - (matrix @ guess[..., None])[..., 0])[:, rows, None]
            if not (np.isfinite(matrix).all() and np.isfinite(left).all()):
                return np.full((1, 1), np.nan)
            # Not an inverse, since a redundant that only rigid terms resist has a row of zeros.
            change = np.linalg.pinv(matrix[:, rows, known:], rcond=1e-12) @ left
            return np.asarray(guess[:, wanted, None] + change[:, wanted - known])

        equations = [*self._flexibility.values(), *gaps]
        some = combinations(range(count), count - wanted) if wanted and count <= 4 else ()
        return [
            Rule(equations, partial(solve, 0, tuple(range(count)))),
            *(Rule([*equations, *earlier], partial(solve, wanted, rows)) for rows in some),
        ]

    def reaction_rules(self, case: str | None, node: int, axis: int) -> list[Rule]:
        """R0 + Σ r X: with the true R0 and r, and with those that the student's own forces imply."""
        rates = [self.scheme.points.of(unit.reactions[node, axis]) for unit in self.first.units]
        values = [Rule([item], np.positive) for item in self.values[case]]
        errors = [each.errors(node, axis) for each in (self._implied_released[case], *self._implied_rates)]

        def with_errors(released: Array, *rest: Array) -> Array:
            return superposed(released, *map(np.add, rates, rest), *rest[len(rates) :])

        return [
            Rule(self.values[case], partial(superposed, ZERO, *rates)),
            *(composed(with_errors, [*each, *values]) for each in zip(*errors, strict=True)),
        ]

    def add_parts(self) -> None:
        columns, symbol = self.columns, self.columns.symbol
        table = [(f"{symbol}0{case_words(case)}", forces) for case, forces in self.released.items()]
        table += [(f"∂{symbol}/∂{x}", forces) for x, forces in zip(self.symbols, self.rates, strict=True)]
        self.scheme.add_part(
            "Forces in the released structure",
            ("Member", "Segment"),
            columns.rows,
            [(header, list(forces.items.values())) for header, forces in table],
            [f"{symbol}0 is from the loads alone; ∂{symbol}/∂X is from X = 1 alone.", *columns.conventions()],
        )
        units = columns.solution.model.units
        mixed = (
            f"If a redundant is a force, take it in {units.of(FORCE).name} and its movement in "
            f"{columns.movement_unit(0).name}; if a moment, in {units.of(MOMENT).name} and rad."
        )
        self.scheme.add_list("Flexibility terms", self._term_rows, [mixed * self._mixed])
        linear = "" if columns.solution.model.members.laws else "Σ f X + δ0 = "
        equation = f"Each equation is ∂U*/∂X = {linear}the movement imposed along X, or 0 if there is none."
        self.scheme.add_list("Redundants", self._value_rows, [equation])
