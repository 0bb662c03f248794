# %% [markdown]
# # 12. Column generation
#
# **How can we solve a model with a variable for every route, without listing the routes?** The relaxation is
#
# $$\min \sum_r c_r \lambda_r \qquad \sum_{r \ni k} \lambda_r = 1 \text{ for each customer } k \qquad \lambda \ge 0.$$
#
# Solve it over a few routes. The dual $\pi_k$ of a row is what serving $k$ costs at present. A missing route helps only
# if its *reduced cost* $c_r - \sum_{k \in r} \pi_k$ is negative. When no route's is, the relaxation is solved.

# %%
import matplotlib.pyplot as plt
import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("vrptw", customers=7, seed=1)
customers = range(1, len(instance.customers) + 1)


def solve_master(costs):
    master = pyo.ConcreteModel()
    routes = list(costs)
    master.CUSTOMERS = pyo.Set(initialize=customers)
    master.ROUTES = pyo.Set(initialize=range(len(routes)))
    master.drive = pyo.Var(master.ROUTES, domain=pyo.NonNegativeReals)
    master.cost = pyo.Objective(expr=sum(costs[routes[r]] * master.drive[r] for r in master.ROUTES))

    @master.Constraint(master.CUSTOMERS)
    def served_once(master, k):
        return sum(master.drive[r] for r in master.ROUTES if k in routes[r]) == 1

    master.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    pyo.SolverFactory("highs").solve(master)
    return master.cost(), {k: master.dual[master.served_once[k]] for k in customers}


# %% [markdown]
# Finding the route of least reduced cost is a shortest path problem with resources. With seven customers we can simply
# try every feasible route.


# %%
def feasible_routes(start=()):
    for route in ((*start, k) for k in customers if k not in start):
        report = rp.check(instance, [route])
        if all(violation.route is None for violation in report.violations):  # the others are customers left out
            yield route, report.value
            yield from feasible_routes(route)


every = dict(feasible_routes())
columns = {(k,): every[k,] for k in customers}
while True:
    value, duals = solve_master(columns)
    reduced_cost, route = min((cost - sum(duals[k] for k in route), route) for route, cost in every.items())
    if reduced_cost > -1e-6:
        break
    print(f"master {value:6.1f}: add {route}, with reduced cost {reduced_cost:.1f}")
    columns[route] = every[route]
optimum = rp.solve(instance).objective
print(f"bound {value:.1f} from {len(columns)} of {len(every)} routes; the optimum is {optimum:.1f}")
assert value <= optimum + 1e-6

# %% [markdown]
# `branch-and-price` prices by labelling, adds many routes a round, and branches if $\lambda$ ends up fractional. Here
# are its rounds up to the first bound, on a larger instance. Until the routes cover everybody, the master's value
# includes a penalty.

# %%
steps = []
larger = rp.generate("vrptw", customers=18, seed=1)
result = rp.solve(larger, "branch-and-price", options={"warm_start": False}, trace=lambda *step: steps.append(step))

rounds = []
for event, details in steps:
    if event == "duals":
        rounds.append(details)
    elif event == "columns":
        reduced_cost, path = min(zip(details["reduced_costs"], details["paths"], strict=True))
        print(
            f"master {rounds[-1]['objective']:9.1f}: add {len(details['paths'])}, such as {path} at {reduced_cost:.1f}"
        )
    elif event == "relaxation":
        print(f"bound {details['bound']:.1f}; the optimum is {result.objective:.1f}")
        break

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
shown = {number: each for number, each in enumerate(rounds, start=1) if each["objective"] < 2 * result.objective}
left.plot(list(shown), [each["objective"] for each in shown.values()], "o-", label="the master's value")
left.axhline(result.objective, color="0.6", linestyle="--", label="optimum")
left.set(xlabel="round", xticks=list(shown)[::2], ylabel="distance", title="The value falls to a bound")
left.legend()
right.plot(list(shown), [each["duals"] for each in shown.values()], linewidth=0.8)
right.set(xlabel="round", xticks=list(shown)[::2], ylabel="dual", title="Each customer's price")
figure.savefig("column_generation.png")

# %% [markdown]
# **Exercise.** The master's value is no lower bound until the last round. Show that it becomes one on adding seven
# times the least reduced cost, and print that bound in the first loop. Does it rise in every round?
