"""Numbers and lists as they are written in sentences and tables."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import groupby

from .maths.options import ALPHAS


def percent(alpha: float) -> str:
    return f"{100 * alpha:.10g}%"


def chance(share: float) -> str:
    """A simulated probability, which is never stated as certain."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def fixed(value: float, decimals: int = 2, sign: bool = False) -> str:
    """A rounded number that is never a signed zero, which would differ between machines."""
    rounded = round(float(value), decimals) + 0.0
    return f"{rounded:{'+' if sign and rounded else ''}.{decimals}f}"


def p_value_text(p_value: float, levels: Sequence[float] = ()) -> str:
    """With more digits where rounding would carry it across one of these levels, or the paper's."""
    if p_value < 0.001:
        return "below 0.001"
    places, levels = 3 if p_value < 0.15 else 2, (*levels, *ALPHAS)
    while any((float(fixed(p_value, places)) <= a) != (p_value <= a) for a in levels):
        places += 1
    return fixed(p_value, places)


def listed(items: Iterable[object], conjunction: str = "and") -> str:
    *most, last = map(str, items)
    return f"{', '.join(most)} {conjunction} {last}" if most else last


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def named_releases(years: Sequence[int]) -> str:
    """Three or more in a row become a span."""
    runs = (
        [year for _, year in run] for _, run in groupby(enumerate(years), lambda p: p[1] - p[0])
    )
    parts = [
        part for run in runs for part in ([span(run[0], run[-1])] if run[2:] else map(str, run))
    ]
    return f"release{'s' if len(years) > 1 else ''} {listed(parts)}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def closed(text: str) -> str:
    """With a full stop, unless it has its own last mark."""
    return text if text.endswith((".", "?")) else f"{text}."


def in_years(count: int) -> str:
    return "1 year" if count == 1 else f"{count} years"


def joined(*sentences: str) -> str:
    return " ".join(each for each in sentences if each)


def wrapped(text: str) -> str:
    return textwrap.fill(text, 96, break_on_hyphens=False)


def literal(text: str) -> str:
    """Text from a file, so that Markdown shows it as it is."""
    return re.sub(r"[\\`*_{}\[\]<>&$#|~!:@]", r"\\\g<0>", text)


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)
