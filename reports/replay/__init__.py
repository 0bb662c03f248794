"""A search, step by step: recorded from its trace, put into words, and drawn as a page or a figure."""
