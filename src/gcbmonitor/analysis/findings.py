"""What qualifies a verdict, as codes and releases. `display.cautions` puts it into words."""

from ..models.assumptions import ASSUMPTIONS, MEAN
from ..sequential.methods import METHODS
from .result import Result

PRELIMINARY, PAST_HORIZON = "preliminary-data", "past-horizon"


def baseline_mean(result: Result, year: int) -> float:
    return float(result.releases[year].imbalance.loc[: result.design.baseline_end].mean())


def failed_assumptions(result: Result) -> dict[str, list[int]]:
    """The releases in which each assumption fails, whether or not the method needs it."""
    return {
        code: years
        for code in ASSUMPTIONS
        if (years := sorted({c.release for c in result.checks if c.code == code and not c.passed}))
    }


def flagged(result: Result) -> dict[str, list[int]]:
    """Each warning code that applies to the verdict, with the releases that raise it."""
    found = {
        code: years
        for code, years in failed_assumptions(result).items()
        if not (code == MEAN and METHODS[result.design.method].removes_mean)
    }
    found[PRELIMINARY] = [y for y, r in result.releases.items() if r.provenance.preliminary]
    found[PAST_HORIZON] = [result.release] if result.untested_years else []
    return {code: years for code, years in found.items() if years}
