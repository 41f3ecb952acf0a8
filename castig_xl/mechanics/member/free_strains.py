"""Strains that a member takes without any force: those of temperature and of misfit."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from castig_xl.model.arrays import Array, Value
from castig_xl.model.expression import Expression
from castig_xl.model.model import M, N


class StrainKind(NamedTuple):
    """`cause` names its energy part.

    The strain is the amount imposed, times the first property that it `needs`, over any second. With
    `over_length` the amount is a deformation of the whole member, which is spread along it.
    """

    cause: str
    component: int
    needs: tuple[str, ...] = ()
    over_length: bool = False


# The columns of `Action.imposed` and `Action.uniform_strains`.
STRAIN_KINDS = (
    StrainKind("temperature", N, ("alpha",)),
    StrainKind("temperature", M, ("alpha", "depth")),
    StrainKind("misfit", N, over_length=True),
)


def strain_columns(cause: str) -> dict[int, int]:
    """The column of each component that this cause strains."""
    return {kind.component: column for column, kind in enumerate(STRAIN_KINDS) if kind.cause == cause}


def summed_strains(strains: Array, component: int) -> Array:
    """From a column for each of STRAIN_KINDS, the total that this component works through."""
    columns = [column for column, kind in enumerate(STRAIN_KINDS) if kind.component == component]
    return np.asarray(strains[:, columns].sum(axis=1))


@dataclass(frozen=True)
class FreeStrain:
    """A strain (component N) or curvature (M) that needs no force: `amount`, times `shape` in xi."""

    cause: str
    component: int
    amount: Value
    shape: Expression | None = None
