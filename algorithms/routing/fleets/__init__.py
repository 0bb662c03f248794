"""Several vehicle types, and customers who may be left out: one master over a pricer for each type."""
