"""Turn a file's bytes into sheets of text cells. The kind of file is told by its content."""

import csv
import io
import math
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...errors import MonitorError
from . import text, workbooks
from .labels import meaning
from .numbers import (
    PERHAPS_BLANK,
    PERHAPS_ZERO,
    STORED_ZERO,
    STORED_ZERO_OR_BLANK,
    UNCALCULATED,
    DoubtfulZero,
    StoredZero,
    Typed,
    Unended,
)

MEGABYTE = 1_000_000
LARGEST_FILE = 20 * MEGABYTE
LARGEST_UNPACKED = 100 * MEGABYTE
# Far beyond any budget table. Rows that hold nothing are not counted.
MOST_ROWS, MOST_COLUMNS = 5000, 512
_MOST_CELLS_IN_A_SHEET, _MOST_CELLS = 150_000, 1_000_000
_MOST_STRAYS = 4  # cells past the last column; more would be a row or a column of their own
_TOO_LONG = f"{MOST_ROWS:,} rows and {_MOST_CELLS_IN_A_SHEET:,} cells"

SPACED = "between spaces, no cell may be empty and a label of several words needs quotation marks"

_NO_VALUE = {PERHAPS_BLANK: UNCALCULATED, PERHAPS_ZERO: DoubtfulZero(UNCALCULATED)}
_NO_VALUE |= dict.fromkeys([STORED_ZERO, STORED_ZERO_OR_BLANK], StoredZero(UNCALCULATED))
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[str, ...]
    # The last line of a text file, where no line break follows it.
    unterminated: bool = False
    # Where it came from, in a table that was reshaped.
    origin: str = ""

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that hold something. A text file gives one nameless sheet for each delimiter."""

    name: str
    rows: list[Row]
    # The limit that it exceeds, if it was not read whole.
    exceeds: str = ""
    hidden: bool = False
    # Split at spaces, so that an empty cell leaves no trace.
    spaced: bool = False
    # Its years stood as 1959.5, and are now whole.
    was_mid_year: bool = False


def printable(words: str, longest: int = 200) -> str:
    """Text from a file or its name, as one short line with no control characters."""
    line = "".join(char if char.isprintable() else " " for char in words)
    return line if len(line) <= longest else line[: longest - 3] + "..."


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise MonitorError(f"cannot be opened ({error.strerror})") from None
    if len(content) > LARGEST_FILE:
        raise MonitorError(f"the file is larger than the limit of {LARGEST_FILE // MEGABYTE} MB")
    if not content.strip():
        raise MonitorError("the file is empty")
    return content


def sheets_of(content: bytes) -> list[Sheet]:
    if not content.startswith((_ZIP, _OLE)):
        return _text_sheets(text.decoded(content))
    try:
        sheets, cells = [], 0
        for name, hidden, rows in _workbook(content):
            try:
                sheet = _sheet(printable(name) or "?", rows)
            except Exception:
                if meaning(name) is None:  # only a single flux's sheet can be done without
                    raise
                sheet = Sheet(printable(name), [], _TOO_LONG)
            sheets.append(replace(sheet, hidden=hidden))
            if (cells := cells + sum(len(row.cells) for row in sheets[-1].rows)) > _MOST_CELLS:
                raise MonitorError(f"the workbook has more than the limit of {_MOST_CELLS:,} cells")
        return sheets
    except MonitorError:
        raise
    except Exception:  # a damaged file fails in many ways
        raise MonitorError(
            "this is no readable workbook: it is truncated, damaged, password-protected or "
            "another kind of file; download it again"
        ) from None


def _workbook(content: bytes) -> Iterator[workbooks.RawSheet]:
    if content.startswith(_OLE):
        return workbooks.xls_sheets(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
        raise MonitorError(
            f"the file unpacks to more than the limit of {LARGEST_UNPACKED // MEGABYTE} MB"
        )
    if "xl/workbook.xml" in archive.namelist():
        return workbooks.xlsx_sheets(archive)
    if "content.xml" in archive.namelist():
        return workbooks.ods_sheets(archive, MOST_COLUMNS, MOST_ROWS)
    raise MonitorError(
        "this is a zip archive or a document, not an xlsx or ods workbook; "
        "unpack it, or export the table as xlsx or CSV"
    )


def _text_sheets(content: str) -> list[Sheet]:
    most = 2 * MOST_ROWS  # since a cell may take several lines
    lines = text.filled_lines(content, most)
    unended = content.count("\n") + 1
    sheets = []
    for delimiter in text.delimiters_for(lines):
        with suppress(csv.Error):
            sheet = _sheet("", text.split(lines, delimiter))
            if sheet.rows and (last := sheet.rows[-1]).number == unended:
                *cells, final = last.cells
                cells.append(Unended(final) if content.endswith(final) else final)
                sheet.rows[-1] = Row(unended, tuple(cells), unterminated=True)
            exceeds = _TOO_LONG if len(lines) == most else sheet.exceeds
            sheets.append(replace(sheet, spaced=delimiter == " ", exceeds=exceeds))
    return sheets


def _sheet(name: str, numbered: Iterable[tuple[int, Sequence[Any]]]) -> Sheet:
    rows: list[Row] = []
    size = strays = 0
    for number, values in numbered:
        strays += sum(map(bool, map(_text, filter(None, values[MOST_COLUMNS:]))))
        cells = tuple(map(_text, values[:MOST_COLUMNS]))
        if any(cell not in ("", PERHAPS_BLANK, STORED_ZERO_OR_BLANK) for cell in cells):
            if name:  # a text file's trailing delimiters show that its line is whole
                cells = cells[: max(column for column, cell in enumerate(cells) if cell) + 1]
            cells = tuple(_NO_VALUE.get(cell, cell) for cell in cells)
            size += len(cells)
            if len(rows) == MOST_ROWS or size > _MOST_CELLS_IN_A_SHEET:
                return Sheet(name, rows, _TOO_LONG)
            rows.append(Row(number, cells))
    return Sheet(name, rows, f"{MOST_COLUMNS} columns" if strays > _MOST_STRAYS else "")


def _text(value: Any) -> str:
    if value is None:
        return ""
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return Typed(str(value).removesuffix(".0"))
    cell = str(value)
    if not cell.isascii():
        cell = "".join(char for char in cell if unicodedata.category(char) != "Cf")
    return " ".join(cell.split())
