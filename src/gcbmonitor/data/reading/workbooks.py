"""The cells of xlsx, xls and ods workbooks, streamed, so that empty space costs next to nothing."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from .numbers import UNCALCULATED

# A sheet's name, whether it is hidden, and its rows with their numbers.
RawSheet = tuple[str, bool, Iterable[tuple[int, Iterable[Any]]]]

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
_NO_VALUE = re.compile(
    rb'<(\w+:|)c\b(?![^<>]*t="str")( r="\w+"|)[^<>]*>\s*<\1f\b[^<>]*(?:/>|>[^<]*</\1f>)\s*'
    rb"(?:<\1v\s*/>|<\1v></\1v>)?\s*</\1c>"
)


def xlsx_sheets(archive: zipfile.ZipFile, widest: int) -> Iterator[RawSheet]:
    """openpyxl reads a copy that is mended where it would be slow, blind or at a loss."""
    import openpyxl

    mended = io.BytesIO()
    with zipfile.ZipFile(mended, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            for strict, usual in _STRICT_TO_USUAL.items():
                part = part.replace(strict, usual)
            is_sheet = re.search(r"worksheets/[^/]+\.xml$", name)
            copy.writestr(name, _mended_sheet(part) if is_sheet else part)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        for sheet in openpyxl.load_workbook(mended, read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()
            rows = enumerate(islice(sheet.iter_rows(values_only=True), 2**20), start=1)
            yield sheet.title, sheet.sheet_state != "visible", ((n, r[:widest]) for n, r in rows)


def _mended_sheet(part: bytes) -> bytes:
    part = _EMPTY_ROW.sub(b"", part)
    if re.search(rb"[<:]f[ >]", part):
        marked = rb'<\1c\2 t="e"><\1v>' + UNCALCULATED.encode() + rb"</\1v></\1c>"
        part = _NO_VALUE.sub(marked, part)
    try:
        expat.ParserCreate().Parse(part, True)
    except expat.ExpatError:
        return _FAILS_WHEN_READ
    return part


def xls_sheets(content: bytes) -> Iterator[RawSheet]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        # Programs that write xls without calculating it leave an empty text as the result.
        return cell.value if cell.ctype != xlrd.XL_CELL_TEXT else cell.value or UNCALCULATED

    book = xlrd.open_workbook(
        file_contents=content, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = (map(value, row) for row in sheet.get_rows())
        yield sheet.name, sheet.visibility != 0, enumerate(rows, start=1)
        book.unload_sheet(index)


def ods_sheets(archive: zipfile.ZipFile, widest: int, longest: int) -> Iterator[RawSheet]:
    """Read directly: the libraries either drop error cells or expand every repeated empty one."""
    hidden_styles: set[str | None] = set()
    rows: list[tuple[int, Iterable[Any]]] = []
    number = 1
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        tag = _local(element.tag)
        if tag == "style" and any(_attributes(each).get("display") == "false" for each in element):
            hidden_styles.add(_attributes(element).get("name"))
        elif tag == "table-row":
            count = int(_attributes(element).get("number-rows-repeated", 1))
            cells = list(islice(chain.from_iterable(map(_ods_cells, element)), widest))
            if any(cell != "" for cell in cells):
                rows += [(number + n, cells) for n in range(min(count, longest + 1 - len(rows)))]
            number += count
            element.clear()
        elif tag == "table":
            table = _attributes(element)
            yield table.get("name", "?"), table.get("style-name", "") in hidden_styles, rows
            rows, number = [], 1


def _ods_cells(element: ElementTree.Element) -> Iterable[Any]:
    cell = _attributes(element)
    value: Any = " ".join(_ods_text(each) for each in element if _local(each.tag) == "p")
    if "value" in cell and cell.get("value-type") != "error":
        value = float(cell["value"])
    elif "date-value" in cell:
        value = cell["date-value"].replace("T", " ")
    elif "formula" in cell and not value and "string-value" not in cell and not len(element):
        value = UNCALCULATED
    elif not value:
        value = "#ERROR!" if cell.get("value-type") == "error" else cell.get("string-value", "")
    return repeat(value, int(cell.get("number-columns-repeated", 1)))


def _ods_text(element: ElementTree.Element) -> str:
    space = " " * (_local(element.tag) in ("s", "tab", "line-break"))
    return space + (element.text or "") + "".join(_ods_text(e) + (e.tail or "") for e in element)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}
