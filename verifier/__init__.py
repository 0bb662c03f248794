"""The certificate checker. `checker.py` imports nothing of ours, and runs wherever it is copied."""
