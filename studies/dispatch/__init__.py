"""Same-day dispatch: policies that plan by solving MTTOPTW subproblems, and their comparison."""
