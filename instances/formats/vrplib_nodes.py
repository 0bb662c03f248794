"""What a VRPLIB file says about each node: its loads, times and prize, and whether it is a depot."""

import math

from .nodes import Node
from .vrplib_sections import Part, rows_by_node

BOTH_WAYS = "PICKUP_AND_DELIVERY_SECTION"
NODE_PARTS = {
    *("DEMAND_SECTION", "LINEHAUL_SECTION", "BACKHAUL_SECTION", "PRIZE_SECTION", BOTH_WAYS),
    *("TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "SERVICE_TIME", "DEPOT_SECTION"),
}
_RIVALS = (
    ("SERVICE_TIME", "SERVICE_TIME_SECTION"),
    ("LINEHAUL_SECTION", "DEMAND_SECTION"),
    *((name, BOTH_WAYS) for name in sorted(NODE_PARTS - {BOTH_WAYS, "DEPOT_SECTION", "PRIZE_SECTION"})),
)


def depots_in(part: Part | None, numbers: range) -> list[int]:
    """The positions of the depots among the nodes."""
    return _listed_nodes(part, numbers, "the depot") or [0] if part else [0]


def _listed_nodes(part: Part, numbers: range, what: str) -> list[int]:
    positions: dict[int, None] = {}
    for line, value in [(row, node) for row in part.rows for node in row.numbers() if node != -1]:
        if line.whole(value, what) not in numbers:
            raise line.error(f"{what} must be a node from {numbers[0]} to {numbers[-1]}, not {value:g}")
        if int(value) - numbers[0] in positions:
            raise line.error(f"node {value:g} is given twice")
        positions[int(value) - numbers[0]] = None
    return list(positions)


def lists_backhauls(parts: dict[str, Part]) -> bool:
    """LKH lists the nodes whose demand is picked up, and ends with -1. PyVRP gives each node's amount."""
    rows = parts["BACKHAUL_SECTION"].rows if "BACKHAUL_SECTION" in parts else []
    return bool(rows) and rows[-1].numbers()[-1:] == [-1]


def read_nodes(parts: dict[str, Part], numbers: range, depots: list[int]) -> list[Node]:
    """The nodes in the order of the file."""

    def column(name: str, *defaults: float) -> list[list[float]]:
        if name not in parts:
            return [list(defaults)] * len(numbers)
        return [values for _, values in rows_by_node(parts[name], numbers, len(defaults))]

    for name, rival in _RIVALS:
        if name in parts and rival in parts:
            raise parts[name].line.error(f"{rival} gives this too; add --ignore and the name of the one that is wrong")
    demands = column("LINEHAUL_SECTION" if "LINEHAUL_SECTION" in parts else "DEMAND_SECTION", 0.0)
    windows, services = column("TIME_WINDOW_SECTION", 0.0, math.inf), column("SERVICE_TIME_SECTION", 0.0)
    if common := parts.get("SERVICE_TIME"):
        services = [[0.0 if position in depots else common.number()] for position in range(len(numbers))]
    if lists_backhauls(parts):
        pickups = [[0.0]] * len(numbers)
        for position in _listed_nodes(parts["BACKHAUL_SECTION"], numbers, "a backhaul"):
            demands[position], pickups[position] = [0.0], demands[position]
    elif BOTH_WAYS in parts:
        rows = column(BOTH_WAYS, *[0.0] * 6)  # an unused demand, the window, the service, the pickup, the delivery
        windows, services, pickups, demands = ([row[a:b] for row in rows] for a, b in ((1, 3), (3, 4), (4, 5), (5, 6)))
        if not any(closes for _, closes in windows):
            windows = [[0.0, math.inf]] * len(numbers)
    else:
        pickups = column("BACKHAUL_SECTION", 0.0)
    releases, prizes = column("RELEASE_TIME_SECTION", 0.0), column("PRIZE_SECTION", 0.0)
    # To forgo a prize costs as much as to pay a penalty. As in PyVRP, a customer without a prize must be served.
    found = zip(numbers, demands, windows, services, releases, pickups, prizes, strict=True)
    return [
        Node(f"node {number}", demand, opens, closes, service, release, pickup, prize or None)
        for number, (demand,), (opens, closes), (service,), (release,), (pickup,), (prize,) in found
    ]
