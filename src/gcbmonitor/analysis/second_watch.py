"""The second watch on the real releases, by the design in its registration file."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import Any

import numpy as np

from ..data.release import Release
from ..errors import MonitorError
from ..locations import REGISTRATION
from ..sequential.second_watch import Rule, Thresholds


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

    def to_dict(self) -> dict[str, Any]:
        return {
            "first_year": self.first_year,
            "last_year": self.last_year,
            "p_value": self.p_value,
            "steps": [asdict(step) for step in self.steps],
            "tests": [asdict(test) for test in self.tests],
        }


def first_possible_alarm(alpha: float) -> int:
    """The year in which even the lowest terms that the cap allows would first reach a level."""
    registered = registration()
    rule, threshold = registered.rule, registered.thresholds.at(alpha)
    highest = rule.statistic(np.full(len(rule.years), -rule.cap))
    return rule.years[int(np.argmax(highest >= threshold))]


def second_watch(at_hand: Mapping[int, Release], release: int) -> SecondWatch | None:
    """None before it was registered. MonitorError if a release that it needs cannot be used."""
    registered = registration()
    rule = registered.rule
    if release < rule.first_year:
        return None
    years = range(rule.first_year, min(release, rule.last_year + 1))
    terms = []
    for year in years:
        try:
            terms.append(_term(at_hand, year + 1, rule))
        except MonitorError as error:
            before = second_watch(at_hand, year)
            alarm = next((t for t in before.tests if t.rejected), None) if before else None
            stands = alarm and f"; its {alarm.alpha:.0%} alarm of {alarm.first_crossing} stands"
            raise MonitorError(f"{error}{stands or ''}") from None
    statistic = rule.statistic(np.array(terms))
    tests = []
    for alpha in registered.alphas:
        threshold = registered.thresholds.at(alpha)
        first = next((y for y, s in zip(years, statistic, strict=True) if s >= threshold), None)
        tests.append(WatchTest(alpha, threshold, first is not None, first))
    return SecondWatch(
        rule.first_year,
        rule.last_year,
        registered.thresholds.p_value(statistic) if years else None,
        tuple(
            WatchStep(year, year + 1, float(term), float(height))
            for year, term, height in zip(years, terms, statistic, strict=True)
        ),
        tuple(tests),
        {year + 1: at_hand[year + 1] for year in years},
    )


def _term(at_hand: Mapping[int, Release], release: int, rule: Rule) -> float:
    if release not in at_hand:
        raise MonitorError(f"release {release} is missing")
    try:
        return rule.term(at_hand[release].imbalance.to_numpy(dtype=float))
    except MonitorError as error:
        raise MonitorError(f"release {release} cannot be used: {error}") from None
