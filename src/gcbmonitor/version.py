"""The package's version, for the build, the command and the report."""

__version__ = "2.0.0"
