"""Find the budget's sheet, header row and columns, by their labels."""

import re
from dataclasses import replace
from itertools import product

from ...errors import MonitorError
from ..fluxes import FLUXES
from .grid import Row, Sheet
from .labels import meaning
from .layouts import reshaped
from .numbers import UNCALCULATED
from .table import MAIN_FLUXES, Table
from .twins import without_twins
from .year_labels import MID_YEAR_NOTE, series_of_parts

_BLANK = {"", "na", "nan", "null"}
_ROUNDING = 0.051
_MAIN_SHEET = "global carbon budget"
NEEDED_FILE = (
    "the file needed is the global workbook, Global_Carbon_Budget_YYYY.xlsx, "
    "or its sheet 'Global Carbon Budget' as CSV"
)


def find_table(sheets: list[Sheet], notes: list[str]) -> Table:
    """The budget as a plain table, with one column for each quantity."""
    tables = [table for sheet in sheets if (table := _best_header(sheet))]
    plain = {table.sheet.name for table in tables if table.years and not table.missing}
    for sheet in (sheet for sheet in sheets if sheet.name not in plain):
        try:
            turned = reshaped(sheet)
        except MonitorError:
            if plain and _words(sheet.name) != _MAIN_SHEET:
                continue  # a side table is no reason to refuse the budget
            if sheet.spaced and any(table.years and not table.missing for table in tables):
                continue  # nor is a split at the spaces in its dates
            raise
        if turned and (table := _best_header(turned)) and table.years:
            tables = [table, *(t for t in tables if not sheet.name or t.sheet is not sheet)]
    hidden = [table.sheet.name for table in tables if table.sheet.hidden and not table.missing]
    # A budget with a fault is refused, and not passed over for a hidden or a historical one.
    tables = [t for t in tables if len(t.missing) < 3] or tables
    tables = [t for t in tables if not t.sheet.hidden] or tables
    tables = [t for t in tables if "historical" not in t.sheet.name.lower()] or tables
    complete = [table for table in tables if not table.missing]
    complete = [table for table in complete if table.years] or complete
    complete = [table for table in complete if not table.sheet.was_mid_year] or complete
    complete = [t for t in complete if not any(_is_drawn_from(t, other) for other in complete)]
    if not complete:
        raise MonitorError(_why_none(sheets, tables))
    table, *others = sorted(complete, key=lambda t: _words(t.sheet.name) != _MAIN_SHEET)
    for other in (other for other in others if other.sheet.name):
        if _words(table.sheet.name) != _MAIN_SHEET or len(other.below) > len(table.below):
            raise MonitorError(
                f"sheets '{table.sheet.name}' and '{other.sheet.name}' both hold a budget; "
                "delete one, or save the right one by itself"
            )
        notes.append(
            f"Read sheet '{table.sheet.name}', and not the budget in '{other.sheet.name}'."
        )
    if table.sheet.exceeds:
        raise MonitorError(_too_large(table.sheet))
    if table.sheet.was_mid_year:
        notes.append(MID_YEAR_NOTE)
    for name in hidden:
        outcome = "was read" if name == table.sheet.name else "was not read"
        notes.append(f"Sheet '{name}' is hidden, and its budget {outcome}.")
    return without_twins(_without_blank_columns(table, notes), notes)


def _is_drawn_from(side: Table, main: Table) -> bool:
    """Whether a side table only repeats a plain one, in another layout or for fewer years."""
    is_lesser = bool(side.header.origin) or len(side.years) < len(main.years)
    if main.header.origin or not is_lesser or not main.sheet.name:
        return False
    known = {year: main.numbers[row] for row, (year, _) in main.years.items()}
    for (row, (year, _)), flux in product(side.years.items(), MAIN_FLUXES):
        ours, theirs = (
            side.numbers[row][side.columns[flux]],
            known.get(year, {}).get(main.columns[flux]),
        )
        if ours is not None and (theirs is None or abs(ours - theirs) > _ROUNDING):
            return False
    return _words(side.sheet.name) != _MAIN_SHEET


def _without_blank_columns(table: Table, notes: list[str]) -> Table:
    """Leave out a column with no figure in any year, if the budget can do without it."""
    for name, found in table.matches.items():
        blank = _BLANK | ({UNCALCULATED.lower()} if name == "imbalance" else set())
        for column in found:
            rest = table.matches | {name: [c for c in table.matches[name] if c != column]}
            smaller = replace(table, matches={n: columns for n, columns in rest.items() if columns})
            cells = {row[column].lower() for row in table.years}
            if cells and cells <= blank and not smaller.missing:
                what = "formulas that were never calculated" if cells - _BLANK else "no figures"
                notes.append(f"Left out {table.column_name(column)}: it holds {what}.")
                table = smaller
    return table


def _words(text: str) -> str:
    return " ".join(re.findall("[a-z0-9]+", text.lower()))


def _best_header(sheet: Sheet) -> Table | None:
    best = None
    for row, following in zip(sheet.rows, [*sheet.rows[1:], None], strict=False):
        if following and not (sheet.name or row.origin) and _lacks_first_label(row, following):
            row = replace(row, cells=("", *row.cells))
        matches: dict[str, list[int]] = {}
        for column, label in enumerate(row.cells):
            if name := meaning(label):
                matches.setdefault(name, []).append(column)
        if len(matches) < 3:
            continue
        # "Year" outranks "date" or "t"; with no such label, years may be an exported index.
        if years := [c for c in matches.get("year", []) if "year" in row[c].lower()]:
            matches["year"] = years
        elif "year" not in matches and (not row[0] or (following and _is_year(following[0]))):
            matches["year"] = [0]
        table = Table(sheet, row, matches)
        if not table.missing and not _is_prose(table):
            return table
        if best is None or len(table.missing) < len(best.missing):
            best = table
    return best


def _is_year(cell: str) -> bool:
    return re.fullmatch(r"(1[6-9]|20)\d\d", cell) is not None


def _lacks_first_label(header: Row, following: Row) -> bool:
    """R writes row names with no label above them, which leaves the header one cell short."""
    if len(following.cells) != len(header.cells) + 1 or not following.cells[-1]:
        return False
    if meaning(header[0]) == "year":
        return _is_year(following[1])
    return _is_year(following[0]) and "year" not in map(meaning, header.cells)


def _is_prose(table: Table) -> bool:
    """Whether this is a note that lists the columns, above the header itself."""
    return table.header[0].startswith("#") and any(
        len({meaning(cell) for cell in row.cells} - {None}) > len(MAIN_FLUXES)
        for row in table.below[:50]
    )


def _too_large(sheet: Sheet) -> str:
    return f"the table is too large (the limit is {sheet.exceeds}); {NEEDED_FILE}"


def _why_none(sheets: list[Sheet], tables: list[Table]) -> str:
    text = " ".join(
        " ".join([sheet.name, *(cell for row in sheet.rows[:30] for cell in row.cells)])
        for sheet in sheets
    ).lower()
    if tables:
        table = min(tables, key=lambda table: len(table.missing))
        if table.sheet.exceeds:
            return _too_large(table.sheet)
        return (
            f"{table.place(table.header)}: the header has no column for "
            f"{' or '.join(table.missing)}; labels that work are year, {', '.join(FLUXES)}"
        )
    if "territorial" in text or "afghanistan" in text:
        return f"this holds national emissions; {NEEDED_FILE}"
    if cause := next(filter(None, map(series_of_parts, sheets)), None):
        return f"{cause}; {NEEDED_FILE}"
    if large := next(
        (sheet for sheet in sheets if sheet.exceeds and not meaning(sheet.name)), None
    ):
        return _too_large(large)
    return f"no header names the year and the budget's fluxes; {NEEDED_FILE}"
