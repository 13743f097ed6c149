"""Find the budget's sheet, header row and columns, by their labels."""

import re
from dataclasses import dataclass, replace

from openpyxl.utils import get_column_letter

from ...errors import MonitorError
from ..release import FLUX_NAMES, FLUXES
from .grid import MOST_ROWS, Row, Sheet, printable
from .labels import FOSSIL_KINDS, GROSS, PLAIN, meaning

MAIN_FLUXES = ("land_use", "atmosphere", "ocean", "land")
_MAIN_SHEET = "global carbon budget"
NEEDED_FILE = (
    "the file needed is the global workbook, Global_Carbon_Budget_YYYY.xlsx, "
    "or its sheet 'Global Carbon Budget' as CSV"
)


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row
    # Each quantity that the header names, with all the columns that name it.
    matches: dict[str, list[int]]

    @property
    def columns(self) -> dict[str, int]:
        """The column of each quantity but the year."""
        return {name: found[0] for name, found in self.matches.items() if name != "year"}

    @property
    def year_column(self) -> int:
        return self.matches["year"][0]

    @property
    def above(self) -> list[Row]:
        return [row for row in self.sheet.rows if row.number < self.header.number]

    @property
    def below(self) -> list[Row]:
        return [row for row in self.sheet.rows if row.number > self.header.number]

    @property
    def missing(self) -> list[str]:
        absent = [FLUX_NAMES[flux] for flux in MAIN_FLUXES if flux not in self.matches]
        if self.matches.keys().isdisjoint(FOSSIL_KINDS):
            absent.insert(0, FLUX_NAMES["fossil"])
        return absent if "year" in self.matches else ["the year", *absent]

    def place(self, row: Row) -> str:
        name = self.sheet.name
        return f"sheet '{name}', row {row.number}" if name else f"line {row.number}"

    def column_name(self, column: int) -> str:
        return f"column {get_column_letter(column + 1)} ('{printable(self.header[column], 60)}')"


def find_table(sheets: list[Sheet], notes: list[str]) -> Table:
    tables = [table for sheet in sheets if (table := _best_header(sheet))]
    complete = [table for table in tables if not table.missing]
    if not complete:
        raise MonitorError(_why_none(sheets, tables))
    # The long historical budget has the same header, but is made by other methods.
    complete = [t for t in complete if "historical" not in t.sheet.name.lower()] or complete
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
    if table.sheet.cut_short:
        raise MonitorError(f"the table has more than {MOST_ROWS} rows; {NEEDED_FILE}")
    _refuse_twins(table)
    return table


def _words(text: str) -> str:
    return " ".join(re.findall("[a-z0-9]+", text.lower()))


def _best_header(sheet: Sheet) -> Table | None:
    best = None
    for row, following in zip(sheet.rows, [*sheet.rows[1:], None], strict=False):
        if following and not sheet.name and _lacks_first_label(row, following):
            row = replace(row, cells=("", *row.cells))
        matches: dict[str, list[int]] = {}
        for column, label in enumerate(row.cells):
            if label[-1:].isdigit() and label[:1] in "-0123456789":
                continue  # a figure, as nearly every cell is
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
    return re.fullmatch(r"(19|20)\d\d", cell) is not None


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


def _refuse_twins(table: Table) -> None:
    groups = [*table.matches.values()]
    if PLAIN in table.matches and GROSS in table.matches:
        groups.append(table.matches[PLAIN] + table.matches[GROSS])
    for first, second, *_ in (sorted(group) for group in groups if len(group) > 1):
        raise MonitorError(
            f"{table.place(table.header)}: {table.column_name(first)} and "
            f"{table.column_name(second)} could be the same quantity; delete one"
        )


def _why_none(sheets: list[Sheet], tables: list[Table]) -> str:
    text = " ".join(
        " ".join([sheet.name, *(cell for row in sheet.rows[:30] for cell in row.cells)])
        for sheet in sheets
    ).lower()
    if tables:
        table = min(tables, key=lambda table: len(table.missing))
        return (
            f"{table.place(table.header)}: the header has no column for "
            f"{' or '.join(table.missing)}; labels that work are year, {', '.join(FLUXES)}"
        )
    if "territorial" in text or "afghanistan" in text:
        return f"this holds national emissions; {NEEDED_FILE}"
    return f"no header names the year and the budget's fluxes; {NEEDED_FILE}"
