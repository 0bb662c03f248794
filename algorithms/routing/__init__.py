"""Pricing, cuts and a heuristic for any problem that can be laid out as `Stops`."""
