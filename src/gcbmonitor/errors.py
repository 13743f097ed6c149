"""The one error that bad input raises."""

from collections.abc import Mapping


class MonitorError(ValueError):
    """The input cannot be used. The message is one line, and names the cause."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of the traceback, which bad input does not need."""
        return [f"MonitorError: {self}"]


def refuse_table(value: object, place: str) -> None:
    """A DataFrame, a dict or a release where something else belongs gets advice, not a trace."""
    if isinstance(value, Mapping) or hasattr(value, "iloc") or hasattr(value, "fluxes"):
        raise MonitorError(
            f"a {type(value).__name__} cannot be {place}; to test a table of your own, make it a "
            "Release(year, frame), and pass it with the earlier ones as monitor(releases=[...])"
        )
