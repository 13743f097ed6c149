"""Decide which rows are the series, which is a projection, and so which release this is."""

import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from ..design import FIRST_YEAR
from ..errors import MonitorError
from ..release import SIGNS
from .grid import Row, Sheet, printable
from .header import MAIN_FLUXES, NEEDED_FILE, Table
from .labels import GROSS, NET, PLAIN
from .numbers import decimal_mark, half_units, loose_number, most_decimals, parse_number

FIRST_WITH_IMBALANCE = 2017
NO_IMBALANCE = (
    "its land sink is the residual of the other fluxes, so there is no imbalance to monitor; "
    f"use release {FIRST_WITH_IMBALANCE} or later"
)

_YEAR = re.compile(
    r"'?(?P<before>\*?)(?P<year>[12],?\d{3})(?:[.,]0+|-(?:01-01|12-31)(?: 00:00:00)?)? ?"
    r"(?P<after>[*†‡]+|[(\[].{1,30}[)\]]|[pef]|(?:proj|est|forecast|prelim)[a-z]*\.?)?",
    re.IGNORECASE | re.ASCII,
)
_SUMMARY = re.compile(
    r"total|sum|mean|average|median|std|deviation|uncertaint|\bm(in|ax)|\d{4} ?[-–] ?\d{4}|\d{4}s",
    re.IGNORECASE,
)
_TITLE = re.compile(r"(?:global[ _]carbon[ _]budget|gcb)[ _(]*(20\d\d)(?![\d-])", re.IGNORECASE)


@dataclass(frozen=True)
class YearRow:
    year: int
    row: Row
    starred: bool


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
    # A span of years or a date in the name is no release year.
    name = re.sub(r"19\d\d[-_– ]*(to[-_ ]*)?20\d\d|20\d\d-\d\d-\d\d", "", file_stem)
    years = _TITLE.findall(name) or re.findall(r"(?<![\da-f])20\d\d(?!\d)", name)
    if len(set(years)) == 1:
        found.append(StatedRelease(int(years[0]), "the file's name"))
    if len({stated.year for stated in found}) > 1:
        raise MonitorError(
            f"the file's title says release {found[0].year} and its name says {found[1].year}; "
            "pass --release"
        )
    return found[0] if found else None


def split_rows(table: Table, notes: list[str]) -> list[YearRow]:
    """The rows that hold a year, oldest first, with no gap and no repeat."""
    rows = []
    for row in table.below:
        label = row[table.year_column]
        figures = sum(loose_number(row[column]) is not None for column in table.columns.values())
        if found := _YEAR.fullmatch(label):
            starred = bool(found["before"] or found["after"])
            rows.append(YearRow(int(found["year"].replace(",", "")), row, starred))
        elif figures and (row[0].startswith("#") or _SUMMARY.search(label)):
            notes.append(f"Ignored {table.place(row)} ('{printable(label, 40)}'): it is no year.")
        elif figures >= 2:
            raise MonitorError(
                f"{table.place(row)} holds figures, but '{printable(label, 40)}' is no year"
            )
    if not rows:
        raise MonitorError(f"no years follow the header at {table.place(table.header)}")
    rows.sort(key=lambda entry: entry.year)
    if rows[0].year <= 1850:
        raise MonitorError(
            f"this is the historical budget, from {rows[0].year}, which is made by other methods; "
            + NEEDED_FILE
        )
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
    return rows


def without_projection(
    table: Table, rows: list[YearRow], stated: StatedRelease | None, notes: list[str]
) -> list[YearRow]:
    """The years up to the one before the release's own."""
    last = rows[-1]
    stops_short = last.row.unterminated and len(last.row.cells) <= max(table.columns.values())
    if stops_short and (stated is None or stated.year != last.year):
        raise MonitorError(
            f"{table.place(last.row)} stops short, in year {last.year}: the file looks "
            f"truncated. If that row is a projection, pass --release {last.year}"
        )
    while len(rows) > 1 and not any(rows[-1].row[column] for column in table.columns.values()):
        if stated and rows[-1].year < stated.year:
            break
        notes.append(f"Dropped the row for {rows[-1].year}: it is empty.")
        rows = rows[:-1]
    last = rows[-1]
    if reason := _projection_reason(table, rows, stated, notes):
        notes.append(f"Dropped the row for {last.year} as a projection: {reason}.")
        rows = rows[:-1]
    year = rows[-1].year + 1 if rows else FIRST_YEAR
    if stated and stated.year != year:
        raise MonitorError(
            f"{stated.source} says release {stated.year}, which ends in {stated.year - 1}, but the "
            f"figures end in {year - 1}; check that the file is whole, or pass the right --release"
        )
    if year < FIRST_WITH_IMBALANCE:
        raise MonitorError(
            f"the figures end in {year - 1}: the file is truncated, or so old that {NO_IMBALANCE}"
        )
    if stated is None:
        notes.append(f"Taken as release {year}, since the figures end in {year - 1}.")
    return rows


def _projection_reason(
    table: Table, rows: list[YearRow], stated: StatedRelease | None, notes: list[str]
) -> str | None:
    """Why the last row is a projection, or None if it is an ordinary year."""
    last = rows[-1]
    place = table.place(last.row)
    cells = {name: loose_number(last.row[column]) for name, column in table.columns.items()}
    meant_as_observed = stated is not None and stated.year > last.year
    if last.starred or re.search("project|forecast", " ".join(last.row.cells), re.IGNORECASE):
        if meant_as_observed:
            raise MonitorError(
                f"{place}: {last.year} is marked like a projection, so this should be release "
                f"{last.year}; pass --release {last.year}, or remove the mark if it is observed"
            )
        return "it is marked as one"
    if None in cells.values():
        # A published imbalance shows that the year was once complete: its gap is an error.
        observed = meant_as_observed or (stated is None and cells.get("imbalance"))
        return None if observed or _only_imbalance_is_absent(cells, stated) else "it is incomplete"
    return _closes_by_construction(table, rows, stated, notes)


def _only_imbalance_is_absent(
    cells: dict[str, Decimal | None], stated: StatedRelease | None
) -> bool:
    """With every flux present and no release stated, the gap is as likely to be a slip."""
    return stated is None and [name for name in cells if cells[name] is None] == ["imbalance"]


def _closes_by_construction(
    table: Table, rows: list[YearRow], stated: StatedRelease | None, notes: list[str]
) -> str | None:
    last = rows[-1]
    imbalances, roundings, places = _imbalances(table, rows)
    zero = [abs(value) <= rounding for value, rounding in zip(imbalances, roundings, strict=True)]
    if not zero or not zero[-1]:
        return None
    if sum(zero) > 0.9 * len(zero):
        raise MonitorError(NO_IMBALANCE)
    reason = "its imbalance is 0 by construction"
    if stated and stated.year == last.year:
        return reason
    place = table.place(last.row)
    # At two decimals about one observed year in 200 rounds to zero; at four, none ever will.
    if stated and places <= 3:
        notes.append(
            f"The imbalance of {last.year} rounds to 0. It is kept as an observed year because "
            f"{stated.source} says release {stated.year}; check that it is no projection."
        )
        return None
    if stated:
        raise MonitorError(
            f"{place}: {last.year} is a projection ({reason}), so this is release {last.year}, "
            f"but {stated.source} says {stated.year}"
        )
    if places <= 2:
        raise MonitorError(
            f"{place}: the imbalance of {last.year} rounds to 0, as a projection's does; pass "
            f"--release {last.year} if it is one, or --release {last.year + 1} if it is observed"
        )
    return reason


def _imbalances(table: Table, rows: list[YearRow]) -> tuple[list[float], list[float], int]:
    """Each row's imbalance, how far from 0 rounding could put it, and the file's decimals."""
    columns = table.columns
    if "imbalance" in columns:
        signs = {"imbalance": 1}
    else:
        fossil = next(name for name in (NET, GROSS, PLAIN) if name in columns)
        signs = {fossil: 1} | {flux: SIGNS[flux] for flux in MAIN_FLUXES}
        if fossil != NET and "carbonation" in columns:
            signs["carbonation"] = -1
    cells = [[entry.row[columns[name]] for name in signs] for entry in rows]
    flat = [cell for row in cells for cell in row]
    grouped = any(abs(float(loose_number(cell.replace(",", ".")) or 0)) > 100 for cell in flat)
    mark = decimal_mark(flat, grouped)
    numbers = [[parse_number(cell, mark, grouped) for cell in row] for row in cells]
    whole = [[number for number in row if number is not None] for row in numbers]
    if any(len(row) < len(signs) for row in whole):
        return [], [], 0  # reading the figures names the bad cell
    totals = [float(sum(s * n for s, n in zip(signs.values(), row, strict=True))) for row in whole]
    places = most_decimals(number for row in whole for number in row)
    if "imbalance" in columns:
        return totals, [1e-9] * len(rows), places
    by_column = [half_units(list(column)) for column in zip(*whole, strict=True)]
    roundings = [1e-9 + min(sum(row), 0.03) for row in zip(*by_column, strict=True)]
    # A projection is often typed with fewer decimals than the years before it.
    typed = len(signs) * 0.5 * 10.0 ** -max(most_decimals(whole[-1]), 2)
    return totals, [*roundings[:-1], max(roundings[-1], typed)], places
