"""Data: one frozen type per problem, plans, file formats and generators."""
