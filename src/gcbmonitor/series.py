"""Offer the test for a series of the user's own, with a result that describes and draws itself."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from .display import documents, series_words, watch_words
from .maths.any_series import CORRECTED, SIGNS, SeriesWatch, series_options, watch_series
from .maths.options import ALPHAS, HORIZON, MODEL
from .maths.vintages import vintages_in

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def monitor_series(
    vintages: pd.DataFrame | pd.Series,
    *,
    baseline_end: Any,
    alphas: float | Iterable[float] = ALPHAS,
    horizon: float | None = HORIZON,
    model: str | tuple[int, int] = MODEL,
    method: str = CORRECTED,
    direction: str = "fall",
) -> SeriesResult:
    """Test whether a series, as first published, has moved away from its earlier mean.

    Each period after the baseline is judged once, by the first edition that held it.

    Args:
        vintages: A table with a row for each year, quarter or month, and a column for each
            edition. A column is blank where its edition has no figure. Label each column by its
            date of publication or by a number, or else keep the columns in order of time. A plain
            Series counts as never revised.
        baseline_end: The last period on which the model is fitted, such as ``2019``, ``"2009Q4"``
            or ``"2009-12"``. The baseline starts with the series, and has 20 to 1,000 periods.
        alphas: The intended chance of a false alarm within the horizon: one level or several,
            each above 0 and at most 0.5.
        horizon: The number of periods to test, from 1 to 1,000, or ``math.inf``.
        model: ``"ar1"``, ``"bic"``, or an ARMA order ``(p, q)``.
        method: ``"corrected"`` estimates the mean, and corrects first prints by the editions that
            end within the baseline. ``"paper"``, ``"calibrated"``, ``"level-robust"`` and
            ``"page"`` are as in :func:`monitor`, and take first prints on trust.
        direction: What to look for: ``"fall"``, ``"rise"`` or ``"either"``.

    Returns:
        A :class:`SeriesResult`.

    Raises:
        MonitorError: If an option is out of range, an edition or a figure is missing, the table has
            another shape, or the baseline looks like a random walk. The message gives the cure.

    Examples:
        >>> import numpy as np, pandas as pd
        >>> from gcbmonitor import monitor_series
        >>> growth = pd.Series(np.random.default_rng(1).normal(3, 1, 70), range(1950, 2020))
        >>> growth.loc[2010:] -= 2
        >>> monitor_series(growth, baseline_end=2009).tests[0].rejected
        True
    """
    calendar, editions = vintages_in(vintages)
    design = series_options(
        calendar, editions, baseline_end, method, alphas=alphas, horizon=horizon, model=model
    )
    is_revised = isinstance(vintages, pd.DataFrame)
    return SeriesResult(**vars(watch_series(calendar, editions, design, direction, is_revised)))


@dataclass(frozen=True, repr=False, eq=False)
class SeriesResult(SeriesWatch):
    """The state of the test on a series, as :func:`monitor_series` returns it.

    A year is an int, and a quarter or a month is a pandas Period.

    Attributes:
        p_value: The smallest level at which there would be an alarm; None before the first test.
        steps: For each tested period: year (the period), release (its edition's label), value,
            phi, sigma, innovation and statistic.
        tests: For each level, strictest first: alpha, constant, rejected, first_crossing,
            crossed_by ("fall" or "rise"), boundary and next_threshold. For the direction
            "either", the last two are those for a fall, and next_upper_threshold that for a rise.
        checks: For each edition and check: release, code, test, statistic, p_value, passed.
        first_prints: What was learnt from the early editions: editions (their number), and bias
            and noise in units of sigma. It is None for a plain Series.
        last_year: The newest period of the series.
    """

    @property
    def warnings(self) -> list[series_words.SeriesWarning]:
        """Failed assumptions and other cautions, each with a ``code`` and a ``message``."""
        return series_words.warnings(self)

    def table(self) -> pd.DataFrame:
        """Return a row for each tested period, with the statistic and each level's boundary."""
        return watch_words.table_of(self)

    def summary(self) -> str:
        """Return the verdict in words, with the design, the table and the warnings."""
        return series_words.summary(self)

    def plot(self, ax: Axes | None = None, *, label: str | None = None, color: Any = None) -> Axes:
        """Draw the statistic against the boundaries, and return the axes.

        To compare results on one ``ax``, give each a ``label`` and a matplotlib ``color``.
        """
        from .display.charts import plot_watch

        subject = f"The series to {self.last_year}"
        notes = list(series_words.reservations(self).values())
        return plot_watch(self, subject, ax, label, color, SIGNS[self.direction], notes)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain values, ready for JSON. Quarters and months are text."""
        return documents.of_series(self)

    def to_json(self) -> str:
        """Return :meth:`to_dict` as JSON text."""
        return documents.as_json(self.to_dict())

    def __repr__(self) -> str:
        return f"<SeriesResult: {series_words.verdict(self)}>"

    def _repr_html_(self) -> str:
        return watch_words.in_html(series_words.verdict(self), watch_words.level_table(self))
