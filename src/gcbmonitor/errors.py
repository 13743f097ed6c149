"""The one error that bad input raises."""


class MonitorError(ValueError):
    """The input cannot be used. The message is one line, and names the cause."""
