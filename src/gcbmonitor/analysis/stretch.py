"""Find when a gap began, how large it is and whether it goes on, in one release's figures."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..data.release import Release
from ..design import BASELINE_END, FIRST_YEAR
from ..maths.arrays import Floats
from .periods import Period, gap_and_margin, period_of

# In (GtC/yr)^2: the error that all of a release's years share, and the noise of a single year.
_SHARED, _SINGLE = 0.04, 0.9
_STANDARD_ERRORS = 3  # not two, since the stretch was picked for being high


class Course(Enum):
    GOES_ON = auto()
    ENDED = auto()
    UNCLEAR = auto()


@dataclass(frozen=True)
class Stretch:
    """The run of `years` with the strongest evidence of a gap, and the `later` years, if any."""

    years: Period
    later: Period | None
    course: Course


def stretch_of(release: Release) -> Stretch:
    """Return the stretch in a release that holds 2020 or later."""
    first, last, course = strongest_run(release.imbalance.to_numpy())
    later = period_of(release, last + 1, release.last_year) if last < release.last_year else None
    return Stretch(period_of(release, first, last), later, course)


def strongest_run(imbalance: Floats) -> tuple[int, int, Course]:
    """Return the first and the last year of the run with the strongest evidence, and its course.

    Among all runs of n >= 2 years from 2020 on, it has the largest sum of gaps over
    sqrt(n + 0.04 n^2). It has ended if two or more later years lie far below it, and neither they
    nor the newest two show a clear gap of their own.
    """
    baseline, recent = np.split(imbalance, [BASELINE_END - FIRST_YEAR + 1])
    gaps = baseline.mean() - recent
    sums = np.concatenate([[0], gaps.cumsum()])
    starts, ends = np.triu_indices(len(sums), min(2, len(gaps)))
    lengths = ends - starts
    best = np.argmax((sums[ends] - sums[starts]) / np.sqrt(lengths + _SHARED * lengths**2))
    start, end = int(starts[best]), int(ends[best])
    first, last, later = BASELINE_END + 1 + start, BASELINE_END + end, gaps[end:]

    def is_clear(years: int) -> bool:
        gap, margin = gap_and_margin(imbalance, last + 1 + len(later) - years)
        return bool(gap >= margin)

    if not len(later) or is_clear(len(later)) or is_clear(min(2, len(later))):
        return first, last, Course.GOES_ON
    fall, error = gaps[start:end].mean() - later.mean(), np.sqrt(_SINGLE / len(later) + _SHARED)
    has_ended = len(later) >= 2 and fall > _STANDARD_ERRORS * error
    return first, last, Course.ENDED if has_ended else Course.UNCLEAR
