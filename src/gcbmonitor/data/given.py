"""Take in releases that are given in Python, and mark those whose figures no stored release has.

A release's origin cannot say: it stays when the fluxes are changed, and a real table may be given.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import MonitorError, refuse_table
from .estimates import Estimate, records
from .fluxes import AS_IN_ITS_FILE, AS_STORED, is_unchanged
from .release import GROSS_BY_GUESS, Provenance, Release
from .store import StoredReleases
from .versions import UNKNOWN

NOTICE = "A what-if with your own figures. It is not the verdict of record."
SAME_FIGURE = 1e-5  # GtC/yr: what a round trip through text or single precision may cost


@dataclass(frozen=True, eq=False)
class OwnRelease(Release):
    """A release with figures of the caller's own, `in_place_of` the stored one if there is any."""

    in_place_of: Release | None = field(default=None, repr=False)

    @property
    def preliminary(self) -> bool:
        """With no version of its own, it is as preliminary as the release that it changes."""
        has_no_version = self.provenance.version == UNKNOWN
        return (self.in_place_of or self if has_no_version else self).provenance.preliminary


def by_year(releases: Iterable[Release]) -> dict[int, Release]:
    """Checked copies, since the caller may have changed a table in place, and may go on to."""
    if isinstance(releases, Mapping) and all(isinstance(r, Release) for r in releases.values()):
        raise MonitorError("releases must be a list, not a dict; pass its .values()")
    if getattr(releases, "ndim", 0) != 1:  # a Series of releases will do
        refuse_table(releases, "the list of releases")
    given: dict[int, Release] = {}
    for release in releases if isinstance(releases, Iterable) else [releases]:
        if not isinstance(release, Release):
            refuse_table(release, "one of the releases")
            raise MonitorError(
                f"releases must be Release objects, such as load_release(2026), not {release!r:.60}"
            )
        if given.setdefault(release.year, release) is not release:
            raise MonitorError(f"release {release.year} is given twice")
    return {year: replace(release) for year, release in given.items()}


def marked(releases: Iterable[Release], stored: StoredReleases) -> dict[int, Release]:
    """By year, each as the stored release that it is, or else as an `OwnRelease`."""
    return {year: _marked(release, stored) for year, release in by_year(releases).items()}


def _marked(release: Release, stored: StoredReleases) -> Release:
    versions = stored.tables(release.year).sound() if release.year in stored else []
    if twin := _stored_twin(release, versions):
        source = twin if release.provenance.version == UNKNOWN else release
        estimates = release.estimates or twin.estimates
        return Release(release.year, release.fluxes, source.provenance, release.origin, estimates)
    real = versions[0] if versions else None
    return OwnRelease(
        release.year, release.fluxes, _credit(release), "given", _estimates(release, real), real
    )


def _credit(own: Release) -> Provenance:
    """Figures that were changed lose the source that they came with, but no doubt about it."""
    source = own.provenance
    if source.source_file and not is_unchanged(own.fluxes, AS_IN_ITS_FILE):
        source = Provenance(notes=tuple(note for note in source.notes if note == GROSS_BY_GUESS))
    return replace(source, citation="Your own figures.", licence="", verification="")


def _stored_twin(release: Release, versions: list[Release]) -> Release | None:
    """A table from another data folder, if it is unchanged, is its own twin."""
    figures = release.fluxes.to_numpy()
    twins = (v for v in versions if np.allclose(figures, v.fluxes, rtol=0, atol=SAME_FIGURE))
    return next(twins, release if is_unchanged(release.fluxes, AS_STORED) else None)


def _estimates(own: Release, real: Release | None) -> tuple[Estimate, ...]:
    """Unless it brings others, the stored ones, each to be swapped in for the caller's figure."""
    if real is None or (own.estimates and records(own.estimates) != records(real.estimates)):
        return own.estimates
    changes = own.fluxes - real.fluxes
    return tuple(replace(e, adopted=e.adopted + changes[e.flux]) for e in real.estimates)
