"""Strains that a member takes without any force: those of temperature and of misfit."""

from dataclasses import dataclass
from typing import NamedTuple

from castig_xl.model.arrays import Value
from castig_xl.model.expression import Expression
from castig_xl.model.structure import M, N


class StrainKind(NamedTuple):
    """`cause` names its energy part. The amount imposed is scaled by the properties that it `needs`."""

    cause: str
    component: int
    needs: tuple[str, ...]


# The columns of `Action.imposed` and `Action.uniform_strains`.
STRAIN_KINDS = (
    StrainKind("temperature", N, ("alpha",)),
    StrainKind("temperature", M, ("alpha", "depth")),
    StrainKind("misfit", N, ()),
)


def strain_columns(cause: str) -> dict[int, int]:
    """The column of each component that this cause strains."""
    return {kind.component: column for column, kind in enumerate(STRAIN_KINDS) if kind.cause == cause}


@dataclass(frozen=True)
class FreeStrain:
    """A strain (component N) or curvature (M) that needs no force: `amount`, times `shape` in xi."""

    cause: str
    component: int
    amount: Value
    shape: Expression | None = None
