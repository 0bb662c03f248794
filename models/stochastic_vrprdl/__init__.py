"""Roaming delivery locations with uncertain travel times."""
