"""Simulate the chance of a false alarm, under each assumption and in each world."""

from collections.abc import Mapping
from dataclasses import replace
from enum import Enum, auto

import numpy as np
import pandas as pd

from ..analysis import comparison
from ..analysis.headline import STRONG, grade, has_strong_alarm, second_is_louder, strength
from ..analysis.monitoring import run
from ..analysis.outlook import LEVEL, SEED, Outlook, outlook_of
from ..analysis.record import Record
from ..analysis.second_watch import registration
from ..data.release import Release
from ..design import Design
from ..display.alarms import SECOND_WATCH, first_watch_name
from ..maths.boundaries import Boundary
from ..maths.methods import METHODS
from ..maths.options import ALPHAS
from ..maths.simulation import Stream
from ..phrases import chance, fixed, percent, sentence, span
from ..worlds.both_watches import paths_of_both
from ..worlds.observed import MEAN_TREND, OBSERVED, WORLDS, ObservedWorld
from .prospects import running

THE_WORLDS = (
    "A level is the intended chance of any false alarm over a test's whole period. The table has "
    "the chance that we simulate when nothing is hidden. Each range covers three simulated "
    "*worlds* that fit the past revisions about equally well. In the *fitted* world, the errors "
    "of one release fade in later ones. In the second, an error in the imbalance's slope lasts. "
    "In the *random-walk* world, the offset and the slope wander from release to release without "
    "limit."
)
REPLICATIONS = 4_000  # a standard error of at most 0.8 points


class Assumed(Enum):
    # Over the whole watch, for the design's test alone.
    NO_TREND = auto()
    FALLING_TREND = auto()
    # From here on and given the record, for the tests that can still raise their alarm.
    OFFSET_STAYS = auto()
    OFFSET_GOES = auto()
    # Over its whole watch, for the second watch once the verdict is about it.
    SECOND_NO_TREND = auto()
    SECOND_FALLING_TREND = auto()


def false_alarms(
    result: Record, outlook: Outlook, at_hand: Mapping[int, Release], compared: pd.DataFrame | None
) -> dict[float, pd.DataFrame]:
    """By level, a row for each assumption and a column for each world.

    `outlook` is the fitted world's, and so are the sizes in the cross-check, if it was `compared`.
    """
    design = outlook.design
    is_of_second = second_is_louder(result) or strength(result.second) == STRONG
    boundary = run(result.releases, result.release, design, checked=False).boundary
    chances: dict[float, dict[str, dict[Assumed, float]]] = {level: {} for level in ALPHAS}
    for name, world in WORLDS.items():
        sizes = _sizes_in(world, design, boundary, compared)
        second = _of_the_second_watch(world) if is_of_second else {}
        for level in ALPHAS:
            without, falling = sizes.loc[(design.method, level)]
            found = {Assumed.NO_TREND: without, Assumed.FALLING_TREND: falling}
            chances[level][name] = found | second.get(level, {})
        if outlook.cases and not has_strong_alarm(result):
            ahead = outlook
            if world is not OBSERVED:
                ahead = outlook_of(result, REPLICATIONS, at_hand, world, with_frauds=False)
            chances[LEVEL][name][Assumed.OFFSET_STAYS] = ahead.false_alarm
            chances[LEVEL][name][Assumed.OFFSET_GOES] = ahead.false_alarm_without_offset
    return {level: pd.DataFrame(by_world) for level, by_world in chances.items()}


def _sizes_in(
    world: ObservedWorld, design: Design, boundary: Boundary, compared: pd.DataFrame | None
) -> pd.DataFrame:
    """The fitted world has the cross-check's paths, so that the page gives one figure for both."""
    tests = {METHODS[design.method]: boundary}
    if world is not OBSERVED:
        return comparison.true_sizes(world, tests, replace(design, alphas=ALPHAS), REPLICATIONS)
    if compared is not None and set(ALPHAS) <= set(design.alphas):
        return compared.set_index(["method", "alpha"])[["true_size", "true_size_with_trend"]]
    return comparison.true_sizes(world, tests, replace(design, alphas=ALPHAS))


def _of_the_second_watch(world: ObservedWorld) -> dict[float, dict[Assumed, float]]:
    rule, thresholds = registration().rule, registration().thresholds
    settings = rule.years, rule.baseline_length, REPLICATIONS, SEED, Stream.TRUE_SIZE
    runs = [second for _, second in paths_of_both(world, rule, *settings)]
    highest = {
        assumed: rule.statistic(np.hstack([paths.terms(trend=trend) for paths in runs])).max(axis=0)
        for assumed, trend in (
            (Assumed.SECOND_NO_TREND, 0),
            (Assumed.SECOND_FALLING_TREND, MEAN_TREND),
        )
    }
    return {
        level: {
            each: float(np.mean(peaks >= thresholds.at(level))) for each, peaks in highest.items()
        }
        for level in ALPHAS
    }


def chance_range(by_world: pd.Series) -> str:
    return " to ".join(dict.fromkeys(map(chance, (by_world.min(), by_world.max()))))


def false_alarm_table(chances: pd.DataFrame, outlook: Outlook) -> pd.DataFrame:
    """The range over the worlds, and then each world's figure."""
    design, offset = outlook.design, fixed(outlook.offset, sign=True)
    years = span(design.baseline_end + 1, design.last_year or 0)
    whole = sentence(f"{first_watch_name(design)}, over {years}")
    ahead = sentence(f"{' or '.join(running(outlook))}, from {outlook.start} on")
    rule = registration().rule
    second = sentence(f"{SECOND_WATCH}, over {span(rule.first_year, rule.last_year)}")
    drift = f"the imbalance drifts by {MEAN_TREND} GtC/yr a decade"
    labels = {
        Assumed.NO_TREND: (whole, "offsets and trends average zero"),
        Assumed.FALLING_TREND: (whole, drift),
        Assumed.SECOND_NO_TREND: (second, "trends average zero"),
        Assumed.SECOND_FALLING_TREND: (second, drift),
        Assumed.OFFSET_STAYS: (ahead, f"this release's offset ({offset} GtC/yr) stays"),
        Assumed.OFFSET_GOES: (ahead, "there is no offset from now on"),
    }
    return pd.DataFrame(
        {
            **dict(zip(["Test and years", "Assuming that"], labels[assumed], strict=True)),
            "Chance": chance_range(worlds),
            **worlds,
        }
        for assumed, worlds in chances.iterrows()
    )


def side_by_side(tables: Mapping[float, pd.DataFrame]) -> pd.DataFrame:
    """The ranges of those tables, with a column for each level."""
    keys = ["Test and years", "Assuming that"]
    ranges = {
        f"{sentence(grade(level))} ({percent(level)})": table.set_index(keys)["Chance"]
        for level, table in tables.items()
    }
    return pd.concat(ranges, axis="columns", sort=False).fillna("-")
