"""tables.xlsx: numbers as numbers, and text as text."""

import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from gcbmonitor import monitor
from gcbmonitor.display.notebook import Exhibits
from gcbmonitor.report.spreadsheet import workbook

pytestmark = pytest.mark.usefixtures("as_fitted")


def book_of(**tables):
    for name, table in tables.items():
        Exhibits(Path()).save(pd.DataFrame(table), name)
    saved = {name: Path(f"tables/{name}.csv").read_bytes() for name in tables}
    return openpyxl.load_workbook(io.BytesIO(workbook(monitor(2026), saved)))


def test_figures_are_numbers_with_their_unit_in_the_format():
    cells = [2024, 1 / 3, 1e-7, "+0.60", "34%", "7.6%", "14 years", "55 billion tonnes"]
    sheet = book_of(mine={"φ of CO₂": cells, "Version": "1.0"})["mine"]
    assert sheet["A4"].value == "φ of CO₂"
    found = [cell.value for cell in sheet["A"][4:]]
    assert found == pytest.approx([2024, 1 / 3, 1e-7, 0.6, 0.34, 0.076, 14, 55])
    formats = [sheet[place].number_format for place in ("A5", "A9", "A10", "A11")]
    assert formats == ["0", "0%", "0.0%", '0" years"']
    assert sheet["B5"].value == "1.0"


def test_no_text_becomes_a_formula_or_a_number():
    texts = ["=1+1", "+SUM(A1)", "@x", "-2+3", "#N/A", "007", "2020-2025", "1e5", "a\nb"]
    sheet = book_of(mine={"=heading": [*texts, "bell\a"]})["mine"]
    assert [cell.value for cell in sheet["A"][3:]] == ["=heading", *texts, "bell"]
    assert {cell.data_type for cell in sheet["A"][3:]} == {"s"}


def test_the_first_sheet_says_what_it_all_is():
    long = "a name: much too long for [any] sheet"
    book = book_of(**{long: {"a": [1]}, long + "!": {"a": []}, "report_record": {"Z": [1.5]}})
    about = {row[0]: row[1] for row in book["About"].values}
    assert "2026 edition (preliminary)" in about["Edition"]
    assert "Global Carbon Project" in about["Credit"]
    assert "a weak alarm in 2024" in about["Verdict"]
    assert "offset" in about["Read with care"]
    assert [about[name] for name in book.sheetnames[1:]] == [
        "The test, year by year",
        *["A table that the author of this copy added"] * 2,
    ]
    assert all(len(name) <= 31 for name in book.sheetnames)
    assert all(sheet["A1"].value == about["Edition"] for sheet in book.worksheets[1:])
