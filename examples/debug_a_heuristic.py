"""A nearest-neighbour heuristic with a common slip, and how routeproof finds it.

python examples/debug_a_heuristic.py
routeproof counterexample examples/debug_a_heuristic.py:nearest_neighbour
"""

import routeproof as rp


def nearest_neighbour(instance: rp.VRPTW) -> tuple[list[list[int]], float] | None:
    """Drive to the nearest customer that still fits. The slip: the clock does not wait for a window to open."""
    distances, times, places = instance.network.distances, instance.network.times, instance.locations
    waiting = dict(enumerate(instance.customers, start=1))
    routes, cost = [], 0.0
    while waiting:
        route, here, clock, load = [], 0, 0.0, 0.0
        while fitting := [
            number
            for number, customer in waiting.items()
            if load + customer.demand <= instance.load_limit
            and (arrival := clock + times[here, places[number]]) <= customer.window[1]
            and arrival + customer.service + times[places[number], 0] <= instance.latest_return
        ]:
            _, number = min((distances[here, places[number]], number) for number in fitting)
            customer = waiting.pop(number)
            clock += times[here, places[number]] + customer.service
            cost += distances[here, places[number]]
            load += customer.demand
            here = places[number]
            route.append(number)
        if not route or len(routes) == instance.vehicles:
            return None
        routes.append(route)
        cost += distances[here, 0]
    return routes, cost


if __name__ == "__main__":
    print(rp.validate(nearest_neighbour, [rp.generate("vrptw", 8, seed) for seed in range(4)]))
    if found := rp.find_counterexample(nearest_neighbour):
        print(f"\nThe smallest case found: {found.message}\n{found.instance.to_dict()}")
