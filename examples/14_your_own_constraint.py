# %% [markdown]
# # 14. Your own rule or constraint
#
# **What does a rule cost that routeproof has never heard of?** If it concerns one route at a time, write it as a
# `Rule`. If it links routes, add it to the Pyomo model. Either way, `optimal` means optimal under your rule.

# %%
import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("vrptw", customers=9, seed=0)
free = rp.solve(instance)
print(f"no rule: {free.objective:.1f}, {free.routes}")

# %% [markdown]
# ## A rule that forbids
#
# No route may have more than three customers. A route carries a *state* $s$, here its stops so far, and each arc
# $(i, j)$ extends it:
#
# $$s' = s + [j \ne 0] \qquad s' \le 3$$
#
# A route with fewer stops can do all that one with more can. `monotone` promises that, so that the search may drop a
# partial route when another is no dearer, no later and has no more stops.


# %%
def count_stops(state, i, j):
    stops = state[0] + (j != 0)
    return ((stops,), 0.0) if stops <= 3 else None  # the new state and an extra cost, or a refusal


three_stops = rp.Rule(start=(0,), extend=count_stops, monotone=True)
print("the free plan:", rp.check(instance, free, rule=three_stops).violations[0])
short = rp.solve(instance, rule=three_stops)
print(f"short routes: {short.objective:.1f}, {short.routes}, {short.status}")
assert max(map(len, short.routes)) <= 3
rp.plot(instance.replace(name="at most three customers a route"), short, "your_own_constraint.png")

# %% [markdown]
# ## A rule that charges
#
# The goods are frozen, and a delivery loses 0.2 for each unit of distance that it is carried. Now the state is the
# distance driven, $s' = s + d_{ij}$, and an arc into a customer costs $0.2 \, s'$ more.

# %%
distances = instance.network.distances


def thaw(state, i, j):
    driven = state[0] + distances[i, j]
    return (driven,), 0.2 * driven if j else 0.0


frozen = rp.Rule(start=(0.0,), extend=thaw, monotone=True)
fresh = rp.solve(instance, rule=frozen)
print(f"with thawing: {fresh.objective:.1f}, {fresh.routes}, {fresh.status}")
print(f"the free plan would cost {rp.check(instance, free, rule=frozen).objective:.1f}")

# %% [markdown]
# ## A constraint that links routes
#
# A river runs along $x = 60$, and the ferry takes only so many trips a day, for the whole fleet. No single route can
# tell whether that holds, so it goes into the model that `formulate` gives:
#
# $$\sum_{(i,j) \text{ across the river}} x_{ij} \le 2$$

# %%
west = instance.network.coordinates[:, 0] < 60
model = rp.formulate(instance)
crossings = sum(model.drive[i, j] for i, j in model.ARCS if west[i] != west[j])
model.ferry = pyo.Constraint(expr=crossings <= 2)
ferried = rp.solve_model(instance, model)
print(f"two crossings: {ferried.objective:.1f}, {ferried.routes}, {ferried.status}")

# %% [markdown]
# **Exercise.** Check the optimum of the first rule by another way: give every customer a demand of 1, and vehicles a
# capacity of 3. Then ask for *at least* three customers on a route, and keep `monotone=True`. What are you told?
