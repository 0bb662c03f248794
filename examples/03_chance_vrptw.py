# %% [markdown]
# # 3. A limit on the risk of being late
#
# **Does it matter that traffic jams come together?** Travel times are jointly normal, and each customer may be reached
# late with probability 5% at most. We plan once with the correlation and once without.

# %%
import matplotlib.pyplot as plt
import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("chance-vrptw", customers=10, seed=6, relative_std=0.35, correlation=0.8)
aware, naive = rp.solve(instance), rp.solve(instance.without_correlation())
print(f"expected cost {aware.objective:.1f} with the correlation, {naive.objective:.1f} without")

# %% [markdown]
# An arrival $A_j$ is a sum of travel times, so its variance holds all their covariances. Waiting bends its
# distribution, which is approximated by a normal one again. A route is feasible if, at each stop,
#
# $$P(A_j > b_j) \approx 1 - \Phi\left(\frac{b_j - \mu_j}{\sigma_j}\right) \le 0.05.$$
#
# That is not linear in the arcs, but it is easy to test for a given route. So the model chooses among the routes $r$
# that pass:
#
# $$\min \sum_r c_r \lambda_r \qquad \sum_{r \ni k} \lambda_r = 1 \text{ for each customer } k$$

# %%
model = rp.formulate(instance)  # tests routes, and keeps those that pass
model.served_once.deactivate()  # to write it out here


@model.Constraint(model.CUSTOMERS)
def served_exactly_once(model, k):
    return sum(model.drive[r] for r in model.ROUTES if k in model.stops[r]) == 1


pyo.SolverFactory("highs").solve(model)
print(f"{len(model.ROUTES)} feasible routes; the best choice costs {model.cost():.1f}")
assert abs(model.cost() - aware.objective) < 1e-2

# %% [markdown]
# `optimal` here means optimal for the approximation. `check` also samples days, with the correlation, for both plans.

# %%
figure, panels = plt.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
for axes, title, result in zip(panels, ["with", "without"], [aware, naive], strict=True):
    report = rp.check(instance, result)
    risks = {visit.stop: visit.figures for day in report.timetables for visit in day.visits if visit.stop}
    print(f"planned {title} the correlation: {'within' if report.feasible else 'over'} the limit")
    axes.bar(list(risks), [each["sampled risk"] for each in risks.values()], label="sampled")
    axes.plot(list(risks), [each["risk"] for each in risks.values()], "k.", label="approximate")
    axes.axhline(instance.risk, color="tab:red", label="limit")
    axes.set(title=f"Planned {title} the correlation", xlabel="customer", xticks=list(risks))
panels[0].set_ylabel("risk of being late")
panels[0].legend()
figure.savefig("chance_vrptw.png")

# %% [markdown]
# **Exercise.** With `instance.replace(constraint="joint")` the limit holds for the sum of the risks along a route. What
# does that cost? Why is the sum an upper bound on the risk that anybody on the route is reached late?
