"""Tell a projection for the release's own year from the last observed year.

A stated release year settles most cases. Without one, only an unmistakable projection is dropped,
and a doubtful last row is refused.
"""

import re
from typing import NoReturn

from ...design import FIRST_YEAR
from ...errors import MonitorError
from ..fluxes import SIGNS
from ..release import YEAR_BY_GUESS
from .figures import in_gtc
from .grid import Row
from .header import NEEDED_FILE
from .labels import NET, fossil_column
from .numbers import decimals
from .rows import StatedRelease, YearRow
from .table import MAIN_FLUXES, Table

FIRST_WITH_IMBALANCE = 2017
NO_IMBALANCE = (
    "its land sink is the residual of the other fluxes, so there is no imbalance to monitor; "
    f"use release {FIRST_WITH_IMBALANCE} or later"
)

_WORD = r"\b(proj|projected|projections?|forecasts?)\b"
_CLEAR_MARK = re.compile(rf"\W*{_WORD}|[*†‡]+$", re.IGNORECASE)
_TENTATIVE = re.compile(r"e|p|(est|prelim|provis)\w*\.?", re.IGNORECASE)
_NO_FIGURE = re.compile(r"|[~≈].*|(.*[^*])?\*|[-–—.]+|\?|n/?a|nan|null|none", re.IGNORECASE)
# From this release on, the long historical budget equals the main one from 1959.
_FIRST_WITH_ONE_METHOD = 2021


def without_projection(
    table: Table, rows: list[YearRow], stated: StatedRelease | None, notes: list[str]
) -> list[YearRow]:
    """The years up to the one before the release's own."""
    _refuse_cut_off_row(table, rows, stated)
    rows = list(rows)
    while rows and not any(rows[-1].row[column] for column in table.columns.values()):
        if stated and rows[-1].year < stated.year:
            break
        notes.append(f"Dropped the row for {rows.pop().year}: it is empty.")
    while len(rows) > 1 and (reason := _projection_reason(table, rows, stated, notes)):
        notes.append(f"Dropped the row for {rows.pop().year} as a projection: {reason}.")
        if stated is None:
            if len(rows) > 1 and _projection_reason(table, rows, None, notes):
                _ask_for_release(table, rows[-1], "looks like the dropped year after it")
            break
    year = rows[-1].year + 1 if rows else FIRST_YEAR
    if stated and stated.year != year:
        advice = "check that the file is whole"
        if year > stated.year:
            advice = f"if {stated.year} is a projection, star or delete its row"
        raise MonitorError(
            f"{stated.source} says release {stated.year}, which ends in {stated.year - 1}, but the "
            f"figures end in {year - 1}; {advice}, or else pass the right --release"
        )
    if year < FIRST_WITH_IMBALANCE:
        raise MonitorError(
            f"the figures end in {year - 1}: the file is truncated, or so old that {NO_IMBALANCE}"
        )
    if "historical" in table.sheet.name.lower() or min(table.years.values())[0] <= 1850:
        if year < _FIRST_WITH_ONE_METHOD:
            raise MonitorError(
                f"this is the historical budget of release {year}, which was made by other "
                f"methods until release {_FIRST_WITH_ONE_METHOD}; {NEEDED_FILE}"
            )
        notes.append(
            f"This is the historical budget, which has equalled the main one from {FIRST_YEAR} "
            f"on since release {_FIRST_WITH_ONE_METHOD}."
        )
    if stated is None:
        notes.append(f"{YEAR_BY_GUESS} {year}, since the figures end in {year - 1}.")
    return rows


def _refuse_cut_off_row(table: Table, rows: list[YearRow], stated: StatedRelease | None) -> None:
    last = rows[-1]
    if not last.row.unterminated or (stated and stated.year == last.year):
        return
    if len(last.row.cells) <= max(table.columns.values()):
        raise MonitorError(
            f"{table.place(last.row)} stops short, in year {last.year}: the file looks "
            f"truncated. If that row is a projection, pass --release {last.year}"
        )


def _ask_for_release(table: Table, last: YearRow, doubt: str) -> NoReturn:
    raise MonitorError(
        f"{table.place(last.row)}: {last.year} {doubt}, so it may be a projection; pass "
        f"--release {last.year} if it is one, or --release {last.year + 1} if it is observed"
    )


def _projection_reason(
    table: Table, rows: list[YearRow], stated: StatedRelease | None, notes: list[str]
) -> str | None:
    """Why the last row is a projection, or None if it is an ordinary year."""
    last = rows[-1]
    is_own_year = stated is not None and last.year >= stated.year
    # A run of stars in a figure's place is a number that did not fit, and no mark.
    overflows = [last.row[c] for c in table.columns.values() if last.row[c].startswith("**")]
    remarks = [cell for cell in last.row.cells if cell not in (*rows[-2].row.cells, *overflows)]
    # A star may be there to say something else.
    is_explained = any(
        re.match(r"[*†‡]+\W*(prelim|provis|revis|estim)", row[0], re.IGNORECASE)
        for row in table.below
    )
    if any(_CLEAR_MARK.match(text) for text in ("" if is_explained else last.mark, *remarks)):
        if stated and not is_own_year:
            raise MonitorError(
                f"{table.place(last.row)}: {last.year} is marked like a projection, but "
                f"{stated.source} says release {stated.year}; remove the mark if the year is "
                f"observed, or else pass --release {last.year}"
            )
        return "it is marked as one"
    if last.mark or _is_called_a_projection(table, rows[-2].row, last, remarks):
        if is_own_year:
            return "it is marked as one"
        if stated is None:
            _ask_for_release(table, last, "has a mark or a remark")

    cells = {name: last.row[column] for name, column in table.columns.items()}
    figures = {name: table.numbers[last.row][column] for name, column in table.columns.items()}
    absent = [name for name, figure in figures.items() if figure is None]
    zeros = [flux for flux in MAIN_FLUXES if figures[flux] == 0]
    if len(zeros) >= 3 and not is_own_year:
        raise MonitorError(f"{table.place(last.row)}: most fluxes of {last.year} are 0")
    if absent or len(zeros) >= 3:
        # One gap, a typing slip or a published imbalance points to an observed year with an error.
        unmistakable = (
            len(set(absent) - {"imbalance"}) > 1
            and all(_NO_FIGURE.fullmatch(cells[name]) for name in absent)
            and not figures.get("imbalance")
        )
        return "it is incomplete" if is_own_year or (stated is None and unmistakable) else None
    return _closes_by_construction(table, rows, stated, notes)


def _is_called_a_projection(table: Table, before: Row, last: YearRow, remarks: list[str]) -> bool:
    if any(_TENTATIVE.fullmatch(text) for text in remarks):
        return True
    footnotes = (" ".join(row.cells) for row in table.sheet.rows if row is not last.row)
    about_it = [text for text in footnotes if re.search(rf"(?<![\d.]){last.year}\b|last row", text)]
    subheadings = [
        " ".join(r.cells) for r in table.below if before.number < r.number < last.row.number
    ]
    flags = [label for c, label in enumerate(table.header.cells) if last.row[c] != before[c]]
    texts = (*remarks, *about_it, *subheadings, *(flag.replace("_", " ") for flag in flags))
    return any(re.search(_WORD, text, re.IGNORECASE) for text in texts)


def _closes_by_construction(
    table: Table, rows: list[YearRow], stated: StatedRelease | None, notes: list[str]
) -> str | None:
    values, rounding = in_gtc(table, rows)
    if NET in values:
        emitted = values[NET]
    else:
        emitted = values[fossil_column(values)] - values.get("carbonation", 0)
    sums = emitted + sum(SIGNS[flux] * values[flux] for flux in MAIN_FLUXES)
    if sums.abs().mean() < 0.02:
        return None  # no year has an imbalance, which a later check explains

    def finest_step(entries: list[YearRow]) -> float:
        return min(
            10.0 ** -decimals(number) / table.per_gtc(column)
            for entry in entries
            for column in table.columns.values()
            if (number := table.numbers[entry.row][column]) is not None
        )

    # A projection is often typed with fewer decimals than the years before it.
    step, typed = finest_step(rows), min(finest_step(rows[-1:]), 0.01)
    last, reason = rows[-1], "its imbalance is 0 by construction"
    is_own_year = stated is not None and last.year >= stated.year
    imbalance, tolerance = abs(sums.iloc[-1]), rounding.iloc[-1].clip(lower=typed / 2).sum()
    if "imbalance" in values:
        as_net = abs(sums.iloc[-1] + values.iloc[-1].get("carbonation", 0))
        if min(imbalance, as_net) > tolerance + 1e-5 and not is_own_year:
            return None
        imbalance, tolerance = abs(values["imbalance"].iloc[-1]), 1.01 * max(step, typed)
    is_exact = imbalance < 1e-5
    if imbalance > tolerance and not is_exact:
        return None
    if is_own_year:
        return reason
    # At two decimals about one observed year in 200 rounds to zero; in a precise file, none.
    is_precise = step < 5e-4
    if stated is None:
        if (is_exact and step < 2e-3) or (is_precise and tolerance < 4e-3):
            return reason
        _ask_for_release(table, last, "has an imbalance that rounds to 0")
    if is_exact and is_precise:
        raise MonitorError(
            f"{table.place(last.row)}: {last.year} is a projection ({reason}), so this is release "
            f"{last.year}, but {stated.source} says {stated.year}"
        )
    notes.append(
        f"The imbalance of {last.year} rounds to 0. It is kept as an observed year because "
        f"{stated.source} says release {stated.year}; check that it is no projection."
    )
    return None
