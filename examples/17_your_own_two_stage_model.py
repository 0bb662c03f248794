# %% [markdown]
# # 17. Your own two-stage model
#
# **What does a farmer lose by planning for the average harvest?** This is the first example of Birge and Louveaux's
# *Introduction to Stochastic Programming*, and has no vehicle in it. The acres $x$ are planted first. Then the yields
# turn out to be $\xi$ times their mean, and the farmer buys $y$ and sells $w$ so as to keep enough feed:
#
# $$\min_x\; c^\top x + \mathbb{E}\,Q(x, \xi) \qquad Q(x, \xi) = \min\,\{\,q^\top y - p^\top w :
# \xi\,t_k x_k + y_k - w_k \ge b_k\,\}$$
#
# The first stage is an ordinary Pyomo model.

# %%
import matplotlib.pyplot as plt
import pyomo.environ as pyo
import routeproof as rp

PLANTING = {"wheat": 150, "corn": 230, "beets": 260}
MEAN_YIELD = {"wheat": 2.5, "corn": 3, "beets": 20}
FEED = {"wheat": 200, "corn": 240, "beets": 0}
SELLS_AT = {"wheat": 170, "corn": 150, "beets": 10}
BUYS_AT = {"wheat": 238, "corn": 210, "beets": 1000}

model = pyo.ConcreteModel("farm")
model.CROPS = pyo.Set(initialize=list(PLANTING))
model.acres = pyo.Var(model.CROPS, domain=pyo.NonNegativeReals)
model.land = pyo.Constraint(expr=sum(model.acres.values()) <= 500)
model.planting = pyo.Objective(expr=sum(PLANTING[crop] * model.acres[crop] for crop in model.CROPS))

# %% [markdown]
# The second stage is a function that fills a block for one scenario. The first 6,000 tons of beets fetch 26 more.


# %%
def market(block, model, weather):
    block.buy = pyo.Var(model.CROPS, domain=pyo.NonNegativeReals)
    block.sell = pyo.Var(model.CROPS, domain=pyo.NonNegativeReals)
    block.within_quota = pyo.Var(bounds=(0, 6000))
    block.quota_is_sold = pyo.Constraint(expr=block.within_quota <= block.sell["beets"])

    @block.Constraint(model.CROPS)
    def enough_feed(block, crop):
        return weather * MEAN_YIELD[crop] * model.acres[crop] + block.buy[crop] - block.sell[crop] >= FEED[crop]

    trade = sum(BUYS_AT[crop] * block.buy[crop] - SELLS_AT[crop] * block.sell[crop] for crop in model.CROPS)
    block.cost = pyo.Expression(expr=trade - 26 * block.within_quota)


def acres():
    return {crop: round(model.acres[crop].value) for crop in model.CROPS}


WEATHER, steps = [0.8, 1.0, 1.2], []
best = rp.solve_two_stage(model, market, WEATHER, trace=lambda *step: steps.append(step))
print(f"{best.status}: expected cost {best.objective:,.0f}, with {acres()}")
assert round(best.objective) == -108_390

# %% [markdown]
# ## Why that is a proof
#
# The master knows $Q$ only through cuts. The duals $\pi$ of a scenario at one $x$ are feasible at every other, so
#
# $$\theta_\xi \ge \pi^\top (h - T_\xi\, x)$$
#
# holds everywhere, and the master's optimum is a lower bound. Each $x$ that it proposes is costed in every scenario,
# which gives an upper bound. The search ends when the two meet.

# %%
lower, upper = [], []
for event, details in steps:
    if event == "relaxation":
        lower.append(details["bound"])
        upper.append(upper[-1] if upper else float("nan"))
    elif event == "solution":
        upper[-1] = details["cost"]
print(f"{len(lower)} masters and {best.statistics['optimality cuts']} cuts")

figure, axes = plt.subplots(layout="constrained")
rounds = range(1, len(lower) + 1)
axes.plot(rounds, upper, "o-", label="best planting so far")
axes.plot(rounds, lower, "o-", label="the master's bound")
axes.set(xlabel="round", xticks=rounds, ylabel="expected cost", title="The L-shaped method on the farmer's problem")
axes.legend()
figure.savefig("your_own_two_stage_model.png")

# %% [markdown]
# ## The value of the stochastic solution
#
# Plan for the mean weather alone. Then fix those acres, and let all three scenarios happen.

# %%
rp.solve_two_stage(model, market, [1.0])
model.acres.fix()
naive = rp.solve_two_stage(model, market, WEATHER)
print(f"planning for the mean, {acres()}, costs {naive.objective - best.objective:,.0f} more")
assert round(naive.objective - best.objective) == 1150

# %% [markdown]
# **Exercise.** Unfix the acres, and forbid buying. Some plantings now leave no second stage: find the `feasibility`
# cuts in the trace. Then draw 1,000 weathers between 0.8 and 1.2, and compare the time with that of `method="milp"`.
