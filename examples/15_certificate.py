# %% [markdown]
# # 15. A proof that you can check by hand
#
# **Why should anybody believe "optimal"?** Give each customer $k$ a price $\pi_k$, and call $c_r - \sum_{k \in r}
# \pi_k$ the *reduced cost* of route $r$. A plan serves everybody once, so
#
# $$\text{its cost} = \sum_k \pi_k + \text{the reduced costs of its routes}.$$
#
# If no route has a negative reduced cost, no plan costs less than the sum of the prices. Finding good prices is hard,
# but checking them needs no solver.
#
# Three customers lie 5 from the depot and 2 from each other, and a vehicle holds two parcels.

# %%
import gzip
import json
from itertools import permutations
from pathlib import Path

import matplotlib.pyplot as plt
import routeproof as rp

distance = [[0, 5, 5, 5], [5, 0, 2, 2], [5, 2, 0, 2], [5, 2, 2, 0]]
instance = rp.VRPTW(network={"distance": distance}, capacity=2, customers=[{"demand": 1}] * 3)
routes = {route: rp.check(instance, [route]).value for size in (1, 2) for route in permutations((1, 2, 3), size)}
print(routes)


def verdict(bound, *steps, on=instance):
    """Write a certificate for the plan 1-2, 3, and have it checked."""
    status = "optimal" if bound >= 22 else "feasible"
    claim = {"format": "routeproof", "version": 1, "status": status, "routes": [[1, 2], [3]], "bound": bound}
    Path("by_hand.proof").write_text("".join(json.dumps(line) + "\n" for line in (claim, *steps)))
    found = rp.verify(on, "by_hand.proof")
    print("verified:" if found else "rejected:", found.message)
    return found


# %% [markdown]
# The plan costs 12 + 10 = 22. A pair costs 12, so no price can be above 6 if all are alike, and that proves only 18.
# Higher prices add up to more, but the checker searches all routes and finds one that is too cheap.

# %%
assert verdict(18, {"step": "close", "prices": [6, 6, 6]})
assert not verdict(22, {"step": "close", "prices": [8, 8, 8]})

# %% [markdown]
# The 18 is half of each of the three pairs, which is no plan. A *cut* says why: at most one route serves two of any
# three customers. So we may charge such a route a price $\sigma$, if we take $\sigma$ off the sum once. With prices
# of 10 and $\sigma = 8$, every route has a reduced cost of 0, and the sum is 30 − 8 = 22.

# %%
with_cut = {"step": "close", "prices": [10, 10, 10], "triples": [{"customers": [1, 2, 3], "price": 8}]}
assert verdict(22, with_cut).status == "optimal"

# %% [markdown]
# A *branch* splits the plans in two, and each side gets prices of its own. Either a plan has at most one route, or
# it has two or more. The checker sees by itself that three parcels do not fit one vehicle, so the first side needs no
# prices. On the second, a price of 8 for each vehicle may be counted twice: 6 + 16 = 22.

# %%
two_or_more = {"step": "close", "prices": [2, 2, 2], "vehicle": 8}
assert verdict(22, {"step": "branch", "vehicles": 1}, {"step": "close"}, two_or_more)

# %% [markdown]
# A proof holds for one instance only. With room for three parcels the plan is still feasible, but a route of 14 beats
# it, and the same proof fails. The solver writes the same kind of file, compressed.

# %%
assert not verdict(22, with_cut, on=instance.replace(capacity=3))
rp.solve(instance, certificate="solver.proof")
print(gzip.decompress(Path("solver.proof").read_bytes()).decode())
assert rp.verify(instance, "solver.proof").bound == 22

penalties = range(13)
prices = [min((cost + sigma * (len(route) > 1)) / len(route) for route, cost in routes.items()) for sigma in penalties]
figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
axes.plot(penalties, [3 * price - sigma for price, sigma in zip(prices, penalties, strict=True)], "o-", label="bound")
axes.axhline(22, color="0.6", linestyle="--", label="the plan")
axes.set(xlabel="the cut's price σ", ylabel="distance", title="Every price gives a bound, and one meets the plan")
axes.legend()
figure.savefig("certificate.png")

# %% [markdown]
# **Exercise.** Prove 22 with a capacity cut in place of the triple: `"sets": [{"customers": [1, 2, 3], "price": ...}]`
# pays each route that serves any of them, and adds its price to the sum once for each vehicle that they need. Then
# change one distance so that your proof fails although the plan is still optimal. What does a rejection prove?
