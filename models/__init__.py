"""What each problem means: its Pyomo formulation, its evaluator and its simulator."""
