"""Check what the test assumes of a release's baseline years, each at the 5% level."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from . import diagnostics
from .arrays import Floats
from .fitting import Model
from .procedure import Vintage, Watch

LEVEL = 0.05
MEAN = "baseline-mean"
TREND = "baseline-trend"
NORMALITY = "residual-normality"
AUTOCORRELATION = "residual-autocorrelation"
STATIONARITY = "stationarity"
_NAMES = {  # the assumption, and its failure
    MEAN: ("zero mean", "the mean is not zero"),
    TREND: ("no trend", "there may be a trend"),
    NORMALITY: ("Gaussian residuals", "the residuals are not Gaussian"),
    AUTOCORRELATION: ("no autocorrelation left", "the residuals are correlated"),
    STATIONARITY: ("stationarity", "the {series} may not be stationary"),
}
ASSUMPTIONS = {code: name for code, (name, _) in _NAMES.items()}


def failure_of(code: str, series: str = "series") -> str:
    """Say in words that the assumption with this code fails."""
    return _NAMES[code][1].format(series=series)


@dataclass(frozen=True)
class Check:
    release: Any
    code: str
    test: str
    statistic: float
    p_value: float
    passed: bool


def checks_of(vintages: Sequence[Vintage], watch: Watch) -> tuple[Check, ...]:
    """Run every check on the baseline of every vintage that the watch has fitted."""
    return tuple(
        check
        for vintage, model in zip(vintages, watch.models, strict=True)
        for check in _check_baseline(
            vintage.release, vintage.up_to(watch.design.baseline_end), model
        )
    )


def _check_baseline(release: Any, baseline: Floats, model: Model) -> list[Check]:
    residuals = model.innovations(baseline)
    fitted = sum(model.order)
    short_lag = int(4 * (len(baseline) / 100) ** 0.25)  # the shorter of the KPSS paper's two rules
    outcomes = [
        (MEAN, "long-run t", diagnostics.zero_mean(baseline)),
        (NORMALITY, "Jarque-Bera", diagnostics.jarque_bera(residuals)),
        (AUTOCORRELATION, "Ljung-Box", diagnostics.ljung_box(residuals, fitted + 4, fitted)),
        (STATIONARITY, "KPSS", diagnostics.kpss_level(baseline, short_lag)),
    ]
    checks = [
        Check(release, code, test, *outcome, passed=outcome.p_value >= LEVEL)
        for code, test, outcome in outcomes
    ]
    # This null is the failure. The constant keeps an offset from counting as a unit root.
    unit_root = diagnostics.dickey_fuller(baseline, 1, constant=True)
    trend = diagnostics.no_trend(baseline)
    return [
        *checks,
        Check(release, STATIONARITY, "ADF", *unit_root, unit_root.p_value < LEVEL),
        Check(release, TREND, "long-run t", *trend, trend.p_value >= LEVEL),
    ]
