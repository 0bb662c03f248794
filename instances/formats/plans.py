"""Plans in files: JSON, and the `.sol` files of VRPLIB and LKH."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..plan import Plan, as_plan
from .json_text import is_json, load_json
from .text import FilePath, Line, is_number, naming, numbered_lines, quoted, read_text

_ROUTE = re.compile(r"(route|waits)[\s#]*+[0-9]*+\s*+:(.*)", re.IGNORECASE)
_TYPE = re.compile(r"type\s*+#[0-9]++\s*+:\s*+(\S++)\s*+", re.IGNORECASE)
_BETWEEN_STOPS = re.compile(r"->|[\s,;\[\]]")
_COST = re.compile(r"(?:total\s)?(?:cost|objective|distance)\b[\s:=;]*+([^\s;]++)[\s;]*+", re.IGNORECASE)
# Other lines are remarks, but one that may hold stops or a cost must not be lost.
_NO_REMARK = re.compile(r"(route|waits|cost)(?![a-z])|[0-9\s,;>\[\]-]++$|(vehicle|truck|tour)[\s#]*+[0-9]++\s*:", re.I)


class Claim(NamedTuple):
    """A plan, and the cost that its file states, if any."""

    plan: Plan
    cost: float | None = None


def read_plan(path: FilePath) -> Plan:
    """The plan in a JSON or `.sol` file. The cost that the file states goes with it, as `claimed`."""
    plan, cost = read_claim(path)
    return plan.claiming(cost)


def read_claim(path: FilePath) -> Claim:
    with naming(path):
        text = read_text(path)
        return _from_json(load_json(text)) if is_json(text) else _from_sol(numbered_lines(text))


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
    for line in lines:
        if typed := _TYPE.fullmatch(line.text):
            types.append(line.whole(line.value(typed[1]), "a type"))
        elif listed := _ROUTE.fullmatch(line.text):
            values = [line.value(word) for word in _BETWEEN_STOPS.split(listed[2]) if word]
            if listed[1].lower() == "route":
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
