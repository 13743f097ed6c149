"""The supplement's two experiments on the paper's test: size, and power with detection time."""

from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from ..maths.boundaries import SquareRootBoundary
from ..maths.detection import Scenario, detection_table
from ..maths.methods import METHODS
from ..maths.options import ALPHAS, HORIZON
from ..maths.simulation import DGPS, Shocks, Stream, batches, null_paths
from .abatement import SHAPES, Abatement

LENGTHS = (30, 60, 120)
POWER_BASELINE = 60
MISREPORTING = tuple(step / 20 for step in range(1, 21))


def size_table(
    replications: int,
    seed: int,
    alphas: Sequence[float] = ALPHAS,
    baselines: Sequence[int] = LENGTHS,
    horizons: Sequence[int] = LENGTHS,
) -> pd.DataFrame:
    """The share of honest paths with an alarm. A shorter horizon reads the start of the longest."""
    paper = METHODS["paper"]
    heights = paper.heights(max(horizons))[:, None]
    dgp_of = {process: dgp for dgp, process in DGPS.items()}
    from_zero = Shocks(stationary_start=False)
    alarms: Counter[tuple[int, int, int, float]] = Counter()
    for generator, count in batches(replications, seed, Stream.SIZE):
        for process, baseline, paths in null_paths(
            generator, count, [*dgp_of], baselines, max(horizons), from_zero
        ):
            depth = -paper.statistic(paths.fit().innovations) / heights
            for horizon in horizons:
                deepest = depth[:horizon].max(axis=0)
                for alpha in alphas:
                    crossed = deepest >= SquareRootBoundary(horizon).constant(alpha)
                    alarms[dgp_of[process], baseline, horizon, alpha] += int(crossed.sum())
    table = pd.DataFrame(list(alarms), columns=["dgp", "baseline", "horizon", "alpha"])
    size = np.array(list(alarms.values())) / replications
    return table.assign(size=size, size_se=np.sqrt(size * (1 - size) / replications))


def power_table(
    abatement: Abatement,
    replications: int,
    seed: int,
    alphas: Sequence[float] = ALPHAS,
    horizon: int = HORIZON,
) -> pd.DataFrame:
    """Power and detection time for each DGP, abatement path and m."""
    scenarios = [
        Scenario({"abatement": shape, "m": m}, abatement.misreporting(m, shape, horizon))
        for shape, m in product(SHAPES, MISREPORTING)
    ]
    table = detection_table(
        DGPS,
        {METHODS["paper"]: SquareRootBoundary(horizon)},
        scenarios,
        alphas=alphas,
        baseline=POWER_BASELINE,
        horizon=horizon,
        replications=replications,
        seed=seed,
    )
    keys = ["abatement", "dgp", "m", "alpha"]
    return table.drop(columns="method").set_index(keys).sort_index().reset_index()
