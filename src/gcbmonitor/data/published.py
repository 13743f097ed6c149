"""The results that Bennedsen (2021) published, in the layout of our own tables."""

import pandas as pd

from ..locations import BUNDLED_DATA

# Of each of the author's simulations.
REPLICATIONS = 10_000


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(BUNDLED_DATA / "published" / f"{name}.csv", comment="#")


def table1() -> pd.DataFrame:
    """Columns: series, statistic, release, published."""
    cells = _read("table1").melt(["series", "statistic"], None, "release", "published")
    return cells.astype({"release": int})


def table2() -> pd.DataFrame:
    """Columns: year, alpha, published."""
    return _by_level("table2", ["year"])


def _by_level(name: str, keys: list[str]) -> pd.DataFrame:
    return _read(name).melt(keys, None, "alpha", "published").astype({"alpha": float})


def size() -> pd.DataFrame:
    """Columns: dgp, baseline, horizon, alpha, published."""
    return _by_level("size", ["dgp", "baseline", "horizon"])


def power() -> pd.DataFrame:
    """Columns: abatement, dgp, m, alpha, published."""
    return _by_level("power", ["abatement", "dgp", "m"])


def detection_time() -> pd.DataFrame:
    """Columns: abatement, dgp, m, alpha, published."""
    return _by_level("detection_time", ["abatement", "dgp", "m"])
