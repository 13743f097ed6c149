"""Check the plain arguments of the public functions: paths, flags, numbers and lists."""

import math
import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from .errors import MonitorError, refuse_table


def as_path(value: Any, name: str) -> Path:
    """Return a path, with `~` expanded. `name` is what an error calls the argument."""
    refuse_table(value, name)
    if not isinstance(value, str | PathLike) or value == "" or "\0" in str(value):
        raise MonitorError(f"{name} must be a path, not {value!r:.60}")
    try:
        return Path(value).expanduser()
    except RuntimeError:  # ~draft.csv is a file's name, if there is no user called draft.csv
        return Path(value)


def as_flag(value: Any, name: str) -> bool:
    """Return True or False. Text is refused, since Python would take "no" for True."""
    refuse_table(value, name)
    if isinstance(value, Iterable) or value not in (True, False):
        raise MonitorError(f"{name} must be True or False, not {value!r:.60}")
    return bool(value)


def as_number(value: Any) -> float:
    """Return the value as a float, or NaN if it is no number."""
    try:
        return math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def whole_number(value: Any, name: str) -> int:
    """Return the value as Python's own int, whether it came as text, a float or from NumPy."""
    refuse_table(value, name)
    number = as_number(value)
    if not number.is_integer():
        raise MonitorError(f"{name} must be a whole number, not {value!r}")
    return int(number)


def as_list(value: Any) -> list[Any]:
    """Return a list of one value, of a sequence, or of the text that papermill makes of one."""
    if isinstance(value, str):
        return re.findall(r"[^\s,()\[\]]+", value)
    return list(value) if isinstance(value, Iterable) else [value]
