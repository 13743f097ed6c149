"""Separate carbonation from fossil emissions, and check the fluxes against the published sum."""

from itertools import product

import numpy as np
import pandas as pd

from ...errors import MonitorError
from ..fluxes import FLUXES, imbalance_of
from ..release import GROSS_BY_GUESS, UNCHECKED
from .figures import Figures
from .labels import GROSS, NET, PLAIN, fossil_column
from .numbers import half_units
from .projection import NO_IMBALANCE
from .table import MAIN_FLUXES

FIRST_WITH_CARBONATION = 2020
_ARITHMETIC_ERROR = 2e-6


def balanced_fluxes(figures: Figures, release: int, notes: list[str]) -> pd.DataFrame:
    """The six fluxes, with fossil emissions before carbonation."""
    values = figures.values
    fossil = fossil_column(values)
    if fossil == PLAIN and "carbonation" in values and "imbalance" in values:
        # The label does not say whether carbonation is already netted off, but the sum does.
        as_gross, as_net = (_gaps(figures, _fluxes(values, net)).median() for net in (False, True))
        is_net = as_net < as_gross
    elif figures.fossil_label_is_unclear and _rests_on_the_label(values, release):
        raise MonitorError(
            "the fossil column's label does not say clearly whether carbonation is netted off; "
            "call it 'fossil excluding carbonation' or 'fossil including carbonation'"
        )
    else:
        is_net = fossil == NET
    fluxes = _fluxes(values, is_net)
    notes.extend(_carbonation_notes(values, fossil, is_net, release))

    if imbalance_of(fluxes).abs().median() < 0.02:
        raise MonitorError(NO_IMBALANCE)
    if "imbalance" not in values:
        notes.append(UNCHECKED)
    elif misfits := _misfits(figures, fluxes):
        year = misfits[0]
        others = f" ({len(misfits) - 1} more years differ)" if len(misfits) > 1 else ""
        if closing := _closing_column(figures):
            others += f"; {closing} would close the sum, but is no flux that this version knows"
        elif "carbonation" not in values and len(misfits) > 1 and release >= FIRST_WITH_CARBONATION:
            others += "; is the carbonation column missing?"
        raise MonitorError(
            f"{figures.places[year]}: the fluxes of {year} add up to an imbalance of "
            f"{imbalance_of(fluxes)[year]:.6g} GtC, but the file gives "
            f"{values['imbalance'][year]:.6g}{others}"
        )
    return fluxes


def _rests_on_the_label(values: pd.DataFrame, release: int) -> bool:
    """Whether carbonation matters here, and no other column shows how it was treated."""
    if "carbonation" in values:
        return True
    return release >= FIRST_WITH_CARBONATION and "imbalance" not in values and NET not in values


def _fluxes(values: pd.DataFrame, is_net: bool) -> pd.DataFrame:
    fossil = values[fossil_column(values)]
    carbonation = 0.0 * fossil.abs()
    if "carbonation" in values:
        carbonation = values["carbonation"]
    elif NET in values:
        carbonation = fossil - values[NET]
    fluxes = values[list(MAIN_FLUXES)].assign(
        fossil=fossil + carbonation if is_net else fossil, carbonation=carbonation
    )
    return fluxes[FLUXES]


def _gaps(figures: Figures, fluxes: pd.DataFrame) -> pd.Series:
    return (imbalance_of(fluxes) - figures.values["imbalance"]).abs()


def _misfits(figures: Figures, fluxes: pd.DataFrame) -> list[int]:
    gaps = _gaps(figures, fluxes)
    return list(gaps.index[gaps > figures.rounding.sum(axis=1) + _ARITHMETIC_ERROR])


def _closing_column(figures: Figures) -> str | None:
    """An unread column that is a further sink or source, with fossil emissions gross or net."""
    budgets = [imbalance_of(_fluxes(figures.values, is_net)) for is_net in (False, True)]
    for (name, column), budget, sign in product(figures.unread.items(), budgets, (1, -1)):
        gaps = budget + sign * np.array(column, dtype=float) - figures.values["imbalance"]
        slack = figures.rounding.sum(axis=1) + half_units(column) + _ARITHMETIC_ERROR
        if any(column) and (gaps.abs() <= slack).all():
            return name
    return None


def _carbonation_notes(values: pd.DataFrame, fossil: str, is_net: bool, release: int) -> list[str]:
    checked = "imbalance" in values
    if "carbonation" in values:
        if is_net:
            return ["The fossil column is net of carbonation, which was added back."]
        if fossil == PLAIN and not checked and NET not in values and values["carbonation"].any():
            return [GROSS_BY_GUESS]
        return []
    if NET in values and not is_net:
        return ["Carbonation is taken as the difference between the two fossil columns."]
    if release < FIRST_WITH_CARBONATION:
        return []
    if fossil == GROSS:
        raise MonitorError(
            "the fossil column is before carbonation, but there is no carbonation column; "
            "without it the imbalance would be too high"
        )
    return ["There is no carbonation column: fossil is taken as net of it, and it is stored as 0."]
