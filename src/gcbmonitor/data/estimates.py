"""The individual estimates behind a release's fluxes, and the file that keeps them."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..design import FIRST_YEAR

FORMAT = 1
_FEWEST_TO_JUDGE = 5


@dataclass(frozen=True, eq=False)
class Estimate:
    """One model's or product's figures for a flux, by year, with NaN where it has none.

    `adopted` is the budget's own figure for that flux, as the same sheet gives it.
    """

    flux: str
    family: str
    name: str
    values: pd.Series = field(repr=False)
    adopted: pd.Series = field(repr=False)

    @property
    def resembles_the_flux(self) -> bool:
        """Whether its figures could be the flux's, unlike a spread, an adjustment or a count.

        Every real estimate varies at least 0.6 times as much as the budget's figure. The few that
        are under 0.4 times its size vary more than it does.
        """
        known = self.values.notna().to_numpy()
        own, budgets = self.values.to_numpy()[known], self.adopted.to_numpy()[known]
        if len(own) < _FEWEST_TO_JUDGE:
            return len(own) > 0
        size = own.mean() / budgets.mean()
        least_spread = 0.4 if size >= 0.4 else 1.0
        is_count = bool(np.all(own == own.round()))
        return bool(-0.4 < size < 3 and own.std() >= least_spread * budgets.std() and not is_count)


def estimates_path(folder: Path, year: int) -> Path:
    return folder / f"release-{year}.estimates.json"


def records(estimates: Sequence[Estimate]) -> list[dict[str, Any]]:
    """Each flux's adopted series, which has no name, and then the estimates."""

    def listed(series: pd.Series) -> list[float | None]:
        return [None if np.isnan(value) else value for value in series]

    adopted = {each.flux: each.adopted for each in estimates}
    return [{"flux": flux, "values": listed(series)} for flux, series in adopted.items()] + [
        {"flux": e.flux, "family": e.family, "name": e.name, "values": listed(e.values)}
        for e in estimates
    ]


def encode(estimates: Sequence[Estimate], belongs_to: str, source: str) -> bytes:
    """JSON with a series on each line. `belongs_to` is the fingerprint of the release's table."""
    series = records(estimates)
    head = {
        "format": FORMAT,
        "unit": "GtC/yr",
        "first_year": FIRST_YEAR,
        "credit": f"The groups that made each estimate, as cited on the flux sheets of {source}.",
        "belongs_to": belongs_to,
        "sha256": _checksum(series),
    }
    lines = ",\n".join(json.dumps(each, ensure_ascii=False) for each in series)
    return f'{json.dumps(head, ensure_ascii=False)[:-1]}, "series": [\n{lines}\n]}}\n'.encode()


def decode(content: bytes, belongs_to: str) -> tuple[Estimate, ...] | None:
    """The estimates, or None if they are another table's. A damaged file raises ValueError."""
    if (series := _verified(content, belongs_to)) is None:
        return None
    years = pd.RangeIndex(
        FIRST_YEAR, FIRST_YEAR + max((len(s["values"]) for s in series), default=0)
    )
    columns = [
        (s, pd.Series(np.array(s["values"], dtype=float), years, copy=False)) for s in series
    ]
    adopted = {s["flux"]: values for s, values in columns if "name" not in s}
    return tuple(
        Estimate(s["flux"], s["family"], s["name"], values, adopted[s["flux"]])
        for s, values in columns
        if "name" in s
    )


@lru_cache(maxsize=64)  # every command opens each release several times
def _verified(content: bytes, belongs_to: str) -> list[dict[str, Any]] | None:
    try:
        document = json.loads(content)
        if document["belongs_to"] != belongs_to:
            return None
        if document["format"] != FORMAT or document["sha256"] != _checksum(document["series"]):
            raise ValueError("edited, or in a newer format")
    except (KeyError, TypeError) as error:
        raise ValueError("incomplete") from error
    return list(document["series"])


def _checksum(series: list[dict[str, Any]]) -> str:
    return hashlib.sha256(json.dumps(series).encode()).hexdigest()
