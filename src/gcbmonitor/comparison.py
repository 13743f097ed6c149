"""Every method on the real record, and how much under-reporting each could have missed."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from .arrays import Floats
from .design import HORIZON, LONGEST_CALIBRATED_HORIZON, MODEL, Design, parse_design
from .methods import METHODS, Method
from .model import fit_model
from .monitoring import run
from .result import Result
from .simulation.detection import first_alarm
from .simulation.releases import FittedPaths, Process, Stream, honest_paths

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


def compare_methods(result: Result) -> pd.DataFrame:
    """Run every method on a result's releases, and measure what each could have caught.

    There is a row for each ``method`` and ``alpha``, with ``p_value``, ``rejected`` and
    ``first_crossing``. ``detectable`` is the constant under-reporting, in GtC/yr from the first
    monitored year on, that would by now have raised an alarm with 80% probability;
    ``detectable_share`` divides it by those years' mean fossil emissions. It is simulated with
    the offset, phi and sigma of the result's release. All methods use AR(1), and a horizon that
    is too long to calibrate is replaced by the paper's 30 years.
    """
    design = comparable_design(result.design)
    designs = [
        parse_design(design.alphas, design.horizon, design.baseline_end, design.model, name)
        for name in METHODS
    ]
    outcomes = [run(result.releases, result.release, each) for each in designs]
    years = [step.year for step in outcomes[0].steps]
    release = result.releases[result.release]
    fossil = release.fluxes.loc[years, "fossil"].mean()
    baseline = release.imbalance.to_numpy()[: design.baseline_length]
    simulated = _paths_like(baseline, len(years)) if years else {}
    rows = []
    for method, outcome in zip(METHODS.values(), outcomes, strict=True):
        for test in outcome.tests:
            amount = math.nan
            if years:
                critical = -np.array(test.boundary)
                amount = detectable_amount(simulated[method.removes_mean], method, critical)
            rows.append(
                {
                    "method": method.name,
                    "alpha": test.alpha,
                    "p_value": outcome.p_value,
                    "rejected": test.rejected,
                    "first_crossing": test.first_crossing,
                    "detectable": amount,
                    "detectable_share": amount / fossil,
                }
            )
    return pd.DataFrame(rows).astype({"first_crossing": "Int64", "p_value": float})


def _paths_like(baseline: Floats, years: int) -> dict[bool, FittedPaths]:
    """Honest releases like this one, fitted with the mean left in (False) and removed (True)."""
    model = fit_model(baseline, removes_mean=True)
    process = Process(model.phi, model.sigma)
    runs = list(
        honest_paths(process, len(baseline), years, REPLICATIONS, SEED, Stream.DETECTABLE_AMOUNT)
    )
    return {
        removes_mean: FittedPaths.joined([paths.fit(removes_mean, model.mean) for paths in runs])
        for removes_mean in (False, True)
    }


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
