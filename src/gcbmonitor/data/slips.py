"""Figures that are possible, and still more likely mistyped than true."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from ..design import BASELINE_END
from .fluxes import FLUXES, SIGNS, imbalance_of
from .plausibility import sound_before
from .release import Release

# In GtC/yr: about twice the largest revision of any year from one real release to the next.
REVISION_LIMITS = pd.Series(
    {
        "fossil": 0.5,
        "land_use": 1.6,
        "atmosphere": 0.5,
        "ocean": 0.8,
        "land": 2.2,
        "carbonation": 0.5,
    }
)
# Just above the largest real change in the imbalance from one year to the next.
JUMP_LIMIT = 2.75
# The most that the paper's fraud hides anew in one year, plus a real revision.
_FRAUDS_GROWTH = 0.9
# A jump is borne out if the next release has it to within this.
_SAME_JUMP = 1.0


@dataclass(frozen=True)
class Slip:
    """A figure to check. It is far from the `earlier` release's, or else it made a `jump`."""

    flux: str
    year: int
    earlier: Release | None = None
    jump: float = 0.0


def slips_in(release: Release, others: Iterable[Release]) -> list[Slip]:
    """Each doubtful revision, the most doubtful first, and then a doubtful jump."""
    by_year = {other.year: other for other in others}
    earlier, later = sound_before(release, by_year.values()), by_year.get(release.year + 1)
    revised = _revised(release, earlier)
    if not (earlier and revised):
        return _jump(release, later)
    # To put right the earlier release's slip is no slip.
    earlier_slips = _revised(earlier, sound_before(earlier, by_year.values())) + _jump(
        earlier, None
    )
    mended = {(slip.flux, slip.year) for slip in earlier_slips}
    slips = [slip for slip in revised if (slip.flux, slip.year) not in mended]
    # A slip in the year before makes a jump too, so look for one without it.
    fluxes = release.fluxes.copy()
    for slip in slips:
        fluxes.loc[slip.year, slip.flux] = earlier.fluxes.loc[slip.year, slip.flux]
    still_jumps = abs(imbalance_of(fluxes).diff().iloc[-1]) > JUMP_LIMIT
    return slips + (_jump(release, later) if still_jumps else [])


def slips_beside(new: Release, replaced: Release, others: Sequence[Release]) -> list[Slip]:
    """In the newest year, which no earlier release has, beside the version that it replaces."""
    later = [each for each in others if each.year == new.year + 1]
    mended = [slip for each in (replaced, *later) for slip in slips_in(each, others)]
    if any(slip.year == new.last_year for slip in mended):
        return []
    return [slip for slip in _revised(new, replaced) if slip.year == new.last_year]


def _revised(new: Release, old: Release | None) -> list[Slip]:
    """The revisions that exceed their limit, those that exceed it most first."""
    if old is None:
        return []
    change = (new.fluxes[FLUXES] - old.fluxes[FLUXES]).dropna().astype(float)
    # A what-if may plant the paper's fraud in one release. That grows slowly, as no slip does.
    fossil = change["fossil"].loc[BASELINE_END + 1 :]
    fraud = fossil.shift(1, fill_value=0.0).clip(upper=0) - _FRAUDS_GROWTH
    change.loc[fossil.index, "fossil"] = fossil.mask(fossil.between(fraud, 0), 0.0)
    multiples = (change.abs() / REVISION_LIMITS).stack().sort_values(ascending=False)
    return [Slip(flux, int(year), old) for year, flux in multiples.index[multiples > 1]]


def _jump(release: Release, later: Release | None) -> list[Slip]:
    year = release.last_year
    effects = release.fluxes[FLUXES].astype(float).diff().iloc[-1] * pd.Series(SIGNS)
    jump = float(effects.sum())
    if not abs(jump) > JUMP_LIMIT:
        return []
    if later and abs(later.imbalance.diff()[year] - jump) < _SAME_JUMP:
        return []
    return [Slip((effects / jump).idxmax(), year, jump=jump)]
