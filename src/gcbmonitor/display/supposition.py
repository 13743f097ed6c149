"""Say what a what-if supposes, and what the stored releases give instead."""

import pandas as pd

from ..analysis.monitoring import run
from ..analysis.record import Record
from ..data.fluxes import FLUX_NAMES, FLUXES
from ..data.given import SAME_FIGURE, OwnRelease
from ..data.store import StoredReleases
from ..errors import MonitorError
from ..phrases import fixed, joined, named_releases, sentence, span, wrapped
from .lead import each_test, lead

_HEADINGS = ["Supposed to differ", "Years", "In", "Largest change (GtC/yr)"]


def differences(result: Record) -> pd.DataFrame:
    """A row for each flux that differs from the stored releases."""
    changes = {
        each.year: each.fluxes - each.in_place_of.fluxes
        for each in result.watched_releases.values()
        if isinstance(each, OwnRelease) and each.in_place_of
    }
    rows = []
    for flux in FLUXES if changes else ():
        change = pd.concat({year: table[flux] for year, table in changes.items()})
        if len(change := change[change.abs() > SAME_FIGURE]):
            releases, years = (sorted({*change.index.get_level_values(n)}) for n in (0, 1))
            largest = change.abs().idxmax()
            amount = fixed(change[largest], 2 if abs(change[largest]) >= 0.01 else 5, sign=True)
            when = span(years[0], years[-1])
            rows.append(
                [
                    sentence(FLUX_NAMES[flux]),
                    when if len(years) > years[-1] - years[0] else f"{len(years)} of {when}",
                    named_releases(releases),
                    f"{amount} in {largest[1]}",
                ]
            )
    return pd.DataFrame(rows, columns=_HEADINGS)


def beside_the_record(result: Record, stored: StoredReleases) -> str:
    """Which releases are wholly supposed, and the verdict on the stored ones in this design."""
    new = [year for year in result.own_releases if year not in stored]
    wholly = ""
    if new:
        wholly = f"{sentence(named_releases(new))} {'are' if new[1:] else 'is'} wholly supposed."
    year = max((each for each in stored if each <= result.release), default=min(stored))
    try:
        real = run(stored, year, result.design)
    except MonitorError as error:
        return joined(wholly, f"The stored releases give no verdict, since {error}.")
    return joined(
        wholly, f"With the stored figures, release {year} gives: {lead(real)}.", each_test(real)
    )


def in_text(result: Record, stored: StoredReleases) -> str:
    """Both, for a terminal or a workbook; nothing unless some figures are the caller's own."""
    if not result.own_releases:
        return ""
    lines = [
        f"Supposed: other figures for {flux.lower()} ({years}) in {releases}. The largest change, "
        f"in GtC/yr, is {largest}."
        for flux, years, releases, largest in differences(result).to_numpy()
    ]
    return "\n".join(map(wrapped, [*lines, beside_the_record(result, stored)]))
