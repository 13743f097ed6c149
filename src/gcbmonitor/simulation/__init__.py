"""Simulated releases, and the experiments that are run on them."""
