# %% [markdown]
# # 6. Where to wait for requests
#
# **Where should vehicles wait, and for how long, when requests are not yet known?** Each possible request appears at a
# known time with a known probability. A plan fixes the waits, and a fixed rule accepts or rejects each request.

# %%
import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("ss-vrptw-cr", customers=8, seed=1, sites=4)
result = rp.solve(instance)
print(f"{result.status}: {result.objective:.3f} rejections expected, with sites {result.routes}, waits {result.waits}")

# %% [markdown]
# The first stage is linear. Let $x_{ijk} = 1$ if vehicle $k$ drives from $i$ to $j$, and $\tau_{iwk} = 1$ if it waits
# for $w$ at site $i$. It leaves at time 1 and is back by the horizon $h$:
#
# $$1 + \sum_{ij} t_{ij} x_{ijk} + \sum_{iw} w \, \tau_{iwk} \le h$$
#
# In `rp.formulate`, $x$ is `drive`, $\tau$ is `wait` and that row is `back_in_time`. The objective is the expected
# number of rejections,
#
# $$\sum_r \left(p_r - P(r \text{ appears and is accepted})\right),$$
#
# which has no compact linear form: whether a vehicle is free for $r$ depends on all the requests before it. The model
# has just a variable for it, which the L-shaped method (lesson 10) would lift with cuts. What if we settle for a linear
# stand-in, and keep vehicles waiting for as long as we can?
#
# $$\max \sum_{iwk} w \, \tau_{iwk}$$

# %%
model = rp.formulate(instance)
model.cost.deactivate()
model.time_on_call = pyo.Objective(expr=sum(w * chosen for (_, w, _), chosen in model.wait.items()), sense=pyo.maximize)
model.one_site_each = pyo.Constraint(model.VEHICLES, rule=lambda model, k: sum(model.wait[:, :, k]) <= 1)
pyo.SolverFactory("highs").solve(model)

stays = [(site, wait) for (site, wait, _), chosen in model.wait.items() if chosen.value > 0.5]
parked = rp.check(instance, {"routes": [[site] for site, _ in stays], "waits": [[wait] for _, wait in stays]})
print(f"parked all day at {[site for site, _ in stays]}: {parked.objective:.3f} rejections expected")
assert parked.objective >= result.objective - 1e-9

# %% [markdown]
# The expectation is exact, as random days confirm. They also show how vehicles fare that have no plan, and wait
# wherever their last request left them.

# %%
for name, days in rp.simulate(instance, result, days=2000).estimates.items():
    print(f"{name}: {days.mean:.3f} ({days.low:.3f} to {days.high:.3f})")
rp.plot(instance, result, "ss_vrptw_cr.png")

# %% [markdown]
# The routes lead only to the waiting sites. The drives from there to the requests differ from day to day.
#
# **Exercise.** After each request a vehicle drives back to its site. With `instance.replace(recourse="direct")` it may
# go straight on to the next one. How many rejections does that save, and does the best plan change?
