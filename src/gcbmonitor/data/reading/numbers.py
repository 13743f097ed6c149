"""Numbers as people write them, and the rounding that their digits reveal."""

import re
from collections.abc import Iterable
from decimal import Decimal

# The minus sign, and the dashes that stand in for it.
_MINUS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-"))
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", re.ASCII)
UNCALCULATED = "#UNCALCULATED!"
# The same, of a formula that can give empty text, as those that are filled down below a table do.
PERHAPS_BLANK = "#UNCALCULATED?"
# And of one that holds 0, in a workbook that asks to be calculated.
PERHAPS_ZERO = "#UNCALCULATED0"
# The last two where that workbook has other formulas with values, so that 0 is a value too.
STORED_ZERO, STORED_ZERO_OR_BLANK = "#ZERO!", "#ZERO?"
_FAULT = re.compile(r"#[A-Z¡][A-ZÉ/0_¡]*[!?]|#N/?[ADV]|Err:\d+|#{3,}")


class Typed(str):
    """A number that a workbook stores as one. It has a point, whatever the text cells use."""


class Unended(str):
    """The cell in which a text file ends, with no line end to show that it is whole."""


class DoubtfulZero(str):
    """Stands for no value, except in the imbalance, where the sum shows whether 0 is right."""


class StoredZero(DoubtfulZero):
    """Counts as 0 in any column of the budget, and as no value around it."""


def is_fault(cell: str) -> bool:
    """A spreadsheet's error, or a formula with no stored value: there should be a figure here."""
    return _FAULT.fullmatch(cell) is not None


def parse_number(cell: str, decimal_mark: str = ".", grouped: bool = False) -> Decimal | None:
    """The number in a cell, with its digits kept, or None. Only megatonnes can be `grouped`."""
    if isinstance(cell, Typed):
        return Decimal(cell)
    text = re.sub(r"^\((.*)\)$", r"-\1", cell.translate(_MINUS).lstrip("'"))
    separator = "," if decimal_mark == "." else "."
    if grouped and re.match(rf"[+-]?[1-9]\d{{0,2}}([{separator} ']\d{{3}})+(?!\d)", text):
        text = re.sub(f"[{separator} ']", "", text)
    if separator in text:
        return None
    text = text.replace(",", ".")
    return Decimal(text) if _NUMBER.fullmatch(text) and len(text) < 80 else None


def loose_number(cell: str) -> Decimal | None:
    """The number in a cell by either decimal mark, for telling figures from text."""
    by_point = parse_number(cell, ".", grouped=True)
    return parse_number(cell, ",", grouped=True) if by_point is None else by_point


def decimal_mark(cells: list[str], grouped: bool) -> str:
    """The mark under which more cells are numbers.

    In a tie it is the point, unless that leaves no figure in the thousands that grouping implies.
    """

    def merit(mark: str) -> tuple[int, bool]:
        numbers = [n for cell in cells if (n := parse_number(cell, mark, grouped)) is not None]
        return len(numbers), grouped and any(number > 1000 for number in numbers)

    return max(".,", key=merit)


def decimals(number: Decimal) -> int:
    return max(-int(number.normalize().as_tuple().exponent), 0) if number else 0


def most_decimals(numbers: Iterable[Decimal]) -> int:
    return max((decimals(number) for number in numbers), default=0)


def half_units(column: list[Decimal]) -> list[float]:
    """How far each figure may be from its unrounded value.

    Trailing zeros get lost, so the column as a whole tells how it was rounded: to a number of
    decimals, or to a number of significant digits.
    """
    if not any(column):
        return [0.0] * len(column)
    places = most_decimals(column)
    digits = max(number.adjusted() + 1 + decimals(number) for number in column if number)
    return [
        0.5 * 10.0 ** -min(places, digits - number.adjusted() - 1 if number else places)
        for number in column
    ]


def is_prose(cells: Iterable[str]) -> bool:
    """Whether its cells are mostly words, numbers apart. Errors are signs, or one word again."""
    filled = [cell for cell in cells if cell and not re.fullmatch(r"\d[\d.,–-]*", cell)]
    words = {cell for cell in filled if re.match(r"[\W\d]*[^\W\d]", cell) and cell[0] not in "#="}
    return 2 * len(words) > len(filled)
