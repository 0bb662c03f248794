"""What protection against delays costs in distance, and what it buys on random days.

python examples/price_of_robustness.py [PICTURE.png]
"""

import sys

import routeproof as rp

if __name__ == "__main__":
    base = rp.generate("robust-vrptw", customers=15, seed=1)
    print("budget  vehicles  distance  days with no miss")
    for budget in range(4):
        uncertainty = {"relative_deviation": 0.2, "budget": budget}
        instance = base.replace(time_uncertainty=uncertainty, demand_uncertainty=uncertainty)
        result = rp.solve(instance)
        share = rp.simulate(instance, result).estimates["V0"]
        interval = f"{share.mean:.1%} ({share.low:.1%} to {share.high:.1%})"
        print(f"{budget:6}  {result.vehicles:8}  {result.objective:8.1f}  {interval}")
    if sys.argv[1:]:
        rp.plot(instance, result, sys.argv[1])
