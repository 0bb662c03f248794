"""Plans in files: JSON, the `.sol` files of VRPLIB and LKH, what OR-Tools prints, and batches of tours."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from .. import limits
from ..errors import InputError
from ..plan import Plan, as_plan, split_tour
from .arrays import POINTS, TOURS, Arrays, batch_size, numbers_in
from .contents import load
from .json_text import is_json, load_json
from .notices import listed
from .parts import only_member
from .text import FilePath, Line, is_number, naming, numbered_lines, quoted

_ROUTE = re.compile(r"(route|waits)[\s#]*+[0-9]*+\s*+:(.*)", re.IGNORECASE)
_TYPE = re.compile(r"type\s*+#[0-9]++\s*+:\s*+(\S++)\s*+", re.IGNORECASE)
_BETWEEN_STOPS = re.compile(r"->|[\s,;\[\]]")
_COST = re.compile(r"(?:total\s)?(?:cost|objective|distance)\b[\s:=;]*+([^\s;]++)[\s;]*+", re.IGNORECASE)
_VEHICLE = re.compile(r"route for vehicle\s*+#?[0-9]++\s*+:(.*)", re.IGNORECASE)
_FIGURE = re.compile(r"\b[A-Za-z]++\([^()]*+\)")  # such as Load(4) and Time(2,3)
_TOUR = re.compile(r"[0-9]++(?:(?:[\s,;]|->)++[0-9]++)++[\s,;]*+")
# Other lines are remarks, but one that may hold stops or a cost must not be lost.
_NO_REMARK = re.compile(r"(route|waits|cost)(?![a-z])|[0-9\s,;>\[\]-]++$|(vehicle|truck|tour)[\s#]*+[0-9]++\s*:", re.I)


class Claim(NamedTuple):
    """A plan, and the cost that its file states, if any."""

    plan: Plan
    cost: float | None = None


def read_plan(path: FilePath) -> Plan:
    """The plan in a JSON or `.sol` file, or in `FILE.npz:7`. The cost that the file states is its `claimed`.

    Examples:
        >>> rp.write_plan([[1, 2], [3]], "mine.sol", cost=22.5)
        >>> plan = rp.read_plan("mine.sol")
        >>> plan.routes, plan.claimed
        (((1, 2), (3,)), 22.5)
    """
    plan, cost = read_claim(path)
    return plan.claiming(cost)


def read_claim(path: FilePath) -> Claim:
    with naming(path):
        contents, part = load(path)
        if isinstance(contents, Arrays):
            return _from_arrays(contents, part)
        if not isinstance(contents, str):
            raise InputError("is a workbook, not a plan; name the instance first, and then its plans")
        if is_json(contents):
            return _from_json(load_json(contents))
        lines = numbered_lines(contents)
        return _from_sol(_from_or_tools(lines) if any(_VEHICLE.fullmatch(line.text) for line in lines) else lines)


def _from_arrays(arrays: Arrays, part: str | None) -> Claim:
    """A member is one tour, or a row for each route. Either may be filled up with 0 or −1."""
    if (name := arrays.first_of(TOURS)) is None:
        if arrays.first_of(POINTS):
            raise InputError("holds instances, not plans; name the instances first, and then their plans")
        raise InputError(f"has a layout that we do not know: it has {listed(map(quoted, arrays))}, but no 'actions'")
    member = only_member(part, batch_size(arrays), "plan")
    tours = numbers_in(arrays, name, member)
    limits.require_at_most(tours.size, limits.LINES, "stops")
    rows = tours.tolist() if tours.ndim == 2 else [tours.tolist()]
    if tours.ndim not in (1, 2) or not all(-1 <= stop < 2**53 and stop == int(stop) for row in rows for stop in row):
        raise InputError(f"the array {quoted(name)} must hold a tour of whole numbers for each instance")
    routes = [route for row in rows for route in split_tour(map(int, row), (0, -1))]
    costs = arrays.first_of(("costs", "cost", "objectives", "rewards", "reward"))
    stated: Any = numbers_in(arrays, costs, member).ravel()[:2] if costs else []
    # Reinforcement learning keeps a cost as a negative reward. Its digits are those of the array's own precision.
    cost = abs(float(str(stated[0] + 0))) if len(stated) == 1 and math.isfinite(stated[0]) else None
    return Claim(Plan(routes=routes), cost)


def _from_or_tools(lines: Sequence[Line]) -> list[Line]:
    """The printout of OR-Tools' examples, as the lines of a `.sol` file."""
    kept = []
    for above, line in zip([lines[0], *lines], lines, strict=False):
        heading = _VEHICLE.fullmatch(line.text)
        if heading is None and "->" not in line.text and not _VEHICLE.fullmatch(above.text):
            kept += [] if line.text.lower().startswith(("route ", "total ")) else [line]
        elif stops := _FIGURE.sub("", heading[1] if heading else line.text).strip():
            kept.append(line._replace(text=f"Route: {stops}"))
    return kept


def _from_json(document: Any) -> Claim:
    if isinstance(document, dict) and "network" in document and "routes" not in document:
        raise InputError("holds an instance, not a plan; `routeproof solve -o PLAN.sol` writes one")
    plan = as_plan(document)
    if not isinstance(document, dict):
        return Claim(plan)
    # Other keys are free for any use, so one that holds no number is no claim.
    stated = (str(document.get(key)) for key in ("objective", "cost"))
    costs = (float(text) for text in stated if is_number(text) and "," not in text)
    return Claim(plan, next(filter(math.isfinite, costs), None))


def _from_sol(lines: Sequence[Line]) -> Claim:
    routes: list[list[int]] = []
    waits: list[list[float]] = []
    types: list[int] = []
    cost = None
    bare = [line for line in lines if _TOUR.fullmatch(line.text)]
    is_tour = len(bare) == 1 and not any(_ROUTE.fullmatch(line.text) for line in lines)
    for line in lines:
        if is_tour and line is bare[0]:
            stops = (line.whole(line.value(word), "a stop") for word in _BETWEEN_STOPS.split(line.text) if word)
            routes += map(list, split_tour(stops))
        elif typed := _TYPE.fullmatch(line.text):
            types.append(line.whole(line.value(typed[1]), "a type"))
        elif route := _ROUTE.fullmatch(line.text):
            values = [line.value(word) for word in _BETWEEN_STOPS.split(route[2]) if word]
            if route[1].lower() == "route":
                routes.append([line.whole(value, "a stop") for value in values])
            else:
                waits.append(values)
        elif stated := _COST.fullmatch(line.text):
            if cost is not None:
                raise line.error("states a second cost; keep one plan in a file")
            cost = line.value(stated[1])
        elif _NO_REMARK.match(line.text):
            raise line.error(f"expected a route such as 'Route #1: 5 3 7' or 'Cost 42', found {quoted(line.text)}")
    if not routes and cost is None:
        raise InputError("holds no plan: expected JSON with routes, or lines such as 'Route #1: 5 3 7'")
    return Claim(Plan(routes=routes, waits=waits or None, types=types or None), cost)


def sol_text(plan: Plan, cost: float | None = None) -> str:
    """A plan as a `.sol` file. Empty routes stay, as in some problems a route's position names its vehicle."""
    lines = []
    for index, route in enumerate(plan.routes or [()]):
        lines.append(" ".join([f"Route #{index + 1}:", *map(str, route)]))
        if plan.waits:
            lines.append(" ".join([f"Waits #{index + 1}:", *(f"{wait:.15g}" for wait in plan.waits[index])]))
        if plan.types:
            lines.append(f"Type #{index + 1}: {plan.types[index]}")
    if cost is not None:
        lines.append(f"Cost {cost:.12g}")
    return "\n".join(lines) + "\n"
