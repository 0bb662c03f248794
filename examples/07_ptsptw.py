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
# The product is not linear in the order. `rp.formulate` replaces it by a variable $z_{ij}$, with binaries $y_{ij}$ for
# "$i$ comes before $j$" and rows that hold for every tour, such as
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
rp.plot(instance, result.routes, "ptsptw.png")

# %% [markdown]
# ![The tour, and the mean time of each visit](ptsptw.png)
#
# **Exercise.** Plot the saving against `probability`, from 0.1 to 1. Why is it zero at 1, and what happens near 0?
