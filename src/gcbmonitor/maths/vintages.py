"""Check a table with a column for each edition of a series, and give each year's first vintage."""

import re
from datetime import date
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..errors import MonitorError
from .options import Options
from .procedure import Vintage

# Text in one of these forms, with its digits as 0, sorts as the numbers or dates that it spells.
_SORTS_AS_TEXT = re.compile(r"(0|0000)\.0+|0000(-00){1,2}([ T][0:]+)?|0000-?Q0")


def vintages_in(table: pd.DataFrame) -> dict[int, Vintage]:
    """By the year in which they end, oldest first. All start in the same year."""
    figures = _by_year(table)
    ending_in: dict[int, list[Vintage]] = {}
    for label, column in figures.items():
        vintage = _vintage(label, column)
        ending_in.setdefault(vintage.year, []).append(vintage)
    return {year: _earliest(ending_in[year]) for year in sorted(ending_in)}


def monitored(by_year: dict[int, Vintage], design: Options) -> list[Vintage]:
    """Those from the baseline's end on, with none missing among the tested ones."""
    newest = max(by_year)
    if newest < design.baseline_end:
        raise MonitorError(
            f"the newest edition ends in {newest}, before the baseline does ({design.baseline_end})"
        )
    for year in range(design.baseline_end + 1, newest + 1):
        if design.tests(year) and year not in by_year:
            raise MonitorError(
                f"the edition that ends in {year} is missing: only the one that first held a year "
                "can give its term"
            )
    return [vintage for year, vintage in by_year.items() if year >= design.baseline_end]


def _by_year(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its rows in order, from the first to the last that has a figure."""
    if not isinstance(table, pd.DataFrame):
        raise MonitorError(f"the vintages must be a DataFrame, not a {type(table).__name__}")
    if any(str(label).strip().lower() == "year" for label in table.columns):
        raise MonitorError("the years must be the index, and no column; use set_index('year')")
    years = pd.Index([_year(label) for label in table.index])
    if years.has_duplicates:
        raise MonitorError(f"year {years[years.duplicated()][0]} has more than one row")
    figures = table.set_axis(years).sort_index().replace(r"^\s*$", np.nan, regex=True)
    filled = figures.index[figures.notna().any(axis=1)]
    if filled.empty:
        raise MonitorError("the vintages hold no figures")
    if len(before_a_gap := filled[:-1][np.diff(filled) > 1]):
        raise MonitorError(f"no edition has a figure for {before_a_gap[0] + 1}")
    return figures.loc[filled]


def _year(label: Any) -> int:
    year = (
        label.year if isinstance(label, date | pd.Period) else pd.to_numeric(str(label), "coerce")
    )
    if not float(year).is_integer():
        raise MonitorError(f"the index must hold years, and {label!r:.40} is none")
    return int(year)


def _vintage(label: Any, column: pd.Series) -> Vintage:
    if (last := column.last_valid_index()) is None:
        raise MonitorError(f"edition {label} has no figures; drop its column")
    cells = column.loc[:last]
    is_time = cells.dtype.kind in "mM"  # pandas would count these in nanoseconds
    numbers = pd.to_numeric(cells.astype(str) if is_time else cells, errors="coerce")
    series = numbers.to_numpy(dtype=float, na_value=np.nan)
    if len(holes := cells.index[~np.isfinite(series)]):
        cell = cells[holes[0]]
        what = "no figure" if pd.isna(cell) else f"'{str(cell)[:40]}', which is no figure,"
        raise MonitorError(
            f"edition {label} has {what} for {holes[0]}, though it goes on to {last}"
        )
    return Vintage(label, int(last), series)


def _earliest(twins: list[Vintage]) -> Vintage:
    """Of the editions that end in one year, the one that was published first."""
    labels = [each.release for each in twins]
    order = _in_time(labels) if twins[1:] else [0]
    if order is None or order.count(min(order)) > 1:
        raise MonitorError(
            f"editions {labels[0]} and {labels[1]} both end in {twins[0].year}, and their labels "
            "do not show which came first; drop the later one, or label them by number or date"
        )
    return twins[order.index(min(order))]


def _in_time(labels: list[Any]) -> list[Any] | None:
    """What to sort the labels by, if they are numbers or dates, even as a CSV file gives them."""
    if all(isinstance(each, Real) or str(each).isdecimal() for each in labels):
        return [float(each) for each in labels]
    if all(isinstance(each, date | pd.Period) for each in labels):
        return [
            each.start_time if isinstance(each, pd.Period) else pd.Timestamp(each)
            for each in labels
        ]
    form, *others = {re.sub(r"\d", "0", str(each)) for each in labels}
    return [*map(str, labels)] if not others and _SORTS_AS_TEXT.fullmatch(form) else None
