"""The multi-trip team orienteering problem with time windows."""
