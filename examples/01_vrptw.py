# %% [markdown]
# # 1. Time windows
#
# **What do narrow delivery windows cost?** Vehicles leave a depot, serve each customer once within its window, and
# return. We write the model, check it against routeproof, and then take the windows away.

# %%
from itertools import permutations

import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("vrptw", customers=8, seed=1)
distance, time = instance.network.distances, instance.network.times
customers = dict(enumerate(instance.customers, start=1))  # here customer i is at location i, and the depot at 0

# %% [markdown]
# Let $x_{ij} = 1$ if a vehicle drives from $i$ to $j$. Each customer is entered once and left once.
#
# $$\min \sum_{ij} d_{ij} x_{ij} \qquad \sum_i x_{ik} = \sum_j x_{kj} = 1$$

# %%
model = pyo.ConcreteModel()
model.CUSTOMERS = pyo.Set(initialize=list(customers))
model.ARCS = pyo.Set(initialize=list(permutations([0, *customers], 2)))
model.LINKS = pyo.Set(initialize=list(permutations(customers, 2)))  # the arcs between customers
model.drive = pyo.Var(model.ARCS, domain=pyo.Binary)
model.cost = pyo.Objective(expr=sum(distance[arc] * model.drive[arc] for arc in model.ARCS))
model.enter_once = pyo.Constraint(model.CUSTOMERS, rule=lambda model, k: sum(model.drive[:, k]) == 1)
model.leave_once = pyo.Constraint(model.CUSTOMERS, rule=lambda model, k: sum(model.drive[k, :]) == 1)

# %% [markdown]
# Service starts at $s_i \in [a_i, b_i]$, and $u_i \le Q$ is the load delivered so far. Both grow along a driven arc,
# which also rules out loops that miss the depot. A large $M$ switches the row off for an arc that is not driven.
#
# $$s_i + \text{service}_i + t_{ij} \le s_j + M (1 - x_{ij}) \qquad u_i + q_j \le u_j + Q (1 - x_{ij})$$

# %%
model.start = pyo.Var(model.CUSTOMERS, bounds=lambda model, i: customers[i].window)
model.load_after = pyo.Var(model.CUSTOMERS, bounds=lambda model, i: (customers[i].demand, instance.capacity))


@model.Constraint(model.ARCS)
def travel_takes_time(model, i, j):
    leaves = model.start[i] + customers[i].service if i else 0
    latest = model.start[j] if j else instance.horizon
    return leaves + time[i, j] <= latest + 2 * instance.horizon * (1 - model.drive[i, j])


@model.Constraint(model.LINKS)
def load_adds_up(model, i, j):
    slack = instance.capacity * (1 - model.drive[i, j])
    return model.load_after[i] + customers[j].demand <= model.load_after[j] + slack


pyo.SolverFactory("highs").solve(model)
result = rp.solve(instance)
print(f"our model: {model.cost():.2f}; routeproof: {result.objective:.2f}, {result.status}")
assert abs(model.cost() - result.objective) < 1e-3

# %% [markdown]
# Now let every customer accept a delivery all day.

# %%
all_day = [customer.to_dict() | {"window": [0, instance.horizon]} for customer in instance.customers]
free = rp.solve(instance.replace(customers=all_day))
print(f"without windows: {free.objective:.2f}, so they add {result.objective / free.objective - 1:.0%}")
rp.plot(instance, result, "vrptw.png")

# %% [markdown]
# The map shows the best routes with windows, and the timeline each visit within its window.
#
# **Exercise.** Change the domain of `drive` to `pyo.UnitInterval`. How far below the optimum is this relaxation? Work
# out the smallest valid $M$ for each arc from its two windows, and see how much of the gap that closes.
