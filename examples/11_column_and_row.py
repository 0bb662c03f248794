# %% [markdown]
# # 11. Column-and-row generation
#
# **How many scenarios does a robust plan really need?** It must survive every choice of $\Gamma$ delayed arcs, and
# those are far too many to write down. So the master starts with none. An adversary finds a scenario $\omega$ that
# breaks the master's plan, and the master gains start times $s^\omega$ (columns) and their constraints (rows):
#
# $$s_i^\omega + \text{service}_i + t_{ij}^\omega \le s_j^\omega + M (1 - x_{ij}) \qquad a_i \le s_i^\omega \le b_i$$
#
# Each master is a relaxation, so the first plan that the adversary cannot break is optimal.

# %%
from math import comb

import matplotlib.pyplot as plt
import pyomo.environ as pyo
import routeproof as rp

nominal = rp.generate("vrptw", customers=10, seed=5, horizon=230, window_width=50)
delays = {"relative_deviation": 0.3, "budget": 2}
robust = rp.RobustVRPTW(**nominal.to_dict() | {"problem": "robust-vrptw", "time_uncertainty": delays})
customers, time = dict(enumerate(nominal.customers, start=1)), nominal.network.times

master = rp.formulate(nominal)
master.scenario = pyo.Block(pyo.Any)


def add_scenario(delayed):
    block = master.scenario[len(master.scenario)]
    block.start = pyo.Var(master.STOPS, bounds=lambda block, i: customers[i].window)

    @block.Constraint(master.ARCS)
    def travel_takes_time(block, i, j):
        leaves = block.start[i] + customers[i].service if i else 0
        takes = time[i, j] * (1.3 if (i, j) in delayed else 1)
        return leaves + takes <= (block.start[j] if j else nominal.horizon) + 2 * nominal.horizon * (
            1 - master.drive[i, j]
        )


while True:
    result = rp.solve_model(nominal, master)
    report = rp.check(robust, result)  # the adversary
    if report.feasible:
        break
    worst = max(report.violations, key=lambda violation: violation.amount)
    delayed = {tuple(arc) for arc in worst.scenario["delayed_arcs"]}
    print(f"bound {result.objective:.1f}: {result.routes} fails if {sorted(delayed)} are delayed")
    add_scenario(delayed)
print(f"optimum {result.objective:.1f}, with {len(master.scenario)} of {comb(len(master.ARCS), 2)} scenarios")

# %% [markdown]
# Without its cuts, the method `column-and-row` is the same loop. It also holds the adversary against the plans that
# HiGHS meets on its way to each master's optimum, so one round may add several scenarios. With them, it adds the
# scenarios to one running tree, which is far faster.

# %%
steps = []
options = {"warm_start": False, "cuts": False}  # so that the masters do all the work
proof = rp.solve(robust, "column-and-row", options=options, trace=lambda *step: steps.append(step))
assert abs(proof.objective - result.objective) < 1e-6

bounds, scenarios = [], 0
for event, details in steps:
    if event == "master":
        bounds.append((scenarios, details["bound"]))
        print(f"master with {scenarios} scenarios: bound {details['bound']:.1f}")
    elif event == "scenario":
        scenarios += 1
        print(f"  add {details['resource']} scenario {details['deviating']}")

figure, axes = plt.subplots(layout="constrained")
axes.axhline(proof.objective, color="0.6", linestyle="--", label="robust optimum")
axes.plot(*zip(*bounds, strict=True), "o-", label="the master's bound")
axes.set(
    xlabel="scenarios in the master", xticks=range(scenarios + 1), ylabel="distance", title="Column-and-row generation"
)
axes.legend()
figure.savefig("column_and_row.png")

# %% [markdown]
# **Exercise.** Let the adversary choose the mildest violation instead of the worst. Is the answer the same? Is the
# number of rounds? Then explain why `add_scenario` would be wrong if longer routes had larger budgets.
