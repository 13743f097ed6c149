"""Put the test of any series into a table and into words."""

from html import escape

import pandas as pd

from ..maths.procedure import Watch
from ..phrases import percent, sentence
from .alarms import in_levels


def table_of(watch: Watch, value: str = "value") -> pd.DataFrame:
    """`value` is what the steps call the series."""
    columns = ["year", "release", value, "phi", "sigma", "innovation", "statistic"]
    rows = [[getattr(step, column) for column in columns] for step in watch.steps]
    boundaries = {f"boundary {percent(t.alpha)}": list(t.boundary) for t in watch.tests}
    return pd.DataFrame(rows, columns=columns).assign(**boundaries).set_index("year")


def headline(watch: Watch, dated: bool = False) -> str:
    if not watch.steps:
        return "Nothing has been monitored yet"
    return sentence(in_levels(watch.tests, dated))


def level_table(watch: Watch) -> pd.DataFrame:
    """Return a row for each level, with its first alarm."""
    alarms = ["none" if t.first_crossing is None else str(t.first_crossing) for t in watch.tests]
    return pd.DataFrame({"Level": [percent(t.alpha) for t in watch.tests], "First alarm": alarms})


def in_html(verdict: str, table: pd.DataFrame) -> str:
    """Return what a notebook shows of a result: its verdict, above a short table."""
    return f"<p><strong>{escape(verdict)}</strong></p>\n{table.to_html(index=False, border=0)}"
