"""Find the rows of the series, and the release year that the file states."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ...design import FIRST_YEAR
from ...errors import MonitorError
from .grid import Row, Sheet, printable
from .labels import stand_for_figures
from .numbers import UNCALCULATED, is_fault, loose_number
from .table import Table
from .year_labels import part_of_a_year

_SUMMARY = re.compile(
    r"total|sum|mean|average|median|std|deviation|uncertaint|\bm(in|ax)|\d{4} ?[-–] ?\d{4}|\d{4}s",
    re.IGNORECASE,
)
_TITLE = re.compile(r"(?:global[ _]carbon[ _]budget|gcb)[ _(]*(20\d\d)(?![\d–-])", re.IGNORECASE)
# A span of years or a date in a file's name is no release year.
_SPAN_OR_DATE = re.compile(
    r"(?<!\d)1\d{3}[\W_]*(to|through|thru|until)?[\W_]*20\d\d|20\d\d-\d\d-\d\d", re.IGNORECASE
)


@dataclass(frozen=True)
class YearRow:
    year: int
    row: Row
    # Whatever stands beside the year in its cell, such as a star.
    mark: str


@dataclass(frozen=True)
class StatedRelease:
    year: int
    source: str


def stated_release(
    given: int | None, file_stem: str, sheets: list[Sheet], table: Table
) -> StatedRelease | None:
    """The release year that the caller gives, or else that the file's title and name do."""
    if given is not None:
        return StatedRelease(given, "--release")
    found = []
    summaries = [row for s in sheets if s.name.lower() == "summary" for row in s.rows[:1]]
    if title := _TITLE.search(" ".join(" ".join(row.cells) for row in summaries + table.above)):
        found.append(StatedRelease(int(title[1]), "the file's title"))
    name = _SPAN_OR_DATE.sub("", file_stem)
    years = _TITLE.findall(name) or re.findall(r"(?<![\da-f])20\d\d(?!\d)", name)
    if len(set(years)) == 1:
        found.append(StatedRelease(int(years[0]), "the file's name"))
    if len({stated.year for stated in found}) > 1:
        raise MonitorError(
            f"the file's title says release {found[0].year} and its name says {found[1].year}; "
            "pass --release"
        )
    return found[0] if found else None


def why_no_number(cell: str) -> str:
    if cell == UNCALCULATED:
        return "its formula has no stored value; open and save the file in a spreadsheet program"
    if loose_number(cell) is not None:
        return f"'{cell}' does not use the decimal mark of the other figures"
    return f"'{printable(cell, 40)}' is not a number" if cell else "the cell is empty"


def split_rows(table: Table, stated: StatedRelease | None, notes: list[str]) -> list[YearRow]:
    """The rows that hold a year, oldest first, with no gap and no repeat."""
    rows = [YearRow(year, row, mark) for row, (year, mark) in table.years.items()]
    not_understood = []
    for row in (row for row in table.below if row not in table.years):
        label, cells = row[table.year_column], [row[column] for column in table.columns.values()]
        figures = sum(loose_number(cell) is not None or is_fault(cell) for cell in cells)
        if is_fault(label) and figures:
            raise MonitorError(f"{table.place(row)}, the year: {why_no_number(label)}")
        if figures and (row[0].startswith("#") or _SUMMARY.search(label)):
            notes.append(f"Ignored {table.place(row)} ('{printable(label, 40)}'): it is no year.")
        elif figures >= (2 if len(label) < 8 else 4):  # a citation has a few figures too
            if cause := part_of_a_year(label):
                raise MonitorError(f"{table.place(row)}: {cause}; if this is a mean, delete it")
            fault = f"'{printable(label, 40)}' is no year" if label else "no year"
            raise MonitorError(
                f"{table.place(row)} holds figures, but {fault}; if they are sums or notes, delete "
                "them, and otherwise give them their year"
            )
        elif _could_be_figures(row, cells) and not _SUMMARY.search(label):
            not_understood.append(row)
    if not rows:
        header = table.place(table.header)
        raise MonitorError(f"no years follow the header at {header}; it needs a row for each year")
    rows.sort(key=lambda entry: entry.year)
    if rows[0].year < FIRST_YEAR <= rows[-1].year:
        notes.append(f"Dropped the years before {FIRST_YEAR}, where the baseline starts.")
        rows = [entry for entry in rows if entry.year >= FIRST_YEAR]
    if rows[0].year != FIRST_YEAR:
        raise MonitorError(
            f"{table.place(rows[0].row)}: the series starts in {rows[0].year}, "
            f"so year {FIRST_YEAR} is missing"
        )
    for earlier, later in pairwise(rows):
        places = f"{table.place(earlier.row)} and {table.place(later.row)}"
        if later.year == earlier.year:
            raise MonitorError(f"year {later.year} appears twice, at {places}")
        if later.year > earlier.year + 1:
            raise MonitorError(f"year {earlier.year + 1} is missing, between {places}")
    for row in not_understood:
        _refuse_if_it_could_be_a_year(table, row, rows, stated)
        notes.append(
            f"Ignored {table.place(row)}: it has no year, and no figures that can be read."
        )
    return rows


def _could_be_figures(row: Row, cells: list[str]) -> bool:
    """In the fluxes' `cells`, run together by another delimiter, or cut inside its year."""
    if all(re.fullmatch(r"|[-=_:~]{3,}", cell) for cell in row.cells):  # a line across the table
        return False
    pieces = re.findall(r"[^\s,;|]+", " ".join(row.cells))
    numbers = sum(loose_number(piece) is not None for piece in pieces)
    is_run_together = numbers >= len(cells) and 2 * numbers > len(pieces)
    is_cut = row.unterminated and len(pieces) == numbers == 1
    return stand_for_figures(cells) or (is_run_together and row[0][:1] != "#") or is_cut


def _refuse_if_it_could_be_a_year(
    table: Table, row: Row, rows: list[YearRow], stated: StatedRelease | None
) -> None:
    """Without its newest year, a file would pass for the release before."""
    oldest, newest = rows[0].row.number, rows[-1].row.number
    is_past_the_newest = (row.number - newest) * (newest - oldest) > 0
    if is_past_the_newest and not (stated and stated.year <= rows[-1].year + 1):
        year, start = rows[-1].year + 1, printable(" ".join(row.cells), 30)
        raise MonitorError(
            f"{table.place(row)} ('{start}') stands where {year} would, but has no year and no "
            f"figures that can be read; mend it or, if it is no part of the budget, pass "
            f"--release {year}"
        )
