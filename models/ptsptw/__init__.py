"""The probabilistic travelling salesman problem with time windows."""
