# %% [markdown]
# # 18. Your own robust model
#
# **Which warehouses cope best with the worst demand?** This is the example of Zeng and Zhao (2013). Sites $y$ are
# opened and given sizes $z$. Then the demands $d$ turn out, and all must be shipped:
#
# $$\min_{y, z}\; f^\top y + a^\top z + \max_{d \in D}\; \min_x\,\{\,c^\top x :
# \textstyle\sum_j x_{ij} \le z_i,\; \sum_i x_{ij} \ge d_j\,\}$$
#
# Each demand may rise by $40 g_j$, where $0 \le g_j \le 1$, $g_1 + g_2 \le 1.2$ and $g_1 + g_2 + g_3 \le 1.8$.

# %%
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pyomo.environ as pyo
import routeproof as rp
from scipy.optimize import linprog

OPENING, UNIT_OF_SIZE, DEMAND = [400, 414, 326], [18, 25, 20], np.array([206, 274, 220])
SHIPPING = np.array([[22, 33, 24], [33, 23, 30], [20, 25, 27]])

model = pyo.ConcreteModel("warehouses")
model.SITES, model.TOWNS = pyo.Set(initialize=range(3)), pyo.Set(initialize=range(3))
model.open = pyo.Var(model.SITES, domain=pyo.Binary)
model.size = pyo.Var(model.SITES, domain=pyo.NonNegativeReals)
model.building = pyo.Objective(expr=sum(OPENING[i] * model.open[i] + UNIT_OF_SIZE[i] * model.size[i] for i in range(3)))


@model.Constraint(model.SITES)
def size_only_if_open(model, i):
    return model.size[i] <= 800 * model.open[i]


def transport(block, model, demand):
    block.ship = pyo.Var(model.SITES, model.TOWNS, domain=pyo.NonNegativeReals)

    @block.Constraint(model.SITES)
    def within_size(block, i):
        return sum(block.ship[i, :]) <= model.size[i]

    @block.Constraint(model.TOWNS)
    def demand_is_met(block, j):
        return sum(block.ship[:, j]) >= demand[j]

    block.cost = pyo.Expression(expr=sum(SHIPPING[i, j] * block.ship[i, j] for i, j in block.ship))


# %% [markdown]
# ## With a list
#
# The cost of shipping is convex in the demand, so the worst case lies at a corner of $D$. Every corner is on a grid
# with steps of 0.2, which therefore serves as the list.

# %%
fifths = [g for g in product(range(6), repeat=3) if g[0] + g[1] <= 6 and sum(g) <= 9]
demands, steps = [DEMAND + 8 * np.array(g) for g in fifths], []
listed = rp.solve_robust(model, transport, demands, trace=lambda *step: steps.append(step))
print(f"{listed.status}: {listed.objective:,.0f}, with sizes {[round(size.value, 1) for size in model.size.values()]}")
assert round(listed.objective) == 33_680

# %% [markdown]
# The master began with the first scenario. Each round added the worst one for its optimum, until that did no harm.

# %%
for event, details in steps:
    if event == "master":
        print(f"bound {details['bound']:,.0f}")
    elif event == "scenario":
        print(f"  the demands {demands[details['position']]} cost {details['cost']:,.0f} to ship")
bounds = [details["bound"] for event, details in steps if event == "master"]

figure, axes = plt.subplots(layout="constrained")
axes.axhline(listed.objective, color="0.6", linestyle="--", label="robust optimum")
axes.plot(range(1, len(bounds) + 1), bounds, "o-", label="the master's bound")
axes.set(xlabel=f"scenarios in the master, of {len(demands)}", xticks=range(1, len(bounds) + 1), ylabel="cost")
axes.legend()
figure.savefig("your_own_robust_model.png")

# %% [markdown]
# ## With an adversary
#
# A set with many dimensions cannot be listed. An adversary looks at the sizes, and returns the worst demand by any
# means. This one knows that more demand never helps, and asks SciPy about the corners that cannot be raised.

# %%
CORNERS = [DEMAND + 40 * np.array(g) for g in [(1, 0.2, 0.6), (0.2, 1, 0.6), (1, 0, 0.8), (0, 1, 0.8)]]
CORNERS += [DEMAND + 40 * np.array(g) for g in [(0.8, 0, 1), (0, 0.8, 1)]]


def adversary(model):
    sizes = [size.value for size in model.size.values()]
    rows = np.vstack((np.kron(np.eye(3), np.ones(3)), -np.kron(np.ones(3), np.eye(3))))

    def cost_of(demand):
        shipped = linprog(SHIPPING.ravel(), rows, [*sizes, *-demand])
        return shipped.fun if shipped.success else np.inf

    return max(CORNERS, key=cost_of)


asked = rp.solve_robust(model, transport, adversary=adversary)
print(f"{asked.status}: {asked.objective:,.0f}, after {asked.statistics['scenarios']} scenarios")
assert round(asked.objective) == 33_680

# %% [markdown]
# **Exercise.** Let goods move only in whole lorries of 50, each at a price of 100. The cost is then no longer convex.
# Does the list still give the answer that the six corners give? Then compare with `rp.solve_two_stage` on the same
# list: what does guarding against the worst cost on average?
