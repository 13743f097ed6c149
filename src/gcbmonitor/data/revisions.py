"""What moved the imbalance: from one year to the next, and from one release to the next."""

import pandas as pd

from .release import FLUXES, SIGNS, Release

_EFFECT_SIGNS = pd.Series(SIGNS | {"imbalance": 1})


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
