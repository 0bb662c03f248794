# %% [markdown]
# # 13. Validating a heuristic
#
# **Is my heuristic right, and how good is it?** This one has a common slip. The cells that run it are guarded by
# `__name__`, so that the commands can load the function from this file:
#
#     routeproof counterexample examples/13_validate_a_heuristic.py:nearest_neighbour

# %%
import pyomo.environ as pyo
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


# %% [markdown]
# `validate` checks each plan and proves each optimum $z^*$. The gap of a feasible plan of cost $z$ is $(z - z^*) / z$.
# A fault among many customers is hard to read, so `find_counterexample` shrinks an instance while the fault remains.

# %%
picture = None
if __name__ == "__main__":
    print(rp.validate(nearest_neighbour, [rp.generate("vrptw", 8, seed) for seed in range(4)]))
    found = rp.find_counterexample(nearest_neighbour)
    print(f"\nThe smallest case found: {found.message}\n{found.instance.to_dict()}")
    routes, _ = nearest_neighbour(found.instance)
    picture = rp.plot(found.instance.replace(name="smallest counterexample"), routes, "validate_a_heuristic.png")
picture  # noqa: B018 (a notebook shows the last value of a cell)

# %% [markdown]
# The timeline shows the wait that the heuristic forgets, and the late arrival that follows.
#
# The heuristic's clock leaves out the maximum in
#
# $$s_j = \max(a_j, \; s_i + \text{service}_i + t_{ij}).$$
#
# The formulation gives a second opinion. Force its arcs to be the plan's, $x_{ij} = 1$, and no start times fit. An arc
# that no feasible route can use is not even in the model.

# %%
if __name__ == "__main__":
    model = rp.formulate(found.instance)
    driven = [arc for route in routes for arc in zip([0, *route], [*route, 0], strict=True)]
    model.as_planned = pyo.Constraint(expr=sum(model.drive[arc] for arc in driven if arc in model.ARCS) == len(driven))
    status = rp.solve_model(found.instance, model).status
    print(f"the model with these arcs is {status}")
    assert status == "infeasible"

# %% [markdown]
# **Exercise.** Mend the clock, and run the first cell again. Once no counterexample is left, how large are the gaps?
# Does choosing the customer who can be *served* soonest do better than choosing the nearest?
