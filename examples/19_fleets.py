# %% [markdown]
# # 19. A real fleet
#
# **Which vehicles should we send, and which customers are not worth the trip?** A lorry carries more than a van and
# costs more. A carrier will deliver any parcel for a fee, so each customer may be left out at that `penalty`.

# %%
import pyomo.environ as pyo
import routeproof as rp

town = rp.generate("vrptw", customers=12, seed=4, window_width=120)
van = {"name": "van", "capacity": 45, "fixed_cost": 35, "distance_cost": 0.9}
lorry = {"name": "lorry", "capacity": 120, "fixed_cost": 60, "count": 1}
instance = town.replace(vehicle_types=[van, lorry])

for fleet, types in {"vans": [van], "lorries": [lorry | {"count": None}], "both": [van, lorry]}.items():
    result = rp.solve(town.replace(vehicle_types=types))
    print(f"{fleet:8} cost {result.objective:6.1f}, {result.status}, with", [types[k]["name"] for k in result.types])

# %% [markdown]
# The model of lesson 1 gains an index $k$ for the type. Type $k$ has a fixed cost $f_k$, a cost $c_k$ for each unit of
# distance, and $m_k$ vehicles. The binary $y_j$ leaves customer $j$ to the carrier, for the fee $p_j$:
#
# $$\min \sum_k \Big(f_k \sum_j x^k_{0j} + c_k \sum_{i,j} d_{ij} x^k_{ij}\Big) + \sum_j p_j y_j$$
#
# $$\sum_k \sum_i x^k_{ij} + y_j = 1 \qquad \sum_i x^k_{ij} = \sum_l x^k_{jl} \qquad \sum_j x^k_{0j} \le m_k$$
#
# Each type's rows for flow, time and load stand in a block of their own.

# %%
for fee in (80, 60, 50):
    outsourced = instance.replace(customers=[customer.to_dict() | {"penalty": fee} for customer in town.customers])
    result = rp.solve(outsourced)
    left_out = sorted(set(range(1, 13)) - {stop for route in result.routes for stop in route})
    print(f"at a fee of {fee}: cost {result.objective:6.1f}, and the carrier takes {left_out}")

model = rp.formulate(outsourced)
print("rows of the lorry:", [row.local_name for row in model.vehicle_type[1].component_objects(pyo.Constraint)])

# %% [markdown]
# Branch-and-price never builds that model. Its master chooses whole routes, and each type prices its own, since a
# route that is too heavy for a van may suit a lorry.
#
# A heuristic's plan need not say who drives. `check` then finds the cheapest types that can, or says why none can.

# %%
best = rp.solve(instance)
assert abs(rp.check(instance, best.routes).objective - best.objective) < 1e-6
for violation in rp.check(instance, rp.solve(town).routes).violations:
    print(violation)
rp.plot(instance, best, "fleets.png")

# %% [markdown]
# The plan of least distance needs more lorries than there are.
#
# **Exercise.** The vans are electric: give them a `max_distance`. How short can their range be before the cost rises?
# Then add a point to `network.coordinates`, and make it the `depot` of a third type. Where is it worth most?
