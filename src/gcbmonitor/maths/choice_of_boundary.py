"""Choose a design's boundary: the paper's, an open-ended one, or a calibrated one."""

from collections.abc import Sequence

import numpy as np

from ..errors import MonitorError
from .boundaries import Boundary, SquareRootBoundary
from .calibration import CalibratedBoundary, World
from .fitting import fit_model
from .methods import METHODS, OBSERVED_WORLD, SUPPLEMENT_WORLD, Method
from .open_ended import MixtureBoundary
from .options import HORIZON, Options
from .procedure import Vintage
from .simulation import Process


def boundary_for(design: Options, vintages: Sequence[Vintage], observed: World | None) -> Boundary:
    """Return the boundary that a design's method and horizon call for.

    `observed` is a world that was fitted to this very series' revisions, if there is one.
    """
    method = METHODS[design.method]
    if design.horizon is None or not method.calibrated:
        _require_the_papers_form(method, design.horizon or HORIZON)
        return MixtureBoundary() if design.horizon is None else SquareRootBoundary(design.horizon)
    world = {OBSERVED_WORLD: observed}.get(method.world)
    if method.world == SUPPLEMENT_WORLD:
        world = _like_the_baseline(vintages[0], design)
    if world is None:
        raise MonitorError(f"method {method.name} has the unknown world {method.world!r}")
    length = len(vintages[0].up_to(design.baseline_end))
    return CalibratedBoundary(method, world, length, design.horizon)


def _like_the_baseline(first: Vintage, design: Options) -> Process:
    if first.year != design.baseline_end:
        raise MonitorError(
            f"the release that ends with the baseline is missing: method {design.method} is "
            "calibrated on it"
        )
    method = METHODS[design.method]
    model = fit_model(first.series, design.model, method.removes_mean, method.removes_trend)
    # The constant hardly depends on phi. Rounding lets close estimates share one simulation.
    return Process(round(model.phi, 2), 1.0)


def _require_the_papers_form(method: Method, years: int) -> None:
    """Refuse a method whose statistic is not the plain sum, or whose shape is not sqrt(t).

    This tries the method out, since a subclass can change what it does and keep its fields.
    """
    terms = np.resize([1.0, -2.0, 1e6], years)  # the last passes any ceiling
    widths = method.critical(1.0, years) / np.sqrt(np.arange(1, years + 1))
    is_plain_sum = np.array_equal(method.statistic(terms), terms.cumsum())
    if not (is_plain_sum and np.allclose(widths, widths[0])):
        raise MonitorError(
            f"method {method.name} has its own {'shape' if is_plain_sum else 'statistic'}, for "
            "which the paper's boundary does not hold; it needs calibrated=True and a horizon"
        )
