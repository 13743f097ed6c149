"""Tell a flux in the wrong unit, or with the wrong sign, by its long-run average."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .fluxes import FLUX_NAMES, FLUXES, UNITS

# Rough means in GtC/yr. Releases differ from them by 30% at most, and units by a factor of 3.664.
TYPICAL = {"fossil": 5.9, "land_use": 1.5, "atmosphere": 3.2, "ocean": 1.8, "land": 1.9}
TYPICAL_UNTIL = 2016
# Ratios to those means. One model in place of the budget's average may need the wider range.
USUAL, MODELLED = (0.55, 1.8), (0.2, 3.0)
_MEASURED = ("fossil", "atmosphere")
_LARGEST_MEAN_CARBONATION = 0.15


@dataclass(frozen=True)
class Fault:
    """`cause` goes on from the flux's name. The `year` is None if the whole series is at fault."""

    flux: str
    year: int | None
    cause: str

    def __str__(self) -> str:
        when = "" if self.year is None else f" of {self.year}"
        return (
            f"the {'figure' if when else 'series'} for {FLUX_NAMES[self.flux]}{when} {self.cause}"
        )


def fault_of_size(fluxes: pd.DataFrame, modelled: tuple[float, float] = MODELLED) -> Fault | None:
    """The first of some or all of the fluxes that is not in GtC/yr, with sinks positive."""
    faults = (_of_size(flux, fluxes[flux], modelled) for flux in FLUXES if flux in fluxes)
    return next(filter(None, faults), None)


def suspected_unit(ratio: float) -> str:
    """The unit in which figures would be this many times their size in GtC."""
    known = UNITS | {"ppm": 1 / 2.124}
    distances = {name: abs(np.log(max(ratio, 1e-12) / size)) for name, size in known.items()}
    unit = min(distances, key=distances.__getitem__)
    return unit if distances[unit] < 0.4 else "an unknown unit"


def _of_size(flux: str, series: pd.Series, modelled: tuple[float, float]) -> Fault | None:
    mean = float(series.loc[:TYPICAL_UNTIL].mean())
    average = f"it averages {mean:.3g} up to {TYPICAL_UNTIL}"
    if flux == "carbonation":
        if 0 <= mean < _LARGEST_MEAN_CARBONATION:
            return None
        return Fault(flux, None, f"is not the carbonation sink in GtC/yr: {average}")
    ratio, (low, high) = mean / TYPICAL[flux], USUAL if flux in _MEASURED else modelled
    if low < ratio < high:
        return None
    unit = suspected_unit(ratio)
    what = f"looks like {unit}" if unit in ("GtCO2", "MtC", "MtCO2") else "has the wrong size"
    if (flux, unit) == ("atmosphere", "ppm"):
        what = "looks like ppm"
    what = "has the wrong sign" if ratio < 0 else what
    return Fault(flux, None, f"{what}: {average}, where about {TYPICAL[flux]} GtC/yr is usual")
