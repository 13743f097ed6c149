"""Every method on the real record, and how much under-reporting each could have missed."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..data.release import Release
from ..design import Design
from ..maths.arrays import Floats
from ..maths.boundaries import Boundary
from ..maths.calibration import affordable
from ..maths.detection import Scenario, alarm_table, first_alarm
from ..maths.fitting import fit_model
from ..maths.methods import METHODS, Method
from ..maths.options import HORIZON, LONGEST_CALIBRATED_HORIZON, MODEL, check_calibrated
from ..maths.simulation import FittedPaths, NullPaths, Process, Stream
from ..worlds.observed import MEAN_TREND, OBSERVED, ObservedWorld
from .monitoring import run
from .record import Record

POWER = 0.8
REPLICATIONS = 20_000
SEED = 0
_LARGEST_AMOUNT = 64.0


def comparable_design(design: Design) -> Design:
    """The nearest design that every method supports."""
    horizon = design.horizon
    if horizon is None or horizon > LONGEST_CALIBRATED_HORIZON:
        horizon = HORIZON
    return replace(design, horizon=horizon, model=MODEL)


def with_detectable_amounts(result: Record) -> pd.DataFrame:
    """The cross-check, with the constant under-reporting that each method would have caught."""
    design = comparable_design(result.design)
    outcomes, table = _every_method(result.releases, result.release, design)
    if not outcomes[0].steps:
        return table.assign(
            detectable=math.nan,
            detectable_share=math.nan,
            detectable_own_offsets=math.nan,
            detectable_own_share=math.nan,
        )

    tested = [result.releases[step.release] for step in outcomes[0].steps]
    baselines = [release.imbalance.to_numpy()[: design.baseline_length] for release in tested]
    model = fit_model(baselines[-1], removes_mean=True)
    process = Process(model.phi, model.sigma)
    runs = list(
        process.honest_paths(
            len(baselines[-1]), len(tested), REPLICATIONS, SEED, Stream.DETECTABLE_AMOUNT
        )
    )
    fossil = tested[-1].fluxes["fossil"].iloc[design.baseline_length :].mean()
    amounts = _amounts(outcomes, runs, model.mean)
    own = _amounts(outcomes, runs, np.mean(baselines, axis=1, keepdims=True))
    return table.assign(
        detectable=amounts,
        detectable_share=amounts / fossil,
        detectable_own_offsets=own,
        detectable_own_share=own / fossil,
    )


def cross_check(at_hand: Mapping[int, Release], release: int, design: Design) -> pd.DataFrame:
    """Each method's verdict at each level, with its simulated size."""
    return _every_method(at_hand, release, comparable_design(design))[1]


def _every_method(
    at_hand: Mapping[int, Release], release: int, design: Design
) -> tuple[list[Record], pd.DataFrame]:
    check_calibrated(replace(design, method="calibrated"))
    outcomes = [
        run(at_hand, release, replace(design, method=name), checked=False) for name in METHODS
    ]
    table = pd.DataFrame(
        {
            "method": outcome.design.method,
            "alpha": test.alpha,
            "p_value": outcome.p_value,
            "rejected": test.rejected,
            "first_crossing": test.first_crossing,
        }
        for outcome in outcomes
        for test in outcome.tests
    ).astype({"first_crossing": "Int64", "p_value": float})
    tests = {METHODS[outcome.design.method]: outcome.boundary for outcome in outcomes}
    return outcomes, table.join(true_sizes(OBSERVED, tests, design), on=["method", "alpha"])


def true_sizes(
    world: ObservedWorld,
    tests: Mapping[Method, Boundary],
    design: Design,
    replications: int = REPLICATIONS,
) -> pd.DataFrame:
    """By method and level, the chance of a false alarm, without a trend and with one."""
    baseline, horizon = design.baseline_length, design.horizon or HORIZON
    count = affordable(replications, baseline, horizon)
    runs = world.honest_paths(baseline, horizon, count, SEED, Stream.TRUE_SIZE)
    trends = {"true_size": 0.0, "true_size_with_trend": MEAN_TREND}
    table = alarm_table(
        (("observed", paths) for paths in runs),
        tests,
        [Scenario({"case": case}, np.zeros(horizon), trend=t) for case, t in trends.items()],
        design.alphas,
        horizon,
    )
    return table.pivot(index=["method", "alpha"], columns="case", values="power")


def _amounts(outcomes: list[Record], runs: list[NullPaths], offset: Floats | float) -> Floats:
    amounts = []
    for outcome in outcomes:
        method = METHODS[outcome.design.method]
        paths = FittedPaths.joined([each.fit_for(method, offset) for each in runs])
        amounts += [detectable_amount(paths, method, -np.array(t.boundary)) for t in outcome.tests]
    return np.array(amounts)


def detectable_amount(paths: FittedPaths, method: Method, critical: Floats) -> float:
    """The smallest constant under-reporting that is caught with 80% probability, by bisection."""

    def is_caught(amount: float) -> bool:
        statistic = method.statistic(paths.misreported(np.full(len(critical), -amount)))
        return bool(np.mean(first_alarm(statistic, critical) > 0) >= POWER)

    low, high = 0.0, _LARGEST_AMOUNT
    if not is_caught(high):
        return math.inf
    while high - low > 1e-3:
        middle = (low + high) / 2
        low, high = (low, middle) if is_caught(middle) else (middle, high)
    return high
