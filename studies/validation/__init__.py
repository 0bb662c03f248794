"""Verdicts on other people's plans and heuristics."""
