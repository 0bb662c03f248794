"""Same-day delivery has no single plan to prove. Its policies call `solve`, so they are in `studies/dispatch`."""

METHODS = ()
INSTEAD = "compare policies with `routeproof dispatch`, or solve a recorded day in hindsight with --problem mttoptw"
