"""What qualifies a verdict, as codes and releases. `display.cautions` puts it into words."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from ..data._slips import slips_in
from ..data._versions import is_above_one
from ..data.plausibility import implausibility
from ..data.release import GROSS_BY_GUESS, Release
from ..data.revisions import is_unrevised, lost_carbonation
from ..models.ar1 import BaselineSums
from ..models.assumptions import ASSUMPTIONS, MEAN, TREND
from ..sequential.methods import ALL_METHODS
from .result import Result
from .second_watch import SecondWatch

PRELIMINARY, PAST_HORIZON = "preliminary-data", "past-horizon"
UNREVISED, NO_CARBONATION = "unrevised-release", "no-carbonation"
IMPLAUSIBLE, CARBONATION_GUESSED = "implausible-figures", "carbonation-guessed"
FRAGILE = "fragile-model"
_DOUBTFUL, _OTHER_VERSION, _LOST_VERSION = "doubtful-figure", "other-version", "lost-version"
_MISSING_VERSION = "missing-version"
# Faults that show only beside an earlier release.
DOUBTS: dict[str, Callable[[Release, Release], bool]] = {
    UNREVISED: is_unrevised,
    NO_CARBONATION: lost_carbonation,
}
FAULTS_OF_DATA = (IMPLAUSIBLE, _DOUBTFUL, *DOUBTS, CARBONATION_GUESSED)
_REAL_FALL = 0.05


def baseline_mean(result: Result, year: int) -> float:
    return float(result.releases[year].imbalance.loc[: result.design.baseline_end].mean())


def failed_assumptions(result: Result) -> dict[str, list[int]]:
    """The releases in which each assumption fails, whether or not the method needs it."""
    return {
        code: years
        for code in ASSUMPTIONS
        if (years := sorted({c.release for c in result.checks if c.code == code and not c.passed}))
    }


def not_needed(result: Result) -> list[str]:
    """The assumptions that the result's method does without."""
    method = ALL_METHODS[result.design.method]
    removes = {MEAN: method.removes_mean, TREND: method.removes_trend}
    return [code for code, is_removed in removes.items() if is_removed]


def baseline_trend(result: Result, year: int) -> float:
    """In GtC/yr a decade."""
    baseline = result.releases[year].imbalance.loc[: result.design.baseline_end]
    return 10 * float(BaselineSums.of(baseline.to_numpy(dtype=float)).slope)


def _follows_cuts(watch: Result | SecondWatch | None) -> bool:
    """Whether an alarm came in a year when reported fossil emissions lay well below their peak."""
    if watch is None:
        return False
    years = (test.first_crossing for test in watch.tests if test.first_crossing)
    reported = (watch.releases[year + 1].fluxes["fossil"] for year in years)
    return any(fossil.iloc[-1] <= (1 - _REAL_FALL) * fossil.max() for fossil in reported)


def witness(code: str, new: Release, others: Iterable[Release]) -> Release | None:
    """The latest earlier release that casts this doubt on `new`, if any does."""
    earlier = sorted((old for old in others if old.year < new.year), key=lambda old: -old.year)
    return next((old for old in earlier if DOUBTS[code](new, old)), None)


def faults_of(release: Release, others: Sequence[Release]) -> list[str]:
    """The codes that a release's figures raise, whatever the design."""
    fault = implausibility(release, others)
    raised = {
        IMPLAUSIBLE: fault,
        _DOUBTFUL: not fault and slips_in(release, others),
        **{code: witness(code, release, others) for code in DOUBTS},
        CARBONATION_GUESSED: GROSS_BY_GUESS in release.provenance.notes,
    }
    return [code for code, cause in raised.items() if cause]


def _other_versions(result: Result) -> dict[int, Release]:
    """What the second watch counts, where that is not the table that the paper's test takes."""
    counted = result._second.releases if result._second else {}
    return {y: each for y, each in counted.items() if result.watched_releases[y] is not each}


def _may_not_be_first(counted: Release) -> bool:
    """Whether the second watch, in counting this table, has probably missed a lower version."""
    return counted.origin != "given" and is_above_one(counted.provenance.version)


@lru_cache(maxsize=8)  # a report asks many times
def _faulty(result: Result) -> dict[str, list[Release]]:
    """By code, the tables that have that fault, oldest first, whichever test uses them."""
    tables = [*result.watched_releases.values(), *_other_versions(result).values()]
    faulty: dict[str, list[Release]] = {code: [] for code in FAULTS_OF_DATA}
    for release in sorted(tables, key=lambda release: release.year):
        for code in faults_of(release, result.known_releases):
            faulty[code].append(release)
    return faulty


def flagged(result: Result) -> dict[str, list[int]]:
    """Each warning code that applies to the verdict, with the releases that raise it."""
    watched = result.watched_releases
    found = {code: sorted({r.year for r in tables}) for code, tables in _faulty(result).items()}
    found[_LOST_VERSION] = list(result._second._lost_versions) if result._second else []
    counted = result._second.releases if result._second else {}
    found[_MISSING_VERSION] = [year for year, each in counted.items() if _may_not_be_first(each)]
    found[_OTHER_VERSION] = list(_other_versions(result))
    found[FRAGILE] = [step.release for step in result.steps if step.model.fragility]
    found |= {
        code: years
        for code, years in failed_assumptions(result).items()
        if code not in not_needed(result)
    }
    found[PRELIMINARY] = [y for y, r in watched.items() if r.provenance.preliminary]
    found[PAST_HORIZON] = [result.release] if result.untested_years else []
    return {code: years for code, years in found.items() if years}
