"""Simulated records of the Budget, the frauds in them, and the second watch's rule."""
