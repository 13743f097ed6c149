"""The second watch on the real releases, by the design in its registration file."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import Any

import numpy as np

from ..data.release import Release
from ..data.store import StoredReleases
from ..errors import MonitorError
from ..locations import REGISTRATION
from ..maths.arrays import Floats
from ..worlds.watch_rule import Rule, Thresholds


@dataclass(frozen=True)
class Registration:
    date: str
    rule: Rule
    alphas: tuple[float, ...]
    thresholds: Thresholds


@cache
def registration() -> Registration:
    """The bundled file alone counts: no data folder is laid over it."""
    document = json.loads(REGISTRATION.read_text(encoding="utf-8"))
    return Registration(
        document["date"],
        Rule(**document["rule"]),
        tuple(test["alpha"] for test in document["tests"]),
        Thresholds(*zip(*document["p_values"], strict=True)),
    )


@dataclass(frozen=True)
class WatchStep:
    year: int
    release: int
    term: float
    statistic: float


@dataclass(frozen=True)
class WatchTest:
    alpha: float
    threshold: float
    rejected: bool
    first_crossing: int | None


@dataclass(frozen=True, eq=False)
class SecondWatch:
    """The state of the second watch. An alarm comes when its statistic *rises* to a threshold."""

    first_year: int
    last_year: int
    p_value: float | None
    steps: tuple[WatchStep, ...]
    tests: tuple[WatchTest, ...]
    releases: Mapping[int, Release] = field(repr=False)
    # By release, a version that should count, and whose table is gone.
    lost_versions: Mapping[int, str] = field(repr=False)
    # Why it has stopped short, if it has. Its alarms stand.
    fault: str

    def to_dict(self) -> dict[str, Any]:
        return {
            "first_year": self.first_year,
            "last_year": self.last_year,
            "p_value": self.p_value,
            "steps": [
                asdict(step) | {"version": self.releases[step.release].provenance.version}
                for step in self.steps
            ],
            "tests": [asdict(test) for test in self.tests],
        }


def first_possible_alarm(alpha: float) -> int:
    """The year in which even the lowest terms that the cap allows would first reach a level."""
    registered = registration()
    rule, threshold = registered.rule, registered.thresholds.at(alpha)
    highest = rule.statistic(np.full(len(rule.years), -rule.cap))
    return rule.years[int(np.argmax(highest >= threshold))]


def second_watch(at_hand: Mapping[int, Release], release: int) -> SecondWatch | None:
    """The watch up to that release, or to one that it cannot use. None before it was registered."""
    rule = registration().rule
    if release < rule.first_year:
        return None
    terms, releases, lost_versions, fault = [], {}, {}, ""
    for year in range(rule.first_year + 1, min(release, rule.last_year + 1) + 1):
        if year not in at_hand:
            fault = f"release {year} is missing"
            break
        try:
            counted, lost = _counted(at_hand, year)
            terms.append(rule.term(counted.imbalance.to_numpy(dtype=float)))
        except MonitorError as error:
            fault = f"release {year} cannot be used: {error}"
            break
        releases[year] = counted
        if lost:
            lost_versions[year] = lost
    return _watch(terms, releases, lost_versions, fault)


def _counted(at_hand: Mapping[int, Release], year: int) -> tuple[Release, str | None]:
    """Releases that are given in Python have one version each."""
    return at_hand.counted(year) if isinstance(at_hand, StoredReleases) else (at_hand[year], None)


def _watch(
    terms: list[float], releases: dict[int, Release], lost: dict[int, str], fault: str
) -> SecondWatch:
    registered = registration()
    rule, thresholds = registered.rule, registered.thresholds
    statistic = rule.statistic(np.array(terms))
    steps = tuple(
        WatchStep(year - 1, year, term, float(height))
        for year, term, height in zip(releases, terms, statistic, strict=True)
    )
    tests = []
    for alpha in registered.alphas:
        threshold = thresholds.at(alpha)
        first = next((step.year for step in steps if step.statistic >= threshold), None)
        tests.append(WatchTest(alpha, threshold, first is not None, first))
    p_value = thresholds.p_value(statistic) if steps else None
    return SecondWatch(
        rule.first_year, rule.last_year, p_value, steps, tuple(tests), releases, lost, fault
    )


def without_evidence(years: int) -> Floats:
    """The statistic if every term were zero. It still rises, as it sums over more starts."""
    return registration().rule.statistic(np.zeros(years))
