"""The network of a table: from its coordinates, from matrices, and from a speed."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ...fields import LARGEST, Floats
from ...record import Fields
from ..closed_arcs import with_closed_arcs
from ..notices import listed, tell, warn
from ..reading import Reading
from ..text import is_number, naming, plain_name
from .columns import Table
from .geography import degrees_in, great_circles, look_like_degrees
from .matrix import aligned, read_matrices
from .square import Matrix
from .units import LENGTHS, MINUTES, ratio


class Travel:
    """`distance` and `time` are the matrices that were given, in the order of the table's rows."""

    def __init__(self, table: Table, own: Sequence[Matrix], reading: Reading) -> None:
        """`own` holds the matrices in the table's own file."""
        self.table, self.reading = table, reading
        given = [self._aligned(matrix) for matrix in own]
        if reading.matrix is not None:
            with naming(reading.matrix):
                given = list(map(self._aligned, read_matrices(reading.matrix, len(table.lines), reading)))
        self.distance = min(given, key=_is_time, default=None)
        self.time = next(filter(_is_time, given), None) if reading.speed is None else None
        if reading.times is not None:
            with naming(reading.times):
                self.time = self._aligned(max(read_matrices(reading.times, len(table.lines), reading), key=_is_time))
                if self.time.unit in LENGTHS:
                    raise InputError(f"holds distances, in {self.time.unit}; give it as --matrix, with --speed KMH")
        self.points, self.is_degrees, self.length_unit = self._points()
        if self.distance is None and self.points is None:
            self.distance = self.time
        if self.distance is not None:
            self.length_unit = self.distance.unit if self.distance.unit in LENGTHS else None
            if reading.speed is not None and _is_time(self.distance):
                raise InputError("--speed turns distances into times, but the matrix holds times already")

    def _aligned(self, matrix: Matrix) -> Matrix:
        return aligned(matrix, self.table["number"].cells, self.table["name"].cells)

    def _points(self) -> tuple[Floats | None, bool, str | None]:
        """The coordinates, whether they are degrees, and the unit of the distances between them."""
        table = self.table
        across, up = table["x"], table["y"]
        if table.keys() >= {"x", "y"} and "degrees" not in (across.unit, up.unit):
            for axis in (across, up) if self.reading.speed is not None and self.distance is None else ():
                if axis.unit not in (None, *LENGTHS):
                    raise axis.error(f"has no unit that --speed can convert: use one of {listed(LENGTHS)}")
            units = {across.unit, up.unit} & LENGTHS.keys()
            unit = "km" if len(units) > 1 else next(iter(units), None)
            points = np.array([across.numbers(unit=unit), up.numbers(unit=unit)]).T
            if np.abs(points).max() > LARGEST:
                raise InputError(f"{table.place}: a coordinate is beyond {LARGEST:g}")
            return points, False, unit
        if table.keys() >= {"longitude", "latitude"}:
            across, up = table["longitude"], table["latitude"]
        elif not table.keys() >= {"x", "y"}:
            return None, False, None
        if self.distance is not None and all(is_number(cell) for cell in (*across.cells, *up.cells)):
            return np.array([degrees_in(across, LARGEST, "EW"), degrees_in(up, LARGEST, "NS")]).T, True, None
        return np.array([degrees_in(across, 360, "EW"), degrees_in(up, 90, "NS")]).T, True, "km"

    @property
    def time_unit(self) -> str | None:
        return self.time.unit if self.time is not None and self.time.unit in MINUTES else None

    @property
    def labels(self) -> Sequence[str]:
        return next((matrix.down for matrix in (self.distance, self.time) if matrix is not None and matrix.down), ())

    @property
    def follows_rows(self) -> bool:
        """Whether a matrix is matched with the table by position, as it has no labels or ones that only count."""
        known = [list(map(plain_name, self.table[meaning].cells)) for meaning in ("number", "name")]
        given = [matrix for matrix in (self.distance, self.time) if matrix is not None]
        return any(list(map(plain_name, matrix.down)) not in known for matrix in given)

    def is_one_place(self, row: int, other: int) -> bool:
        given = [matrix.values for matrix in (self.distance, self.time) if matrix is not None]
        views = [*given, *(values.T for values in given)] or ([] if self.points is None else [self.points])
        return bool(views) and all(np.array_equal(view[row], view[other], equal_nan=True) for view in views)

    def fields(self, order: list[int], time_unit: str | None, is_timed: bool) -> Fields:
        """`order` lists the rows by location, and `is_timed` says whether any time is limited."""
        network: Fields = {} if self.points is None else {"coordinates": self.points[order]}
        if self.distance is not None:
            network["distance"] = _in_unit(self.distance, time_unit)[np.ix_(order, order)]
        elif self.is_degrees:
            network |= {"distance": great_circles(network["coordinates"]), "degrees": True}
        elif self.points is None:
            if not self.reading.times_come_later:
                raise InputError(f"{self.table.place}: needs x and y, or latitude and longitude, or --matrix FILE")
            return {"network": {"travel_time": np.zeros((len(order), len(order)))}}
        elif self.length_unit is None and look_like_degrees(self.points):
            x, y = (self.table[axis].heading for axis in "xy")
            warn(
                f"{x} and {y} look like degrees, but are taken as points in a plane, where these trips take almost no "
                f"time; for degrees add --column '{x}=longitude' --column '{y}=latitude' (or the other way round), "
                "and --speed KMH"
            )
        if self.time is not None and self.time is not self.distance:
            network["travel_time"] = _in_unit(self.time, time_unit)[np.ix_(order, order)]
        elif self.reading.speed is not None:
            if self.length_unit is None:
                tell("the distances state no unit, and are taken as kilometres")
            distances = (
                network["distance"] if "distance" in network else self.reading.plane_distances(network["coordinates"])
            )
            network["travel_time"] = distances * (LENGTHS[self.length_unit or "km"] / 1000) * 60 / self.reading.speed
        elif is_timed and self.time is None and not self.reading.times_come_later:
            self._judge_distances_as_times(time_unit)
        if self.time is not None and self.time_unit is None and time_unit:
            tell(f"the travel times state no unit, and are taken to be in {time_unit}")
        return with_closed_arcs(network)

    def _judge_distances_as_times(self, time_unit: str | None) -> None:
        remedy = "add --speed KMH, or --times FILE with the travel times"
        if self.distance is None and self.is_degrees:
            raise InputError(f"degrees give kilometres, and without a speed the windows cannot be judged; {remedy}")
        if self.length_unit:
            warn(
                f"each {self.length_unit} is taken to need one {time_unit or 'unit of time'}; if it does not, {remedy}"
            )
        elif time_unit:
            tell(f"distances serve as travel times, in {time_unit}; if they are not, {remedy}")


def _is_time(matrix: Matrix) -> bool:
    return matrix.is_time or matrix.unit in MINUTES


def _in_unit(matrix: Matrix, time_unit: str | None) -> Floats:
    """Lengths stay as they are."""
    times, by = ratio(matrix.unit, time_unit) or (1.0, 1.0)
    with np.errstate(over="ignore"):
        return matrix.values * times / by
