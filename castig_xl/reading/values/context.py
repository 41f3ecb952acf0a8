"""What the readers of all tables share, and the checks that their units and symbols agree."""

from castig_xl.errors import CastigError, Place
from castig_xl.model.expression import Expression
from castig_xl.model.model import Proviso
from castig_xl.model.units import ANGLE, NUMBER, Unit
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.values.columns import exact_value
from castig_xl.reading.values.parameters import Parameters
from castig_xl.reading.values.quantities import Wanted, described, is_thermal
from castig_xl.reading.values.symbol_uses import SymbolUses


class SymbolFound(Exception):
    """A symbol has no value, so the model must be read again as a closed form."""


class ReadingContext:
    """What every table's reader shares: the mode, the parameters, and which columns have units."""

    def __init__(self, parameters: Parameters, exact: bool, problems: ProblemLog) -> None:
        self.parameters, self.exact, self.problems = parameters, exact, problems
        self.provisos: list[Proviso] = []
        self.symbols: dict[str, Place] = {}
        self.uses = SymbolUses(parameters, problems)
        # That of Nodes, once they are read, unless they mix units. A position with no unit is in it.
        self.length_unit: Unit | None = None
        self.units_by_table: dict[str, list[Unit]] = {}
        # The first place with a unit: among temperatures and alpha (True), and among the rest (False).
        self._with_unit: dict[bool, Place] = {}
        # By table, column, and whether it is symbols that lack the unit.
        self._without_unit: dict[tuple[str, str, bool], tuple[Wanted, Place]] = {}

    def note_unit(self, wanted: Wanted, place: Place) -> None:
        if wanted not in (NUMBER, ANGLE):
            self._with_unit.setdefault(is_thermal(wanted), place)

    def note_no_unit(self, wanted: Wanted, name: str, place: Place, symbolic: bool = False) -> None:
        if wanted not in (NUMBER, ANGLE):
            self._without_unit.setdefault((place.table, name, symbolic), (wanted, place))

    @property
    def has_units(self) -> bool:
        return False in self._with_unit

    def check_units(self) -> None:
        """Temperatures only meet alpha, so the two may go without units together."""
        self.uses.check(self.length_unit)
        for (_, name, symbolic), (wanted, place) in self._without_unit.items():
            other = self._with_unit.get(is_thermal(wanted))
            if other and symbolic:
                self.problems.warn(
                    f"the column {name} has no unit, so its symbols stand for values in metres and newtons.",
                    place,
                )
            elif other:
                self.problems.error(
                    f"the column {name} has no unit, though {other} has one. It is {described(wanted)}: "
                    f"put the unit in the header, as in {name} [unit], or after the number.",
                    place,
                )

    def meet_symbols(self, symbols: frozenset[str], value: Expression, place: Place) -> None:
        if not self.exact:
            raise SymbolFound
        for name in symbols:
            self.symbols.setdefault(name, place)
        import sympy

        if exact_value(value).has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I):
            raise CastigError("the expression has no finite real value. Mend it.")
