"""The result as it stood a release earlier, to compare a report with the last."""

from dataclasses import replace

from ..analysis.monitoring import run
from ..analysis.record import Record
from ..analysis.second_watch import second_watch
from ..data.ranking import by_version
from ..data.release import Release
from ..data.store import StoredReleases
from ..errors import MonitorError


def earlier_results(result: Record, stored: StoredReleases) -> list[Record]:
    """The last release's result in this design, once for each version that it has had.

    The last has the version that `result` builds on. Nothing records which one a reader saw.
    """
    year = result.release - 1
    if year < result.design.baseline_release:
        raise MonitorError("this release is the first that the test uses")
    if year not in result.releases:
        raise MonitorError(f"release {year} is missing")
    used = result.releases[year]
    is_stored = year in stored and year not in result.own_releases
    tables = by_version(stored.tables(year).ranked).values() if is_stored else ()
    others = [
        table.content
        for table in tables
        if isinstance(table.content, Release)
        and table.version != used.provenance.version
        and not table.content.fluxes.equals(used.fluxes)
    ]
    return [_ending_with(result, each) for each in (*others, used)]


def _ending_with(result: Record, last: Release) -> Record:
    earlier = run({**result.releases, last.year: last}, last.year, result.design)
    # The second watch counts the first final version, once there is one.
    counted = {**result.releases, **(result.second.releases if result.second else {})}
    if last.provenance.preliminary and last is not result.releases[last.year]:
        counted[last.year] = last
    return replace(earlier, second_state=second_watch(counted, last.year))


def several_versions(result: Record, stored: StoredReleases) -> list[int]:
    """The earlier releases that have had other figures than those which `result` uses."""
    return [
        year
        for year, used in result.watched_releases.items()
        if year < result.release
        and year in stored
        and year not in result.own_releases
        and any(not each.fluxes.equals(used.fluxes) for each in stored.tables(year).sound())
    ]
