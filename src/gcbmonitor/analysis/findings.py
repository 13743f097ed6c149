"""What qualifies a verdict, as codes and releases. `display.cautions` puts it into words."""

from functools import lru_cache

from ..data.doubts import (
    DOUBT_CODES,
    IMPLAUSIBLE,
    SLIP,
    UNKNOWN_VERSION,
    UNREVISED,
    Doubt,
    doubts_about,
)
from ..data.given import OwnRelease
from ..data.release import Release
from ..data.versions import UNKNOWN, is_above_one
from ..maths.ar1 import BaselineSums
from ..maths.assumptions import ASSUMPTIONS, MEAN, TREND
from ..maths.methods import METHODS
from .record import Record

PRELIMINARY, PAST_HORIZON = "preliminary-data", "past-horizon"
UNCONFIRMED = "unconfirmed-doubt"
FRAGILE = "fragile-model"
OTHER_VERSION, LOST_VERSION, MISSING_VERSION = "other-version", "lost-version", "missing-version"
_OF_A_FIGURE = IMPLAUSIBLE, SLIP, UNREVISED


def baseline_mean(result: Record, year: int) -> float:
    return float(result.releases[year].imbalance.loc[: result.design.baseline_end].mean())


def failed_assumptions(result: Record) -> dict[str, list[int]]:
    """The releases in which each assumption fails, whether or not the method needs it."""
    return {
        code: years
        for code in ASSUMPTIONS
        if (years := sorted({c.release for c in result.checks if c.code == code and not c.passed}))
    }


def not_needed(result: Record) -> list[str]:
    """The assumptions that the result's method does without."""
    method = METHODS[result.design.method]
    removes = {MEAN: method.removes_mean, TREND: method.removes_trend}
    return [code for code, is_removed in removes.items() if is_removed]


def baseline_trend(result: Record, year: int) -> float:
    """In GtC/yr a decade."""
    baseline = result.releases[year].imbalance.loc[: result.design.baseline_end]
    return 10 * float(BaselineSums.of(baseline.to_numpy(dtype=float)).slope)


def other_versions(result: Record) -> dict[int, Release]:
    """What the second watch counts, where that is not the table that the paper's test takes."""
    counted = result.second.releases if result.second else {}
    return {y: each for y, each in counted.items() if result.watched_releases[y] is not each}


def may_not_be_first(counted: Release) -> bool:
    """Whether the second watch, in counting this table, has probably missed a lower version."""
    return counted.origin != "given" and is_above_one(counted.provenance.version)


def _tables_used(result: Record) -> list[Release]:
    """Those of either test, oldest first."""
    tables = [*result.watched_releases.values(), *other_versions(result).values()]
    return sorted(tables, key=lambda release: release.year)


@lru_cache(maxsize=8)  # a report asks many times
def doubts_of(result: Record) -> list[Doubt]:
    """The doubts about any table that the verdict rests on, oldest first."""
    known = result.known_releases
    return [doubt for release in _tables_used(result) for doubt in doubts_about(release, known)]


def unconfirmed(result: Record) -> list[Doubt]:
    """A what-if's odd figure is the very point of it, so that one needs nobody's word."""
    return [
        doubt
        for doubt in doubts_of(result)
        if not (doubt.is_confirmed or (doubt.code in _OF_A_FIGURE and _is_supposed(doubt)))
    ]


def _is_supposed(doubt: Doubt) -> bool:
    return any(isinstance(each, OwnRelease) for each in (doubt.release, doubt.witness))


def has_unknown_version(release: Release) -> bool:
    """Of a table that passes for a published one."""
    return release.provenance.version == UNKNOWN and not isinstance(release, OwnRelease)


def is_a_what_if(result: Record) -> bool:
    """Whether it rests on the caller's own figures, or on a stored copy of an earlier release."""
    return bool(result.own_releases) or UNREVISED in flagged(result)


def flagged(result: Record) -> dict[str, list[int]]:
    """Each warning code that applies to the verdict, with the releases that raise it."""
    watched = result.watched_releases
    found = {
        code: sorted({each.release.year for each in doubts_of(result) if each.code == code})
        for code in DOUBT_CODES
    }
    found[UNCONFIRMED] = sorted({each.release.year for each in unconfirmed(result)})
    found[UNKNOWN_VERSION] = sorted(
        {r.year for r in _tables_used(result) if has_unknown_version(r)}
    )
    found[LOST_VERSION] = list(result.second.lost_versions) if result.second else []
    counted = result.second.releases if result.second else {}
    found[MISSING_VERSION] = [year for year, each in counted.items() if may_not_be_first(each)]
    found[OTHER_VERSION] = list(other_versions(result))
    found[FRAGILE] = [step.release for step in result.steps if step.model.fragility]
    found |= {
        code: years
        for code, years in failed_assumptions(result).items()
        if code not in not_needed(result)
    }
    found[PRELIMINARY] = [y for y, r in watched.items() if r.preliminary]
    found[PAST_HORIZON] = [result.release] if result.untested_years else []
    return {code: years for code, years in found.items() if years}
