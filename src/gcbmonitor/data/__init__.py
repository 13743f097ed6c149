"""A release, the store that keeps it, and reading it from a file."""
