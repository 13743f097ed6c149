"""The paper's misreporting scenario: reported emissions fall, and a share m of them does not."""

from dataclasses import dataclass

import numpy as np

from ..data.release import Release
from ..errors import MonitorError
from ..maths.arrays import Floats

SHAPES = ("exponential", "linear")
REFERENCE_YEAR, TARGET_YEAR = 2010, 2030


@dataclass(frozen=True)
class Abatement:
    """Reported emissions go from `start` to `target` GtC/yr in `years` years, and on from there."""

    start: float
    target: float
    years: int

    @classmethod
    def paris(cls, release: Release) -> "Abatement":
        """From a release's last year to half of 2010's fossil emissions in 2030."""
        if release.last_year >= TARGET_YEAR:
            raise MonitorError(f"the abatement path must start before {TARGET_YEAR}")
        fossil = release.fluxes["fossil"]
        return cls(fossil.iloc[-1], fossil[REFERENCE_YEAR] / 2, TARGET_YEAR - release.last_year)

    @property
    def rate(self) -> float:
        """g, the yearly cut of the exponential path."""
        return float(1 - (self.target / self.start) ** (1 / self.years))

    @property
    def slope(self) -> float:
        """b, the yearly cut of the linear path in GtC/yr."""
        return (self.start - self.target) / self.years

    def reported(self, shape: str, horizon: int) -> Floats:
        """Equation 3.8, E* = E_0 (1 - g)^t, or the supplement's straight line."""
        years = np.arange(1.0, horizon + 1)
        paths = {
            "exponential": self.start * (1 - self.rate) ** years,
            "linear": np.maximum(self.start - self.slope * years, 0),
        }
        return paths[shape]

    def misreporting(self, m: float, shape: str, horizon: int) -> Floats:
        """xi_t, reported minus actual emissions, which are (1 - m) E* + m E_0 by equation 3.9."""
        return -m * (self.start - self.reported(shape, horizon))
