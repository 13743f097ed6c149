"""A plain table with its header found. Its units are settled and its cells parsed here, once."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from openpyxl.utils import get_column_letter

from ..fluxes import FLUX_NAMES, UNITS
from .grid import Row, Sheet, printable
from .labels import FOSSIL_KINDS, YEAR, declared_unit, unit_in
from .numbers import DoubtfulZero, StoredZero, Typed, decimal_mark, parse_number
from .year_labels import in_plain_digits

MAIN_FLUXES = ("land_use", "atmosphere", "ocean", "land")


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
        where = row.origin or f"{'row' if name else 'line'} {row.number}"
        return f"sheet '{name}', {where}" if name else where

    def column_name(self, column: int) -> str:
        label = f"'{printable(self.header[column], 60)}'"
        return label if self.header.origin else f"column {get_column_letter(column + 1)} ({label})"

    @cached_property
    def years(self) -> dict[Row, tuple[int, str]]:
        """The rows that hold a year, with that year and whatever mark stands beside it."""
        years: dict[Row, tuple[int, str]] = {}
        for row in self.below if "year" in self.matches else ():
            if found := YEAR.fullmatch(in_plain_digits(row[self.year_column])):
                mark = found["before"] or found["after"] or ""
                years[row] = int(found["year"].replace(",", "")), mark
        return years

    @cached_property
    def units(self) -> dict[int, str | None]:
        """Each column's unit: from its label, a row of units, the notes, or the other columns."""
        first = min((row.number for row in self.years), default=0)
        beside = [row for row in self.below if row.number < first] + self.above[-1:]
        own = {}
        for column in (c for name, found in self.matches.items() if name != "year" for c in found):
            texts = [self.header[column], *(row[column] for row in beside if len(row[column]) < 30)]
            own[column] = next(filter(None, map(unit_in, texts)), None)
        remarks = [*reversed(self.above), *(row for row in self.below if row not in self.years)]
        sentences = [self.header[self.year_column]] + [
            sentence for row in remarks for sentence in re.split(r"[.;] ", " ".join(row.cells))
        ]
        for column, label in enumerate(self.header.cells):
            if label.lower() in ("unit", "units"):
                said = {row[column] for row in self.years}
                sentences = [*said, *sentences] if len(said) == 1 else sentences
        labelled = [unit for unit in own.values() if unit]
        # In a table with twins, a unit in one label may be just what sets that column apart.
        alike = len(labelled) > 1 and len(set(labelled)) == 1 and len(own) == len(self.columns)
        shared = next(filter(None, map(declared_unit, sentences)), labelled[0] if alike else None)
        return {column: unit or shared for column, unit in own.items()}

    def per_gtc(self, column: int) -> float:
        return UNITS[self.units[column] or "GtC"]

    @cached_property
    def numbers(self) -> dict[Row, dict[int, Decimal | None]]:
        """The figure in each year and named column, in the file's unit, or None."""
        grouped = any(self.per_gtc(column) >= UNITS["MtC"] for column in self.units)
        cells = [row[column] for row in self.years for column in self.units]
        mark = decimal_mark([cell for cell in cells if not isinstance(cell, Typed)], grouped)
        checked = self.matches.get("imbalance", [])

        def number(row: Row, column: int) -> Decimal | None:
            is_zero = isinstance(row[column], DoubtfulZero if column in checked else StoredZero)
            return Decimal(0) if is_zero else parse_number(row[column], mark, grouped)

        return {row: {column: number(row, column) for column in self.units} for row in self.years}
