"""What reliability costs: plans for several degrees of caution, valued on the same days."""
