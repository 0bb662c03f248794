"""Why each kind of cut holds, in a sentence. A kind that is not listed is still shown, with its row."""

_AT_LEAST = "The master's estimate of the recourse is too low here. "

REASONS = {
    "subtour": "Every route starts at the depot, so a vehicle must enter this set from outside.",
    "capacity": "The demand of this set needs more vehicles than the flow sends into it.",
    "robust capacity": "In the worst case, the demand of this set needs more vehicles than the flow sends into it.",
    "two-path": "No single route can serve this whole set, so at least two must enter it.",
    "infeasible path": "No feasible route contains this path, so a plan cannot drive all of it.",
    "reachability": "A route must reach this customer, and get home again, over arcs that leave enough time.",
    "conflict": "No two of some customers fit on one route, so each of them that is served needs its own vehicle.",
    "dead end": "A vehicle that drives this path must go on to a stop that it can still reach and has room for.",
    "transitivity": "An order has no cycle: if i comes before j and j before k, then i comes before k.",
    "seen tour": "This tour has been evaluated already, so only the others are left to search.",
    "skip": "An arc is driven only on the days when no customer between its ends is present.",
    "tangent": "An arc is driven on all days when its ends are present and no customer between them is.",
    "predecessor": _AT_LEAST + "A customer is at least as late as the customers before it force it to be.",
    "chain": _AT_LEAST + "A customer is at least as late as it would be after this chain of customers alone.",
    "classic": _AT_LEAST + "The cut of Laporte and Louveaux lifts it to the true value, for this one solution.",
    "integer": _AT_LEAST + "The cut of Laporte and Louveaux lifts it to the true value, for this one solution.",
    "optimality": _AT_LEAST + "The duals of the subproblem give a linear function that the true cost is never below.",
    "feasibility": "Some scenario has no second stage here. A dual ray of its subproblem says what must change.",
    "no-good": "Some scenario has no second stage for these binary values, so at least one of them must change.",
    "route": _AT_LEAST + "A plan that drives this route pays at least this much for it.",
    "partial route": _AT_LEAST + "A plan that drives a route of this shape pays at least this much for it.",
    "path": _AT_LEAST + "A plan that drives this path pays at least this much along it.",
    "star": _AT_LEAST + "Each of these arcs at one stop forces some recourse, and a plan drives at most one of them.",
    "prefix": _AT_LEAST + "A plan that begins in this way loses at least this much.",
    "set": _AT_LEAST + "Serving this set of customers together costs at least this much, in any order.",
    "look-ahead": "Some ways to go on from this beginning lead to no better plan, so another must be taken.",
    "user": "Your own function returned this constraint.",
}
