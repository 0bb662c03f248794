"""Certificates: a solve's tree is recorded, and written as the steps that `verifier/checker.py` confirms."""
