"""The package's version, for the build, the command and the report."""

__version__ = "3.0.0"
