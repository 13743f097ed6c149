"""What the monitor found, and the forms in which it can be had.

Its conveniences call up into `display`, each when it is used.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..data.given import NOTICE, OwnRelease
from ..errors import MonitorError, refuse_table
from .shortfall import Shortfall, shortfall_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..data.release import Release
    from ..design import Design
    from ..display.cautions import Caution
    from ..models.assumptions import Check
    from ..models.model import Model
    from ..sequential.boundary import Boundary
    from .second_watch import SecondWatch

SCHEMA = 1


@dataclass(frozen=True)
class Step:
    """One monitored year, as judged by the release that first held it."""

    year: int
    release: int
    imbalance: float
    model: Model
    innovation: float
    statistic: float

    @property
    def phi(self) -> float:
        return self.model.phi

    @property
    def sigma(self) -> float:
        return self.model.sigma


@dataclass(frozen=True)
class LevelTest:
    """The test at one level. `boundary` has one (negative) value for each step."""

    alpha: float
    constant: float
    first_crossing: int | None
    boundary: tuple[float, ...]
    next_threshold: float | None

    @property
    def rejected(self) -> bool:
        """A rejection stands once made, wherever the statistic goes afterwards."""
        return self.first_crossing is not None


@dataclass(frozen=True, repr=False, eq=False)
class Result:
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

    release: int
    design: Design
    p_value: float | None
    steps: tuple[Step, ...]
    tests: tuple[LevelTest, ...]
    checks: tuple[Check, ...]
    releases: Mapping[int, Release]
    boundary: Boundary
    # The release before the first one used, which only serves to check that one.
    preceding: Release | None = None
    second_watch: SecondWatch | None = None
    # Why there is no second watch, where there should be one.
    second_watch_fault: str = ""
    # How far it had got before that fault. Its alarms stand.
    _stopped_watch: SecondWatch | None = None

    @property
    def own_releases(self) -> list[int]:
        """The years of the releases used whose figures no stored release has."""
        return [y for y, each in self.watched_releases.items() if isinstance(each, OwnRelease)]

    @property
    def _second(self) -> SecondWatch | None:
        """The second watch once it has tested a year, even if it has stopped since."""
        watch = self.second_watch or self._stopped_watch
        return watch if watch and watch.steps else None

    @property
    def strictest_alarm(self) -> LevelTest | None:
        """The test at the strictest level that has an alarm, if any has."""
        return next((test for test in self.tests if test.rejected), None)

    @property
    def next_year(self) -> int | None:
        """The year that the next release will test; None once the horizon is used up."""
        return None if self.tests[0].next_threshold is None else self.release

    @property
    def watched_releases(self) -> dict[int, Release]:
        """The releases that either test uses, by year and oldest first."""
        second = self._second.releases if self._second else {}
        return dict(sorted({**second, **self.releases}.items()))

    @property
    def known_releases(self) -> list[Release]:
        """The releases used, oldest first, after the one before them if that is at hand."""
        return [*filter(None, [self.preceding]), *self.watched_releases.values()]

    @property
    def untested_years(self) -> list[int]:
        """The years of this release that lie past the horizon."""
        return list(range(self.design.baseline_end + len(self.steps) + 1, self.release))

    @property
    def shortfall(self) -> Shortfall | None:
        """How far this release's imbalance has fallen since the baseline; None before monitoring.

        It has the ``estimate`` and its one-sided 95% ``upper`` limit, in GtC/yr. It describes this
        release alone, and is no sequential test.
        """
        return shortfall_of(self.releases[self.release], self.design)

    @property
    def warnings(self) -> list[Caution]:
        """Failed assumptions and other caveats, each with a code, a release and a message."""
        from ..display.cautions import by_release

        return by_release(self)

    def table(self) -> pd.DataFrame:
        """One row for each monitored year, with the boundary at each level."""
        from ..phrases import percent

        columns = ["year", "release", "imbalance", "phi", "sigma", "innovation", "statistic"]
        rows = [[getattr(step, column) for column in columns] for step in self.steps]
        boundaries = {f"boundary {percent(t.alpha)}": list(t.boundary) for t in self.tests}
        return pd.DataFrame(rows, columns=columns).assign(**boundaries).set_index("year")

    def summary(self) -> str:
        """The verdict in words, with the table and the caveats, as `gcb-monitor status` prints."""
        from ..display.verdict import summary

        return summary(self)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the statistic against the boundaries, and return the axes."""
        from ..display.figures import plot_monitor

        return plot_monitor(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """The document that ``status --json`` prints."""
        design, shortfall = self.design, self.shortfall
        return {
            **({"notice": NOTICE} if self.own_releases else {}),
            "schema": SCHEMA,
            "release": self.release,
            "baseline_end": design.baseline_end,
            "horizon": design.horizon,
            "model": design.model,
            "method": design.method,
            "p_value": self.p_value,
            "next_year": self.next_year,
            "untested_years": self.untested_years,
            "shortfall": shortfall.to_dict() if shortfall else None,
            "steps": [_step_record(step) for step in self.steps],
            "tests": [_test_record(test) for test in self.tests],
            "second_watch": self.second_watch.to_dict() if self.second_watch else None,
            "warnings": [asdict(warning) for warning in self.warnings],
            "checks": [asdict(check) for check in self.checks],
            "sources": [_source_record(release) for release in self.watched_releases.values()],
        }

    def to_json(self) -> str:
        """That document as text."""
        return json.dumps(self.to_dict(), indent=2, allow_nan=False) + "\n"

    def __repr__(self) -> str:
        from ..display.verdict import edition, headline

        return f"<Result, release {edition(self)}: {headline(self)}>"


def expect_result(value: object) -> None:
    if not isinstance(value, Result):
        refuse_table(value, "the result of monitor()")
        raise MonitorError(f"this needs the result of monitor(), not {value!r:.60}")


def _step_record(step: Step) -> dict[str, Any]:
    return {
        "year": step.year,
        "release": step.release,
        "imbalance": step.imbalance,
        "phi": step.phi,
        "sigma": step.sigma,
        "ar": list(step.model.ar),
        "ma": list(step.model.ma),
        "innovation": step.innovation,
        "statistic": step.statistic,
    }


def _test_record(test: LevelTest) -> dict[str, Any]:
    return {
        "alpha": test.alpha,
        "constant": test.constant,
        "rejected": test.rejected,
        "first_crossing": test.first_crossing,
        "boundary": list(test.boundary),
        "next_threshold": test.next_threshold,
    }


def _source_record(release: Release) -> dict[str, Any]:
    return {
        "release": release.year,
        "origin": release.origin,
        "version": release.provenance.version,
        "source_file": release.provenance.source_file,
        "source_sha256": release.provenance.source_sha256,
    }
