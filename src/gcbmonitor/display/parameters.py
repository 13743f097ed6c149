"""Check a notebook's parameters: return the value to use, or refuse it by its name."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from typing import Any

from ..arguments import as_list, as_number
from ..data.given import by_year
from ..data.store import StoredReleases, choose_year
from ..design import Design, parse_design
from ..errors import MonitorError
from ..maths.options import parse_alpha
from ..phrases import named_releases
from .notebook import say

_ROUGH = 1000
_MOST_IN_A_CHAPTER = 1_000_000  # some keep every path in memory
_PLAINLY_PERCENT = 5


def _refusal(name: str, wanted: str, value: Any) -> MonitorError:
    return MonitorError(f"parameter {name} must be {wanted}, not {value!r:.60}")


def whole(name: str, value: Any, low: int, high: float = math.inf, default: Any = None) -> int:
    """Where other choices rule out the `default`, it gives way, and the page says so."""
    found = as_number(value)
    if found.is_integer() and low <= found <= high:
        return value if isinstance(value, int) else int(found)
    limits = f"from {low} up" if high == math.inf else f"from {low} to {high}"
    if found != default:
        raise _refusal(name, f"a whole number {limits}", value)
    taken = int(min(max(found, low), high))
    say(f"With these choices `{name}` runs {limits}, so this page takes {taken} for {found:g}.")
    return taken


def nearest(name: str, value: Any, low: int, high: int) -> int:
    """A whole number above the range gives way to its end."""
    found = as_number(value)
    return whole(name, value, low, high, found if found.is_integer() and found > high else None)


def share(name: str, value: Any) -> float:
    found = as_number(value)
    if not abs(found) < _PLAINLY_PERCENT:
        raise _refusal(name, "a share (0.2 means 20%)", value)
    if not 0 <= found <= 1:
        meaning = "over-reporting" if found < 0 else "more than all of it"
        say(f"**`{name}` is {found:.0%}, which means {meaning}.** The text assumes 0% to 100%.")
    return found


def number(name: str, value: Any, low: float, high: float, strictly: bool = False) -> float:
    found = as_number(value)
    if low < found < high or (found in (low, high) and not strictly):
        return found
    limits = f"above {low:g} and below {high:g}" if strictly else f"from {low:g} to {high:g}"
    raise _refusal(name, f"a number {limits.removesuffix(' and below inf')}", value)


def level(name: str, value: Any, smallest: float = 0.0) -> float:
    with suppress(MonitorError):
        if (alpha := parse_alpha(value)) >= smallest:
            return alpha
    limits = f"from {smallest:.2g} to" if smallest else "above 0 and at most"
    raise _refusal(name, f"{limits} 0.5 (0.05 means 5%)", value)


def levels(name: str, values: Any, smallest: float = 0.0) -> tuple[float, ...]:
    """In rising order."""
    if not as_list(values):
        raise _refusal(name, "one level or more", values)
    return tuple(sorted({level(name, each, smallest) for each in as_list(values)}))


def release(name: str, value: Any, first: int = 0, last: float = math.inf) -> int:
    """None is the newest."""
    stored = StoredReleases()
    allowed = [year for year in stored if first <= year <= last]
    year = max(stored) if value is None else as_number(value)
    if year not in allowed:
        raise _refusal(name, f"among {named_releases(allowed)}", value)
    return int(year)


def releases(name: str, values: Any, fewest: int = 1, last: float = math.inf) -> list[int]:
    if len(as_list(values)) < fewest:
        raise _refusal(name, f"a list of {fewest} or more releases", values)
    return [release(name, each, last=last) for each in as_list(values)]


def simulation(replications: Any, seed: Any, fewest: int = 10) -> tuple[int, int]:
    """The two parameters of every simulation."""
    count = whole("replications", replications, fewest, _MOST_IN_A_CHAPTER)
    seed = whole("seed", seed, 0)
    if count < _ROUGH:
        say(f"**With only {count} replications, draw no conclusion from the simulated figures.**")
    return count, seed


def design(release: Any, data_dir: Any, *, releases: Any = None, **choices: Any) -> None:
    """Check the report's parameters. After a fault each is tried by itself, to name it."""
    stated = {"releases": releases, "data_dir": data_dir, "release": release, **choices}
    for name, value in stated.items():
        if value is ...:
            raise MonitorError(
                f"the run that made this notebook stated {name}, and this run does not. "
                f"State it again, or replace the dots by a value in each line `{name} = ...`"
            )
    with _blamed_on("data_dir"):
        at_hand: Any = StoredReleases(data_dir)
    if releases is not None:
        with _blamed_on("releases"):
            choose_year(at_hand := by_year(releases), None)
    with _blamed_on("release"):
        year = choose_year(at_hand, release)
    try:
        parse_design(**choices)
    except MonitorError:
        for name, value in choices.items():
            with _blamed_on(name):
                parse_design(**asdict(Design()) | {name: value})
    if as_number(choices["baseline_end"]) >= year:
        raise _refusal("baseline_end", f"before release {year}", choices["baseline_end"])


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except MonitorError as error:
        raise MonitorError(f"parameter {name}: {error}") from None


def pinned(year: int) -> str:
    """What stands beside a chapter's verdict, which does not move on with a new release."""
    newest = max(StoredReleases())
    later = f", though release {newest} is out" if newest > year else ""
    return (
        f"This chapter is pinned to release {year}{later}. "
        "[The yearly report](yearly_report.ipynb) has the newest verdict."
    )
