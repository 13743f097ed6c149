"""Check a table that is to become a release, so that all that its maker wrote in it counts."""

import numpy as np
import pandas as pd

from ..design import FIRST_YEAR
from ..errors import MonitorError
from .fluxes import AS_STORED, FLUXES, imbalance_of, is_unchanged
from .sizes import fault_of_size

_LAST_RELEASE = 9999
_FINEST_DECIMALS = 5


def checked_copy(frame: pd.DataFrame, year: int) -> pd.DataFrame:
    """The six fluxes as floats, sharing nothing with the caller's frame."""
    _check_years(frame, year)
    for flux in FLUXES:
        if not _is_whole(frame.get(flux)):
            raise MonitorError(
                f"release {year} needs a {flux} figure for every year, in one column of "
                f"numbers; the columns are {', '.join(FLUXES)}, in GtC/yr"
            )
    for label in frame.columns.drop(FLUXES):
        if label == "imbalance":
            _check_sum(frame, year)
        elif not (label == "year" and list(frame[label]) == list(frame.index)):
            raise MonitorError(
                f"release {year} has a column {label!r:.40}, which would not count; drop it, or "
                f"put its figures into one of {', '.join(FLUXES)}"
            )
    fluxes = frame[FLUXES].astype(float).copy()
    # What an earlier version stored must open, and its verdict says that it is unreliable.
    if not is_unchanged(fluxes, AS_STORED) and (fault := fault_of_size(fluxes)):
        raise MonitorError(f"in release {year}, {fault}; give GtC/yr, with sinks positive")
    return fluxes


def _check_years(frame: pd.DataFrame, year: int) -> None:
    if not FIRST_YEAR < year <= _LAST_RELEASE:
        raise MonitorError(
            f"a release's year must be from {FIRST_YEAR + 1} to {_LAST_RELEASE}, not {year}"
        )
    if len(frame) != year - FIRST_YEAR or list(frame.index) != list(range(FIRST_YEAR, year)):
        advice = "; use set_index('year')" if "year" in frame else ""
        raise MonitorError(
            f"release {year} must hold each year from {FIRST_YEAR} to {year - 1}, "
            f"in order, as its index{advice}"
        )


def _is_whole(column: object) -> bool:
    """Whether this is one column, with a number in every year."""
    if not (isinstance(column, pd.Series) and pd.api.types.is_numeric_dtype(column)):
        return False
    return bool(np.isfinite(column.to_numpy(float, na_value=np.nan)).all())


def _check_sum(frame: pd.DataFrame, year: int) -> None:
    cure = "the test uses the fluxes alone, so change one of them, and drop the imbalance column"
    if not _is_whole(frame["imbalance"]):
        raise MonitorError(f"release {year}'s imbalance is not one column of numbers; {cure}")
    figures = frame[[*FLUXES, "imbalance"]].astype(float)
    is_rounded = (
        n for n in range(1, _FINEST_DECIMALS) if np.allclose(figures, figures.round(n), 0)
    )
    rounding = figures.shape[1] * 0.5 * 10.0 ** -next(is_rounded, _FINEST_DECIMALS)
    total = imbalance_of(figures)
    if (gaps := (figures["imbalance"] - total).abs()).max() > rounding:
        worst = gaps.idxmax()
        raise MonitorError(
            f"in release {year}, the fluxes of {worst} add up to {total[worst]:.5g}, but its "
            f"imbalance is {figures['imbalance'][worst]:.5g}; {cure}"
        )
