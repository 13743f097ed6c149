"""What moved the imbalance: from one year to the next, and from one release to the next."""

import numpy as np
import pandas as pd

from .release import CO2_PER_CARBON, FLUXES, SIGNS, Release

_EFFECT_SIGNS = pd.Series(SIGNS | {"imbalance": 1})
# A copy stays a copy if a few of its years were retyped. Real releases change nearly every year.
_UNCHANGED_SHARE = 0.9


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


def is_unrevised(new: Release, old: Release) -> bool:
    """Whether `new` repeats the past of `old`, to the rounding of either. No real release does."""
    ours, theirs = new.fluxes.loc[: old.last_year], old.fluxes

    def repeats(figures: pd.Series, earlier: pd.Series, roundings: int = 1) -> bool:
        slack = roundings * np.maximum(_rounding(figures), _rounding(earlier)) + 1e-5
        slack += 0.002 * earlier.abs()  # people convert to CO2 with 44/12 or 3.67 too
        return bool(np.mean((figures - earlier).abs() <= slack) >= _UNCHANGED_SHARE)

    # The land sink comes first: it is always revised, so a real release is cleared at once.
    if not all(repeats(ours[f], theirs[f]) for f in ("land", "ocean", "land_use", "atmosphere")):
        return False
    # Either table may have carbonation netted off, or added back from rounded figures.
    fossil = [(table["fossil"], table["fossil"] - table["carbonation"]) for table in (ours, theirs)]
    return any(repeats(a, b, 2) for a in fossil[0] for b in fossil[1])


def _rounding(figures: pd.Series) -> np.ndarray:
    """Half the coarsest decimal step, of carbon or of CO2, that each figure is a multiple of."""
    steps = np.outer([1, 1 / CO2_PER_CARBON], 10.0 ** -np.arange(1, 6)).ravel()
    multiples = figures.to_numpy(dtype=float)[:, None] / steps
    return np.asarray(np.max(steps * (np.abs(multiples - multiples.round()) < 1e-6), axis=1) / 2)


def lost_carbonation(new: Release, old: Release) -> bool:
    return bool(old.fluxes["carbonation"].any() and not new.fluxes["carbonation"].any())
