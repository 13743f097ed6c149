import csv
from pathlib import Path

import pandas as pd

from gcbmonitor.display.notebook import Exhibits


def test_text_that_a_spreadsheet_would_run_is_saved_as_text():
    formulas = ["=1+1", "+SUM(A1)", "-2+3", "@x", "\t=1"]
    table = pd.DataFrame({"=name": formulas, "number": -1.5, "shown": "+0.59"}, index=formulas)
    Exhibits(Path("out")).save(table.rename_axis("@index"), "table")
    with Path("out/tables/table.csv").open(newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["'@index", "'=name", "number", "shown"]
    assert rows == [[f"'{text}", f"'{text}", "-1.5", "+0.59"] for text in formulas]
