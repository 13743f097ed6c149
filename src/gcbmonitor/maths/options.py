"""Check the choices that are fixed before monitoring starts, and give their defaults."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..arguments import as_list, as_number, whole_number
from ..errors import MonitorError, refuse_table

ALPHAS = (0.05, 0.10, 0.32)
HORIZON = 30
MODEL = "ar1"
METHOD = "paper"
# Apart from the methods themselves, so that the command's help need not import NumPy.
METHOD_NAMES = ("paper", "calibrated", "level-robust", "page", "ramp", "trend-robust")

LONGEST_HORIZON = 1000
LARGEST_ORDER = 5
SHORTEST_BASELINE, LONGEST_BASELINE = 20, 1000
MOST_REPLICATIONS = 10_000_000
# Calibration simulates every release, so its cost grows with the square of the horizon.
LONGEST_CALIBRATED_HORIZON = 120
SMALLEST_CALIBRATED_ALPHA = 0.001


@dataclass(frozen=True)
class Options:
    """Checked choices. A horizon of None is open-ended; the alphas are in rising order."""

    alphas: tuple[float, ...]
    horizon: int | None
    baseline_end: int
    model: str
    method: str

    @property
    def last_year(self) -> int | None:
        """Return the last year that may be tested, or None for an open horizon."""
        return None if self.horizon is None else self.baseline_end + self.horizon

    def tests(self, year: int) -> bool:
        """Say whether this year lies after the baseline and within the horizon."""
        return self.baseline_end < year and (self.last_year is None or year <= self.last_year)


def parse_options(
    alphas: Any,
    horizon: Any,
    baseline_end: Any,
    model: Any,
    method: Any,
    *,
    first_year: int,
    name: Callable[[int], Any] = int,
) -> Options:
    """Check the choices, in any form that Python, a shell or papermill delivers.

    `name` gives what an error calls the year, or other period, with a given number.
    """
    refuse_table(method, "the method")
    if method not in METHOD_NAMES:
        raise MonitorError(f"unknown method {method!r}; choose from {', '.join(METHOD_NAMES)}")
    design = Options(
        parse_alphas(alphas),
        parse_horizon(horizon),
        whole_number(baseline_end, "the baseline end"),
        _parse_model(model),
        method,
    )
    _check_baseline(design, first_year, name)
    if method != METHOD:
        check_calibrated(design)
    return design


def shortest_baseline(order: tuple[int, int]) -> int:
    """Return the fewest observations on which an ARMA model of this order is fitted."""
    return max(SHORTEST_BASELINE, 4 * (sum(order) + 1))


def _check_baseline(design: Options, first_year: int, name: Callable[[int], Any]) -> None:
    needed = shortest_baseline(arma_order(design.model) or (LARGEST_ORDER, LARGEST_ORDER))
    length = design.baseline_end - first_year + 1
    subject = f"a baseline from {name(first_year)} to {name(design.baseline_end)}"
    if length < needed:
        raise MonitorError(
            f"{subject} is too short to fit: model {design.model} needs {needed} figures, so end "
            f"it in {name(first_year + needed - 1)} or later"
        )
    if length > LONGEST_BASELINE:
        raise MonitorError(f"{subject} is longer than the limit of {LONGEST_BASELINE} figures")


def check_calibrated(design: Options) -> None:
    """Refuse a design for which no boundary can be calibrated by simulation."""
    subject = f"method {design.method} is calibrated by simulation"
    if design.model != MODEL:
        raise MonitorError(f"{subject} for model ar1 only; other models need method paper")
    if design.horizon is None or design.horizon > LONGEST_CALIBRATED_HORIZON:
        raise MonitorError(
            f"{subject} for horizons up to {LONGEST_CALIBRATED_HORIZON} years; "
            "a longer or open-ended horizon needs method paper"
        )
    if design.alphas[0] < SMALLEST_CALIBRATED_ALPHA:
        raise MonitorError(f"{subject}, and needs an alpha of {SMALLEST_CALIBRATED_ALPHA} or more")


def parse_replications(value: Any) -> int:
    replications = whole_number(value, "replications")
    if not 1 <= replications <= MOST_REPLICATIONS:
        raise MonitorError(f"replications must be from 1 to {MOST_REPLICATIONS:,}, not {value}")
    return replications


def parse_seed(value: Any) -> int:
    if (seed := whole_number(value, "the seed")) < 0:
        raise MonitorError("the seed must not be negative")
    return seed


def parse_alpha(value: Any) -> float:
    refuse_table(value, "alpha")
    alpha = as_number(value)
    if not 0 < alpha <= 0.5:
        raise MonitorError(f"alpha must be above 0 and at most 0.5 (0.05 means 5%), not {value}")
    return alpha


def parse_alphas(values: Any) -> tuple[float, ...]:
    alphas = sorted({parse_alpha(value) for value in as_list(values)})
    if not alphas:
        raise MonitorError("give at least one alpha")
    return tuple(alphas)


def parse_horizon(value: Any) -> int | None:
    """Return the years of monitoring, or None for `inf`."""
    refuse_table(value, "the horizon")
    number = as_number(value)
    if value is None or number == math.inf:
        return None
    if not (number.is_integer() and 1 <= number <= LONGEST_HORIZON):
        raise MonitorError(
            f"the horizon must be a whole number from 1 to {LONGEST_HORIZON}, or inf, not {value}"
        )
    return int(number)


def _parse_model(value: Any) -> str:
    refuse_table(value, "the model")
    model = ",".join(str(part) for part in as_list(value)).lower()
    digit = f"[0-{LARGEST_ORDER}]"
    if not re.fullmatch(f"ar1|bic|{digit},{digit}", model):
        raise MonitorError(
            f"unknown model {value!r}; use ar1, bic, or P,Q with orders from 0 to {LARGEST_ORDER}"
        )
    return MODEL if model == "1,0" else model


def arma_order(model: str) -> tuple[int, int] | None:
    """Return a model's (p, q), or None where BIC chooses."""
    if model == "bic":
        return None
    p, q = (1, 0) if model == "ar1" else map(int, model.split(","))
    return p, q
