"""The report's tables, with headings for a reader who is no statistician."""

import platform
from collections.abc import Iterable
from importlib.metadata import version

import pandas as pd

from .. import __version__
from ..analysis.findings import baseline_mean, failed_assumptions
from ..analysis.result import Result
from ..analysis.second_watch import SecondWatch
from ..analysis.shortfall import shortfall_of
from ..data.fluxes import CO2_PER_CARBON, FLUX_NAMES
from ..data.release import Provenance, Release
from ..data.revisions import revision_summary, yearly_change
from ..display._alarms import crossings
from ..models.assumptions import _FAILURES, ASSUMPTIONS
from ..phrases import fixed, p_value_text, percent, sentence, span
from ..sequential.methods import ALL_METHODS

_SOFTWARE = ("numpy", "scipy", "pandas", "statsmodels", "matplotlib", "papermill")


def record(result: Result) -> pd.DataFrame:
    table = result.table().reset_index()
    if result.design.model == "bic":
        table.insert(3, "model", [f"ARMA{step.model.order}" for step in result.steps])
    headings = {
        "imbalance": "imbalance (GtC/yr)",
        "phi": "persistence φ",
        "sigma": "noise σ",
        "innovation": "surprise",
        "statistic": "Z",
    }
    return table.rename(columns=headings).rename(columns=sentence)


def second_watch(watch: SecondWatch) -> pd.DataFrame:
    return pd.DataFrame(watch.steps).rename(columns=sentence)


def revisions(new: Release, old: Release) -> pd.DataFrame:
    headings = {
        "mean": "Mean revision (GtC/yr)",
        "effect": "Its effect on the imbalance",
        "largest": "Largest revision",
        "year": "In year",
    }
    summary = revision_summary(new, old)
    summary["year"] = summary["year"].astype("Int64").mask(summary["largest"].abs() < 5e-4)
    return summary.rename(index=FLUX_NAMES, columns=headings).rename_axis("Flux")


def _drivers(years: Iterable[tuple[Release, int]]) -> pd.DataFrame:
    changes = {(year, release.year): yearly_change(release, year) for release, year in years}
    table = pd.concat(changes, names=["Year", "Release", "Flux"]).rename(index=FLUX_NAMES)
    return table.rename(columns=lambda heading: f"{sentence(heading)} (GtC/yr)")


def checks(result: Result) -> pd.DataFrame:
    failed = failed_assumptions(result)
    rows = {}
    for year in result.releases:
        failures = "; ".join(_FAILURES[code] for code in failed if year in failed[code])
        mean = fixed(baseline_mean(result, year), sign=True)
        rows[year] = {"Mean (GtC/yr)": mean, "Failed assumption": failures or "-"}
    for check in result.checks:
        heading = f"{sentence(ASSUMPTIONS[check.code])} ({check.test})"
        statistic = fixed(check.statistic)
        rows[check.release][heading] = statistic if check.passed else f"FAILS ({statistic})"
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Release")


def verdicts(comparison: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for name, levels in comparison.groupby("method", sort=False):
        strictest, alarms = levels.iloc[0], crossings(list(levels[levels["rejected"]].itertuples()))
        rows[name] = {
            "The worry that it answers": ALL_METHODS[name].worry,
            "p-value": p_value_text(strictest.p_value, levels["alpha"]),
            "Alarms": ", ".join(alarms) or "none",
            f"Simulated false alarms at {percent(strictest.alpha)}": f"{strictest.true_size:.1%}",
            "With a trend": f"{strictest.true_size_with_trend:.1%}",
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Method")


def shortfalls(result: Result) -> pd.DataFrame:
    rows = {
        year: {
            "Years": span(found.first_year, found.last_year),
            "Estimate (GtC/yr)": found.estimate,
            "Upper limit (GtC/yr)": found.upper,
            "Estimate (GtCO2/yr)": CO2_PER_CARBON * found.estimate,
            "Upper limit (GtCO2/yr)": CO2_PER_CARBON * found.upper,
            "As shares of fossil emissions": " and ".join(
                f"{fixed(100 * (found.share(amount) or 0), 0)}%"
                for amount in (found.estimate, found.upper)
            ),
        }
        for year, release in result.releases.items()
        if (found := shortfall_of(release, result.design))
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Release")


def provenance(releases: Iterable[Release]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Release": release.year,
            "Version": release.provenance.version,
            "From": release.origin,
            "Source file": _file(release.provenance),
            "How far it is verified": " ".join(
                [release.provenance.verification, *release.provenance.notes]
            ),
            "Credit and licence": f"{release.provenance.citation} {release.provenance.licence}",
        }
        for release in releases
    )


def _file(source: Provenance) -> str:
    digest = source.source_sha256[:12]
    return f"{source.source_file} (SHA-256 {digest}…)" if digest else source.source_file


def software() -> str:
    packages = ", ".join(f"{name} {version(name)}" for name in _SOFTWARE)
    return f"Made with Python {platform.python_version()}, gcbmonitor {__version__}, {packages}."
