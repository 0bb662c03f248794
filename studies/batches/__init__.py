"""Many files solved in one go, with results that survive a kill."""
