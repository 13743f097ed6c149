"""One release of the Global Carbon Budget: its fluxes, its imbalance and where it came from."""

from dataclasses import dataclass, field

import pandas as pd

from ..arguments import whole_number
from ..errors import MonitorError
from .estimates import Estimate
from .fluxes import FLUXES, imbalance_of
from .frames import checked_copy

# Stored releases hold these notes word for word, and their doubts come from them.
MAY_BE_CUT = "The last figure may be cut: "
GROSS_BY_GUESS = "The fossil column is taken to be before carbonation, which has its own."
YEAR_BY_GUESS = "Taken as release"
UNCHECKED = "There is no imbalance column, so the imbalance is computed unchecked."


@dataclass(frozen=True)
class Provenance:
    """Where a release's figures came from, and how far the copy can be trusted."""

    version: str = "unknown"
    source_file: str = ""
    source_sha256: str = ""
    citation: str = ""
    licence: str = "Not recorded; see the workbook's Summary sheet."
    verification: str = "Not compared with the official download."
    notes: tuple[str, ...] = ()

    @property
    def preliminary(self) -> bool:
        """The Global Carbon Project numbers its preliminary versions 0.x."""
        return self.version.startswith("0.")


@dataclass(frozen=True, eq=False)
class Release:
    """The annual global fluxes of one release, in GtC/yr.

    Attributes:
        year: The release's year Y. It holds the years 1959 to Y - 1.
        fluxes: A table indexed by year, with the columns fossil (before carbonation), land_use,
            atmosphere, ocean, land and carbonation. The release keeps a copy. Any other column
            is refused, but for an imbalance that is their sum; so is a wrong unit or sign.
        provenance: Its version, source_file, source_sha256, citation, licence, verification,
            and the notes made on reading it.
        origin: Where it was loaded from: "bundled", "data folder" or "given".
        estimates: The individual estimates behind its fluxes, if they came with it: each has
            flux, family, name, values and adopted.
    """

    year: int
    fluxes: pd.DataFrame = field(repr=False)
    provenance: Provenance = field(default_factory=Provenance, repr=False)
    origin: str = "given"
    estimates: tuple[Estimate, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "year", whole_number(self.year, "a release's year"))
        if not isinstance(self.fluxes, pd.DataFrame):
            raise MonitorError(
                f"a release's fluxes must be a DataFrame, not a {type(self.fluxes).__name__}; "
                "for a dict of columns, use pandas.DataFrame(columns).set_index('year')"
            )
        if not isinstance(self.provenance, Provenance):
            raise MonitorError("give the provenance as gcbmonitor.data.release.Provenance(...)")
        object.__setattr__(self, "fluxes", checked_copy(self.fluxes, self.year))

    @property
    def preliminary(self) -> bool:
        """Whether its version is 0.x."""
        return self.provenance.preliminary

    @property
    def last_year(self) -> int:
        """The newest year that it holds."""
        return self.year - 1

    @property
    def imbalance(self) -> pd.Series:
        """Emissions minus sinks (equation 2.1), with carbonation netted off fossil emissions."""
        return imbalance_of(self.fluxes).rename("imbalance")

    def table(self) -> pd.DataFrame:
        """The fluxes and the imbalance."""
        return self.fluxes[FLUXES].assign(imbalance=self.imbalance).rename_axis("year")

    def to_csv(self) -> str:
        """The table as CSV, at full precision."""
        return str(self.table().to_csv(lineterminator="\n"))
