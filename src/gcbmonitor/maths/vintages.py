"""Check a table with a column for each edition of a series, and find each period's first print."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..arguments import as_number
from ..errors import MonitorError
from .period_labels import Calendar, as_period, month_of
from .procedure import Vintage

MOST_PERIODS = 5000


def vintages_in(table: Any) -> tuple[Calendar, dict[int, Vintage]]:
    """Return the calendar, and by each period's number the first edition that ends with it.

    A Series was never revised, so it gives an edition for each of its periods.
    """
    if not isinstance(table, pd.DataFrame | pd.Series):
        raise MonitorError(
            f"the table must be a DataFrame or a Series, not a {type(table).__name__}"
        )
    frame = pd.DataFrame(table)
    _refuse_another_shape(frame)
    if len(frame) > MOST_PERIODS:
        raise MonitorError(f"the table has more than the limit of {MOST_PERIODS:,} rows")
    calendar, numbers = Calendar.of(frame.index)
    editions = _editions(frame.set_axis(numbers).sort_index(), calendar)
    if isinstance(table, pd.Series):
        [whole] = editions
        periods = range(whole.first_year, whole.year + 1)
        return calendar, {n: Vintage(calendar.period(n), n, whole.up_to(n)) for n in periods}
    first_prints: dict[int, Vintage] = {}
    for edition in _oldest_first(editions, calendar):
        first_prints.setdefault(edition.year, edition)
    return calendar, first_prints


def _refuse_another_shape(table: pd.DataFrame) -> None:
    """Refuse a long table, or one whose periods are a column, with the line that reshapes it."""
    is_unlabelled = table.index.equals(pd.RangeIndex(len(table)))
    # Rows picked from a long table keep their old row numbers. Editions would leave some blanks.
    if table.index.name is None and table.index.dtype.kind == "i" and table.shape[1] > 2:
        is_unlabelled |= bool(table.notna().all(axis=None))
    if table.empty or (table.index.is_unique and table.index.nlevels == 1 and not is_unlabelled):
        return
    flat = table if is_unlabelled else table.reset_index(allow_duplicates=True)
    start, whole = "table" + ".reset_index()" * (not is_unlabelled), flat.dropna(axis="columns")
    keys = [name for name, column in whole.items() if _is_a_key(column)]
    months = {name: month for name in keys if (month := month_of(flat[name].min())) is not None}
    if months and 2 <= len(keys) < flat.shape[1] and not flat.duplicated(keys).any():
        rows, columns, *others = sorted(keys, key=lambda name: months.get(name, np.inf))
        chosen = "".join(f".loc[lambda t: t[{k!r}] == {flat[k].tolist()[0]!r}]" for k in others)
        raise MonitorError(
            f"this is a long table; give each edition a column with {start}{chosen}.pivot(index="
            f"{rows!r}, columns={columns!r}, values={flat.columns.drop(keys)[0]!r})"
        )
    first = flat.iloc[:, 0].dropna()
    if is_unlabelled and len(first) and all(month_of(each) is not None for each in first):
        raise MonitorError(f"the periods must be the index; use table.set_index({first.name!r})")


def _is_a_key(column: pd.Series) -> bool:
    """Say whether a column could hold the labels of a long table, which repeat."""
    is_figures = column.dtype.kind == "f" and bool(
        (12 * column % 1).round(1).between(0.1, 0.9).any()
    )
    return column.nunique() <= len(column) / 2 and not is_figures


def _editions(table: pd.DataFrame, calendar: Calendar) -> list[Vintage]:
    """Return each column as an edition, from its first figure to its last."""
    if len(twice := table.index[table.index.duplicated()]):
        raise MonitorError(f"{calendar.noun} {calendar.period(twice[0])} has more than one row")
    if {*table.dtypes} != {np.dtype(float)}:
        table = table.replace(r"^\s*$", np.nan, regex=True)
    figures = table.dropna(how="all")
    if figures.empty:
        raise MonitorError("the table holds no figures")
    filled = figures.notna().to_numpy()
    if filled[-1].all() and not filled[0].all():
        raise MonitorError(
            "every column reaches the last row, so the editions seem to be the rows; use table.T"
        )
    if len(before_a_gap := figures.index[:-1][np.diff(figures.index) > 1]):
        raise MonitorError(f"no edition has a figure for {calendar.period(before_a_gap[0] + 1)}")
    editions = []
    for (label, column), rows in zip(figures.items(), map(np.flatnonzero, filled.T), strict=True):
        if not len(rows):
            raise MonitorError(f"edition {label} has no figures; drop its column")
        cells, first = column.to_numpy()[rows[0] : rows[-1] + 1], int(figures.index[rows[0]])
        series = cells if cells.dtype == float else np.array([as_number(str(c)) for c in cells])
        if len(holes := np.flatnonzero(~np.isfinite(series))):
            cell = cells[holes[0]]
            what = "no figure" if pd.isna(cell) else f"'{str(cell)[:40]}', which is no figure,"
            raise MonitorError(
                f"edition {label} has {what} for {calendar.period(first + holes[0])}"
            )
        editions.append(Vintage(label, first + len(series) - 1, series))
    return editions


def _oldest_first(editions: Sequence[Vintage], calendar: Calendar) -> list[Vintage]:
    """Order the editions by their labels, if all are numbers or dates, and otherwise by column."""
    texts = [str(each.release).strip() for each in editions]
    if len({re.split(r"\d", text)[0] for text in texts}) == 1:  # such as GDP_ in GDP_20200130
        texts = [re.sub(r"^\D*[^\d-]", "", text) for text in texts]
    times: list[Any] = [as_number(text) for text in texts]
    dates: list[Any] = [as_period(text) for text in texts]
    # A number is only a place in the order, unless it has eight digits, as 20200130 has.
    is_dated = None not in dates and not any(time < 1e7 for time in times)
    if is_dated:
        times = [each.start_time for each in dates]
    elif np.isnan(times).any():
        times = list(np.sign(editions[-1].year - editions[0].year) * np.arange(len(editions)))
    for edition, time, dated in zip(editions, times, dates, strict=True):
        next_start = (edition.year + 1) * calendar.months
        if is_dated and (month_of(dated.end_time) or 0) < next_start:
            _refuse_a_forecast(edition, calendar)
        elif not is_dated and 1900 <= time < (next_start - 1) // 12 <= time + 10:
            _refuse_a_forecast(edition, calendar)  # a year as the label, and later years' figures
    ordered = sorted(zip(times, editions, strict=True), key=lambda pair: (pair[0], pair[1].year))
    for (then, earlier), (now, later) in pairwise(ordered):
        ends = calendar.period(earlier.year), calendar.period(later.year)
        if later.year < earlier.year or (then, earlier.year) == (now, later.year):
            raise MonitorError(
                f"edition {later.release} ends in {ends[1]} and edition {earlier.release} in "
                f"{ends[0]}, but the labels or columns do not put them in that order; drop one, or "
                "label every edition by its date of publication, such as 2024-03-01"
            )
    return [edition for _, edition in ordered]


def _refuse_a_forecast(edition: Vintage, calendar: Calendar) -> None:
    raise MonitorError(
        f"edition {edition.release} is dated before its last {calendar.noun}, "
        f"{calendar.period(edition.year)}, was over, so that figure would be a forecast; blank "
        "it, or label every edition by its date of publication"
    )
