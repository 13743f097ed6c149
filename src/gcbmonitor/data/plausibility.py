"""One check of the figures themselves, whichever way they came in: size, sign, jumps, revisions.

The limits lie far beyond every real release, and leave room for the paper's fraud at any m, a sink
that collapses for a year, and fossil emissions that fall to zero over decades.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..design import BASELINE_END
from .fluxes import FLUX_NAMES, FLUXES
from .release import Release
from .sizes import MODELLED, TYPICAL, Fault, fault_of_size

_LARGEST_FLUX, _LARGEST_CARBONATION = 30.0, 2.0
# How far a year may lie below and above the median of the five before it, in GtC/yr. Emissions are
# smooth and may be cut steeply, so they are set against the year before.
_EMISSIONS = ("fossil", "land_use")
_JUMPS = {
    "fossil": (-4.0, 4.0),
    "land_use": (-1.0, 3.0),
    "atmosphere": (-4.5, 8.0),
    "ocean": (-5.0, 3.0),
    "land": (-8.0, 7.0),
    "carbonation": (-0.5, 0.5),
}
# Of one year. The two noisy fluxes get more room, so that a made-up history passes too.
_REVISIONS = dict.fromkeys(FLUXES, 2.5) | {"atmosphere": 5.0, "land": 5.0}
_SINKS = ("ocean", "land")
_OUT_OF_PLACE = 0.3


def fault_in(
    fluxes: pd.DataFrame, earlier: Release | None = None, modelled: tuple[float, float] = MODELLED
) -> Fault | None:
    """The first thing that is wrong with some or all of the fluxes, in GtC/yr by year."""
    columns = {flux: fluxes[flux].astype(float) for flux in FLUXES if flux in fluxes}
    faults = (
        fault_of_size(fluxes, modelled),
        *(_of_one_year(flux, series) for flux, series in columns.items()),
        *(_of_place(flux, series, earlier) for flux, series in columns.items() if earlier),
        *(_of_revision(flux, series, earlier) for flux, series in columns.items() if earlier),
    )
    return next(filter(None, faults), None)


def implausibility(release: Release, others: Iterable[Release]) -> Fault | None:
    """A release's fault, by itself or beside the latest earlier one that has none of its own."""
    return fault_in(release.fluxes, sound_before(release, others))


def sound_before(release: Release, others: Iterable[Release]) -> Release | None:
    earlier = sorted((old for old in others if old.year < release.year), key=lambda old: -old.year)
    return next((old for old in earlier if not fault_in(old.fluxes)), None)


def _of_one_year(flux: str, series: pd.Series) -> Fault | None:
    values = series.to_numpy()
    before = np.concatenate([np.full(5, np.median(values[:5])), values[:-1]])
    usual = np.median(np.lib.stride_tricks.sliding_window_view(before, 5), axis=1)
    usual = before[4:] if flux in _EMISSIONS else usual
    low, high = _JUMPS[flux]
    largest = _LARGEST_CARBONATION if flux == "carbonation" else _LARGEST_FLUX
    odd = np.flatnonzero((values < usual + low) | (values > usual + high) | (abs(values) > largest))
    if not len(odd):
        return None
    cause = (
        f"is {values[odd[0]]:.3g} GtC/yr, which is implausible after years of about "
        f"{usual[odd[0]]:.2g}; is it missing, mistyped, or in another unit such as GtCO2 or MtC?"
    )
    return Fault(flux, int(series.index[odd[0]]), cause)


def _of_place(flux: str, series: pd.Series, earlier: Release) -> Fault | None:
    """A column that is far more like another of the earlier release, or like its own a year off."""
    ours = series.loc[: min(BASELINE_END, earlier.last_year)].to_numpy()
    theirs = dict(zip(earlier.fluxes, earlier.fluxes.to_numpy()[: len(ours)].T, strict=True))
    if flux not in TYPICAL or len(own := theirs[flux]) != len(ours):
        return None
    rivals = {FLUX_NAMES[name]: theirs[name] for name in TYPICAL if name != flux}
    rivals |= {
        "a year early": np.roll(own, -1),
        "a year late": np.roll(own, 1),
        "upside down": own[::-1],
    }
    revision, *distances = np.median(np.abs(ours - [own, *rivals.values()]), axis=1)
    if revision < _OUT_OF_PLACE or min(distances) > revision / 3:
        return None
    nearest = list(rivals)[np.argmin(distances)]
    what = f"the {nearest}" if nearest in FLUX_NAMES.values() else f"its own figures, {nearest},"
    return Fault(flux, None, f"looks like {what} in release {earlier.year}; is it out of place?")


def _of_revision(flux: str, series: pd.Series, earlier: Release) -> Fault | None:
    # Later years are left to the check for jumps, since a what-if may put any fraud there.
    sizes = (series - earlier.fluxes[flux]).loc[:BASELINE_END].abs()
    large = sizes[sizes > _REVISIONS[flux]]
    if len(large) <= (flux in _SINKS):
        return None
    cause = (
        f"is {large.max():.2g} GtC/yr away from release {earlier.year}'s, far beyond any real "
        "revision; are rows or columns out of place?"
    )
    return Fault(flux, int(large.idxmax()), cause)
