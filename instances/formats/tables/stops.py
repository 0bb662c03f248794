"""From a table of locations to the fields of an instance."""

import math
from collections.abc import Sequence

from ...errors import InputError
from ...record import Fields
from ..nodes import (
    Node,
    delivery_fields,
    depot_locations,
    multi_trip_fields,
    require_numbered_in_order,
    stated_capacity,
)
from ..notices import listed, tell, tell_depots, warn
from ..reading import Reading, ignoring
from ..text import is_number, plain_name, quoted
from .columns import Table
from .depots import depots_by_name, depots_by_role
from .fleet import Fleet
from .grid import Grid
from .midnight import across_midnight
from .preamble import CAPACITY_UNIT, read_preamble
from .square import Matrix
from .times import TimeScale
from .travel import Travel
from .units import ratio


def table_fields(
    grid: Grid, reading: Reading, stated: Fields | None = None, own: Sequence[Matrix] = (), vehicles: Grid | None = None
) -> Fields:
    """Beside the table, its file may state a name and limits, hold its `own` matrices, and list the `vehicles`."""
    table, fleet = Table(grid, reading), Fleet(vehicles, reading) if vehicles else None
    stated = read_preamble(grid.above, len(grid.rows) - 1, reading) | (stated or {})
    travel = Travel(table, own, reading)
    moments = [table["ready"], table["due"], table["release"], *(fleet.given("ready", "due") if fleet else ())]
    spans = [table["service"], *(fleet.given("max_duration") if fleet else ())]
    scale = TimeScale(moments, spans, travel.time_unit, reading.speed is not None)
    load_unit = table["demand"].unit or table["pickup"].unit
    reading.units.update(time=scale.unit, load=load_unit)
    names = table["name"].cells if "name" in table else table["number"].cells if "number" in table else travel.labels
    nodes, depots = _nodes(grid, table, scale, load_unit, names)
    order = _order(grid, table, nodes, depots, keeps_rows=travel.follows_rows)
    if grid.depots and travel.follows_rows:
        warn("the rows of the matrix are taken to be the depots first, and then the customers")
    for copy in _copies(nodes, depots, travel):
        tell(f"{nodes[copy].place} repeats a depot, as the end of the routes, and is left out")
        depots.remove(copy)
        order.remove(copy)
    nodes = [nodes[at] for at in order]
    reading.labels.extend((table["number"].cells[at], names[at] if names else "") for at in order)

    fields = _problem_fields(table, nodes, len(depots), reading) | {"name": stated["name"]}
    fields |= _stated_fleet(table, stated, load_unit, depots, fields.get("vehicle_types"))
    if fleet:
        units = {"capacity": load_unit, "max_distance": travel.length_unit}
        fields |= fleet.fields(_bases(nodes, len(depots), reading), scale, units)
    if not all(vehicle.get("capacity") is not None for vehicle in fields.get("vehicle_types") or [{}]):
        fields["capacity"] = stated_capacity(fields["capacity"], nodes, reading)
    fields |= travel.fields(order, scale.unit, _is_timed(nodes, fleet, reading))
    if scale.clock:
        fields["network"]["clock"] = True
    return fields


def _nodes(
    grid: Grid, table: Table, scale: TimeScale, load_unit: str | None, names: Sequence[str]
) -> tuple[list[Node], list[int]]:
    """A node for each row, and the rows that are depots."""
    demands, pickups = (table[meaning].numbers(0.0, load_unit) for meaning in ("demand", "pickup"))
    services, penalties = scale.services(table["service"]), table["penalty"].numbers(math.inf)
    depots = _depots(grid, table, [any(amounts) for amounts in zip(demands, pickups, services, strict=True)], names)
    hours = list(zip(scale.moments(table["ready"]), scale.moments(table["due"]), strict=True))
    if scale.clock and not scale.clock.has_dates:
        hours = across_midnight(table.lines, hours, depots)
    releases = scale.moments(table["release"])
    has_names = len(set(names)) > 1 and ("name" in table or not all(map(is_number, names)))
    nodes = []
    for at, (opens, closes) in enumerate(hours):
        window = opens or 0.0, math.inf if closes is None else closes
        penalty = None if penalties[at] == math.inf else penalties[at]
        node = Node(
            table.lines[at].place, demands[at], *window, services[at], releases[at] or 0.0, pickups[at], penalty
        )
        nodes.append(node._replace(name=names[at] or None) if has_names else node)
    return nodes, depots


def _depots(grid: Grid, table: Table, served: list[bool], names: Sequence[str]) -> list[int]:
    if grid.is_benchmark:
        return [0]
    labels = list(zip(table["number"].cells, names or table["name"].cells, strict=True))
    depots = sorted({*range(grid.depots), *depots_by_role(table.lines, table["role"].heading, table["role"].cells)})
    if not depots and table["role"].cells[0]:
        raise table["role"].error("calls no row a depot; add the depot's row")
    depots = depots or depots_by_name(table.lines, labels, served)
    rows = (table.lines[at].place + (f" ({quoted(labels[at][1])})" if labels[at][1] else "") for at in depots)
    tell_depots(f"{listed(rows)} {'is taken as the depot' if len(depots) == 1 else 'are taken as depots'}")
    return depots


def _copies(nodes: list[Node], depots: list[int], travel: Travel) -> list[int]:
    """Many models list the depot again as the last node. As a depot of its own it would double the fleet."""
    last = depots[-1]
    is_copy = last == len(nodes) - 1 and len(depots) == 2 and nodes[last][1:4] == nodes[depots[0]][1:4]
    return [last] if is_copy and travel.is_one_place(depots[0], last) else []


def _order(grid: Grid, table: Table, nodes: list[Node], depots: list[int], keeps_rows: bool) -> list[int]:
    """The rows by location. Plans number the customers from 1, so where the table does too, its numbers must hold."""
    customers = sorted(set(range(len(nodes))).difference(depots))
    cells = table["number"].cells
    if all(is_number(cells[at]) for at in customers) and any(cells):
        numbers = [table.lines[at].value(cell) if is_number(cell) else -1.0 for at, cell in enumerate(cells)]
        counts_rows = sorted(numbers) in (list(range(len(nodes))), list(range(1, len(nodes) + 1)))
        counts_customers = sorted(numbers[at] for at in customers) == list(range(1, len(customers) + 1))
        counted = numbers if counts_rows else [numbers[at] for at in customers] if counts_customers else []
        if grid.is_benchmark or len({numbers[at] for at in customers}) < len(customers):
            require_numbered_in_order(numbers, nodes)
        if keeps_rows and counted != sorted(counted):
            raise table["number"].error(
                "is out of order, so the matrix may follow it or the rows; label the matrix with these numbers"
            )
        if counts_customers:
            customers.sort(key=numbers.__getitem__)
        elif not (counts_rows and numbers == sorted(numbers) and depots == [0]):
            tell(
                f"plans number the customers from 1 in the order of the rows, not by {quoted(table['number'].heading)}"
            )
            for at in customers:
                nodes[at] = nodes[at]._replace(name=nodes[at].name or f"no. {cells[at]}")
    return [depots[0], *customers, *depots[1:]]


def _problem_fields(table: Table, nodes: Sequence[Node], depots: int, reading: Reading) -> Fields:
    released = next((node for node in nodes if node.release), None)
    if released is None:
        return delivery_fields(nodes, depots)
    if reading.problem != "mttoptw" or depots > 1:
        cause = "release times are modelled only by --problem mttoptw, with one depot"
        raise InputError(f"{released.place}: {cause}; {ignoring([table['release'].heading])}")
    return multi_trip_fields(nodes, max_trips=None)


def _stated_fleet(
    table: Table, stated: Fields, load_unit: str | None, depots: list[int], types: list[Fields] | None
) -> Fields:
    """`vehicles` and `capacity`, from above the table or from its columns. Given only for depots, they are theirs."""
    fields: Fields = {}
    for meaning, of_type, unit in ("vehicles", "count", None), ("capacity", "capacity", load_unit):
        values, above = table[meaning].numbers(math.inf, unit), stated.get(meaning)
        if above is not None and unit:
            if (factors := ratio(stated.get(CAPACITY_UNIT), unit)) is None:
                raise InputError(f"the capacity is in {stated[CAPACITY_UNIT]}, which cannot be converted to {unit}")
            above = above * factors[0] / factors[1]
        if types and [at for at, value in enumerate(values) if value < math.inf] == depots:
            for vehicle, at in zip(types, depots, strict=True):
                vehicle[of_type] = values[at]
            values = []
        found = {*values, above} - {math.inf, None}
        if len(found) > 1:
            raise InputError(
                f"{table.place}: the {meaning} must be one number; list a mixed fleet on a sheet of its own"
            )
        fields[meaning] = found.pop() if found else None
    return fields


def _bases(nodes: Sequence[Node], depots: int, reading: Reading) -> dict[str, Fields]:
    """Each depot's location and hours, by its number and by its name."""
    return {
        plain_name(label): {"depot": location, "shift": (nodes[location].opens, nodes[location].closes)}
        for location in depot_locations(nodes, depots)
        for label in reading.labels[location]
    }


def _is_timed(nodes: Sequence[Node], fleet: Fleet | None, reading: Reading) -> bool:
    """Whether travel times decide what is feasible."""
    is_set = any(word in path for path in reading.overrides for word in ("horizon", "window", "shift", "duration"))
    return is_set or any(node.closes < math.inf for node in nodes) or bool(fleet and fleet.given("due", "max_duration"))
