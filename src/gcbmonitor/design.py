"""Fix the test's options for the budget, whose series starts in 1959."""

from dataclasses import astuple, dataclass
from typing import Any

from .maths.options import ALPHAS, HORIZON, METHOD, MODEL, Options, parse_options

FIRST_YEAR = 1959
BASELINE_END = 2019


@dataclass(frozen=True)
class Design(Options):
    """The defaults are the paper's design."""

    alphas: tuple[float, ...] = ALPHAS
    horizon: int | None = HORIZON
    baseline_end: int = BASELINE_END
    model: str = MODEL
    method: str = METHOD

    @property
    def baseline_length(self) -> int:
        """K, the number of years on which every release's model is fitted."""
        return self.baseline_end - FIRST_YEAR + 1

    @property
    def baseline_release(self) -> int:
        """The release that ends with the baseline's last year."""
        return self.baseline_end + 1


def parse_design(alphas: Any, horizon: Any, baseline_end: Any, model: Any, method: Any) -> Design:
    options = parse_options(alphas, horizon, baseline_end, model, method, first_year=FIRST_YEAR)
    return Design(*astuple(options))
