"""The options that most problems share, for tests that run several methods under the same ones."""

from hypothesis import strategies as st

SWITCHES = st.fixed_dictionaries(dict.fromkeys(("warm_start", "cuts", "route_enumeration"), st.booleans()))


def read_by(method, options):
    """Only branch-and-price lists routes, and the other methods refuse that option."""
    return options if method in ("auto", "branch-and-price") else options | {"route_enumeration": True}
