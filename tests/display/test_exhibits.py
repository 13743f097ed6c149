import csv
from pathlib import Path

import pandas as pd
import pytest

from gcbmonitor import MonitorError
from gcbmonitor.display.notebook import Exhibits


def test_text_that_a_spreadsheet_would_run_is_saved_as_text():
    formulas = ["=1+1", "+SUM(A1)", "-2+3", "@x", " =1"]
    table = pd.DataFrame({"=name": formulas, "number": -1.5, "shown": "+0.59"}, index=formulas)
    Exhibits(Path("out")).save(table.rename_axis("@index"), "table")
    with Path("out/tables/table.csv").open(newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["'@index", "'=name", "number", "shown"]
    assert rows == [[f"'{text}", f"'{text}", "-1.5", "+0.59"] for text in formulas]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_whatever_a_spreadsheet_splits_at(delimiter):
    names = ["a;=3+3", "a\t@x", 'a;"=1', "a\n=1"]
    Exhibits(Path("out")).save(pd.DataFrame({"number": 1, "name": names}), "table")
    text = Path("out/tables/table.csv").read_text()
    cells = [cell for line in text.splitlines() for cell in line.split(delimiter)]
    assert [cell for cell in cells if cell.lstrip('"').startswith(("=", "@"))] == []
    assert pd.read_csv("out/tables/table.csv")["name"].str.replace("'", "").tolist() == names


@pytest.mark.parametrize(
    ("table", "first_row"),
    [
        (pd.DataFrame({"x": [1.0, 2.0]}).describe(), "count,2.0"),
        (pd.DataFrame({"x": [1.0, 2.0]}, [1959, 1960]), "1959,1.0"),
        (pd.DataFrame({"x": [1.0, 2.0]}), "1.0"),
    ],
)
def test_row_labels_stay_unless_they_only_count_the_rows(table, first_row, capsys):
    Exhibits(Path("out")).table(table, "table")
    assert Path("out/tables/table.csv").read_text().splitlines()[1] == first_row
    assert f"<td>{first_row.partition(',')[0]}" in capsys.readouterr().out


def test_a_name_cannot_leave_the_folder():
    with pytest.raises(MonitorError, match="no slash"):
        Exhibits(Path("out")).save(pd.DataFrame({"x": [1]}), "GtC/yr")
