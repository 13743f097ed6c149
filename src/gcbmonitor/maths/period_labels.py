"""Read the labels of years, quarters and months, and number those periods consecutively."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from ..arguments import as_number
from ..errors import MonitorError

_NOUNS = {12: "year", 3: "quarter", 1: "month"}  # by their length in months


def as_period(label: Any) -> pd.Period | None:
    """Return the span of time that a date, a period or a text such as "1947:Q1" stands for."""
    if isinstance(label, date):
        return pd.Period(label, "D") if pd.notna(label) else None
    text = re.sub(r"(?i)^(\d{4})[\s:m]+(?=q?\d+$)", r"\1-", str(label).strip())
    # 01/02/2024 is left out, since it could be in January or in February.
    if re.match(r"\d{4}|.*[A-Za-z].*\d{4}$", text):
        with suppress(ValueError, OverflowError):
            return pd.Period(
                label
                if isinstance(label, pd.Period)
                else re.sub(r"^(?i:q)(\d)\W*(\d{4})$", r"\2Q\1", text)
            )
    return None


def month_of(label: Any) -> int | None:
    """Return the month in which a label starts, counted from the year 0. 1947.25 is April 1947."""
    if abs(months := 12 * as_number(label)) < 1e15:
        return round(months) if abs(months - round(months)) < 0.07 else None
    period = as_period(label)
    return (
        None
        if period is None
        else 12 * (first := period.asfreq("M", "start")).year + first.month - 1
    )


@dataclass(frozen=True)
class Calendar:
    """Periods of `months` months each. A year's number is the year itself."""

    months: int

    @classmethod
    def of(cls, labels: Iterable[Any]) -> tuple["Calendar", list[int]]:
        """Return the calendar that these labels follow, and the number of each."""
        starts = []
        for label in labels:
            if (month := month_of(label)) is None:
                raise MonitorError(
                    f"the rows must be years, quarters or months, and {label!r:.40} is none; if "
                    "the periods are the columns, use table.T"
                )
            starts.append(month)
        months = next(n for n in _NOUNS if len({each % n for each in starts}) <= 1)
        return cls(months), [each // months for each in starts]

    @property
    def noun(self) -> str:
        return _NOUNS[self.months]

    def period(self, number: int) -> Any:
        """Return the period with this number: an int for a year, and otherwise a pandas Period."""
        if self.months == 12:
            return int(number)
        year, month = divmod(int(number) * self.months, 12)
        return pd.Period(year=year, month=month + 1, freq="M").asfreq(self.noun[0].upper())

    def number(self, label: Any, name: str) -> int:
        """Return the number of the period that a label names, or that a date falls in."""
        month, period = month_of(label), as_period(label)
        length = self.months  # a day or a fraction of a year lies within one period
        if not isinstance(label, float) and as_number(label).is_integer():
            length = 12
        elif period is not None and period.freqstr[0] in "QM":
            length = 3 if period.freqstr[0] == "Q" else 1
        if month is None or length != self.months:
            example = self.period(2010 * 12 // self.months - 1)
            raise MonitorError(
                f"{name} must be a {self.noun}, such as '{example}', not {label!r:.40}"
            )
        return month // self.months
