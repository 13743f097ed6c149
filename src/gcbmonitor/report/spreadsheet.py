"""The report's tables as one workbook, for people. The CSV files are for programs."""

import csv
import io
import re
import textwrap
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from ..api import Result
from ..display import supposition, verdict
from ..display.inert_csv import NOTICE_COLUMN, as_written
from ..display.lead import disclaimer, formal, lead
from ..phrases import joined
from . import answers, slides
from .prose import title

# In the order of the page.
TABLES = {
    "report_supposed": "What this what-if supposes",
    "report_periods": "The gap in each five-year period, in billions of tonnes of CO₂ a year",
    "report_changes": "What changed since the last edition",
    "report_imbalance": "Reported emissions minus the carbon found, by year, in GtC/yr",
    "report_false_alarms": "The simulated chance of a false alarm at 5%: the range, and by world",
    "report_false_alarms_32": "The same at 32%",
    "report_firmness": "How many variants of the test keep its alarm",
    "report_variants": "Each variant's p-value and grade",
    "report_second_watch": "The second watch, year by year",
    "report_outlook": "The chance of noticing a fraud that began now",
    "report_record": "The test, year by year",
    "report_terms": "The same, with all that the formula needs",
    "report_drivers": "Each flux's change from the year before, and its effect on the imbalance",
    "report_families": "The test with the mean of each family of other estimates",
    "report_examination": "The test with each other estimate",
    "report_revisions": "How this release revised the last",
    "report_checks": "The checks of the test's assumptions, with their statistics",
    "report_methods": "Other methods, chosen in hindsight, as a cross-check",
    "report_shortfall": "The amount that could be hidden, by each release's figures",
    "report_provenance": "Where each release came from",
}
_NUMBER = re.compile(
    r"([-+]?(?:0|[1-9]\d{0,14})(?:\.(\d+))?(e[-+]\d\d)?)(%| years?| billion tonnes)?"
)
_TEXT_COLUMNS = ("Version", "Source file", "name")
_NARROWEST, _WIDEST = 6, 70  # letters
_LINE = 15  # points


def workbook(result: Result, tables: Mapping[str, bytes]) -> bytes:
    """`tables` has the content of each CSV file, by its name."""
    book, heading = Workbook(), joined(f"{title(result)}.", disclaimer(result))
    about = [
        ["Edition", heading],
        ["Credit", slides.footnote(result, "").strip().replace("\n", " ")],
        ["Verdict", f"{lead(result)}. {formal(result)}"],
        [
            "Read with care",
            joined(answers.caution(result), verdict.MEANING),
        ],
    ]
    if supposed := supposition.in_text(result, result.stored):
        about.append(["What-if", " ".join(supposed.split())])
    about += [[], ["Sheet", "Holds"]]
    headings = len(about) - 1
    for name in [*(n for n in TABLES if n in tables), *(n for n in tables if n not in TABLES)]:
        sheet = book.create_sheet(re.sub(r"[\[\]:*?/\\']", "_", name.removeprefix("report_"))[:28])
        line = TABLES.get(name, "A table that the author of this copy added")
        about.append([sheet.title, line])
        rows = list(csv.reader(io.StringIO(tables[name].decode(errors="replace"), newline="")))
        if rows and rows[0][-1:] == [NOTICE_COLUMN]:  # the heading says so
            rows = [row[:-1] for row in rows]
        _fill(sheet, rows, first_row=4)
        _put(sheet["A1"], heading, is_bold=True)
        _put(sheet["A2"], line)
        sheet.freeze_panes, sheet.print_title_rows = "A5", "1:4"
    book.active.title = "About"
    _fill(book.active, about, first_row=1, headings=headings)
    book.save(content := io.BytesIO())
    return content.getvalue()


def _fill(sheet: Any, rows: Sequence[list[str]], first_row: int, headings: int = 0) -> None:
    """`headings` is the index of their row."""
    lines = dict.fromkeys(range(len(rows)), 1)
    for place, column in enumerate(zip_longest(*rows, fillvalue=""), start=1):
        is_text = column[headings] in _TEXT_COLUMNS
        numbers = [None if is_text else _NUMBER.fullmatch(text) for text in column]
        numbers[headings] = None
        # A long figure is shown rounded.
        lengths = [
            min(len(t), 9 + len(n[4] or "")) if n else len(t)
            for t, n in zip(column, numbers, strict=True)
        ]
        width = min(max(*lengths, _NARROWEST), _WIDEST)
        side = "right" if any(numbers) else "left"
        for index, (text, number) in enumerate(zip(column, numbers, strict=True)):
            cell = sheet.cell(first_row + index, place)
            if number:
                _put_number(cell, number)
            else:
                _put(cell, as_written(text), is_bold=index == headings)
                lines[index] = max(lines[index], len(textwrap.wrap(text, width)))
            cell.alignment = Alignment(side, "top", wrap_text=True, indent=1)
        sheet.column_dimensions[get_column_letter(place)].width = 1.1 * width + 3
    for index, count in lines.items():
        sheet.row_dimensions[first_row + index].height = _LINE * count
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _put(cell: Any, text: str, is_bold: bool = False) -> None:
    """As text, even if it looks like a formula, and even after someone has edited the cell."""
    if text:
        cell.value = ILLEGAL_CHARACTERS_RE.sub("", text)
        cell.data_type, cell.quotePrefix = "s", True
        cell.font = Font(cell.font.name, cell.font.size, bold=is_bold)


def _put_number(cell: Any, number: re.Match[str]) -> None:
    """A unit goes into the cell's format, and so does any rounding."""
    figure, decimals, exponent, unit = number.groups("")
    cell.value = float(figure) / 100 if unit == "%" else float(figure)
    places = "0" * min(len(decimals), 3)
    cell.number_format = f"0.{places}".rstrip(".") + (f'"{unit}"' if unit[1:] else unit)
    if exponent:
        cell.number_format = "0.00E+00"
