"""Studies built on many solves."""
