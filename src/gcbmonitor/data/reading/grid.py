"""Turn a file's bytes into sheets of text cells. The kind of file is told by its content."""

import codecs
import csv
import io
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from ...errors import MonitorError

MEGABYTE = 1_000_000
LARGEST_FILE = 20 * MEGABYTE
LARGEST_UNPACKED = 100 * MEGABYTE
# Far beyond any budget table. Rows that hold nothing are not counted.
MOST_ROWS, MOST_COLUMNS = 600, 256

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

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that hold something. A text file gives one nameless sheet for each delimiter."""

    name: str
    rows: list[Row]
    cut_short: bool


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
        if content.startswith(_ZIP) and _zip_holds_xlsx(content):
            return _xlsx_sheets(content)
        return _xls_or_ods_sheets(content)
    except (MonitorError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged file fails in many ways, and a Rust panic is no Exception
        raise MonitorError(
            "this is no readable workbook: it is truncated, damaged, password-protected or "
            "another kind of file; download it again"
        ) from None


def _zip_holds_xlsx(content: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise MonitorError(
                f"the file unpacks to more than the limit of {LARGEST_UNPACKED // MEGABYTE} MB"
            )
        names = archive.namelist()
    if not {"xl/workbook.xml", "content.xml"} & set(names):
        raise MonitorError(
            "this is a zip archive or a document, not an xlsx or ods workbook; "
            "unpack it, or export the table as xlsx or CSV"
        )
    return "xl/workbook.xml" in names


def _xlsx_sheets(content: bytes) -> list[Sheet]:
    # openpyxl streams rows, so a stray cell in a far corner costs no memory.
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
        return [_sheet(sheet.title, sheet.iter_rows(values_only=True)) for sheet in book.worksheets]


def _xls_or_ods_sheets(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        _sheet(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False))
        for name in book.sheet_names
    ]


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
    return text.replace("\ufeff", "").rstrip("\0\x1a")


def _text_sheets(text: str) -> list[Sheet]:
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    # A quotation mark in a comment, or one with no partner, must not swallow the table.
    lines = [line.replace('"', "") if line.startswith("#") else line for line in lines]
    if sum(line.count('"') for line in lines) % 2:
        stray = next(number for number, line in enumerate(lines) if line.count('"') % 2)
        lines[stray] = lines[stray].replace('"', "")
    sheets = []
    for delimiter in _DELIMITERS:
        reader = csv.reader(
            (line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True
        )
        try:
            numbered = ((reader.line_num, cells) for cells in reader)
            sheets.append(_numbered_sheet("", numbered, len(lines)))
        except csv.Error:
            continue
    return sheets


def _sheet(name: str, rows: Iterable[Iterable[Any]]) -> Sheet:
    return _numbered_sheet(printable(name), enumerate(rows, start=1))


def _numbered_sheet(
    name: str, numbered: Iterable[tuple[int, Iterable[Any]]], last_line: int | None = None
) -> Sheet:
    rows: list[Row] = []
    for number, values in numbered:
        cells = tuple(_text(value) for value in islice(values, MOST_COLUMNS))
        if any(cells):
            if len(rows) == MOST_ROWS:
                return Sheet(name, rows, cut_short=True)
            rows.append(Row(number, cells, unterminated=number == last_line))
    return Sheet(name, rows, cut_short=False)


def _text(value: Any) -> str:
    if value is None:
        return ""
    text = str(value)
    if not text.isascii():
        text = "".join(char for char in text if unicodedata.category(char) != "Cf")
    return " ".join(text.split())
