"""Write the report's tables as one workbook, for people. The CSV files are for programs."""

import re
import textwrap
from collections.abc import Sequence
from itertools import zip_longest
from numbers import Real
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from ..display import supposition, verdict
from ..display.lead import disclaimer, each_test, lead
from ..display.notebook import Exhibits
from ..phrases import joined
from . import slides
from .prose import edition_line

# In the order of the page.
TABLES = {
    "report_supposed": "What this what-if supposes",
    "report_tests": "Each test and its result",
    "report_emissions": "Reported and implied emissions, in billions of tonnes of CO₂ a year",
    "report_gap": "The gap that the first screen quotes, in billions of tonnes of CO₂ a year",
    "report_periods": "The gap in each five-year period, in billions of tonnes of CO₂ a year",
    "report_changes": "What changed since the last release",
    "report_imbalance": "Reported emissions minus the carbon found, by year, in GtC/yr",
    "report_false_alarms": "The simulated chance of a false alarm at 5%: the range, and by world",
    "report_false_alarms_32": "The simulated chance of a false alarm at 32%",
    "report_firmness": "How many variants of the test keep its alarm",
    "report_variants": "Each variant's p-value and grade",
    "report_second_watch": "The second watch, year by year",
    "report_outlook": "The chance of noticing a fraud that began now",
    "report_record": "The test, year by year",
    "report_terms": "The test, year by year, with all that the formula needs",
    "report_drivers": "Each flux's change from the year before, and its effect on the imbalance",
    "report_families": "The test with the mean of each family of other estimates",
    "report_examination": "The test with each other estimate",
    "report_revisions": "How this release revised the last",
    "report_checks": "The checks of the test's assumptions, with their statistics",
    "report_methods": "Other methods, chosen in hindsight, as a cross-check",
    "report_shortfall": "The amount that could be hidden, by each release's figures",
    "report_provenance": "Where each release came from",
}
_NARROWEST, _WIDEST = 9, 70  # letters
_LINE = 15  # points
_BOLD, _WRAPPED = Font("Calibri", 11, bold=True), Alignment(vertical="top", wrap_text=True)


def save_workbook(show: Exhibits) -> None:
    """Save every table that `show` has saved as tables/tables.xlsx, if it has a folder."""
    if not (show.folder and show.results):
        return
    result: Any = show.results[0]
    book, heading = Workbook(), joined(f"{edition_line(result)}.", disclaimer(result))
    about = [
        ["Edition", heading],
        ["Credit", " ".join(slides.footnote(result, "").split())],
        ["Verdict", f"{lead(result)}. {each_test(result)}"],
        ["Read with care", joined(slides.first_warning(result), verdict.MEANING)],
    ]
    if supposed := supposition.in_text(result, result.stored):
        about.append(["What-if", " ".join(supposed.split())])
    about += [[], ["Sheet", "Holds"]]
    headings = len(about)
    for name in (name for name in {**TABLES, **show.tables} if name in show.tables):
        table, short = show.tables[name], str(name).removeprefix("report_")
        sheet = book.create_sheet(re.sub(r"[\[\]:*?/\\']", "_", short)[:28])
        line = TABLES.get(name, "A table that the author of this copy added")
        about.append([sheet.title, line])
        _fill(sheet, [list(table), *table.itertuples(index=False)], first_row=4, headings=4)
        sheet["A1"], sheet["A2"] = heading, line
        sheet.freeze_panes, sheet.print_title_rows, sheet["A1"].font = "A5", "1:4", _BOLD
    book.active.title = "About"
    _fill(book.active, about, first_row=1, headings=headings)
    with show.saving("tables", "tables", "xlsx") as path:
        book.save(path)


def _fill(sheet: Any, rows: Sequence[Sequence[Any]], first_row: int, headings: int) -> None:
    """Write numbers as numbers and all else as text. The row `headings` is bold."""
    lines: dict[int, int] = {}
    for place, column in enumerate(zip_longest(*rows), start=1):
        texts = {
            row: ILLEGAL_CHARACTERS_RE.sub("", str(value))
            for row, value in enumerate(column, first_row)
            if not (isinstance(value, Real) or pd.isna(value) is True)
        }
        width = min(max([_NARROWEST, *map(len, texts.values())]), _WIDEST)
        sheet.column_dimensions[get_column_letter(place)].width = 1.1 * width + 3
        for row, value in enumerate(column, first_row):
            cell = sheet.cell(row, place)
            if row in texts:
                # It stays text even if it looks like a formula, and even once someone edits it.
                cell.value = texts[row]
                cell.data_type, cell.quotePrefix, cell.alignment = "s", True, _WRAPPED
                lines[row] = max(lines.get(row, 1), len(textwrap.wrap(texts[row], width)))
                sheet.row_dimensions[row].height = _LINE * lines[row]
            elif not pd.isna(value):
                cell.value = value
                cell.number_format = "0.000" if isinstance(value, float) else "General"
        sheet.cell(headings, place).font = _BOLD
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
