"""The report's tables, with headings for a reader who is no statistician."""

import platform
from collections.abc import Iterable
from importlib.metadata import version

import pandas as pd

from ..analysis.findings import baseline_mean, failed_assumptions
from ..analysis.record import Record
from ..analysis.second_watch import SecondWatch
from ..data.doubts import CONFIRMED
from ..data.fluxes import FLUX_NAMES
from ..data.release import Provenance, Release
from ..data.revisions import revision_summary, yearly_change
from ..display.alarms import crossings
from ..display.cautions import FAILURES
from ..display.method_notes import WORRIES
from ..display.watch_words import table_of
from ..maths.assumptions import ASSUMPTIONS
from ..phrases import fixed, p_value_text, percent, sentence
from ..version import __version__

_SOFTWARE = ("numpy", "scipy", "pandas", "statsmodels", "matplotlib", "papermill")


def record(result: Record) -> pd.DataFrame:
    table = table_of(result, "imbalance").reset_index()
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


def terms(result: Record) -> pd.DataFrame:
    """That table, with each year's predecessor as the same release revised it."""
    table = record(result)
    before = [result.releases[step.release].imbalance[step.year - 1] for step in result.steps]
    table.insert(table.columns.get_loc("Imbalance (GtC/yr)") + 1, "Year before, revised", before)
    return table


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


def drivers(years: Iterable[tuple[Release, int]]) -> pd.DataFrame:
    changes = {(year, release.year): yearly_change(release, year) for release, year in years}
    table = pd.concat(changes, names=["Year", "Release", "Flux"]).rename(index=FLUX_NAMES)
    return table.rename(columns=lambda heading: f"{sentence(heading)} (GtC/yr)")


def checks(result: Record) -> pd.DataFrame:
    failed = failed_assumptions(result)
    rows = {}
    for year in result.releases:
        failures = "; ".join(FAILURES[code] for code in failed if year in failed[code])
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
            "The worry that it answers": WORRIES[name],
            "p-value": p_value_text(strictest.p_value, levels["alpha"]),
            "Alarms": ", ".join(alarms) or "none",
            f"Simulated false alarms at {percent(strictest.alpha)}": f"{strictest.true_size:.1%}",
            "With a trend": f"{strictest.true_size_with_trend:.1%}",
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Method")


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


def provenance_in_brief(releases: Iterable[Release]) -> pd.DataFrame:
    """One row for all the releases that are verified and licensed alike."""
    alike: dict[tuple[str, str], list[str]] = {}
    for release in releases:
        source = release.provenance
        confirmed = [note for note in source.notes if note.startswith(CONFIRMED)]
        verified = " ".join([source.verification, *confirmed]).strip() or source.citation
        alike.setdefault((verified, source.licence), []).append(
            f"{release.year} ({source.version})"
        )
    rows = [[", ".join(names), *said] for said, names in alike.items()]
    return pd.DataFrame(rows, columns=["Release (version)", "How far it is verified", "Licence"])


def imbalances(result: Record) -> pd.DataFrame:
    """Return the imbalance by year, in GtC/yr. Only a tested year has the last two columns."""
    first = {s.year: (s.imbalance, baseline_mean(result, s.release)) for s in result.steps}
    columns = ["As first published", "That release's baseline mean"]
    table = pd.DataFrame(first.values(), list(first), columns, dtype=float)
    now = result.releases[result.release].imbalance
    return now.to_frame("In this release").join(table).rename_axis("Year")
