# %% [markdown]
# # 10. The integer L-shaped method
#
# **How can a linear model minimise a cost that it cannot express?** The expected cost $Q(x)$ of a plan $x$ is easy to
# work out, but has no compact linear form. The master has a variable $\theta$ in its place. Each time it proposes a
# plan $\bar x$ with $\theta < Q(\bar x)$, it gets the cut of Laporte and Louveaux:
#
# $$\theta \ge Q(\bar x) \left(1 - \sum_{\bar x_e = 1} (1 - x_e) - \sum_{\bar x_e = 0} x_e\right)$$
#
# The bracket is 1 at $\bar x$, and at most 0 at any other plan. We try it on the probabilistic tour of lesson 7.

# %%
import matplotlib.pyplot as plt
import pyomo.environ as pyo
import routeproof as rp

instance = rp.generate("ptsptw", customers=4, seed=1, windows="infeasible")
master = rp.formulate(instance)  # before[i, j] is 1 if i comes earlier than j; the objective is a lower bound on Q
master.theta = pyo.Var(domain=pyo.NonNegativeReals)
master.known_bound = pyo.Constraint(expr=master.theta >= master.cost.expr)
master.cost.set_value(master.theta)
master.cuts = pyo.ConstraintList()

best, best_tour = float("inf"), None
while True:
    pyo.SolverFactory("highs").solve(master)
    if master.theta.value >= best - 1e-6:
        break
    ones = {pair for pair in master.PAIRS if master.before[pair].value > 0.5}
    later = [j if (i, j) in ones else i for i, j in master.PAIRS]
    tour = sorted(master.CUSTOMERS, key=later.count)
    cost = rp.check(instance, [tour]).objective
    if cost < best:
        best, best_tour = cost, tour
    print(f"the master proposes {tour} at {master.theta.value:.1f}; it costs {cost:.1f}")
    changes = sum(1 - x if pair in ones else x for pair, x in master.before.items())
    master.cuts.add(master.theta >= cost * (1 - changes))
print(f"no other tour can cost less than {master.theta.value:.1f}, so {best_tour} is optimal at {best:.1f}")
assert abs(best - rp.solve(instance).objective) < 1e-6

# %% [markdown]
# routeproof does not start again after each cut: it adds them within one branch-and-bound tree. And since the classic
# cut binds one plan alone, it prefers cuts that bind many. A trace shows both at work.

# %%
instance = rp.generate("ptsptw", customers=5, seed=1, windows="infeasible")


def traced(**options):
    steps = []
    result = rp.solve(
        instance, "l-shaped", options={"warm_start": False, **options}, trace=lambda *step: steps.append(step)
    )
    print(f"{options}: {result.objective:.2f}, {result.status}, {result.statistics['nodes']} nodes solved")
    return steps


classic, strong = traced(classic_cuts=True), traced(classic_cuts=False)
print("the first steps, leaving out the cuts that only make `before` an order:")
shown = [step for step in strong if step[0] in ("relaxation", "cut") and step[1].get("kind") != "transitivity"]
for event, details in shown[:12]:
    if event == "relaxation":
        print(f"the master's bound is {details['bound']:.2f}")
    elif event == "cut":
        terms = " ".join(f"{factor:+.2f} {name}" for name, factor in details["terms"][:4])
        print(f"  {details['kind']} cut: {terms}{' ...' * (len(details['terms']) > 4)} >= {details['lower']:.2f}")


# %%
STYLES = {
    "branched": {"marker": "o", "markersize": 4, "color": "tab:blue"},
    "closed": {"marker": "o", "markersize": 4, "color": "tab:red"},
    "pruned unsolved": {"marker": "x", "markersize": 5, "color": "0.4"},
}


def draw_tree(axes, nodes, number=0, depth=0, left=0):
    """Draw a node above its children. Returns its place, and the first free place to its right."""
    places = []
    for child in nodes[number]["children"] if number in nodes else []:  # a node pruned by its bound has no event
        place, left = draw_tree(axes, nodes, child, depth + 1, left)
        places.append(place)
    here = sum(places) / len(places) if places else left
    for place in places:
        axes.plot([here, place], [depth, depth + 1], color="0.6", linewidth=0.8)
    kind = "branched" if places else "closed" if number in nodes else "pruned unsolved"
    axes.plot(here, depth, **STYLES[kind])
    return here, left + (not places)


figure, panels = plt.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
for axes, title, steps in zip(panels, ["Classic cuts", "Cuts that bind many tours"], [classic, strong], strict=True):
    nodes = {details["number"]: details for event, details in steps if event == "node"}
    draw_tree(axes, nodes)
    axes.set(title=f"{title}\n{sum(event == 'cut' for event, _ in steps)} cuts, {len(nodes)} nodes solved", xticks=[])
panels[1].legend(handles=[plt.Line2D([], [], linestyle="", label=kind, **style) for kind, style in STYLES.items()])
panels[0].set_ylabel("depth")
panels[0].invert_yaxis()
figure.savefig("integer_l_shaped.png")

# %% [markdown]
# A node is pruned unsolved if the bound of its parent already rules it out. The count of nodes leaves those out.
#
# **Exercise.** Remove `known_bound` from the first master. How many tours does it propose now, and why that number?
