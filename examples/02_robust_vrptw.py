# %% [markdown]
# # 2. The price of robustness
#
# **What does protection against delays cost, and what does it buy?** Any arc may take 20% longer, and any demand may be
# 20% larger. A route must survive whichever $\Gamma$ of its arcs, and $\Gamma$ of its demands, do so.

# %%
from itertools import pairwise

import matplotlib.pyplot as plt
import pyomo.environ as pyo
import routeproof as rp

base = rp.generate(
    "robust-vrptw", customers=15, seed=1, window_width=30, horizon=230, capacity=90, objective="distance"
)


def with_budget(budget):
    uncertainty = {"relative_deviation": 0.2, "budget": budget}
    return base.replace(time_uncertainty=uncertainty, demand_uncertainty=uncertainty)


# %% [markdown]
# There is no need to list the scenarios. Let $s_j^g$ be the latest start at $j$ when at most $g$ arcs so far are
# delayed, each by $\hat t$. The arc from the previous stop $i$ is either on time or one of the $g$:
#
# $$s_j^g \ge a_j \qquad s_j^g \ge s_i^g + \text{service}_i + t_{ij} \qquad
# s_j^g \ge s_i^{g-1} + \text{service}_i + t_{ij} + \hat t_{ij}$$
#
# A route is on time if $s_j^\Gamma \le b_j$ at each stop. `rp.formulate` has these rows for every arc. Here they are
# for a route that fails, from the plan that ignores delays.

# %%
hopeful, budget = rp.solve(with_budget(0)), 2
late = next(fault for fault in rp.check(with_budget(budget), hopeful).violations if "delayed_arcs" in fault.scenario)
route = hopeful.routes[late.route - 1]
customers, time = dict(enumerate(base.customers, start=1)), base.network.times

model = pyo.ConcreteModel()
model.STOPS = pyo.Set(initialize=route)
model.ARCS = pyo.Set(initialize=list(pairwise([0, *route])))
model.DELAYS = pyo.RangeSet(0, budget)
model.start = pyo.Var(model.STOPS, model.DELAYS, bounds=lambda model, j, g: (customers[j].window[0], None))
model.as_early_as_possible = pyo.Objective(expr=sum(model.start.values()))


@model.Constraint(model.ARCS, model.DELAYS, [0, 1])
def travel_takes_time(model, i, j, g, delayed):
    if delayed > g:
        return pyo.Constraint.Skip
    leaves = model.start[i, g - delayed] + customers[i].service if i else 0
    return model.start[j, g] >= leaves + time[i, j] * (1 + 0.2 * delayed)


pyo.SolverFactory("highs").solve(model)
for j in route:
    nominal, worst = model.start[j, 0].value, model.start[j, budget].value
    print(f"customer {j:2}: starts at {nominal:5.1f}, at worst {worst:5.1f}, due by {customers[j].window[1]:5.1f}")
print(f"check says: {late}")

# %% [markdown]
# Now prove the best plan for each budget, and play it on random days.

# %%
figure, axes = plt.subplots(layout="constrained")
plans = {}
for budget in range(5):
    result = rp.solve(with_budget(budget))
    good = rp.simulate(base, result, days=4000).estimates["V0"]
    print(f"budget {budget}: distance {result.objective:.1f}, {result.status}, no miss on {good.mean:.0%} of days")
    plans.setdefault((round(result.objective, 3), round(100 * good.mean)), []).append(str(budget))
axes.plot(*zip(*plans, strict=True), "o-")
for point, budgets in plans.items():
    axes.annotate(f"Γ = {', '.join(budgets)}", point, xytext=(6, -12), textcoords="offset points")
axes.margins(0.15)
axes.set(xlabel="distance", ylabel="days without a miss (%)", title="The price of robustness")
figure.savefig("robust_vrptw.png")

# %% [markdown]
# Budgets that give the same distance and the same share of good days share a point.
#
# **Exercise.** Protect against delays alone, and then against demands alone. Which buys more good days for its
# distance? The estimates `V0 time` and `V0 demand` tell the two kinds of miss apart.
