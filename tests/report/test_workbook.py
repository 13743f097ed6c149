"""tables.xlsx: numbers as numbers, and text as text."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from gcbmonitor import monitor
from gcbmonitor.display.notebook import Exhibits
from gcbmonitor.report.sections import Report

pytestmark = pytest.mark.usefixtures("as_fitted")


def book_of(**tables):
    show = Exhibits(Path("out"))
    report = Report(monitor(2026), show)
    for name, table in tables.items():
        show.save(pd.DataFrame(table), name)
    report.save_workbook()
    return openpyxl.load_workbook("out/tables/tables.xlsx")


def test_figures_are_numbers_at_full_precision_and_a_missing_one_is_blank():
    columns = {"φ": [1 / 3, np.nan], "Year": pd.array([2024, None], "Int64"), "Version": "1.0"}
    rows = list(book_of(mine=columns)["mine"].values)[3:]
    assert rows == [tuple(columns), (pytest.approx(1 / 3), 2024, "1.0"), (None, None, "1.0")]


def test_no_text_becomes_a_formula_or_a_number():
    texts = ["=1+1", "+SUM(A1)", "@x", "-2+3", "#N/A", "007", "2020-2025", "1e5", "a\nb"]
    sheet = book_of(mine={"=heading": [*texts, "bell\a"]})["mine"]
    assert [cell.value for cell in sheet["A"][3:]] == ["=heading", *texts, "bell"]
    assert {cell.data_type for cell in sheet["A"][3:]} == {"s"}


def test_the_first_sheet_says_what_it_all_is():
    long = "a name: much too long for [any] sheet"
    book = book_of(**{long: {"a": [1]}, long + "!": {"a": []}, "report_record": {"Z": [1.5]}})
    about = {row[0]: row[1] for row in book["About"].values}
    assert "release 2026 (preliminary)" in about["Edition"]
    assert "Global Carbon Project" in about["Credit"]
    assert "a weak alarm in 2024" in about["Verdict"]
    assert "mismatch" in about["Read with care"]
    assert book.sheetnames[1] == "record"
    assert all(name in about and len(name) <= 31 for name in book.sheetnames[1:])
    assert all(sheet["A1"].value == about["Edition"] for sheet in book.worksheets[1:])
