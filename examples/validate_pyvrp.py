"""Holds PyVRP's plans against proven optima. Needs the extra `routeproof[pyvrp]`.

python examples/validate_pyvrp.py                     # five generated instances
python examples/validate_pyvrp.py R101.txt C101.txt   # Solomon files, first 25 customers
routeproof validate examples/validate_pyvrp.py:pyvrp_heuristic R101.txt --first 25 --rounding dimacs
"""

import math
import sys

import pyvrp
import routeproof as rp
from pyvrp.stop import MaxIterations

# PyVRP works in whole numbers. What a route uses is rounded up and what it may use is rounded down, so that a plan
# that is feasible there is feasible here.
SCALE = 1000
NO_LIMIT = 10**12


def up(value: float) -> int:
    return math.ceil(value * SCALE - 1e-7)


def down(value: float) -> int:
    return math.floor(min(value * SCALE + 1e-7, NO_LIMIT))


def as_pyvrp_model(instance: rp.VRPTW) -> pyvrp.Model:
    model = pyvrp.Model()
    places = [model.add_location(x=0, y=0) for _ in instance.locations]  # only the edges matter
    model.add_depot(places[0])
    for place, customer in zip(places[1:], instance.customers, strict=True):
        opens, closes = customer.window
        model.add_client(
            place,
            delivery=up(customer.demand),
            service_duration=up(customer.service),
            tw_early=up(opens),
            tw_late=down(closes),
        )
    fleet = len(instance.customers) if instance.vehicles is None else instance.vehicles
    model.add_vehicle_type(fleet, capacity=down(instance.load_limit), tw_late=down(instance.latest_return))
    network = instance.network
    for tail, here in zip(places, instance.locations, strict=True):
        for head, there in zip(places, instance.locations, strict=True):
            if head is not tail:
                model.add_edge(
                    tail, head, round(network.distances[here, there] * SCALE), up(network.times[here, there])
                )
    return model


def pyvrp_heuristic(instance: rp.VRPTW) -> list[list[int]] | None:
    result = as_pyvrp_model(instance).solve(MaxIterations(300), seed=1, display=False)
    if not result.is_feasible():
        return None
    return [[step.idx + 1 for step in route.schedule() if step.is_client()] for route in result.best.routes()]


if __name__ == "__main__":
    instances = [rp.read(file, first=25, rounding="dimacs") for file in sys.argv[1:]]
    print(rp.validate(pyvrp_heuristic, instances or [rp.generate("vrptw", 20, seed) for seed in range(5)]))
