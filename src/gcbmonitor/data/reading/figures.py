"""The series in GtC/yr, with the rounding that each figure may carry, checked for their size."""

from dataclasses import dataclass, field
from decimal import Decimal

import pandas as pd

from ...errors import MonitorError
from ...locations import BUNDLED_DATA
from .. import plausibility, sizes
from ..fluxes import UNITS
from ..ranking import tables_of
from ..release import Release
from ..stored_format import stored_years
from .grid import SPACED, printable
from .labels import FOSSIL_KINDS, PLAIN, hints_at_carbonation, meaning
from .numbers import StoredZero, half_units, loose_number, most_decimals
from .rows import YearRow, why_no_number
from .table import Table

TYPICAL = dict.fromkeys(FOSSIL_KINDS, sizes.TYPICAL["fossil"]) | sizes.TYPICAL
_COARSEST_ROUNDING = 0.05


@dataclass(frozen=True)
class Figures:
    """Years by quantities, as the file's columns have them."""

    values: pd.DataFrame
    rounding: pd.DataFrame
    places: dict[int, str]
    fossil_label_is_unclear: bool
    # The columns that name no flux, converted as the imbalance is, with 0 for what is no number.
    unread: dict[str, list[Decimal]] = field(default_factory=dict)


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
    _check_unit(values, units)
    _check_plausible(table, rows, values)
    for unit in sorted({unit for unit in units.values() if unit and unit != "GtC"}):
        notes.append(f"Converted from {unit} to GtC, dividing by {UNITS[unit]:g}.")
    labels = enumerate(table.header.cells)
    filled = {c for entry in rows for c, cell in enumerate(entry.row.cells) if cell}
    others = (c for c, text in labels if c in filled - {table.year_column} and not meaning(text))
    per_gtc = Decimal(UNITS[units.get("imbalance") or "GtC"])
    unread = {
        table.column_name(c): [(loose_number(entry.row[c]) or 0) / per_gtc for entry in rows]
        for c in others
    }
    if unread and "imbalance" not in units:
        notes.append(f"Not read: {printable(', '.join(unread))}.")
    zeros = [
        (e, c) for e in rows for c in table.columns.values() if isinstance(e.row[c], StoredZero)
    ]
    if zeros and "imbalance" not in units:
        entry, column = zeros[-1]
        notes.append(
            f"Formulas that hold 0 are taken as 0, as in {table.column_name(column)} for "
            f"{entry.year}. If that is wrong, open and save the file in a spreadsheet program."
        )
    if (coarsest := rounding.median().median()) > 1e-3:
        notes.append(
            f"The figures are rounded to about {2 * coarsest:.1g} GtC/yr, which moves the "
            "statistic slightly; the original workbook has them in full."
        )
    places = {entry.year: table.place(entry.row) for entry in rows}
    is_unclear = PLAIN in units and hints_at_carbonation(table.header[table.columns[PLAIN]])
    return Figures(values, rounding, places, is_unclear, unread)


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


def _check_unit(values: pd.DataFrame, units: dict[str, str | None]) -> None:
    """If all the columns are off together, the cure is to state their unit."""
    means = values.loc[: sizes.TYPICAL_UNTIL].mean()
    ratios = pd.Series({name: means[name] / TYPICAL[name] for name in values if name in TYPICAL})
    overall, (low, high) = float(ratios.abs().median()), sizes.USUAL
    if not low < overall < high:
        declared = units[ratios.index[0]]
        said = f"the file says {declared}" if declared else "the file names no unit"
        suspect = sizes.suspected_unit(overall * UNITS[declared or "GtC"])
        raise MonitorError(
            f"the figures look like {suspect}, but {said}; "
            "state the right unit above the header or in the labels, or convert to GtC"
        )


def _check_plausible(table: Table, rows: list[YearRow], values: pd.DataFrame) -> None:
    # With a published imbalance, one odd column fails the sum. Without one, only its size tells.
    modelled = sizes.MODELLED if "imbalance" in values else sizes.USUAL
    earlier = _bundled_before(rows[-1].year + 1)
    for name, column in table.columns.items():
        flux = "fossil" if name in FOSSIL_KINDS else name
        if fault := plausibility.fault_in(values[name].to_frame(flux), earlier, modelled):
            place = [
                f"{table.place(e.row)} (year {e.year}), " for e in rows if e.year == fault.year
            ]
            raise MonitorError(f"{''.join(place)}{table.column_name(column)} {fault.cause}")


def _bundled_before(release: int) -> Release | None:
    years = sorted((y for y in stored_years(BUNDLED_DATA) if y < release), reverse=True)
    earlier = (old for year in years for old in tables_of(year, [BUNDLED_DATA]).sound()[:1])
    return next((old for old in earlier if not plausibility.fault_in(old.fluxes)), None)
