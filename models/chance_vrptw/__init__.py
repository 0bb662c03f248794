"""The VRPTW with jointly normal travel times and a limit on the risk of being late."""
