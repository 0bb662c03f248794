# %% [markdown]
# # 14. Your own constraint or cut
#
# **What does a rule cost that routeproof has never heard of?** `formulate` gives the Pyomo model, and `solve_model`
# solves it with whatever you add. The plan is checked as usual, and `optimal` then means optimal under your rule.

# %%
from itertools import pairwise

import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("vrptw", customers=9, seed=0)
free = rp.solve(instance)
print(f"no rule: {free.objective:.1f}, {free.routes}")

# %% [markdown]
# ## A constraint
#
# The first two customers of the longest route are rivals, and will not share a vehicle. Give each customer a colour
# $y_i$, opposite for the rivals, that is the same at both ends of a driven arc:
#
# $$y_a = 0 \qquad y_b = 1 \qquad |y_i - y_j| \le 1 - x_{ij}$$

# %%
one, other = max(free.routes, key=len)[:2]
model = rp.formulate(instance)
model.colour = pyo.Var(model.STOPS, bounds=(0, 1))
model.colour[one].fix(0)
model.colour[other].fix(1)


@model.Constraint(model.LINKS, [1, -1])  # LINKS are the arcs between customers
def one_colour_a_route(model, i, j, sign):
    return sign * (model.colour[i] - model.colour[j]) <= 1 - model.drive[i, j]


apart = rp.solve_model(instance, model)
print(f"{one} and {other} apart: {apart.objective:.1f}, {apart.routes}, {apart.status}")
assert not any(one in route and other in route for route in apart.routes)

# %% [markdown]
# ## A cut
#
# Now no route may have more than three customers. So of the three arcs of any path $P$ through four customers, at most
# two are driven:
#
# $$\sum_{(i,j) \in P} x_{ij} \le 2$$
#
# There are too many paths to list. A cut function sees each solution of the relaxation, and yields rows that it may
# violate. It can miss some at a fractional solution, but must find one at an integer solution that breaks the rule.


# %%
def at_most_three_customers(model):
    following = {i: j for i, j in model.LINKS if model.drive[i, j].value > 0.5}
    for first in following:
        path = [first]
        while len(path) < 4 and path[-1] in following:
            path.append(following[path[-1]])
        if len(set(path)) == 4:
            yield sum(model.drive[arc] for arc in pairwise(path)) <= 2


steps = []
short = rp.solve_model(
    instance, rp.formulate(instance), cuts=at_most_three_customers, trace=lambda *step: steps.append(step)
)
cuts = [details for event, details in steps if event == "cut"]
print(f"short routes: {short.objective:.1f}, {short.routes}, {short.status}, after {len(cuts)} cuts")
print("the first:", " + ".join(name for name, _ in cuts[0]["terms"]), "<=", cuts[0]["upper"])
assert max(map(len, short.routes)) <= 3
rp.plot(instance.replace(name="at most three customers a route"), short, "your_own_constraint.png")

# %% [markdown]
# **Exercise.** Four customers have at most two driven arcs *among them*, in any order. Yield that stronger cut, and
# count the cuts again. Then check the optimum by another way: give every customer a demand of 1, and vehicles a
# capacity of 3.
