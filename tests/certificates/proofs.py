"""Certificates as lists of lines, and the truth about tiny instances by brute force."""

import gzip
import json
import math
from pathlib import Path
from tempfile import TemporaryDirectory

import routeproof as rp
from routeproof.verifier import checker

from .. import roaming_reference
from ..vrptw import vrptw_reference

TYPES = {"vrptw": rp.VRPTW, "robust-vrptw": rp.RobustVRPTW, "vrprdl": rp.VRPRDL}
# Without cuts the solver must branch: on its graph, or below a list of routes.
BRANCHING = {"cuts": False, "route_enumeration": False}
LISTING = {"cuts": False}

# A vehicle holds two of the three parcels. One customer alone costs 10 and two together 12, so the optimum is 22.
TRIANGLE = {
    "problem": "vrptw",
    "network": {"distance": [[0, 5, 5, 5], [5, 0, 2, 2], [5, 2, 0, 2], [5, 2, 2, 0]]},
    "capacity": 2,
    "customers": [{"demand": 1}] * 3,
}


def tiny_fields(problem, seed, customers):
    if problem == "vrprdl":
        return roaming_reference.random_fields(seed, min(customers, 4))
    return vrptw_reference.random_fields(seed, customers, robust=problem == "robust-vrptw")


def instance_of(fields):
    return TYPES[fields["problem"]](**fields)


def certified(instance, **settings):
    """The result of a solve, and the lines of its certificate."""
    with TemporaryDirectory() as folder:
        result = rp.solve(instance, certificate=Path(folder, "proof"), **settings)
        assert result.certificate["shortfall"] is None
        return result, [json.loads(line) for line in gzip.decompress(Path(folder, "proof").read_bytes()).splitlines()]


def text_of(lines):
    return lines if isinstance(lines, bytes) else "".join(json.dumps(line) + "\n" for line in lines).encode()


def read(fields):
    return checker.Instance(checker.parse(json.dumps(fields).encode()))


def checked(fields, lines):
    return checker.Checker(read(fields)).check(text_of(lines))


def real_routes(fields):
    """Each feasible route as a plan spells it, with its customers and its length."""
    if fields["problem"] == "vrprdl":
        reference = roaming_reference.Reference(fields)
        return {
            route: (frozenset(reference.owner[stop] + 1 for stop in route), reference.route_cost(route))
            for route in reference.feasible_routes()
        }
    routes = vrptw_reference.feasible_routes(fields)
    return {route: (frozenset(route), vrptw_reference.length_of(fields, route)) for route in routes}


class Truth:
    """`shortest` is the least distance for each number of vehicles that some plan has."""

    def __init__(self, fields):
        self.routes, self.first = real_routes(fields), fields.get("objective") == "vehicles-then-distance"
        self.everyone = frozenset(range(1, len(fields["customers"]) + 1))
        cheapest, self.shortest, reached = {}, {}, {frozenset(): 0}
        for served, length in self.routes.values():
            cheapest[served] = min(length, cheapest.get(served, math.inf))
        for vehicles in range(fields.get("vehicles", len(self.everyone)) + 1):
            if self.everyone in reached:
                self.shortest[vehicles] = reached.pop(self.everyone)
            before, reached = reached, {}
            for done, distance in before.items():
                for served, length in cheapest.items():
                    if not served & done and min(self.everyone - done) in served:
                        reached[done | served] = min(distance + length, reached.get(done | served, math.inf))

    def bears_out(self, head):
        """Whether all that the first line of a certificate says is so."""
        routes = [tuple(route) for route in head.get("routes") or ()]
        planned = head.get("routes") is not None
        rivals = [
            length for count, length in self.shortest.items() if not (self.first and planned) or count <= len(routes)
        ]
        holds = (head.get("vehicles_bound") or 0) <= min(self.shortest, default=math.inf)
        holds &= (head.get("bound") or 0) <= min(rivals, default=math.inf) + 1e-10
        holds &= head["status"] != "infeasible" or not self.shortest
        if not planned:
            return holds and head["status"] in ("infeasible", "unknown")
        if not set(routes) <= set(self.routes) or len(routes) not in self.shortest:
            return False
        holds &= sorted(customer for route in routes for customer in self.routes[route][0]) == sorted(self.everyone)
        length = sum(self.routes[route][1] for route in routes)
        best = length - min(rivals) <= 1e-6 * max(1, length) and not (self.first and len(routes) > min(self.shortest))
        return holds and (head["status"] == "feasible" or (head["status"] == "optimal" and best))
