"""Whether a result rests on figures that no stored release has.

A release's origin cannot say: it stays when the fluxes are changed, and a real table may be given.
"""

from functools import lru_cache

import numpy as np
import pandas as pd

from ..data import stored_format
from ..data._tables import tables_of
from ..data.release import FLUXES, Release
from ..data.store import StoredReleases
from .result import Result

_SAME = 1e-5  # GtC/yr: what a round trip through text or single precision may cost


@lru_cache(maxsize=8)  # a report asks many times
def own_releases(result: Result) -> tuple[int, ...]:
    """The years of the releases used whose figures are the caller's own."""
    return tuple(each.year for each, fluxes in result._as_tested if not _is_stored(each, fluxes))


def _is_stored(release: Release, fluxes: pd.DataFrame) -> bool:
    folders, figures = StoredReleases()._folders, stored_format.fingerprint(fluxes)
    paths = (stored_format.table_path(folder, release.year) for folder in folders)
    if any(figures in stored_format._recorded_versions(path) for path in paths):
        return True
    stored = tables_of(release.year, folders).sound()
    if any(_agree(fluxes, each.fluxes) for each in stored):
        return True
    # It may come from a data folder that cannot be looked up from here.
    is_known = any(each.provenance == release.provenance for each in stored)
    return release.origin == "data folder" and not is_known


def _agree(ours: pd.DataFrame, theirs: pd.DataFrame) -> bool:
    figures = ours[FLUXES].to_numpy(dtype=float), theirs[FLUXES].to_numpy(dtype=float)
    return bool(np.allclose(*figures, rtol=0, atol=_SAME))
