# %% [markdown]
# # 9. Same-day delivery
#
# **Should a vehicle leave now, or wait for more orders?** Requests arrive during the day. There is no plan to prove,
# only a policy to judge: against other policies, and against hindsight.

# %%
import matplotlib.pyplot as plt
import pyomo.environ as pyo
import routeproof as rp

# Each request asks for one hour of the rest of the day. The rate is per minute and location.
city = rp.generate("same-day", customers=40, seed=1, vehicles=2, rate=0.002, cutoff=240, windows="hourly")

# %% [markdown]
# A policy $\pi$ sees only the past, and aims at $\max_\pi E[\text{requests served}]$. Whatever it drives on a day
# $\omega$ is a plan of that day's orienteering problem (lesson 8) with all requests known. So
#
# $$E[\text{served by } \pi] \le E\left[\max_{\text{plan}} \text{served}(\text{plan}, \omega)\right].$$
#
# Here is a policy of our own. It sends each idle vehicle $m$ to one request $r$, and favours the near ones, from which
# it is soon back:
#
# $$\max \sum_{mr} \frac{x_{mr}}{1 + t_{0r}} \qquad \sum_r x_{mr} \le 1 \qquad \sum_m x_{mr} \le 1$$


# %%
class NearestFirst:
    def decide(self, state):
        time = state.setting.network.times
        model = pyo.ConcreteModel()
        model.VEHICLES = pyo.Set(initialize=state.idle)
        model.REQUESTS = pyo.Set(initialize=list(state.requests))
        model.drive = pyo.Var(model.VEHICLES, model.REQUESTS, domain=pyo.Binary)
        model.worth = pyo.Objective(
            expr=sum(model.drive[m, r] / (1 + time[0, state.requests[r].location]) for m, r in model.drive),
            sense=pyo.maximize,
        )
        model.one_request = pyo.Constraint(model.VEHICLES, rule=lambda model, m: sum(model.drive[m, :]) <= 1)
        model.one_vehicle = pyo.Constraint(model.REQUESTS, rule=lambda model, r: sum(model.drive[:, r]) <= 1)
        pyo.SolverFactory("highs").solve(model)
        return rp.Decision(trips={m: [r] for m, r in model.drive if model.drive[m, r].value > 0.5})


# %% [markdown]
# `Myopic` solves the orienteering problem for the open requests, and leaves at once. With `delay` it holds each trip
# for as long as that loses nothing. All policies play the same days.

# %%
policies = {"myopic": rp.Myopic(), "myopic with delay": rp.Myopic(delay=True), "nearest first": NearestFirst()}
comparison = rp.dispatch(city, policies, days=20, hindsight_work=300_000)

figure, axes = plt.subplots(figsize=(10, 4.5), layout="constrained")
days = range(1, len(comparison.names) + 1)
axes.bar(days, [day.bound for day in comparison.hindsight], color="0.85", label="hindsight bound")
for each, marker in zip(comparison.policies, "o+^", strict=True):
    print(f"{each.policy}: serves {each.share.mean:.0%} ({each.share.low:.0%} to {each.share.high:.0%})")
    axes.plot(days, [day.served for day in each.days], marker, fillstyle="none", markersize=9, label=each.policy)
    assert all(day.served <= best.bound for day, best in zip(each.days, comparison.hindsight, strict=True))
gain = comparison.policies[1].gain  # over the first policy, day by day
print(f"the delay gains {100 * gain.mean:.1f} percentage points ({100 * gain.low:.1f} to {100 * gain.high:.1f})")
print(f"hindsight: at most {comparison.hindsight_share.mean:.0%}")
axes.set(xlabel="day", xticks=days, ylabel="requests served", title="Policies against hindsight")
axes.locator_params(axis="y", integer=True)
figure.legend(loc="outside lower center", ncols=4)
figure.savefig("same_day.png")

# %% [markdown]
# Waiting serves more on average, and the 95% interval of its gain leaves out zero. It does not win on every day.
#
# **Exercise.** With `windows="deadline"` a request may be served as soon as it is made. What does the delay gain now?
# Then add `rp.ScenarioPlanning()`, which samples futures. Can any policy close the whole gap to hindsight?
