"""Tell whether a text file with no last line end may have been cut inside its last figure."""

import re
from decimal import Decimal

from .numbers import Unended
from .rows import YearRow
from .table import Table

_EXPONENT = re.compile(r"[eE][+-]\d\d$")
_HARMLESS_LOSS = 0.011  # GtC/yr: the budget's own tables are printed to two decimals


def perhaps_cut(table: Table, rows: list[YearRow]) -> str:
    """Why the file's last figure may have lost digits; nothing if it looks whole.

    With an imbalance column the sum shows a cut, so this is only for files without one.
    """
    cells = ((entry, column) for entry in rows for column in table.columns.values())
    ending = next(((e, c) for e, c in cells if isinstance(e.row[c], Unended)), None)
    if ending is None or "imbalance" in table.columns:
        return ""
    last, column = ending
    figure = table.numbers[last.row][column] or Decimal(0)
    above = [table.numbers[entry.row][column] for entry in rows if entry is not last]
    beside = [table.numbers[last.row][each] for each in table.columns.values() if each != column]
    texts = [entry.row[column] for entry in rows]
    lost_its_exponent = sum(not _EXPONENT.search(text) for text in texts) == 1
    lost_its_exponent &= not _EXPONENT.search(last.row[column])
    others = [*filter(None, above)], [*filter(None, beside)]
    if not (lost_its_exponent or _is_short(figure, *others, table.per_gtc(column))):
        return ""
    return (
        f"{table.place(last.row)} (year {last.year}), {table.column_name(column)}: the file ends "
        f"with no line end in '{last.row[column]}', which is shorter than the other figures"
    )


def _is_short(figure: Decimal, above: list[Decimal], beside: list[Decimal], per_gtc: float) -> bool:
    """Zeros at the end get lost anyway, so a figure need only be long enough to leave no doubt."""

    def places(number: Decimal) -> int:
        return -int(number.as_tuple().exponent)

    if not any(map(places, [figure, *above])):  # whole megatonnes lose their size, not decimals
        return any(figure.adjusted() < each.adjusted() for each in above)
    # A row that was typed in by hand may be rounder than the column that it joins.
    usual = min(max(map(places, each), default=0) for each in (above, beside))
    could_matter = 10.0 ** -places(figure) / per_gtc > _HARMLESS_LOSS
    is_shortest = all(places(figure) < places(each) for each in above)
    return places(figure) < usual and (could_matter or is_shortest)
