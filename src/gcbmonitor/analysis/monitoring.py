"""The monitoring procedure (sections 3.1 and 4.1), run release by release."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from .. import design as defaults
from ..arrays import Floats
from ..data.given import marked
from ..data.release import Release
from ..data.store import StoredReleases, choose_year
from ..design import Design, parse_design
from ..errors import MonitorError
from ..models.assumptions import check_baseline
from ..models.model import Model, fit_model
from ..sequential.boundary import Boundary, SquareRootBoundary
from ..sequential.methods import ALL_METHODS, OBSERVED_WORLD, SUPPLEMENT_WORLD, Method
from ..sequential.open_ended import MixtureBoundary
from ..simulation.observed import OBSERVED
from .calibration import CalibratedBoundary
from .result import LevelTest, Result, Step
from .second_watch import _as_far_as_it_goes


def monitor(
    release: int | None = None,
    *,
    alphas: float | Iterable[float] = defaults.ALPHAS,
    horizon: float | None = defaults.HORIZON,
    baseline_end: int = defaults.BASELINE_END,
    model: str | tuple[int, int] = defaults.MODEL,
    method: str = defaults.METHOD,
    data_dir: str | Path | None = None,
    releases: Iterable[Release] | None = None,
) -> Result:
    """Run the sequential test as it stood at one release, using nothing published after it.

    Each monitored year is judged by the release that first held it: the model is fitted on that
    release's baseline years, and its last innovation is added to the statistic for good.

    Args:
        release: The release's year; by default the newest.
        alphas: One level or several, each above 0 and at most 0.5.
        horizon: The years of monitoring, from 1 to 1,000, or ``math.inf``.
        baseline_end: The last year on which the model is fitted.
        model: ``"ar1"``, ``"bic"``, or an ARMA order ``(p, q)``.
        method: ``"paper"``, or another from the manual's page on methods.
        data_dir: A folder of releases to lay over the bundled ones, as for :func:`load_release`.
        releases: Releases to use instead of any stored ones.
    """
    design = parse_design(alphas, horizon, baseline_end, model, method)
    stored = StoredReleases(data_dir)
    at_hand = stored if releases is None else marked(releases, stored)
    return run(at_hand, choose_year(at_hand, release), design)


def run(at_hand: Mapping[int, Release], year: int, design: Design, checked: bool = True) -> Result:
    """`checked` can be turned off where the assumption checks would not be read."""
    method = ALL_METHODS[design.method]
    tested = _tested_releases(at_hand, year, design)
    used = {y: at_hand[y] for y in range(design.baseline_release, year + 1) if y in at_hand}
    series = {y: release.imbalance.to_numpy(dtype=float) for y, release in used.items()}
    baselines = {y: values[: design.baseline_length] for y, values in series.items()}
    models = {y: fit_baseline(y, series[y], design) for y in used}

    terms = np.array([models[y].innovations(series[y])[-1] for y in tested])
    statistic = method.statistic(terms)
    boundary = boundary_of(design, models)
    continues = design.last_year is None or year <= design.last_year

    tests = []
    for alpha in design.alphas:
        limits = -boundary.critical(alpha, len(tested) + continues)
        threshold = None
        if continues:
            term = method.innovation_to_reach(
                limits[-1], statistic[-1] if tested else 0.0, len(limits)
            )
            threshold = models[year].next_value(series[year], term)
        passed = tuple(limits[: len(tested)].tolist())
        first = first_crossing(statistic, passed, design)
        tests.append(LevelTest(alpha, boundary.constant(alpha), first, passed, threshold))

    checks = [check_baseline(y, baselines[y], models[y]) for y in used if checked]
    second, fault = _as_far_as_it_goes(at_hand, year)

    return Result(
        release=year,
        design=design,
        p_value=boundary.p_value(statistic) if tested else None,
        steps=tuple(
            Step(y - 1, y, float(series[y][-1]), models[y], float(term), float(level))
            for y, term, level in zip(tested, terms, statistic, strict=True)
        ),
        tests=tuple(tests),
        checks=tuple(chain.from_iterable(checks)),
        releases=used,
        boundary=boundary,
        preceding=_if_sound(at_hand, min([*used, *(second.releases if second else ())]) - 1),
        second_watch=None if fault else second,
        second_watch_fault=fault,
        _stopped_watch=second if fault else None,
    )


def _if_sound(at_hand: Mapping[int, Release], year: int) -> Release | None:
    try:
        return at_hand.get(year)
    except MonitorError:
        return None  # the verdict does not rest on it


def _tested_releases(at_hand: Mapping[int, Release], year: int, design: Design) -> range:
    if year < design.baseline_release:
        raise MonitorError(
            f"release {year} ends in {year - 1}, before the baseline does ({design.baseline_end}); "
            "choose a later release or an earlier baseline end"
        )
    last = year if design.last_year is None else min(year, design.last_year + 1)
    tested = range(design.baseline_release + 1, last + 1)
    for needed in tested:
        if needed not in at_hand:
            raise MonitorError(
                f"release {needed} is missing: year {needed - 1} is monitored, and only the "
                "release that first held it can give its term"
            )
    return tested


def first_crossing(statistic: Floats, limits: Sequence[float], design: Design) -> int | None:
    crossings = np.flatnonzero(statistic <= np.array(limits))
    return design.baseline_end + 1 + int(crossings[0]) if len(crossings) else None


def fit_baseline(
    year: int, series: Floats, design: Design, order: tuple[int, int] | None = None
) -> Model:
    """The design's model of one release's baseline years, or that of another order."""
    model = design.model if order is None else f"{order[0]},{order[1]}"
    method, baseline = ALL_METHODS[design.method], series[: design.baseline_length]
    try:
        return fit_model(baseline, model, method.removes_mean, method.removes_trend)
    except MonitorError as error:
        raise MonitorError(f"release {year}: {error}") from None


def boundary_of(design: Design, models: Mapping[int, Model]) -> Boundary:
    method = ALL_METHODS[design.method]
    if design.horizon is None or not method.calibrated:
        _require_the_papers_form(method, design.horizon or defaults.HORIZON)
    if design.horizon is None:
        return MixtureBoundary()
    if not method.calibrated:
        return SquareRootBoundary(design.horizon)
    if method.world == OBSERVED_WORLD:
        return CalibratedBoundary(
            method, OBSERVED.phi, design.baseline_length, design.horizon, OBSERVED
        )
    if method.world != SUPPLEMENT_WORLD:
        raise MonitorError(
            f"method {method.name} has the unknown world {method.world!r}; "
            f"use {SUPPLEMENT_WORLD!r} or {OBSERVED_WORLD!r}"
        )
    if design.baseline_release not in models:
        raise MonitorError(
            f"release {design.baseline_release} is missing: method {method.name} is calibrated "
            "on the release that ends with the baseline"
        )
    phi = models[design.baseline_release].phi
    return CalibratedBoundary(method, phi, design.baseline_length, design.horizon)


def _require_the_papers_form(method: Method, years: int) -> None:
    """By what the method does, since a subclass can change that and keep the fields."""
    terms = np.resize([1.0, -2.0, 1e6], years)  # the last passes any ceiling
    widths = method.critical(1.0, years) / np.sqrt(np.arange(1, years + 1))
    is_plain_sum = np.array_equal(method.statistic(terms), terms.cumsum())
    if not (is_plain_sum and np.allclose(widths, widths[0])):
        raise MonitorError(
            f"method {method.name} has its own {'shape' if is_plain_sum else 'statistic'}, for "
            "which the paper's boundary does not hold; it needs calibrated=True and a horizon"
        )
