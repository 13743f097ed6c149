"""Hold what both tests found on the budget, at one release."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..data.given import OwnRelease
from ..data.release import Release
from ..design import Design
from ..maths.assumptions import Check
from ..maths.procedure import Step, Watch
from .second_watch import SecondWatch
from .shortfall import Shortfall, shortfall_of


class ReleaseStep(Step):
    @property
    def imbalance(self) -> float:
        return self.value


@dataclass(frozen=True, repr=False, eq=False)
class Record(Watch):
    """The paper's test on the imbalance, with its releases, their checks and the second watch."""

    design: Design
    steps: tuple[ReleaseStep, ...]
    release: int
    checks: tuple[Check, ...]
    releases: Mapping[int, Release]
    # The release before the first one used, which only serves to check that one.
    preceding: Release | None
    # None before it was registered.
    second_state: SecondWatch | None

    @property
    def second_watch(self) -> SecondWatch | None:
        return None if self.second_watch_fault else self.second_state

    @property
    def second_watch_fault(self) -> str:
        return self.second_state.fault if self.second_state else ""

    @property
    def second(self) -> SecondWatch | None:
        # The second watch once it has tested a year, even if it has stopped since.
        return self.second_state if self.second_state and self.second_state.steps else None

    @property
    def own_releases(self) -> list[int]:
        """The years of the releases used whose figures no stored release has."""
        return [y for y, each in self.watched_releases.items() if isinstance(each, OwnRelease)]

    @property
    def next_year(self) -> int | None:
        """The year that the next release will test; None once the horizon is used up."""
        return None if self.tests[0].next_threshold is None else self.release

    @property
    def watched_releases(self) -> dict[int, Release]:
        """The releases that either test uses, by year and oldest first."""
        second = self.second.releases if self.second else {}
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
