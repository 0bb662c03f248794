# %% [markdown]
# # 4. Delivery to the boot of a car
#
# **How much driving is saved if a parcel may be left in the customer's car, wherever it is parked?** Each customer has
# an itinerary of stops, each with its own window, and is served at one of them.

# %%
import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("vrprdl", customers=8, seed=2)
for stop in instance.customers[0].itinerary:
    print(f"customer 1 is at location {stop.location} during {stop.window}")

roaming = rp.solve(instance)

# %% [markdown]
# The model is that of lesson 1 with a node for each stop. One arc enters each customer $c$'s set of stops $N_c$, and a
# vehicle leaves from the very stop at which it arrived:
#
# $$\sum_{j \in N_c} \sum_i x_{ij} = 1 \qquad \sum_i x_{ij} = \sum_k x_{jk}$$
#
# `rp.formulate` has these rows as `served_once` and `leave_after_arriving`. Home delivery is one more row. A day begins
# at home, and no arc may enter a stop that is anywhere else:
#
# $$\sum_{j \text{ away from home}} \sum_i x_{ij} = 0$$

# %%
model = rp.formulate(instance)
homes = {
    stop.location
    for customer in instance.customers
    for stop in customer.itinerary
    if instance.network.distances[customer.itinerary[0].location, stop.location] == 0
}
away = {node for node in model.STOPS if model.location[node] not in homes}
model.only_at_home = pyo.Constraint(expr=sum(model.drive[i, j] for i, j in model.ARCS if j in away) == 0)
at_home = rp.solve_model(instance, model)

print(f"at home: distance {at_home.objective:.0f} with {at_home.vehicles} vehicles, {at_home.status}")
print(f"roaming: distance {roaming.objective:.0f} with {roaming.vehicles} vehicles, {roaming.status}")
print(f"the saving is {1 - roaming.objective / at_home.objective:.0%}")
assert roaming.objective <= at_home.objective
rp.plot(instance, roaming, "vrprdl.png")

# %% [markdown]
# A thin grey line joins the stops of one customer's itinerary, and a route visits one of them. Plans list locations, so
# a label is a location's number, with its customer's in brackets.
#
# **Exercise.** Only three customers will hand over a key to their car. Change one number in `only_at_home`, and its
# sense, to find out which three to ask. How much of the saving remains?
