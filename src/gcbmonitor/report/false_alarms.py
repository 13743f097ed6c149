"""The chance of a false alarm at 5%, under each assumption and in each world."""

from collections.abc import Mapping
from enum import Enum, auto

import numpy as np
import pandas as pd

from ..analysis.headline import STRONG, strength
from ..analysis.monitoring import run
from ..analysis.outlook import LEVEL, SEED, Outlook, outlook_in
from ..analysis.record import Record
from ..analysis.second_watch import registration
from ..data.release import Release
from ..design import Design
from ..maths.calibration import affordable
from ..maths.detection import Scenario, alarm_table
from ..maths.methods import METHODS
from ..maths.options import HORIZON
from ..maths.simulation import Stream
from ..worlds.both_watches import paths_of_both
from ..worlds.observed import MEAN_TREND, OBSERVED, WORLDS, ObservedWorld

REPLICATIONS = 4_000  # a standard error of at most 0.8 points


class Assumed(Enum):
    # Over the whole watch, for the design's test alone.
    NO_TREND = auto()
    FALLING_TREND = auto()
    # From here on and given the record, for the tests that can still raise their alarm.
    OFFSET_STAYS = auto()
    OFFSET_GOES = auto()
    # Over its whole watch, for the second watch once it has raised its alarm.
    SECOND_NO_TREND = auto()
    SECOND_FALLING_TREND = auto()


def false_alarms(result: Record, outlook: Outlook, at_hand: Mapping[int, Release]) -> pd.DataFrame:
    """A row for each assumption, and a column for each world. `outlook` is the fitted world's."""
    table = _over_the_whole_watch(result, outlook.design)
    if strength(result.second) == STRONG:
        second = {name: _of_the_second_watch(world) for name, world in WORLDS.items()}
        table = pd.concat([table, pd.DataFrame(second)])
    for name, world in WORLDS.items() if outlook.cases else ():
        ahead = outlook
        if world is not OBSERVED:
            ahead = outlook_in(world, result, REPLICATIONS, SEED, at_hand, with_frauds=False)
        table.loc[Assumed.OFFSET_STAYS, name] = ahead.false_alarm
        table.loc[Assumed.OFFSET_GOES, name] = ahead.false_alarm_without_offset
    return table


def _over_the_whole_watch(result: Record, design: Design) -> pd.DataFrame:
    baseline, horizon = design.baseline_length, design.horizon or HORIZON
    count = affordable(REPLICATIONS, baseline, horizon)
    runs = (
        (name, paths)
        for name, world in WORLDS.items()
        for paths in world.honest_paths(baseline, horizon, count, SEED, Stream.TRUE_SIZE)
    )
    trends = {Assumed.NO_TREND: 0.0, Assumed.FALLING_TREND: MEAN_TREND}
    boundary = run(result.releases, result.release, design, checked=False).boundary
    table = alarm_table(
        runs,
        {METHODS[design.method]: boundary},
        [Scenario({"assumed": each}, np.zeros(horizon), trend=t) for each, t in trends.items()],
        [LEVEL],
        horizon,
    )
    return table.pivot_table("power", "assumed", "dgp", sort=False)


def _of_the_second_watch(world: ObservedWorld) -> dict[Assumed, float]:
    rule, threshold = registration().rule, registration().thresholds.at(LEVEL)
    settings = rule.years, rule.baseline_length, REPLICATIONS, SEED, Stream.TRUE_SIZE
    runs = [second for _, second in paths_of_both(world, rule, *settings)]
    chances = {}
    for assumed, trend in (Assumed.SECOND_NO_TREND, 0), (Assumed.SECOND_FALLING_TREND, MEAN_TREND):
        statistic = rule.statistic(np.hstack([paths.terms(trend=trend) for paths in runs]))
        chances[assumed] = float(np.mean(statistic.max(axis=0) >= threshold))
    return chances
