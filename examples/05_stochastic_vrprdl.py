# %% [markdown]
# # 5. Roaming deliveries in traffic
#
# **What is it worth to plan for delays?** On the day, traffic holds up both the vehicles and the customers' cars. A
# driver skips a stop that can no longer be made, at a penalty, and overtime costs extra.

# %%
import matplotlib.pyplot as plt
import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("stochastic-vrprdl", customers=7, seed=1, recourse="skip-next", scenarios=30)
no_traffic = instance.replace(disruption={"congestion": 1e-9, "count": 1})
hopeful, careful = rp.solve(no_traffic), rp.solve(instance)

# %% [markdown]
# The plan is the first stage, and the driver's reaction to each of $N$ scenarios $\omega$ is the second. The reaction
# on one route does not depend on the others, so each route $r$ has an expected cost of its own:
#
# $$c_r = d_r + \frac1N \sum_\omega \left(\text{penalties}_r(\omega) + \text{overtime cost}_r(\omega)\right)$$
#
# $$\min \sum_r c_r \lambda_r \qquad \sum_{r \text{ serves } k} \lambda_r = 1 \text{ for each customer } k$$
#
# routeproof's default method considers every route. This model has only the routes of the two plans, and a trip of its
# own to each stop that they use.

# %%
owner = {stop.location: k for k, customer in enumerate(instance.customers, 1) for stop in customer.itinerary}
routes = [*hopeful.routes, *careful.routes]
routes += [[stop] for route in routes for stop in route]
cost = [rp.check(instance, [route]).value for route in routes]  # `value` forgives the customers left out

model = pyo.ConcreteModel()
model.CUSTOMERS = pyo.RangeSet(len(instance.customers))
model.ROUTES = pyo.Set(initialize=range(len(routes)))
model.drive = pyo.Var(model.ROUTES, domain=pyo.Binary)
model.cost = pyo.Objective(expr=sum(cost[r] * model.drive[r] for r in model.ROUTES))


@model.Constraint(model.CUSTOMERS)
def served_once(model, k):
    return sum(model.drive[r] for r in model.ROUTES if k in map(owner.get, routes[r])) == 1


pyo.SolverFactory("highs").solve(model)
print(f"the best of these routes: {model.cost():.1f}; of all routes: {careful.objective:.1f}, {careful.status}")
assert abs(model.cost() - careful.objective) < 1e-2

# %% [markdown]
# That optimum belongs to 30 scenarios, and is fitted to them. A fair test plays both plans on new days.

# %%
figure, axes = plt.subplots(layout="constrained")
names, results = ["planned for empty roads", "planned for 30 scenarios"], [hopeful, careful]
played = [rp.simulate(instance, result, days=2000, seed=7).estimates["objective"] for result in results]
for name, result, days in zip(names, results, played, strict=True):
    print(f"{name}: promises {result.objective:.0f}, costs {days.mean:.0f} ({days.low:.0f} to {days.high:.0f})")
axes.bar(names, [days.mean for days in played], yerr=[days.high - days.mean for days in played], label="on new days")
axes.plot(names, [result.objective for result in results], "D", color="tab:orange", label="promised")
axes.set(ylabel="expected cost", title="The value of planning for traffic")
axes.legend()
figure.savefig("stochastic_vrprdl.png")

# %% [markdown]
# **Exercise.** Plan with 1, 3 and 10 scenarios. How does the promise compare with the cost on new days? Then let the
# driver try a customer's other stops, with `recourse="reschedule-next"`.
