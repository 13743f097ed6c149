"""Version numbers: how they are written, found in a file's name, and ordered."""

import re
from collections.abc import Iterable

from ..errors import MonitorError
from .release import Provenance

UNKNOWN = "unknown"
_NUMBER = r"\d+(?:\.\d+)+"
_MONTH = r"""(?:st|nd|rd|th)? (?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)
    (?: [a-z]*[\W_]?[\d\#] | (?![a-z]) )"""
_YEAR_OR_DATE = rf"""(?<!\d) (?:
    \d{{4,}}                                        # 2027, 20271115, and the start of 2027-11-15
    | \d\d([._-])\d\d\1(?:\d{{4}}|\d\d(?![._-]?\d)) # 15.11.2027 and 27-11-15
    | (?<=_)[1-9]\d?([.-])\d\d?\2\d{{4}}            # _5-11-2027
    | (?<=\d[._]\d[._])[1-9]\d?([._])\d\d?\3\d{{4}} # 5.11.2027, after a whole version
    | \d\d(?={_MONTH})                              # 15Nov2027
)"""
# v1.0.11.2027 could be version 1.0.11, or 1.0 of November.
_NUMBER_OR_MONTH = r"v\d+\.\d+\.(0?[1-9]|1[0-2])\.20\d\d(?!\d)"
_IN_A_NAME = rf"""(?<![a-z]) v (
    \d+_\d+_\d+(?![a-z\d]|[\W_]{_MONTH})            # 1_0_1, though 1.0_1 is a second download
    | \d+[._]\d+ (?:\.\d+(?!\d|[.-]?{_MONTH}))*
)"""


def parse_version(given: object) -> str:
    text = given if isinstance(given, str) else ""  # as a number, 1.10 would be 1.1
    if not (found := re.fullmatch(f"v?({_NUMBER})", text.strip(), re.IGNORECASE)):
        raise MonitorError(f"a version looks like 0.1 or 1.0, and is given as text, not {given!r}")
    return found[1]


def version_in(file_name: str) -> str:
    if re.search(_NUMBER_OR_MONTH, file_name, re.IGNORECASE):
        return UNKNOWN
    undated = re.sub(_YEAR_OR_DATE, "#", file_name, flags=re.VERBOSE | re.IGNORECASE)
    found = re.search(_IN_A_NAME, undated, re.VERBOSE | re.IGNORECASE)
    return found[1].replace("_", ".") if found else UNKNOWN


def in_order(versions: Iterable[str]) -> list[str]:
    """Those that are numbers, lowest first: 1.0, 1.0.1, 1.01, 1.1, 1.9, 1.10."""
    return sorted((version for version in versions if re.fullmatch(_NUMBER, version)), key=_rank)


def _rank(version: str) -> list[float]:
    return [float(f"0.{part}" if part[0] == "0" else part) for part in version.split(".")]


def first_final(versions: Iterable[str]) -> str | None:
    return next((each for each in in_order(versions) if not Provenance(each).preliminary), None)


def is_above_one(version: str) -> bool:
    return first_final([version]) is not None and _rank(version) > [1, 0, 0]
