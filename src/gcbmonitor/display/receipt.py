"""What `gcb-monitor add` tells its user."""

from contextlib import suppress

from ..analysis.findings import faults_of
from ..data.release import FLUX_NAMES, Release
from ..data.revisions import revision_summary
from ..data.store import Addition, StoredReleases
from ..design import FIRST_YEAR
from ..errors import MonitorError
from .cautions import fault_of_data
from .phrases import fixed, named_releases, span


def doubts(release: Release, at_hand: StoredReleases) -> list[str]:
    """The warnings that every verdict on this release will carry."""
    earlier = []
    for year in (year for year in at_hand if year < release.year):
        with suppress(MonitorError):
            earlier.append(at_hand[year])
    return [
        f"WARNING ({code}): {fault_of_data(code, release, earlier)}"
        for code in faults_of(release, earlier)
    ]


def receipt(added: Addition) -> str:
    release = added.release
    lines = [
        f"Found release {release.year}, version {release.provenance.version}: years "
        f"{span(FIRST_YEAR, release.last_year)}, with an imbalance of "
        f"{fixed(release.imbalance.iloc[-1], sign=True)} GtC/yr in {release.last_year}."
    ]
    estimates = f"its {len(release.estimates)} individual estimates as {added.estimates_path}"
    if added.path is None:
        change = f"stored {estimates}" if added.estimates_path else "nothing was changed"
        lines.append(f"These figures are at hand already; {change}.")
        if release.provenance.version not in ("unknown", added.stored_version):
            lines.append(
                f"They are on record as version {added.stored_version}; --replace updates that."
            )
        return "\n".join(lines)
    lines.append(f"Stored it as {added.path}, with its provenance beside it.")
    lines.append(
        f"Stored {estimates}."
        if added.estimates_path
        else "It has no individual estimates for `examine`, which come from flux sheets."
    )
    if added.replaced:
        lines.append(
            "It replaces the known release with its estimates; past terms of Z can change."
        )
    at_hand = StoredReleases(added.path.parent)
    if gaps := [year for year in range(min(at_hand), release.year) if year not in at_hand]:
        lines.append(f"The monitor also needs {named_releases(gaps)}, not yet added.")
    if release.year - 1 in at_hand:
        try:
            changes = revision_summary(release, at_hand[release.year - 1])
        except MonitorError as error:
            return "\n".join([*lines, f"It cannot be compared with the release before: {error}"])
        lines.append(f"How it revises release {release.year - 1}, in GtC/yr:")
        lines += [
            f"  {FLUX_NAMES[row.Index]:<19} mean {fixed(row.mean, 3, sign=True):>6}, "
            f"largest {fixed(row.largest, 3, sign=True):>6} in {row.year}"
            for row in changes.itertuples()
        ]
    return "\n".join(lines)
