"""What moved the imbalance: from one year to the next, and from one release to the next."""

from itertools import product

import numpy as np
import pandas as pd

from .fluxes import CO2_PER_CARBON, FLUXES, SIGNS
from .release import Release

_EFFECT_SIGNS = pd.Series(SIGNS | {"imbalance": 1})
# A copy stays a copy if a few of its years were retyped. Real releases change nearly every year.
_UNCHANGED_SHARE = 0.9
_REVISED = ("land_use", "ocean", "land")
_FINE_ROUNDING = 0.006
# In GtC/yr. It covers seven digits or more, single precision included, which are not looked for.
FINEST_ROUNDING = 1e-5


def yearly_change(release: Release, year: int) -> pd.DataFrame:
    """Each flux in `year` and the year before, and its effect on the imbalance, in GtC/yr."""
    table = release.table()
    change = table.loc[year] - table.loc[year - 1]
    effect = change * _EFFECT_SIGNS
    return pd.DataFrame(
        {
            "before": table.loc[year - 1],
            "after": table.loc[year],
            "change": change,
            "effect": effect,
        }
    ).loc[[*FLUXES, "imbalance"]]


def revision(new: Release, old: Release) -> pd.DataFrame:
    """New minus old figures, over the years that both releases hold."""
    return (new.table() - old.table()).dropna()


def revision_summary(new: Release, old: Release) -> pd.DataFrame:
    """By flux: the mean revision, its effect on the imbalance, and the largest with its year."""
    changes = revision(new, old)
    years = changes.abs().round(9).idxmax()
    return pd.DataFrame(
        {
            "mean": changes.mean(),
            "effect": changes.mean() * _EFFECT_SIGNS,
            "largest": {flux: changes.loc[year, flux] for flux, year in years.items()},
            "year": years,
        }
    ).loc[[*FLUXES, "imbalance"]]


def unrevised_fluxes(new: Release, old: Release) -> list[str]:
    """Those in which `new` repeats the past of `old`, though every real release revises them."""
    same = {f: _agreement(new.fluxes[f].loc[: old.last_year], old.fluxes[f]) for f in _REVISED}
    repeated = [flux for flux, (share, _) in same.items() if share >= _UNCHANGED_SHARE]
    # Coarse rounding can hide the real revision of one flux, though not that of two.
    is_telling = len(repeated) > 1 or any(same[flux][1] < _FINE_ROUNDING for flux in repeated)
    return repeated if is_telling else []


def changed_figures(new: Release, old: Release) -> list[tuple[str, int]]:
    """Each flux and year in which two tables of one release differ by more than rounding."""
    differs = {flux: _beyond_rounding(new.fluxes[flux], old.fluxes[flux]) for flux in FLUXES}
    # Fossil emissions may have been rounded net of carbonation, which was then added back.
    nets = [each.fluxes["fossil"] - each.fluxes["carbonation"] for each in (new, old)]
    differs["fossil"] = _beyond_rounding(new.fluxes["fossil"], old.fluxes["fossil"], *nets)
    differs["fossil"] &= _beyond_rounding(*nets) | differs["carbonation"]
    return [(flux, int(year)) for flux in FLUXES for year in new.fluxes.index[differs[flux]]]


def _beyond_rounding(figures: pd.Series, earlier: pd.Series, *made_from: pd.Series) -> np.ndarray:
    """The rounding is the coarsest of all these columns."""
    columns = [each.to_numpy(dtype=float) for each in (figures, earlier, *made_from)]
    rounding = np.max([_rounding_of_column(each) for each in columns], axis=0)
    return np.asarray(np.abs(columns[0] - columns[1]) > 1.1 * rounding + FINEST_ROUNDING)


def _rounding_of_column(figures: np.ndarray) -> np.ndarray:
    """Half the step of each figure, by the decimals or the significant digits that all share."""
    # The finest step is the column's: 2.6 may stand for 2.60.
    rounding = np.full(len(figures), _rounding(figures).min())
    for unit, digits in product((1, CO2_PER_CARBON), range(2, 7)):
        sizes = np.abs(unit * figures)
        steps = 10.0 ** (np.floor(np.log10(sizes + 1e-12)) + 1 - digits)
        if np.allclose(sizes / steps, np.round(sizes / steps), rtol=0, atol=1e-6):
            rounding = np.maximum(rounding, steps / unit / 2)
    return rounding


def _agreement(figures: pd.Series, earlier: pd.Series) -> tuple[float, float]:
    """The share of years that are the same to the rounding of either, and the usual rounding."""
    ours, theirs = figures.to_numpy(dtype=float), earlier.to_numpy(dtype=float)
    rounding = np.maximum(_rounding(ours), _rounding(theirs))
    # People round twice, and convert to CO2 with 44/12 or 3.67 too.
    slack = 1.1 * rounding + FINEST_ROUNDING + 0.002 * np.abs(theirs)
    return float(np.mean(np.abs(ours - theirs) <= slack)), float(np.median(rounding))


def _rounding(figures: np.ndarray) -> np.ndarray:
    """Half the coarsest decimal step, of carbon or of CO2, that each figure is a multiple of."""
    steps = np.outer([1, 1 / CO2_PER_CARBON], 10.0 ** -np.arange(1, 6)).ravel()
    multiples = figures[:, None] / steps
    return np.asarray(np.max(steps * (np.abs(multiples - multiples.round()) < 1e-6), axis=1) / 2)


def lost_carbonation(new: Release, old: Release) -> bool:
    return bool(old.fluxes["carbonation"].any() and not new.fluxes["carbonation"].any())
