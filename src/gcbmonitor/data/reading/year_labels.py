"""Labels that are not whole years: the middle of a year stands for it, and no other part does."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import zip_longest

from .grid import Sheet, printable
from .labels import YEAR
from .numbers import loose_number

MID_YEAR_NOTE = "The years are labelled by their middle; each is taken as that calendar year."
_MIDDLE = re.compile(r"(?<=\d{3})(?:[.,]50*|-07-0[12](?: (?:00|12):00:00)?)(?!\d)")
_PART = re.compile(r"X?(?:1[6-9]|20)\d\d(?:[.,]0*[1-9]\d*|-\d\d(?:-\d\d(?: [\d:]+)?)?)")
_FEWEST_LABELS, _NEARLY_ALL = 20, 0.8


def with_whole_years(sheet: Sheet) -> Sheet:
    """The sheet with 1959 for 1959.5, in each row or column that is a series of such labels."""
    down = {n for n, cells in enumerate(_columns(sheet)) if _is_series(cells, _year_around)}
    across = {row.number for row in sheet.rows if _is_series(row.cells, _year_around)}
    if not (down or across):
        return sheet
    rows = []
    for row in sheet.rows:
        cells = [
            (_year_around(cell) or cell) if column in down or row.number in across else cell
            for column, cell in enumerate(row.cells)
        ]
        rows.append(replace(row, cells=tuple(cells)))
    return replace(sheet, rows=rows, was_mid_year=True)


def part_of_a_year(label: str) -> str | None:
    """Why this label cannot be read, if it is a month or another fraction."""
    if not _PART.fullmatch(in_plain_digits(label)):
        return None
    return (
        f"'{printable(label, 40)}' is only part of a year; the budget needs annual figures, for "
        "calendar years that are all labelled like 1959, or all like 1959.5"
    )


def series_of_parts(sheet: Sheet) -> str | None:
    """The same for a sheet, if a row or a column is a series of such labels."""
    for cells in [*(row.cells for row in sheet.rows), *_columns(sheet)]:
        if _is_series(cells, part_of_a_year):
            return next(filter(None, map(part_of_a_year, cells)))
    return None


def in_plain_digits(label: str) -> str:
    """NumPy writes 1959 as 1.959e+03."""
    number = loose_number(label) if "e+" in label.lower() else None
    return f"{number:f}" if number else label


def _year_around(label: str) -> str | None:
    year, middles = _MIDDLE.subn("", in_plain_digits(label), count=1)
    return year if middles and YEAR.fullmatch(year) else None


def _columns(sheet: Sheet) -> list[tuple[str, ...]]:
    return list(zip_longest(*(row.cells for row in sheet.rows), fillvalue=""))


def _is_series(cells: Sequence[str], is_label: Callable[[str], str | None]) -> bool:
    """Whether these cells count off the years, and nearly all are such labels.

    Megatonnes may look like labels too, but are scattered. Of half-years only every other does.
    """
    distinct = set(cells)
    labels = set(filter(is_label, distinct))
    if len(labels) < _FEWEST_LABELS:
        return False
    years = {int(re.findall(r"\d{4}", in_plain_digits(c).replace(",", ""))[0]) for c in labels}
    in_a_row = sum(year - 1 in years for year in years)
    others = [c for c in distinct - labels if YEAR.fullmatch(c) or loose_number(c) is not None]
    return min(in_a_row / len(years), len(labels) / (len(labels) + len(others))) > _NEARLY_ALL
