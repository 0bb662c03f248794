"""Dispatch policies for same-day delivery. Each plans by solving MTTOPTW subproblems."""

METHODS = ()
INSTEAD = "compare policies with `routeproof dispatch`, or solve a recorded day in hindsight with --problem mttoptw"
