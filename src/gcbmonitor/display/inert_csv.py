"""Write a table as CSV in which no text can run as a formula, whatever a spreadsheet splits at."""

import csv
import re
from pathlib import Path
from typing import Any

import pandas as pd

# In every table of a what-if, so that none passes for a real result.
NOTICE_COLUMN = "notice"
# A cell may also begin after a semicolon, a tab or a line end, whatever quotation marks say.
_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"""[ "]*[-+=@]"""
_NUMBER = re.compile(r"[-+]\d+(\.\d+)?")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    inert = table.rename(columns=_as_text)
    for place, (_, column) in enumerate(table.items()):
        if not pd.api.types.is_numeric_dtype(column):
            inert.isetitem(place, column.map(_as_text))
    text = inert.to_csv(index=False)
    if re.search(rf"[;\t]'{_FORMULA}", text):
        text = inert.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC)
    path.write_bytes(text.encode())


def _as_text(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula. Numbers need none."""
    if not isinstance(value, str) or _NUMBER.fullmatch(value):
        return value
    return re.sub(f"{_START}(?={_FORMULA})", "'", value)
