"""Offer the monitor, with results that can describe and draw themselves.

The pictures are imported when they are asked for, so that `status` starts without matplotlib.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from .analysis.comparison import with_detectable_amounts
from .analysis.examination import Swaps, swap_estimates
from .analysis.monitoring import run
from .analysis.record import Record
from .data.given import marked
from .data.release import Release
from .data.store import StoredReleases, choose_year
from .design import BASELINE_END, parse_design
from .display import cautions, documents, sensitivity, supposition, verdict, watch_words
from .display.lead import lead, table_of_tests
from .errors import MonitorError, refuse_table
from .maths.options import ALPHAS, HORIZON, METHOD, MODEL

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def monitor(
    release: int | None = None,
    *,
    alphas: float | Iterable[float] = ALPHAS,
    horizon: float | None = HORIZON,
    baseline_end: int = BASELINE_END,
    model: str | tuple[int, int] = MODEL,
    method: str = METHOD,
    data_dir: str | Path | None = None,
    releases: Iterable[Release] | None = None,
) -> Result:
    """Run the sequential test on the budget, with the figures of `release` and of earlier ones.

    Each monitored year is judged by the release that first held it. The model is fitted on that
    release's baseline years, and the year's forecast error is added to the statistic for good.

    Args:
        release: The release's year; by default the newest.
        alphas: The intended chance of a false alarm within the horizon: one level or several,
            each above 0 and at most 0.5.
        horizon: The years of monitoring, from 1 to 1,000, or ``math.inf``.
        baseline_end: The last year on which the model is fitted.
        model: ``"ar1"``, ``"bic"``, or an ARMA order ``(p, q)``.
        method: ``"paper"``, or another from the manual's page on methods.
        data_dir: A folder of releases to use with the bundled ones, as for :func:`load_release`.
        releases: Releases to use instead of any stored ones.

    Returns:
        A :class:`Result`.

    Raises:
        MonitorError: If an option is out of range, or a release that is needed is missing or
            damaged.

    Examples:
        >>> from gcbmonitor import monitor
        >>> result = monitor(2025)
        >>> round(result.p_value, 2), result.strictest_alarm.first_crossing
        (0.21, 2024)
    """
    design = parse_design(alphas, horizon, baseline_end, model, method)
    stored = StoredReleases(data_dir)
    at_hand = stored if releases is None else marked(releases, stored)
    return Result(**vars(run(at_hand, choose_year(at_hand, release), design)), stored=stored)


def examine(result: Result) -> Examination:
    """Run the test again with each individual estimate of a flux in place of the budget's figure.

    The estimates come from the newest of the result's releases that has any. An estimate's
    difference from the budget's figure, less its mean over the baseline, is added to that flux in
    every release up to that one. The mean of each family of estimates is tried too. The
    boundaries stay as they are, and the verdict does not change.

    Args:
        result: What :func:`monitor` returned.

    Returns:
        An :class:`Examination`.

    Raises:
        MonitorError: If no year has been tested, or no tested release has usable estimates.

    Examples:
        >>> from gcbmonitor import examine, monitor
        >>> estimates = examine(monitor(2025)).table().set_index("name")
        >>> round(float(estimates.statistic["GRESO"]), 2)
        -1.32
    """
    _expect_result(result)
    found = swap_estimates(result)
    examination = Examination(**vars(found))
    if found.of_record is result:
        return examination
    return replace(examination, of_record=Result(**vars(found.of_record), stored=result.stored))


def compare_methods(result: Result) -> pd.DataFrame:
    """Run every method on a result's releases, and measure what each could have caught.

    All methods use AR(1). A horizon that is too long to calibrate is replaced by 30 years.

    Args:
        result: What :func:`monitor` returned.

    Returns:
        A table with a row for each ``method`` and ``alpha``, and these columns.

        - ``p_value``, ``rejected`` and ``first_crossing`` are the method's result.
        - ``true_size`` is its chance of a false alarm, simulated in the fitted world.
          ``true_size_with_trend`` is that chance if the past releases' mean slope went on.
        - ``detectable_own_offsets`` is the steady under-reporting, in GtC/yr from the first
          monitored year on, that would have raised an alarm by now with a probability of 80%,
          given the offset that each release really had. ``detectable`` assumes instead that every
          release had the offset of the last one tested. Both use that release's phi and sigma,
          in the supplement's world.
        - ``detectable_own_share`` and ``detectable_share`` are those two amounts as shares of
          mean fossil emissions.

    Raises:
        MonitorError: If a level is below 0.001, or the release that ends the baseline is missing.

    Examples:
        >>> from gcbmonitor import compare_methods, monitor
        >>> compare_methods(monitor(2023, alphas=0.05, horizon=5)).rejected.tolist()
        [False, False, False, False, False, False]
    """
    _expect_result(result)
    return with_detectable_amounts(result)


def _expect_result(value: object) -> None:
    if not isinstance(value, Result):
        refuse_table(value, "the result of monitor()")
        raise MonitorError(f"this needs the result of monitor(), not {value!r:.60}")


@dataclass(frozen=True, repr=False, eq=False)
class Result(Record):
    """The state of the monitor at one release, as :func:`monitor` returns it.

    Attributes:
        release: The release's year.
        p_value: The smallest level whose boundary has been crossed; None before the first step.
        steps: For each monitored year: year, release, imbalance, phi, sigma, innovation, statistic.
        tests: For each level: alpha, constant, rejected, first_crossing, boundary, next_threshold.
        checks: For each release and check: release, code, test, statistic, p_value, passed.
        releases: The releases used, by year.
        second_watch: The watch of 2026-2055, which no option changes: first_year, last_year,
            p_value, steps, tests, and the releases in the versions that it counts. It is None
            before release 2026, or if it lacks a release.
    """

    # Every stored release, for what a report says of earlier years and other versions.
    stored: StoredReleases

    @property
    def warnings(self) -> list[cautions.Caution]:
        """Failed assumptions and other caveats, each with a code, a release and a message."""
        return cautions.by_release(self)

    def table(self) -> pd.DataFrame:
        """Return a row for each monitored year, with the boundary at each level."""
        return watch_words.table_of(self, "imbalance")

    def summary(self) -> str:
        """Return the verdict, the table and the warnings, as `gcb-monitor status` prints."""
        return verdict.summary(self, supposition.in_text(self, self.stored))

    def plot(self, ax: Axes | None = None, *, label: str | None = None, color: Any = None) -> Axes:
        """Draw the statistic against the boundaries, and return the axes.

        To compare results on one axis, give each a ``label`` and a matplotlib ``color``.
        """
        from .display.charts import plot_watch

        return plot_watch(self, f"Release {verdict.edition(self)}", ax, label, color)

    def to_dict(self) -> dict[str, Any]:
        """Return the document that ``status --json`` prints, as plain values."""
        return documents.of_result(self)

    def to_json(self) -> str:
        """Return :meth:`to_dict` as JSON text."""
        return documents.as_json(self.to_dict())

    def __repr__(self) -> str:
        return f"<Result, release {verdict.edition(self)}: {watch_words.headline(self)}>"

    def _repr_html_(self) -> str:
        return watch_words.in_html(f"{lead(self)}.", table_of_tests(self))


@dataclass(frozen=True, repr=False, eq=False)
class Examination(Swaps):
    """The verdict under each individual estimate, as :func:`examine` returns it.

    Attributes:
        release: The release that was asked for.
        of_record: The published :class:`Result` as it stood at the examined release.
        swaps: For each estimate: flux, family, name, baseline_years, statistic and outcome.
        families: The same for the mean of each family, with no name.
        unaligned: The names of estimates that have no baseline year, and so cannot be swapped in.
        later_alarms: The years of first crossings that came after the examined release.
    """

    of_record: Result

    def table(self) -> pd.DataFrame:
        """Return a row for each estimate: its last Z, its p-value and its first alarms."""
        return sensitivity.estimate_table(self)

    def summary(self) -> str:
        """Return the findings in words, with the table, as `gcb-monitor examine` prints."""
        return sensitivity.summary(self)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw every estimate's last Z against the boundaries, and return the axes."""
        from .display.charts import plot_examination

        return plot_examination(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """Return the document that ``examine --json`` prints, as plain values."""
        return documents.of_examination(self)

    def to_json(self) -> str:
        """Return :meth:`to_dict` as JSON text."""
        return documents.as_json(self.to_dict())

    def __repr__(self) -> str:
        return f"<Examination of release {self.examined_release}: {len(self.swaps)} estimates>"
