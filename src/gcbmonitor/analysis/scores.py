"""Give each test a score for the report, which starts at zero and rises towards an alarm."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..maths.arrays import Floats
from ..maths.procedure import LevelTest
from .record import Record
from .second_watch import WatchTest, without_evidence

_YEARS_AHEAD = 4


@dataclass(frozen=True)
class Score:
    """One test's score by year. `lines` has each level's alarm line, over `years`."""

    is_second: bool
    path: dict[int, float]
    years: range
    lines: dict[float, Floats]
    tests: Sequence[LevelTest | WatchTest]

    def has_reached(self, alpha: float, year: int) -> bool:
        return bool(self.path[year] >= self.lines[alpha][self.years.index(year)])


def scores_of(result: Record) -> list[Score]:
    """Return the paper's score, which is -Z, and the second watch's once it has tested a year.

    The second watch's statistic rises even with no evidence, so its score is the excess over that.
    """
    start, count = result.design.baseline_end + 1, len(result.steps) + _YEARS_AHEAD
    years = range(start, start + min(count, result.design.horizon or count))
    lines = {test.alpha: result.boundary.critical(test.alpha, len(years)) for test in result.tests}
    scores = [
        Score(False, {s.year: -s.statistic for s in result.steps}, years, lines, result.tests)
    ]
    if watch := result.second:
        years = range(
            watch.first_year, min(watch.steps[-1].year + _YEARS_AHEAD, watch.last_year) + 1
        )
        neutral = without_evidence(len(years))
        path = {step.year: step.statistic - neutral[n] for n, step in enumerate(watch.steps)}
        lines = {test.alpha: test.threshold - neutral for test in watch.tests}
        scores.append(Score(True, path, years, lines, watch.tests))
    return scores
