"""What qualifies a verdict, as codes and releases. `display.cautions` puts it into words."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from ..data.plausibility import implausibility
from ..data.release import GROSS_BY_GUESS, Release
from ..data.revisions import is_unrevised, lost_carbonation
from ..models.ar1 import BaselineSums
from ..models.assumptions import ASSUMPTIONS, MEAN, TREND
from ..sequential.methods import ALL_METHODS
from .result import Result

PRELIMINARY, PAST_HORIZON = "preliminary-data", "past-horizon"
UNREVISED, NO_CARBONATION = "unrevised-release", "no-carbonation"
IMPLAUSIBLE, CARBONATION_GUESSED = "implausible-figures", "carbonation-guessed"
FRAGILE = "fragile-model"
# Faults that show only beside an earlier release.
DOUBTS: dict[str, Callable[[Release, Release], bool]] = {
    UNREVISED: is_unrevised,
    NO_CARBONATION: lost_carbonation,
}
FAULTS_OF_DATA = (IMPLAUSIBLE, *DOUBTS, CARBONATION_GUESSED)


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
    return [MEAN] * method.removes_mean + [TREND] * method.removes_trend


def baseline_trend(result: Result, year: int) -> float:
    """In GtC/yr a decade."""
    baseline = result.releases[year].imbalance.loc[: result.design.baseline_end]
    return 10 * float(BaselineSums.of(baseline.to_numpy(dtype=float)).slope)


def witness(code: str, new: Release, others: Iterable[Release]) -> Release | None:
    """The latest earlier release that casts this doubt on `new`, if any does."""
    earlier = sorted((old for old in others if old.year < new.year), key=lambda old: -old.year)
    return next((old for old in earlier if DOUBTS[code](new, old)), None)


def faults_of(release: Release, others: Sequence[Release]) -> list[str]:
    """The codes that a release's figures raise, whatever the design."""
    raised = {
        IMPLAUSIBLE: implausibility(release, others),
        **{code: witness(code, release, others) for code in DOUBTS},
        CARBONATION_GUESSED: GROSS_BY_GUESS in release.provenance.notes,
    }
    return [code for code, cause in raised.items() if cause]


@lru_cache(maxsize=8)  # a report asks many times
def _faults(result: Result) -> dict[int, list[str]]:
    known = result.known_releases
    return {year: faults_of(release, known) for year, release in result.watched_releases.items()}


def flagged(result: Result) -> dict[str, list[int]]:
    """Each warning code that applies to the verdict, with the releases that raise it."""
    watched = result.watched_releases
    found = {
        code: [year for year, codes in _faults(result).items() if code in codes]
        for code in FAULTS_OF_DATA
    }
    found[FRAGILE] = [step.release for step in result.steps if step.model.fragility]
    found |= {
        code: years
        for code, years in failed_assumptions(result).items()
        if code not in not_needed(result)
    }
    found[PRELIMINARY] = [y for y, r in watched.items() if r.provenance.preliminary]
    found[PAST_HORIZON] = [result.release] if result.untested_years else []
    return {code: years for code, years in found.items() if years}
