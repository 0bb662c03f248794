# %% [markdown]
# # 8. Several trips, and not enough time for everybody
#
# **When is it worth driving back to the depot?** Goods reach the depot during the day. A trip cannot leave before all
# of its goods are there, and each customer served earns a reward.

# %%
import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("mttoptw", customers=12, seed=19, vehicles=1, max_reward=5)
for trips in (1, 2, 3):
    result = rp.solve(instance.replace(max_trips=trips))
    print(f"trip limit {trips}: reward {result.objective:.0f}, {result.status}, {result.routes}")  # 0 is the depot
rp.plot(instance, result, "mttoptw.png")

# %% [markdown]
# Each trip has its own style of line, and the customers in grey are not served.
#
# The model has a copy $x_{ijmh}$ of each arc for trip $h$ of vehicle $m$. That trip leaves at $D_{mh}$ and is back at
# $B_{mh}$. It waits for the release $r_i$ of each of its customers, and for the trip before it:
#
# $$\max \sum_i \text{reward}_i \sum_{jmh} x_{ijmh} \qquad D_{mh} \ge r_i \sum_j x_{ijmh} \qquad D_{mh} \ge B_{m,h-1}$$
#
# These are `most_reward`, `goods_are_released` and `trips_follow_each_other` in `rp.formulate`. So many copies suit
# only a few customers. Suppose that loading takes 45 minutes between two trips:
#
# $$D_{mh} \ge B_{m,h-1} + 45 \sum_j x_{0jmh}$$

# %%
small = rp.generate("mttoptw", customers=6, seed=7, vehicles=1, max_reward=5, max_trips=2)
model = rp.formulate(small)


@model.Constraint(model.VEHICLES, model.TRIPS)
def loading_takes_time(model, m, h):
    if h == 0:
        return pyo.Constraint.Skip
    return model.departure[m, h] >= model.back[m, h - 1] + 45 * model.leaves[0, m, h]


quick, slow = rp.solve(small), rp.solve_model(small, model)
print(f"instant loading: reward {quick.objective:.0f}, {quick.routes}")
print(f"slow loading:    reward {slow.objective:.0f}, {slow.routes}")
assert slow.status == "optimal" and slow.objective <= quick.objective

# %% [markdown]
# **Exercise.** Which earns more on the first instance: two vehicles with one trip each, or one vehicle with two
# trips? Can the two trips ever earn more? Prove your answer.
