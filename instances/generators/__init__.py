"""Seeded random instances, one module per problem."""
