"""Bring a long or a transposed table to the plain one: a header, then a row for each year."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...errors import MonitorError
from .grid import SPACED, Row, Sheet, printable
from .labels import YEAR, meaning, stand_for_figures, unit_in
from .numbers import is_fault, loose_number

_FEWEST_YEARS, _FEWEST_QUANTITIES = 20, 4


def reshaped(sheet: Sheet) -> Sheet | None:
    """The sheet as a plain table, if it is in either of the two layouts."""
    width = max((len(row.cells) for row in sheet.rows), default=0)
    columns = [[row[column] for row in sheet.rows] for column in range(min(width, 12))]
    named = [Counter(filter(None, map(meaning, column))) for column in columns]
    # Row names may repeat the labels, with the year added.
    merit = [(len(n), -len({*filter(meaning, c)})) for n, c in zip(named, columns, strict=True)]
    labels = max(range(len(named)), key=merit.__getitem__, default=None)
    if labels is None or len(named[labels]) < _FEWEST_QUANTITIES:
        return None
    for row in sheet.rows:
        if _count_years(row.cells[labels + 1 :]) >= _FEWEST_YEARS:
            return _from_transposed(sheet, labels, row)
    years = max(range(len(columns)), key=lambda column: _year_score(columns[column]))
    if max(named[labels].values()) >= _FEWEST_YEARS <= _count_years(columns[years]):
        return _from_long(sheet, labels, years, width)
    if _year_score(columns[years]) >= (True, _FEWEST_YEARS * (_FEWEST_QUANTITIES - 1)):
        raise MonitorError(
            f"this long table names the flux in only some rows of column {labels + 1}; "
            "unmerge or fill those cells"
        )
    return None


def _count_years(cells: Sequence[str]) -> int:
    return sum(YEAR.fullmatch(cell) is not None for cell in set(cells))


def _year_score(column: list[str]) -> tuple[bool, int]:
    """An index or a release may look like years too, but only the years both vary and repeat."""
    distinct = _count_years(column)
    return distinct >= _FEWEST_YEARS, sum(bool(YEAR.fullmatch(c)) for c in column) - distinct


def _with_unit(label: str, beside: Sequence[str]) -> str:
    unit = next(filter(None, (unit_in(cell) for cell in beside if len(cell) < 40)), None)
    return f"{label} ({unit})" if unit and not unit_in(label) else label


def _from_transposed(sheet: Sheet, labels: int, years: Row) -> Sheet:
    others = [row for row in sheet.rows if row is not years]
    if labels == 0 and YEAR.fullmatch(years[0]):  # R leaves out the corner cell
        years = replace(years, cells=("", *years.cells))
    fluxes = [row for row in sheet.rows if meaning(row[labels])]
    # A column of figures belongs to the series even if its year is damaged, and is refused later.
    first = next(
        column
        for column in range(labels + 1, len(years.cells))
        if YEAR.fullmatch(years[column])
        or _vary([row[column] for row in fluxes], 3)
        or _are_faults([row[column] for row in (years, *fluxes)])
    )
    series = [row for row in others if any(row.cells[first:])]
    for row in series:
        if sheet.spaced and meaning(row[labels]) and len(row.cells) != len(years.cells):
            raise MonitorError(
                f"line {row.number} and the line of years differ in length; {SPACED}"
            )
    header = [_with_unit(row[labels], row.cells[:first] + row.cells[-1:]) for row in series]
    width = max(len(row.cells) for row in [years, *series])
    body = {
        f"column {column + 1}": [row[column] for row in [years, *series]]
        for column in range(first, width)
    }
    notes = [row for row in others if not any(row.cells[first:])]
    return _plain(sheet, [*notes, Row(0, years.cells[:first])], header, body)


def _from_long(sheet: Sheet, labels: int, years: int, width: int) -> Sheet:
    sample = [row for row in sheet.rows if meaning(row[labels]) and YEAR.fullmatch(row[years])]
    if not sample:
        return sheet
    start = next(
        row
        for row in sheet.rows
        if (YEAR.fullmatch(row[years]) and row[labels])
        or (meaning(row[labels]) and any(map(_is_figure, row.cells)))
    )
    above = [row for row in sheet.rows if row.number < start.number]
    heading = above[-1] if above else Row(0, ())
    value = _value_column(sample, heading, set(range(width)) - {labels, years})

    cells: dict[str, dict[str, Row]] = {}
    notes = above[:-1]
    for row in sheet.rows[len(above) :]:
        is_damaged = _are_faults([row[years], row[value]])
        if not (YEAR.fullmatch(row[years]) or _is_figure(row[value]) or is_damaged):
            notes.append(row)
            continue
        if not row[years]:
            raise MonitorError(
                f"row {row.number} holds a figure, but '' is no year; unmerge or fill it"
            )
        label = _with_unit(row[labels], [*row.cells, heading[value]])
        if (twin := cells.setdefault(row[years], {}).setdefault(label, row)) is not row:
            raise MonitorError(
                f"rows {twin.number} and {row.number} both give '{printable(label, 60)}' for "
                f"{printable(row[years], 20)}; keep one release, one source and one region"
            )
    header = list(dict.fromkeys(label for year in cells.values() for label in year))
    body = {}
    for year, rows in cells.items():
        # What else is said beside a year may mark it as a projection.
        said = {c for row in rows.values() for c in row.cells if c != row[labels]}
        figures = [rows[label][value] if label in rows else "" for label in header]
        remarks = sorted(cell for cell in said - {year} if cell and not _is_figure(cell))
        body[f"the rows from {next(iter(rows.values())).number}"] = [year, *figures, *remarks]
    return _plain(sheet, [*notes, heading], header, body)


def _is_figure(cell: str) -> bool:
    return loose_number(cell) is not None or is_fault(cell)


def _are_faults(cells: list[str]) -> bool:
    """Whether a year and its figures all hold something that is no number, such as an error."""
    return all(cells) and stand_for_figures(cells) and not any(map(loose_number, cells))


def _vary(cells: list[str], fewest: int) -> bool:
    """Whether these are measurements, and not text, a constant or an index."""
    figures = [cell for cell in cells if _is_figure(cell)]
    whole = {int(cell) for cell in figures if cell.isascii() and cell.isdigit() and len(cell) < 9}
    is_index = len(whole) == len(cells) and max(whole) - min(whole) < 20 * len(cells)
    return len(set(figures)) >= fewest and not is_index


def _value_column(sample: list[Row], heading: Row, others: set[int]) -> int:
    found = [c for c in sorted(others) if _vary([row[c] for row in sample], _FEWEST_YEARS)]
    called = [c for c in found if re.fullmatch(r"(obs.)?values?\b.*", heading[c], re.IGNORECASE)]
    if len(called or found) != 1:
        names = " and ".join(f"column {c + 1} ('{printable(heading[c], 40)}')" for c in found)
        raise MonitorError(
            f"this long table needs one column of figures, and has {names or 'none'}; "
            "call the right one 'value'"
        )
    return (called or found)[0]


def _plain(sheet: Sheet, notes: list[Row], header: list[str], body: dict[str, list[str]]) -> Sheet:
    rows = [Row(0, row.cells) for row in notes] + [Row(0, ("year", *header), origin="the labels")]
    for origin, cells in body.items():
        while cells and not cells[-1]:
            cells.pop()
        rows += [Row(0, tuple(cells), origin=origin)] if cells else []
    rows[-1] = replace(rows[-1], unterminated=sheet.rows[-1].unterminated)
    return replace(sheet, rows=[replace(row, number=n) for n, row in enumerate(rows, start=1)])
