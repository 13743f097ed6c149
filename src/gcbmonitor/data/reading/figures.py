"""The series in GtC/yr, with the rounding that each figure may carry, checked for their size."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import compress

import numpy as np
import pandas as pd

from ...errors import MonitorError
from .grid import SPACED, printable
from .labels import FOSSIL_KINDS, PLAIN, UNITS, hints_at_carbonation, meaning
from .numbers import half_units, loose_number, most_decimals
from .rows import YearRow, why_no_number
from .table import Table

# Rough means over 1959-2016 in GtC/yr. Releases differ from them by 30% at most, and units by a
# factor of 3.664 at least.
TYPICAL = {
    **dict.fromkeys(FOSSIL_KINDS, 5.9),
    "land_use": 1.5,
    "atmosphere": 3.2,
    "ocean": 1.8,
    "land": 1.9,
}
_TYPICAL_UNTIL = 2016
_COARSEST_ROUNDING = 0.05
_LARGEST_FLUX, _LARGEST_CARBONATION, _LARGEST_FOSSIL_RISE = 30.0, 2.0, 8.0


@dataclass(frozen=True)
class Figures:
    """Years by quantities, as the file's columns have them."""

    values: pd.DataFrame
    rounding: pd.DataFrame
    places: dict[int, str]
    fossil_label_is_unclear: bool


def in_gtc(table: Table, rows: list[YearRow]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The figures of whole rows, and how far rounding may have moved each."""
    numbers = [_whole_row(table, entry) for entry in rows]
    years = pd.Index([entry.year for entry in rows], name="year")
    values = pd.DataFrame(numbers, index=years).astype(float)
    rounding = pd.DataFrame({name: half_units([row[name] for row in numbers]) for name in values})
    # A row that was typed in by hand may be rounder than the columns it joins.
    by_row = [0.5 * 10.0 ** -max(most_decimals(row.values()), 2) for row in numbers]
    rounding = rounding.clip(lower=pd.Series(by_row), axis=0).set_axis(years)
    per_gtc = pd.Series({name: table.per_gtc(column) for name, column in table.columns.items()})
    return values / per_gtc, (rounding / per_gtc).clip(upper=_COARSEST_ROUNDING)


def read_figures(table: Table, rows: list[YearRow], notes: list[str]) -> Figures:
    units = {name: table.units[column] for name, column in table.columns.items()}
    values, rounding = in_gtc(table, rows)
    _check_scale(table, values, units)
    _check_each_year(table, rows, values)
    for unit in sorted({unit for unit in units.values() if unit and unit != "GtC"}):
        notes.append(f"Converted from {unit} to GtC, dividing by {UNITS[unit]:g}.")
    labels = enumerate(table.header.cells)
    others = (c for c, text in labels if text and c != table.year_column and not meaning(text))
    unread = [table.column_name(column) for column in others]
    if unread and "imbalance" not in units:
        notes.append(f"Not read: {printable(', '.join(unread))}.")
    if (coarsest := rounding.median().median()) > 1e-3:
        notes.append(
            f"The figures are rounded to about {2 * coarsest:.1g} GtC/yr, which moves the "
            "statistic slightly; the original workbook has them in full."
        )
    places = {entry.year: table.place(entry.row) for entry in rows}
    is_unclear = PLAIN in units and hints_at_carbonation(table.header[table.columns[PLAIN]])
    return Figures(values, rounding, places, is_unclear)


def _whole_row(table: Table, entry: YearRow) -> dict[str, Decimal]:
    row, width = entry.row, len(table.header.cells)
    place = f"{table.place(row)} (year {entry.year})"
    if table.sheet.spaced and not row.origin and len(row.cells) != width:
        raise MonitorError(f"{place} has {len(row.cells)} entries and the header {width}; {SPACED}")
    if not table.sheet.name and any(loose_number(cell) is not None for cell in row.cells[width:]):
        raise MonitorError(
            f"{place} has more figures than the header has columns; "
            "is a decimal comma also the delimiter?"
        )
    numbers = {}
    for name, column in table.columns.items():
        if (number := table.numbers[row][column]) is None:
            fault = why_no_number(row[column])
            raise MonitorError(f"{place}, {table.column_name(column)}: {fault}")
        numbers[name] = number
    return numbers


def _check_scale(table: Table, values: pd.DataFrame, units: dict[str, str | None]) -> None:
    means = values.loc[:_TYPICAL_UNTIL].mean()
    ratios = pd.Series({name: means[name] / TYPICAL[name] for name in values if name in TYPICAL})
    overall = float(ratios.abs().median())
    if not 0.55 < overall < 1.8:
        declared = units[ratios.index[0]]
        said = f"the file says {declared}" if declared else "the file names no unit"
        raise MonitorError(
            f"the figures look like {_suspect(overall, declared)}, but {said}; "
            "state the right unit above the header or in the labels, or convert to GtC"
        )
    # With a published imbalance, one odd column fails the sum. Without one, only its size tells.
    closes_unchecked = "imbalance" not in values
    for name, ratio in ratios.items():
        suspect = _suspect(abs(ratio), units[name])
        if not 0.55 < ratio < 1.8 and (closes_unchecked or ratio > 3 or ratio < -0.55):
            fault = "has the wrong sign" if ratio < 0 else f"looks like {suspect}"
            raise MonitorError(
                f"{table.column_name(table.columns[name])} {fault}: it averages "
                f"{means[name]:.3g} up to {_TYPICAL_UNTIL}, where about {TYPICAL[name]} GtC/yr "
                "is usual"
            )
    if not 0 <= means.get("carbonation", 0) < 0.15:
        raise MonitorError(
            f"{table.column_name(table.columns['carbonation'])} is not the carbonation sink in "
            f"GtC/yr: it averages {means['carbonation']:.3g} up to {_TYPICAL_UNTIL}"
        )


def _check_each_year(table: Table, rows: list[YearRow], values: pd.DataFrame) -> None:
    """Catch a code for a missing value, or one row in another unit, which no mean would show."""
    for name, column in table.columns.items():
        series = values[name]
        odd = series.abs() > (_LARGEST_CARBONATION if name == "carbonation" else _LARGEST_FLUX)
        if name in FOSSIL_KINDS:
            odd |= series.diff() > _LARGEST_FOSSIL_RISE
        for entry in compress(rows, odd):
            raise MonitorError(
                f"{table.place(entry.row)} (year {entry.year}), {table.column_name(column)}: "
                f"{printable(entry.row[column], 40)} is implausible beside the other years; "
                "is it in another unit, such as GtCO2 or MtC?"
            )


def _suspect(ratio: float, declared: str | None) -> str:
    per_gtc = max(ratio, 1e-12) * UNITS[declared or "GtC"]
    known = UNITS | {"ppm": 1 / 2.124}
    unit = min(known, key=lambda name: abs(np.log(per_gtc / known[name])))
    return unit if abs(np.log(per_gtc / known[unit])) < 0.4 else "an unknown unit"
