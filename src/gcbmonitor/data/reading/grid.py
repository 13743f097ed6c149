"""Turn a file's bytes into sheets of text cells. The kind of file is told by its content."""

import codecs
import csv
import io
import math
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from ...errors import MonitorError
from . import workbooks
from .labels import meaning
from .numbers import (
    _ZERO,
    _ZERO_OR_BLANK,
    PERHAPS_BLANK,
    PERHAPS_ZERO,
    UNCALCULATED,
    DoubtfulZero,
    Typed,
    _StoredZero,
)

MEGABYTE = 1_000_000
LARGEST_FILE = 20 * MEGABYTE
LARGEST_UNPACKED = 100 * MEGABYTE
# Far beyond any budget table. Rows that hold nothing are not counted.
MOST_ROWS, MOST_COLUMNS = 5000, 512
_MOST_CELLS_IN_A_SHEET, _MOST_CELLS = 150_000, 1_000_000

SPACED = "between spaces, no cell may be empty and a label of several words needs quotation marks"

_NO_VALUE = {PERHAPS_BLANK: UNCALCULATED, PERHAPS_ZERO: DoubtfulZero(UNCALCULATED)}
_NO_VALUE |= dict.fromkeys([_ZERO, _ZERO_OR_BLANK], _StoredZero(UNCALCULATED))
_DELIMITERS = ",;\t|"
_ZIP, _OLE = b"PK", b"\xd0\xcf\x11\xe0"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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
    cut_short: bool
    hidden: bool = False
    # Split at spaces, so that an empty cell leaves no trace.
    spaced: bool = False
    # Its years stood as 1959.5, and are now whole.
    _was_mid_year: bool = False


def printable(text: str, longest: int = 200) -> str:
    """Text from a file or its name, as one short line with no control characters."""
    line = "".join(char if char.isprintable() else " " for char in text)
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
        return _text_sheets(_decode(content))
    try:
        sheets, cells = [], 0
        for name, hidden, rows in _workbook(content):
            try:
                sheet = _sheet(printable(name) or "?", rows)
            except Exception:
                if meaning(name) is None:  # only a single flux's sheet can be done without
                    raise
                sheet = Sheet(printable(name), [], cut_short=True)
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
        return workbooks.xlsx_sheets(archive, MOST_COLUMNS)
    if "content.xml" in archive.namelist():
        return workbooks.ods_sheets(archive, MOST_COLUMNS, MOST_ROWS)
    raise MonitorError(
        "this is a zip archive or a document, not an xlsx or ods workbook; "
        "unpack it, or export the table as xlsx or CSV"
    )


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:400]
    if encoding is None and start.count(0) > len(start) / 3:
        encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits and on English labels, so the guess cannot change a figure.
        text = content.decode(encoding or "cp1252", errors="replace")
    if "\0" in text.rstrip("\0") or text.startswith("%PDF"):
        raise MonitorError("this is not a spreadsheet; use an xlsx, xls, ods, CSV or TSV file")
    if text.lstrip("\ufeff \r\n").lower().startswith(("<!doctype", "<html", "<?xml")):
        raise MonitorError("this is a web page, not a spreadsheet; download the workbook itself")
    if text.startswith("version https://git-lfs"):
        raise MonitorError(
            "this is a Git LFS pointer, not the file itself; run `git lfs pull`, or download it"
        )
    return text.replace("\ufeff", "").rstrip("\0\x1a")


def _text_sheets(text: str) -> list[Sheet]:
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    # A quotation mark in a comment, or one with no partner, must not swallow the table.
    lines = [line.replace('"', "") if line.startswith("#") else line for line in lines]
    if sum(line.count('"') for line in lines) % 2:
        stray = next(number for number, line in enumerate(lines) if line.count('"') % 2)
        lines[stray] = lines[stray].replace('"', "")
    sheets = []
    sample = [line for line in lines[-200:] if line.strip()]
    is_spaced = 2 * sum(bool(re.search(r'[\d"] +[^\s,;|]', line)) for line in sample) > len(sample)
    for delimiter in f"{_DELIMITERS} " if is_spaced else _DELIMITERS:
        source = map(_quoted, lines) if delimiter == " " else lines
        reader = csv.reader(
            (line + "\n" for line in source), delimiter=delimiter, skipinitialspace=True
        )
        try:
            sheet = _sheet("", ((reader.line_num, cells) for cells in reader), len(lines))
        except csv.Error:
            continue
        sheets.append(replace(sheet, spaced=delimiter == " "))
    return sheets


def _quoted(line: str) -> str:
    """Where columns are aligned with runs of spaces, keep a label of several words together."""
    line = re.sub(r"^# +", "#", line.replace("\t", "  ").strip())
    pieces = re.split(r" {2,}", line)
    if len(pieces) < 3 or re.search(r'"|(?<!\S)[-+\d.,]+ \S|\d [-+\d]', line):
        return line
    return " ".join(f'"{piece}"' for piece in pieces)


def _sheet(
    name: str, numbered: Iterable[tuple[int, Iterable[Any]]], last_line: int | None = None
) -> Sheet:
    rows: list[Row] = []
    size = 0
    for number, values in numbered:
        cells = tuple(map(_text, islice(values, MOST_COLUMNS)))
        if any(cell not in ("", PERHAPS_BLANK, _ZERO_OR_BLANK) for cell in cells):
            if name:  # a text file's trailing delimiters show that its line is whole
                cells = cells[: max(column for column, cell in enumerate(cells) if cell) + 1]
            cells = tuple(_NO_VALUE.get(cell, cell) for cell in cells)
            size += len(cells)
            if len(rows) == MOST_ROWS or size > _MOST_CELLS_IN_A_SHEET:
                return Sheet(name, rows, cut_short=True)
            rows.append(Row(number, cells, unterminated=number == last_line))
    return Sheet(name, rows, cut_short=False)


def _text(value: Any) -> str:
    if value is None:
        return ""
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return Typed(str(value).removesuffix(".0"))
    text = str(value)
    if not text.isascii():
        text = "".join(char for char in text if unicodedata.category(char) != "Cf")
    return " ".join(text.split())
