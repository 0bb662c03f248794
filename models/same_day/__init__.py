"""Same-day delivery: the decision process, and the value of a day that has been driven."""
