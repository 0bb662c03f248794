# %% [markdown]
# # 16. When demands are learnt on arrival
#
# **When should a driver go back to refill before running out?** Routes are fixed in advance, and each demand is
# Poisson. A vehicle that cannot meet a demand *fails*: it drives to the depot and back. We compare three ways to plan.

# %%
import matplotlib.pyplot as plt
import numpy as np
import routeproof as rp
from scipy.stats import poisson

instance = rp.generate("vrpsd", customers=12, seed=2, recourse="restock")
means = [customer.demand.poisson for customer in instance.customers]

on_means = rp.solve(instance.replace(customers=[{"demand": mean} for mean in means], recourse="detour"))
with_failures = rp.solve(instance.replace(recourse="detour"))
with_restocks = rp.solve(instance)
really = rp.check(instance.replace(recourse="detour"), on_means).objective
print(f"planned as if demands were their means: {on_means.objective:.1f} on paper, {really:.1f} on average")
print(f"planned for failures:                   {with_failures.objective:.1f}")
print(f"planned for failures and restocking:    {with_restocks.objective:.1f}")
assert really >= with_failures.objective - 1e-6 and with_failures.objective >= with_restocks.objective - 1e-6

# %% [markdown]
# Let $W_j(q)$ be the expected distance still to drive on reaching $j$ with load $q$, and $V_i(q)$ the same after
# serving $i$. With $j$ next after $i$, capacity $Q$, and $k$ the trips that the demand $\xi_j$ forces,
#
# $$W_j(q) = E\left[k\,(d_{j0} + d_{0j}) + V_j(q + kQ - \xi_j)\right] \qquad
#   V_i(q) = \min\left\{d_{ij} + W_j(q),\; d_{i0} + d_{0j} + W_j(Q)\right\}.$$
#
# We follow this backward along the fullest route, and keep what driving straight on costs beyond restocking.

# %%
route = max(with_restocks.routes, key=lambda route: sum(means[stop - 1] for stop in route))
distance, capacity = instance.network.distances, instance.capacity
loads, demands = np.arange(capacity + 1), np.arange(2 * capacity)
trips = np.maximum(0, np.ceil((demands - loads[:, None]) / capacity)).astype(int)  # by load and demand

ahead, regret = np.full(capacity + 1, distance[route[-1], 0]), {}
for i, j in reversed(list(zip([0, *route], route, strict=False))):
    outcomes = trips * (distance[j, 0] + distance[0, j]) + ahead[loads[:, None] + trips * capacity - demands]
    on_arrival = outcomes @ poisson.pmf(demands, means[j - 1])
    straight_on, by_depot = distance[i, j] + on_arrival, distance[i, 0] + distance[0, j] + on_arrival[capacity]
    ahead, regret[i] = np.minimum(straight_on, by_depot), straight_on - by_depot

checked = next(day for day in rp.check(instance, with_restocks).timetables if day.stops == route)
print(f"route {route} is expected to drive {ahead[capacity]:.2f}")
assert abs(ahead[capacity] - checked.figures["expected distance"]) < 1e-6

# %% [markdown]
# No linear model holds this recursion. `rp.formulate` gives the master of the L-shaped method, which routes on mean
# demands and has a variable $\theta_i$ (`recourse`) for each customer:
#
# $$\min \sum_{ij} d_{ij} x_{ij} + \sum_i \theta_i.$$
#
# Cuts then lift the $\theta_i$. Branch-and-price instead puts the recursion inside its labels. Both must agree.

# %%
for method in ("l-shaped", "branch-and-price"):
    result = rp.solve(instance, method)
    print(f"{method:>16}: {result.objective:.3f}", {name: n for name, n in result.statistics.items() if "cuts" in name})
    assert abs(result.objective - with_restocks.objective) < 1e-4

# %% [markdown]
# Where a curve is above zero, the driver should restock. `routeproof check` prints these thresholds.

# %%
figure, axes = plt.subplots(layout="constrained")
for stop in route[:-1]:
    axes.plot(loads, regret[stop], label=f"after customer {stop}")
axes.axhline(0, color="grey", linewidth=0.8)
axes.set(title=f"Restock or drive on? Route {route}", xlabel="load left", ylabel="expected saving by restocking")
axes.legend()
figure.savefig("vrpsd.png")
figure  # noqa: B018 (a notebook shows the last value of a cell)

# %% [markdown]
# **Exercise.** Solve with `load_factor=None`. Why is one long route then always among the best under `restock`, and
# why not under `detour`?
