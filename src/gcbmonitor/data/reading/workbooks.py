"""The cells of xlsx, xls and ods workbooks, streamed, so that empty space costs next to nothing."""

import io
import re
import struct
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from .numbers import (
    PERHAPS_BLANK,
    PERHAPS_ZERO,
    STORED_ZERO,
    STORED_ZERO_OR_BLANK,
    UNCALCULATED,
    is_fault,
)

# A sheet's name, whether it is hidden, and its rows with their numbers.
RawSheet = tuple[str, bool, Iterable[tuple[int, Sequence[Any]]]]

_STRICT_TO_USUAL = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}
# Stands in for a damaged sheet, which would otherwise keep the whole workbook from opening.
_FAILS_WHEN_READ = (
    b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    b"<sheetData><row><c><v>?</v></c></row></sheetData></worksheet>"
)
_EMPTY_ROW = re.compile(
    rb'<(?:\w+:)?row r="[^<>]*(?:/>|>(?:\s*<(?:\w+:)?c\b[^<>]*/>)*+\s*</(?:\w+:)?row>)'
)
_FORMULA_CELL = re.compile(
    rb'<(?P<prefix>\w+:|)c\b(?P<place> r="\w+"|)(?P<attributes>[^<>]*)>\s*'
    rb"<\1f\b[^<>]*(?:/>|>(?P<formula>[^<]*)</\1f>)\s*"
    rb"(?P<stored><\1v\s*/>|<\1v>(?P<value>[^<]*)</\1v>)?\s*</\1c>"
)
_CALCULATION_IS_DUE = re.compile(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"')
_LOOKS_ONLY = re.compile(r"xl/styles\.xml|docProps/core\.xml")
_ODS_ERROR = re.compile(r"#+[^#].*|\w+: ?\d{3}")
_XLS_FORMULA, _XLS_EMPTY_RESULT = 0x0006, re.compile(rb"\x03.{5}\xff\xff", re.DOTALL)
_XLS_EMPTY_LITERAL = re.compile(rb"\x17\x00[\x00\x01]|^\x01")  # or a formula that is shared


def xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[RawSheet]:
    """openpyxl reads a copy that is mended where it would be slow, blind or at a loss."""
    parts = {name: archive.read(name) for name in archive.namelist()}
    # A program that cannot calculate asks the next one to, and may store 0 for the time being.
    is_due = bool(_CALCULATION_IS_DUE.search(parts["xl/workbook.xml"]))
    formulas = (cell for part in parts.values() for cell in _FORMULA_CELL.finditer(part))
    numeric = (cell for cell in formulas if b't="str"' not in cell["attributes"])
    has_values = is_due and any(cell["value"] not in (None, b"", b"0") for cell in numeric)
    for name, part in parts.items():
        for strict, usual in _STRICT_TO_USUAL.items():
            part = part.replace(strict, usual)
        is_sheet = re.search(r"worksheets/[^/]+\.xml$", name)
        parts[name] = _mended_sheet(part, is_due, has_values) if is_sheet else part
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        try:
            book = _opened(parts)
        except Exception:  # the styles only serve to tell dates from numbers
            book = _opened({n: part for n, part in parts.items() if not _LOOKS_ONLY.fullmatch(n)})
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            rows = enumerate(islice(sheet.iter_rows(values_only=True), 2**20), start=1)
            yield sheet.title, sheet.sheet_state != "visible", rows


def _opened(parts: dict[str, bytes]) -> Any:
    import openpyxl

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name, part in parts.items():
            copy.writestr(name, part)
    return openpyxl.load_workbook(packed, read_only=True, data_only=True)


def _mended_sheet(part: bytes, is_due: bool, has_values: bool) -> bytes:
    part = _EMPTY_ROW.sub(b"", part)
    if re.search(rb"[<:]f[ >]", part):
        part = _FORMULA_CELL.sub(lambda cell: _marked(cell, is_due, has_values), part)
    try:
        expat.ParserCreate().Parse(part, True)
    except expat.ExpatError:
        return _FAILS_WHEN_READ
    return part


def _marked(cell: re.Match[bytes], is_due: bool, has_values: bool) -> bytes:
    """A formula's cell, with a mark if it has no value, or a 0 that may stand for none."""
    if cell["stored"] and b't="str"' in cell["attributes"]:  # its value is text, even if empty
        return cell[0]
    if cell["value"] and not (is_due and cell["value"] == b"0"):
        return cell[0]
    mark = _no_value((cell["formula"] or b"").decode(errors="replace"))
    if cell["value"] and has_values:
        mark = STORED_ZERO if mark == UNCALCULATED else STORED_ZERO_OR_BLANK
    elif cell["value"] and mark == UNCALCULATED:
        mark = PERHAPS_ZERO
    return cell.expand(rb'<\1c\g<place> t="e"><\1v>' + mark.encode() + rb"</\1v></\1c>")


def _no_value(formula: str) -> str:
    return PERHAPS_BLANK if '""' in formula.replace("&quot;", '"') else UNCALCULATED


def _is_uncalculated_xls(content: bytes) -> bool:
    """No value looks like empty text in xls: are all results empty, even one that cannot be?"""
    from xlrd.compdoc import CompDoc

    stream = CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    formulas, at = [], 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _XLS_FORMULA:
            formulas.append(stream[at + 4 : at + 4 + length])
        at += 4 + length
    # A record has the result in bytes 6 to 13, and the formula from byte 22 on.
    return all(_XLS_EMPTY_RESULT.match(each, 6) for each in formulas) and not all(
        _XLS_EMPTY_LITERAL.search(each[22:]) for each in formulas
    )


def xls_sheets(content: bytes) -> Iterator[RawSheet]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            try:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            except (OverflowError, ValueError):
                return "#####"  # as Excel shows a date that it has no year for
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return cell.value if cell.ctype != xlrd.XL_CELL_TEXT else cell.value or empty_text

    empty_text = UNCALCULATED if _is_uncalculated_xls(content) else ""
    book = xlrd.open_workbook(
        file_contents=content, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = ([*map(value, row)] for row in sheet.get_rows())
        yield sheet.name, sheet.visibility != 0, enumerate(rows, start=1)
        book.unload_sheet(index)


def ods_sheets(archive: zipfile.ZipFile, widest: int, longest: int) -> Iterator[RawSheet]:
    """Read directly: the libraries either drop error cells or expand every repeated empty one."""
    hidden_styles: set[str | None] = set()
    rows: list[tuple[int, Sequence[Any]]] = []
    number = 1
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        tag = _local(element.tag)
        if tag == "style" and any(_attributes(each).get("display") == "false" for each in element):
            hidden_styles.add(_attributes(element).get("name"))
        elif tag == "table-row":
            count = int(_attributes(element).get("number-rows-repeated", 1))
            cells = _ods_row(element, widest)
            if any(cell != "" for cell in cells):
                rows += [(number + n, cells) for n in range(min(count, longest + 1 - len(rows)))]
            number += count
            element.clear()
        elif tag == "table":
            table = _attributes(element)
            yield table.get("name", "?"), table.get("style-name", "") in hidden_styles, rows
            rows, number = [], 1


def _ods_row(element: ElementTree.Element, widest: int) -> list[Any]:
    """Past the `widest` column it only matters that there are cells, so gaps are closed."""
    cells: list[Any] = []
    for value, count in map(_ods_cell, element):
        room = (widest if value == "" else 2 * widest) - len(cells)
        cells += [value] * min(count, room)
    return cells


def _ods_cell(element: ElementTree.Element) -> tuple[Any, int]:
    cell = _attributes(element)
    paragraphs = [each for each in element if _local(each.tag) == "p"]  # a comment is none
    value: Any = " ".join(map(_ods_text, paragraphs))
    is_zero = "formula" in cell and float(cell.get("value", 1)) == 0
    if is_zero and not paragraphs:
        value = _no_value(cell["formula"])
    elif is_zero and _ODS_ERROR.fullmatch(value):  # OpenOffice stores an error as 0
        value = value if is_fault(value) else "#ERROR!"
    elif "value" in cell and cell.get("value-type") != "error":
        value = float(cell["value"])
    elif "date-value" in cell:
        value = cell["date-value"].replace("T", " ")
    elif "formula" in cell and not value and "string-value" not in cell and not paragraphs:
        value = _no_value(cell["formula"])
    elif not value:
        value = "#ERROR!" if cell.get("value-type") == "error" else cell.get("string-value", "")
    return value, int(cell.get("number-columns-repeated", 1))


def _ods_text(element: ElementTree.Element) -> str:
    space = " " if _local(element.tag) in ("s", "tab", "line-break") else ""
    return space + (element.text or "") + "".join(_ods_text(e) + (e.tail or "") for e in element)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}
