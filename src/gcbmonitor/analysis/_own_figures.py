"""Whether a result rests on figures that no stored release has.

A release's origin cannot say: it stays when the fluxes are changed, and a real table may be given.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from ..data import stored_format
from ..data._tables import tables_of
from ..data.release import FLUXES, Provenance, Release
from ..data.store import StoredReleases
from .result import Result

NOTICE = "A what-if with your own figures. It is not the verdict of record."
_SAME = 1e-5  # GtC/yr: what a round trip through text or single precision may cost


@lru_cache(maxsize=8)  # a report asks many times
def own_releases(result: Result) -> tuple[int, ...]:
    """The years of the releases used whose figures are the caller's own."""
    tested = result._as_tested
    return tuple(each.year for each, fluxes in tested if not _is_stored(each.year, fluxes))


def as_credited(result: Result, release: Release) -> Release:
    """Figures of one's own lose the provenance that they came with, unless it is their file's."""
    if release.year not in own_releases(result):
        return release
    [tested] = (fluxes for each, fluxes in result._as_tested if each.year == release.year)
    source = Provenance(citation="Your own figures.", licence="", verification="")
    if tested.attrs.get(stored_format._READ_FROM_FILE) == stored_format.fingerprint(tested):
        source = replace(release.provenance, citation=source.citation, licence="")
    return replace(release, provenance=source, origin="given")


def _is_stored(year: int, fluxes: pd.DataFrame) -> bool:
    if fluxes.attrs.get(stored_format._READ_AS) == stored_format.fingerprint(fluxes):
        return True
    stored = tables_of(year, StoredReleases()._folders).sound()
    return any(_agree(fluxes, each.fluxes) for each in stored)


def _agree(ours: pd.DataFrame, theirs: pd.DataFrame) -> bool:
    figures = ours[FLUXES].to_numpy(dtype=float), theirs[FLUXES].to_numpy(dtype=float)
    return bool(np.allclose(*figures, rtol=0, atol=_SAME))
