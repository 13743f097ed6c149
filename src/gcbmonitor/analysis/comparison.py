"""Every method on the real record, and how much under-reporting each could have missed."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.release import Release
from ..design import BASELINE_END, HORIZON, LONGEST_CALIBRATED_HORIZON, MODEL, Design, parse_design
from ..models.model import fit_model
from ..sequential.methods import ALL_METHODS, Method
from ..simulation.detection import Scenario, alarm_table, first_alarm
from ..simulation.observed import MEAN_TREND, OBSERVED, observed_paths
from ..simulation.releases import FittedPaths, NullPaths, Process, Stream, honest_paths
from .calibration import affordable
from .monitoring import run
from .result import Result, expect_result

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


def _keeps_papers_years(design: Design) -> bool:
    """Whether the method `paper`, as it is compared here, is the paper's test."""
    return (design.baseline_end, comparable_design(design).horizon) == (BASELINE_END, HORIZON)


def compare_methods(result: Result) -> pd.DataFrame:
    """Run every method on a result's releases, and measure what each could have caught.

    There is a row for each ``method`` and ``alpha``, with ``p_value``, ``rejected`` and
    ``first_crossing``. ``true_size`` is the chance of a false alarm, simulated in the fitted
    world, and ``true_size_with_trend`` that chance if the past releases' mean slope went on too.

    ``detectable_own_offsets`` is the constant under-reporting, in GtC/yr from the first monitored
    year on, that would have raised an alarm by the last with 80% probability, given the offset
    that each release really had. ``detectable`` is the same had every release had the offset of
    the last one tested. Both use that release's phi and sigma, and the supplement's revisions.
    ``detectable_own_share`` and ``detectable_share`` divide them by mean fossil emissions.

    All methods use AR(1), and a horizon too long to calibrate is replaced by the paper's 30 years.
    """
    expect_result(result)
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
        honest_paths(
            process, len(baselines[-1]), len(tested), REPLICATIONS, SEED, Stream.DETECTABLE_AMOUNT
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
    """The verdicts and the sizes of `compare_methods`, without its detectable amounts."""
    return _every_method(at_hand, release, comparable_design(design))[1]


def _every_method(
    at_hand: Mapping[int, Release], release: int, design: Design
) -> tuple[list[Result], pd.DataFrame]:
    choices = design.alphas, design.horizon, design.baseline_end, design.model
    outcomes = [
        run(at_hand, release, parse_design(*choices, name), checked=False) for name in ALL_METHODS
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
    return outcomes, table.join(_sizes(outcomes), on=["method", "alpha"])


def _sizes(outcomes: list[Result]) -> pd.DataFrame:
    design = outcomes[0].design
    baseline, horizon = design.baseline_length, design.horizon or HORIZON
    count = affordable(REPLICATIONS, baseline, horizon)
    runs = observed_paths(OBSERVED, baseline, horizon, count, SEED, Stream.TRUE_SIZE)
    trends = {"true_size": 0.0, "true_size_with_trend": MEAN_TREND}
    table = alarm_table(
        (("observed", paths) for paths in runs),
        {ALL_METHODS[outcome.design.method]: outcome.boundary for outcome in outcomes},
        [Scenario({"case": case}, np.zeros(horizon), trend=t) for case, t in trends.items()],
        design.alphas,
        horizon,
    )
    return table.pivot(index=["method", "alpha"], columns="case", values="power")


def _amounts(outcomes: list[Result], runs: list[NullPaths], offset: Floats | float) -> Floats:
    amounts = []
    for outcome in outcomes:
        method = ALL_METHODS[outcome.design.method]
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
