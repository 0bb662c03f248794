# %% [markdown]
# # 9. Same-day delivery
#
# **Should a vehicle leave now, or wait for more orders?** Requests arrive during the day. There is no plan to prove,
# only a policy to judge: against other policies, and against hindsight.

# %%
import matplotlib.pyplot as plt
import pyomo.environ as pyo
import routeproof as rp

city = rp.generate("same-day", customers=40, seed=1, vehicles=2, rate=0.002, cutoff=240)  # the rate is per location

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
        model.sent = pyo.Var(state.idle, list(state.requests), domain=pyo.Binary)
        model.worth = pyo.Objective(
            expr=sum(model.sent[m, r] / (1 + time[0, state.requests[r].location]) for m, r in model.sent),
            sense=pyo.maximize,
        )
        model.one_request = pyo.Constraint(state.idle, rule=lambda model, m: sum(model.sent[m, :]) <= 1)
        model.one_vehicle = pyo.Constraint(list(state.requests), rule=lambda model, r: sum(model.sent[:, r]) <= 1)
        pyo.SolverFactory("highs").solve(model)
        return rp.Decision(trips={m: [r] for m, r in model.sent if model.sent[m, r].value > 0.5})


# %% [markdown]
# `Myopic` solves the orienteering problem for the open requests, and leaves at once. With `delay` it holds each trip
# for as long as that loses nothing. All policies play the same days.

# %%
policies = {"nearest first": NearestFirst(), "myopic": rp.Myopic(), "myopic with delay": rp.Myopic(delay=True)}
comparison = rp.dispatch(city, policies, days=4, hindsight_work=300_000)

figure, axes = plt.subplots(layout="constrained")
days = range(1, len(comparison.names) + 1)
axes.bar(days, [day.bound for day in comparison.hindsight], color="0.85", label="hindsight bound")
for each, marker in zip(comparison.policies, "os^", strict=True):
    print(f"{each.policy}: serves {each.share.mean:.0%} ({each.share.low:.0%} to {each.share.high:.0%})")
    axes.plot(days, [day.served for day in each.days], marker, fillstyle="none", markersize=9, label=each.policy)
    assert all(day.served <= best.bound for day, best in zip(each.days, comparison.hindsight, strict=True))
print(f"hindsight: at most {comparison.hindsight_share.mean:.0%}")
axes.set(xlabel="day", xticks=days, ylabel="requests served", title="Policies against hindsight")
figure.legend(loc="outside lower center", ncols=4)
figure.savefig("same_day.png")

# %% [markdown]
# ![Requests served on each day](same_day.png)
#
# **Exercise.** Four days are too few to rank close policies. Play more, until the interval of `gain` leaves out zero.
# Then add `rp.ScenarioPlanning()`, which samples futures. Can any policy close the whole gap to hindsight?
