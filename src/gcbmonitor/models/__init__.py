"""Fitting a model to a baseline, and checking what it assumes."""
