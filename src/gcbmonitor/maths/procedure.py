"""Run the sequential test of section 3 of the paper on the successive vintages of a series."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import MonitorError
from .arrays import Floats
from .boundaries import Boundary
from .fitting import Model, fit_model
from .methods import METHODS
from .options import Options


@dataclass(frozen=True)
class Vintage:
    """The series as one release gave it, up to `year`. An `order` overrides the options' model."""

    release: Hashable
    year: int
    series: Floats
    order: tuple[int, int] | None = None

    @property
    def first_year(self) -> int:
        return self.year - len(self.series) + 1

    def up_to(self, year: int) -> Floats:
        """Return the figures up to and including this year."""
        return self.series[: len(self.series) - (self.year - year)]


@dataclass(frozen=True)
class Step:
    """One monitored year, as judged by the release that first held it."""

    year: int
    release: Any
    value: float
    model: Model
    innovation: float
    statistic: float

    @property
    def phi(self) -> float:
        return self.model.phi

    @property
    def sigma(self) -> float:
        return self.model.sigma


@dataclass(frozen=True)
class LevelTest:
    """The test at one level. `boundary` has one (negative) value for each step.

    `next_threshold` is the highest value of next year that would reach it, with nothing revised.
    """

    alpha: float
    constant: float
    first_crossing: int | None
    boundary: tuple[float, ...]
    next_threshold: float | None

    @property
    def rejected(self) -> bool:
        """Say whether the boundary was ever crossed. A rejection stands, whatever comes later."""
        return self.first_crossing is not None


@dataclass(frozen=True, repr=False, eq=False)
class Watch:
    """Where the test stands. `models` has the fit of each vintage, whether it was tested or not."""

    design: Options
    boundary: Boundary
    p_value: float | None
    steps: tuple[Step, ...]
    tests: tuple[LevelTest, ...]
    models: tuple[Model, ...]

    @property
    def strictest_alarm(self) -> LevelTest | None:
        """Return the test at the strictest level that has an alarm, or None."""
        return next((test for test in self.tests if test.rejected), None)


def fit_each(vintages: Sequence[Vintage], design: Options) -> list[Model]:
    """Fit the model of equations 3.1 and 3.2 to the baseline years of each vintage."""
    method, models = METHODS[design.method], []
    fitted: dict[Hashable, Model] = {}  # a baseline that was not revised is fitted once
    for vintage in vintages:
        baseline, order = vintage.up_to(design.baseline_end), vintage.order or design.model
        if (key := (baseline.tobytes(), order)) not in fitted:
            try:
                fitted[key] = fit_model(baseline, order, method.removes_mean, method.removes_trend)
            except MonitorError as error:
                raise MonitorError(f"release {vintage.release}: {error}") from None
        models.append(fitted[key])
    return models


def sequential_test(
    vintages: Sequence[Vintage], design: Options, boundary: Boundary, models: Sequence[Model] = ()
) -> Watch:
    """Fit each vintage's baseline, add up their newest innovations, and compare with the boundary.

    The vintages end in successive years, from the baseline's last or the one after it. `models`
    are their fits, if the caller has them already.
    """
    method, models = METHODS[design.method], models or fit_each(vintages, design)
    tested = [pair for pair in zip(vintages, models, strict=True) if design.tests(pair[0].year)]
    innovations = [model.innovations(each.series)[-1] for each, model in tested]  # equation 3.5
    statistic = method.statistic(np.array(innovations))  # equation 3.4

    steps = tuple(
        Step(vintage.year, vintage.release, float(vintage.series[-1]), model, float(term), float(z))
        for (vintage, model), term, z in zip(tested, innovations, statistic, strict=True)
    )
    tests = tuple(
        _at_level(alpha, steps, design, boundary, vintages[-1], models[-1])
        for alpha in design.alphas
    )
    p_value = boundary.p_value(statistic) if steps else None
    return Watch(design, boundary, p_value, steps, tests, tuple(models))


def first_crossing(steps: Sequence[Step], limits: Iterable[float]) -> int | None:
    """Find the first year in which the hypothesis of equation 3.3 is rejected: Z_n <= -C_n."""
    return next(
        (s.year for s, limit in zip(steps, limits, strict=True) if s.statistic <= limit), None
    )


def _at_level(
    alpha: float,
    steps: Sequence[Step],
    design: Options,
    boundary: Boundary,
    newest: Vintage,
    model: Model,
) -> LevelTest:
    goes_on = design.tests(newest.year + 1)
    limits = (-boundary.critical(alpha, len(steps) + goes_on)).tolist()  # equation 3.6
    threshold = None
    if goes_on:
        now = steps[-1].statistic if steps else 0.0
        term = METHODS[design.method].innovation_to_reach(limits.pop(), now, len(steps) + 1)
        threshold = model.next_value(newest.series, term)
    first = first_crossing(steps, limits)
    return LevelTest(alpha, boundary.constant(alpha), first, tuple(limits), threshold)
