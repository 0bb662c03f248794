# %% [markdown]
# # 7. One tour for customers who may be absent
#
# **Is the best tour for everybody still best when only some turn up?** The order is fixed in advance. Each day,
# customer $i$ is present with probability $p_i$, and the vehicle skips the rest. Lateness is allowed, at a price.

# %%
from itertools import combinations

import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("ptsptw", customers=9, seed=1, probability=0.3, windows="infeasible")
saving = rp.tour_saving(instance)
result = saving.result
print(f"planned for everybody:    {saving.deterministic_tour} costs {saving.deterministic_cost:.1f} on average")
print(f"planned for the chances:  {result.routes[0]} costs {result.objective:.1f}, {saving.percent:.1f}% less")

# %% [markdown]
# The vehicle drives from $i$ to a later $j$ when both are present and nobody between them is. With $p = 1$ for the
# depot at both ends, the expected distance is
#
# $$\sum_{i \text{ before } j} d_{ij} \, p_i \, p_j \prod_{k \text{ between}} (1 - p_k).$$

# %%
tour, distance = [0, *result.routes[0], 0], instance.network.distances
present = [1, *(customer.probability for customer in instance.customers)]
expected = 0
for first, second in combinations(range(len(tour)), 2):
    i, j = tour[first], tour[second]
    expected += distance[i, j] * present[i] * present[j] * pyo.prod(1 - present[k] for k in tour[first + 1 : second])
print(f"expected distance {expected:.2f}; the rest of the cost is lateness")
assert abs(expected - rp.check(instance, result).figures["expected distance"]) < 1e-6

# %% [markdown]
# The product is not linear in the order. `rp.formulate` replaces it by a variable $z_{ij}$ (`drive`), with binaries
# $y_{ij}$ (`before`) for "$i$ comes before $j$" and rows that hold for every tour, such as
#
# $$z_{ij} \le y_{ij} \qquad \sum_j p_j z_{ij} = 1.$$
#
# Its optimum is a lower bound. Fixing the order shows how much the model underrates even the best tour.

# %%
model = rp.formulate(instance)


@model.Constraint(model.PAIRS)
def follows_the_tour(model, i, j):
    return model.before[i, j] == int(tour.index(i) < tour.index(j))


pyo.SolverFactory("highs").solve(model)
print(f"the linear model values this tour at {model.cost():.1f}, against a true {result.objective:.1f}")
assert model.cost() <= result.objective + 1e-6

# %% [markdown]
# `rp.plot` returns a Matplotlib figure, so we can lay the other tour under the best one.

# %%
figure = rp.plot(instance, result)
route_map, other = figure.axes[0], instance.network.coordinates[[0, *saving.deterministic_tour, 0]]
route_map.lines[0].set_label("planned for the chances")
route_map.plot(*other.T, color="tab:orange", alpha=0.35, linewidth=5, zorder=1, label="planned for everybody")
route_map.legend(handles=list(route_map.lines), loc="lower right")
figure.savefig("ptsptw.png")
figure  # noqa: B018 (a notebook shows the last value of a cell)

# %% [markdown]
# A customer's times are means over the days on which it is present. On many of those the customers before it are
# absent, so its mean arrival can precede their mean departure. The timeline breaks its line there.
#
# **Exercise.** Plot the saving against `probability`, from 0.1 to 1. Why is it zero at 1, and what happens near 0?
