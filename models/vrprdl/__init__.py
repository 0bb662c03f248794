"""Roaming delivery locations."""
