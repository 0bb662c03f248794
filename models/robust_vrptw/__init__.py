"""The VRPTW under budgeted uncertainty in demands and travel times."""
