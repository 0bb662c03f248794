"""Two-stage models of any kind, given as a Pyomo model and a block for each scenario.

`compiling.py` turns them into arrays, and `subproblem.py` solves one scenario. `methods.py` puts together the L-shaped
method (`master.py` with `benders.py` or `function.py`), column-and-constraint generation (`robust.py`), and the
extensive form (`extensive.py`).
"""
