"""Run the sequential test on any revised series, in its own unit and in either direction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import MonitorError
from . import diagnostics
from .assumptions import LEVEL, Check, checks_of
from .boundaries import Boundary
from .choice_of_boundary import boundary_for
from .first_prints import CorrectedModel, FirstPrints, learn
from .fitting import Model
from .methods import METHODS, OBSERVED_WORLD
from .options import METHOD, Options, parse_options
from .period_labels import Calendar
from .procedure import LevelTest, Vintage, Watch, fit_each, sequential_test
from .widened_boundary import WidenedBoundary

CORRECTED = "corrected"
# What each direction multiplies the terms by, so that a test for a fall serves for all.
SIGNS = {"fall": (1,), "rise": (-1,), "either": (1, -1)}
_LARGEST = 1e100  # standard deviations of the baseline; squares of more could overflow


@dataclass(frozen=True)
class SeriesTest(LevelTest):
    """The test at one level. In either direction, `next_upper_threshold` is that for a rise."""

    crossed_by: str | None = None
    next_upper_threshold: float | None = None


@dataclass(frozen=True, repr=False, eq=False)
class SeriesWatch(Watch):
    """Where the test on a series stands. Its periods are named, and its figures in its own unit."""

    tests: tuple[SeriesTest, ...]
    direction: str
    calendar: Calendar
    first_year: Any
    last_year: Any
    first_prints: FirstPrints | None  # None for a series that was never revised
    _fitted: tuple[Sequence[Vintage], Watch]

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return checks_of(*self._fitted)


def series_options(
    calendar: Calendar,
    editions: Mapping[int, Vintage],
    baseline_end: Any,
    method: Any,
    **others: Any,
) -> Options:
    """Check the choices, and that the table has each edition that they need."""
    offered = [CORRECTED, *(name for name, each in METHODS.items() if each.world != OBSERVED_WORLD)]
    if not isinstance(method, str) or method not in offered:
        raise MonitorError(
            f"the method for a series must be one of {', '.join(offered)}, not {method!r:.40}"
        )
    end, name = calendar.number(baseline_end, "baseline_end"), calendar.period
    if max(editions) < end:
        raise MonitorError(
            f"the newest edition ends in {name(max(editions))}, before the baseline does"
        )
    starts = [each.first_year for n, each in editions.items() if n >= end]
    plain = {"baseline_end": end, "method": METHOD if method == CORRECTED else method}
    for first in (max(starts), min(starts)):  # of the shortest baseline, and of the longest
        design = parse_options(**plain, **others, first_year=first, name=name)
    for number in filter(design.tests, range(end + 1, max(editions))):
        if number not in editions:
            start = min(editions) - 1
            cure = f"End the baseline with {name(start)} or later. " * (number <= start)
            raise MonitorError(
                f"the edition that ends in {name(number)} is missing, and only that one has its "
                f"first print. {cure}If the series is never revised, pass it as a pandas Series"
            )
    return replace(design, method=method)


def watch_series(
    calendar: Calendar,
    editions: Mapping[int, Vintage],
    design: Options,
    direction: Any,
    is_revised: bool,
) -> SeriesWatch:
    """Test the series. In either direction, each of the two gets half of the level."""
    if not isinstance(direction, str) or direction not in SIGNS:
        raise MonitorError(f"direction must be one of {', '.join(SIGNS)}, not {direction!r:.40}")
    if (direction, design.method) == ("either", "page"):
        raise MonitorError("method page has one direction; run it for each, at half of each alpha")
    end, signs = design.baseline_end, SIGNS[direction]
    unit = _unit_of(next(each for n, each in editions.items() if n >= end).up_to(end), editions)
    wanted = (e for n, e in editions.items() if is_revised or n == end or design.tests(n))
    scaled = [replace(each, series=each.series / unit) for each in wanted]
    used = [each for each in scaled if each.year >= end]

    # The corrected method adds up its terms as level-robust does.
    method = "level-robust" if design.method == CORRECTED else design.method
    one_side = replace(design, method=method, alphas=tuple(a / len(signs) for a in design.alphas))
    models, prints = fit_each(used, one_side), FirstPrints()
    if design.method == CORRECTED:
        _refuse_a_random_walk(baseline := used[0].up_to(end), models[0])
        prints = learn([each for each in scaled if each.year <= end], models[0].order)
        kappa, freedom = prints.shared_variance(len(baseline)), _freedom(baseline, models[0])
        boundary: Boundary = WidenedBoundary(design.horizon, kappa, freedom)
    else:
        boundary = boundary_for(one_side, used, None)
    sides = [
        sequential_test(
            used,
            one_side,
            boundary,
            [CorrectedModel(**vars(m), first_prints=prints, sign=sign) for m in models],
        )
        for sign in signs
    ]

    def in_its_unit(model: Model) -> Model:
        return Model(model.ar, model.ma, unit * model.sigma, unit * model.mean)

    steps = tuple(
        replace(
            step,
            year=calendar.period(step.year),
            value=unit * step.value,
            model=in_its_unit(step.model),
            innovation=signs[0] * step.innovation,
            statistic=signs[0] * step.statistic,
        )
        for step in sides[0].steps
    )
    by_level = zip(design.alphas, *(side.tests for side in sides), strict=True)
    return SeriesWatch(
        replace(design, baseline_end=calendar.period(end)),
        boundary,
        min(1.0, *(len(signs) * (side.p_value or 0) for side in sides)) if steps else None,
        steps,
        tuple(_joined(alpha, tests, signs, unit, calendar) for alpha, *tests in by_level),
        tuple(map(in_its_unit, models)),
        direction,
        calendar,
        calendar.period(used[0].first_year),
        calendar.period(max(editions)),
        prints if is_revised else None,
        (used, replace(sides[0], models=tuple(models))),
    )


def _unit_of(baseline: np.ndarray, editions: Mapping[int, Vintage]) -> float:
    """Return a power of two near the baseline's range. Dividing by it changes no digit."""
    spread = float(np.ptp(baseline))
    if not spread > 1e-12 * np.abs(baseline).max():
        raise MonitorError("the series does not vary over the baseline, so no model fits")
    if not max(np.abs(each.series).max() for each in editions.values()) / spread < _LARGEST:
        raise MonitorError("a figure is too large to be real; is it a code for a missing value?")
    return 2.0 ** round(math.log2(spread))


def _freedom(baseline: np.ndarray, model: Model) -> float:
    """Return the degrees of freedom of the fit, counted in effectively independent observations.

    The more persistent a series is, the less its baseline says about the spread of a long sum.
    """
    centred = baseline - baseline.mean()
    persistence = max(float(centred[1:] @ centred[:-1] / (centred @ centred)), 0.0)
    return max((len(baseline) - 2 - sum(model.order)) * (1 - persistence) / (1 + persistence), 3.0)


def _refuse_a_random_walk(baseline: np.ndarray, model: Model) -> None:
    lags = max(sum(model.order) - 1, 0)
    if not (p_value := diagnostics.dickey_fuller(baseline, lags, constant=True).p_value) < LEVEL:
        raise MonitorError(
            "the baseline looks like a random walk or a trend (Dickey-Fuller p-value "
            f"{p_value:.2f}), so it has no mean to depart from. Monitor its changes, table.diff(), "
            "or its growth rates, 100 * numpy.log(table).diff(). If it is one of those already, "
            "it needs a longer baseline"
        )


def _joined(
    alpha: float, tests: Sequence[LevelTest], signs: Sequence[int], unit: float, calendar: Calendar
) -> SeriesTest:
    """Return the test of one level, from that of each direction."""
    crossed = [
        (t.first_crossing, "fall" if sign > 0 else "rise")
        for t, sign in zip(tests, signs, strict=True)
        if t.rejected
    ]
    first, crossed_by = min(crossed, default=(None, None))
    threshold, *upper = (t.next_threshold and unit * t.next_threshold for t in tests)
    limits = tuple(signs[0] * limit for limit in tests[0].boundary)
    period = None if first is None else calendar.period(first)
    return SeriesTest(alpha, tests[0].constant, period, limits, threshold, crossed_by, *upper)
