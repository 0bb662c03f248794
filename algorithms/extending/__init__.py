"""A model from `formulate`, with a user's own constraints, cuts and objective."""
