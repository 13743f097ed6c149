"""What `gcb-monitor add` tells its user."""

import math
from contextlib import suppress
from pathlib import Path

from ..analysis.findings import MISSING_VERSION, may_not_be_first, other_versions
from ..analysis.monitoring import run
from ..analysis.record import Record
from ..analysis.second_watch import registration
from ..data.doubts import doubts_on_adding
from ..data.fluxes import FLUX_NAMES
from ..data.release import Release
from ..data.revisions import changed_figures, revision_summary
from ..data.store import Addition, StoredReleases, releases_beside
from ..design import FIRST_YEAR, Design
from ..errors import MonitorError
from ..phrases import fixed, joined, named_releases, sentence, span, wrapped
from .alarms import standing
from .cautions import add_a_lower_version, in_words, other_version, version_name

_MOST_LISTED = 8
_DECIMALS = 3


def doubts(release: Release, at_hand: StoredReleases) -> list[str]:
    """The warnings that every verdict on this release will carry."""
    found = doubts_on_adding(release, at_hand.sound())
    return [f"WARNING ({each.code}): {in_words(each)}" for each in found]


def doubts_once_stored(year: int, at_hand: StoredReleases) -> list[str]:
    """Return those warnings for a stored release, and one if a lower version may be missing."""
    found = doubts(at_hand[year], at_hand)
    with suppress(MonitorError):
        counted, _ = at_hand.counted(year)
        if year - 1 in registration().rule.years and may_not_be_first(counted):
            found.append(f"WARNING ({MISSING_VERSION}): {add_a_lower_version([counted])}")
    return found


def receipt(added: Addition) -> str:
    release = added.release
    lines = [
        f"Found release {release.year}, version {release.provenance.version}: years "
        f"{span(FIRST_YEAR, release.last_year)}, with an imbalance of "
        f"{fixed(release.imbalance.iloc[-1], sign=True)} GtC/yr in {release.last_year}."
    ]
    estimates = f"its {len(release.estimates)} individual estimates as {added.estimates_path}"
    if added.path is None:
        changes = ["recorded your confirmation"] * added.confirms_stored
        changes += [f"stored {estimates}"] * bool(added.estimates_path)
        change = " and ".join(changes) or "nothing was changed"
        lines.append(f"These figures are at hand already; {change}.")
        if release.provenance.version not in ("unknown", added.stored_version):
            lines.append(
                f"They are on record as version {added.stored_version}. --replace stores this "
                "version, and keeps that one too."
            )
        elif added.is_version_pending:
            lines.append(
                f"They are on record only as a copy of version {added.stored_version}. --replace "
                "makes them that version."
            )
        return "\n".join(lines)
    lines.append(f"Stored it as {added.path}, with its provenance beside it.")
    lines.append(
        f"Stored {estimates}."
        if added.estimates_path
        else "It has no individual estimates for `examine`; only the whole workbook has them."
    )
    if added.replaced:
        lines.append(_replacement(release, added.displaced))
    lines += [f"An earlier table that no longer counts is kept as {p}." for p in added.set_aside]
    at_hand = StoredReleases(added.path.parent)
    if gaps := [year for year in range(min(at_hand), release.year) if year not in at_hand]:
        lines.append(f"The monitor also needs {named_releases(gaps)}, not yet added.")
    if release.year - 1 in at_hand and not added.replaced:
        try:
            earlier = at_hand[release.year - 1]
            lines += [f"How it revises release {earlier.year}, in GtC/yr:"]
            lines += _by_flux(release, earlier)
        except MonitorError as error:
            lines.append(f"It cannot be compared with the release before: {error}")
    return "\n".join(lines)


def _replacement(new: Release, old: Release | None) -> str:
    """`old` is None if it was too damaged to open."""
    if old is None:
        return f"{sentence(version_name(new))} replaces a damaged table."
    opening = f"{sentence(version_name(new))} replaces {version_name(old)}."
    changed = changed_figures(new, old)
    if not changed:
        return f"{opening} No figure differs by more than rounding."
    count = "1 figure differs" if len(changed) == 1 else f"{len(changed)} figures differ"
    gaps = [abs(new.fluxes.loc[year, flux] - old.fluxes.loc[year, flux]) for flux, year in changed]
    lines = _by_flux(new, old, _decimals_to_show(max(gaps)))
    if len(changed) <= _MOST_LISTED:
        places = _decimals_to_show(min(gaps))
        lines = [
            f"  {FLUX_NAMES[flux]} of {year}: from {fixed(old.fluxes.loc[year, flux], places)} to "
            f"{fixed(new.fluxes.loc[year, flux], places)}"
            for flux, year in changed
        ]
    return "\n".join([f"{opening} {count} by more than rounding, in GtC/yr:", *lines])


def _decimals_to_show(gap: float) -> int:
    return max(_DECIMALS, math.ceil(-math.log10(gap)))


def verdict_or_fault(data_dir: Path | None) -> Record | MonitorError:
    at_hand = releases_beside(data_dir)
    try:
        return run(at_hand, max(at_hand), Design(), checked=False)
    except MonitorError as error:
        return error


def before_and_after(before: Record | MonitorError, after: Record | MonitorError) -> str:
    lines = []
    for when, result in (("before", before), ("after", after)):
        if isinstance(result, MonitorError):
            lines.append(f"The verdict {when} could not be had: {result}")
        else:
            lines.append(f"The verdict {when}, at release {result.release}:")
            for line, watch in zip(standing(result), (result, result.second), strict=True):
                score = f"Statistic: {fixed(watch.steps[-1].statistic)}." if watch else ""
                lines.append(f"  {joined(line, score)}")
    if isinstance(after, Record) and (years := list(other_versions(after))):
        lines.append(wrapped(other_version(after, years)))
    return "\n".join(lines)


def _by_flux(new: Release, old: Release, places: int = _DECIMALS) -> list[str]:
    lines = []
    for row in revision_summary(new, old).itertuples():
        mean, largest = (
            fixed(each, places, sign=True).rjust(places + 3) for each in (row.mean, row.largest)
        )
        when = f" in {row.year}" if round(row.largest, places) else ""
        lines.append(f"  {FLUX_NAMES[row.Index]:<19} mean {mean}, largest {largest}{when}")
    return lines
