"""Sample average approximation for the stochastic VRPRDL."""
