"""Two-stage models of any kind, given as a Pyomo model and a block for each scenario."""
