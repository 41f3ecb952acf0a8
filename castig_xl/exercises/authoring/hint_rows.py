"""An author's own hints, and the steps that each is for."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from castig_xl.errors import CastigError, Place
from castig_xl.exercises.steps import Step, StepKind
from castig_xl.reading.matching import quoted, suggestion

_NAMED = (StepKind.TYPED, StepKind.ANSWER)
_IN_ROWS = (StepKind.RELEASED, StepKind.FORCES, StepKind.ENERGIES, StepKind.UNIT_FORCES, StepKind.PRODUCTS)


@dataclass(frozen=True)
class HintRow:
    """`hint AB`, with its text. `kind` is the kind of step, if any, that `target` is a word for."""

    target: str
    kind: StepKind | None
    text: str
    place: Place

    def step_ids(self, steps: Sequence[Step], members: Collection[str]) -> list[str]:
        """[""] for the exercise as a whole. A name of the author's goes before a word for a kind."""
        target = self.target
        if not target:
            return [""]
        names = {step.id: step.id.partition(":")[2] for step in steps if step.kind in _NAMED}
        named = [step.id for step in steps if target in (step.id, names.get(step.id))]
        if named or target in members:
            return named or [step.id for step in steps if _is_in_row(step, target)]
        if of_its_kind := [step.id for step in steps if step.kind == self.kind]:
            return of_its_kind
        kinds = list(dict.fromkeys(str(step.kind) for step in steps))
        if self.kind:
            raise CastigError(
                f"this hint is for {self.kind}, which are not asked for. Add them to steps, or give the hint "
                f"to one of {', '.join(kinds)}.",
                self.place,
            )
        near = suggestion(target, [*kinds, *names.values(), *members, *(step.id for step in steps)])
        remedy = near or " After hint, name a kind of step, a typed step, a name in Find or a member."
        raise CastigError(f"there is no step {quoted(target)} for this hint.{remedy}", self.place)


def _is_in_row(step: Step, member: str) -> bool:
    return step.kind in _IN_ROWS and (step.id.endswith(f":{member}") or f":{member}/" in step.id)
