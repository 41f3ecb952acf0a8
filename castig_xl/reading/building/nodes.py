"""The Nodes table."""

from collections.abc import Iterable

import numpy as np

from castig_xl.model.model import Nodes
from castig_xl.model.units import LENGTH
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.values.columns import Values, filled
from castig_xl.reading.values.quantity_column import Quantities

_COORDINATES = dict.fromkeys("xyz", Quantities(LENGTH))
# A z below this share of the largest coordinate is only rounding.
_ROUNDING = 1e-13


class NodeRows:
    """`points` holds the coordinates as floats, NaN where they are symbolic or unread."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.index = rows.names("node", rows.cells("node"), "node")
        exact = rows.reading.exact
        columns = rows.given_values(_COORDINATES)
        if "z" in columns and _is_rounding(columns["z"], columns.values()):
            del columns["z"]
        coordinates = filled((rows.count, 3), exact)
        self.points = np.zeros((rows.count, 3)) if exact else coordinates
        for name, values in columns.items():
            axis = "xyz".index(name)
            coordinates[:, axis] = values.array(exact)
            if exact:
                self.points[:, axis] = values.array(False)
                self.points[list(values.symbolic), axis] = np.nan
        self._require_x(columns)
        if rows.failed:
            self.points[list(rows.failed)] = np.nan
        self.unit = next((values.unit for values in columns.values() if values.unit), None)
        self.nodes = Nodes(self.index.names, self.index, coordinates, rows.places)

    @property
    def space(self) -> bool:
        return bool(np.any(self.nodes.coordinates[:, 2] != 0))

    def _require_x(self, columns: dict[str, Values]) -> None:
        rows = self.rows
        if "x" in columns:
            rows.refuse(
                ~columns["x"].given,
                "x",
                lambda row: f"node {self.index.names[row]} has no x. Type it, even if it is 0.",
            )
        elif not columns and rows.tables:
            rows.reading.problems.error(
                f"there is no column x. Add it to the header row.{rows.ignored_hint}", rows.tables[0].place()
            )
            rows.failed.update(range(rows.count))


def _is_rounding(z: Values, every: Iterable[Values]) -> bool:
    """As R*SIN(PI()) leaves in a drawing that is meant to be plane."""
    sizes = [np.fmax.reduce(np.abs(each.numbers), initial=0) for each in (z, *every)]
    return not z.symbolic and bool(0 < sizes[0] < _ROUNDING * max(sizes))
