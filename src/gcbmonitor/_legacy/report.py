"""What earlier report notebooks took from `report.background`, `prose` and `tables`."""

from collections.abc import Callable
from functools import cache
from typing import Any

import pandas as pd

from ..analysis.comparison import (
    POWER,
    REPLICATIONS,
    _keeps_papers_years,
    comparable_design,
    cross_check,
)
from ..analysis.findings import baseline_mean
from ..analysis.result import Result
from ..data.release import FLUX_NAMES, FLUXES, Release
from ..data.revisions import yearly_change
from ..data.store import StoredReleases, choose_year
from ..design import METHOD, Design
from ..display import cautions, verdict
from ..display._alarms import crossings
from ..display.phrases import fixed, listed, percent
from ..errors import MonitorError
from ..sequential.methods import ALL_METHODS
from ..simulation.observed import MEAN_TREND


def start_cross_check(release: Any, design: Design, data_dir: Any) -> Callable[[], Any]:
    """Returns what gives `cross_check`'s table, or raises its MonitorError."""

    @cache
    def table() -> pd.DataFrame:
        at_hand = StoredReleases(data_dir)
        year = choose_year(at_hand, release)
        if year <= design.baseline_release:
            raise MonitorError("nothing has been monitored yet")
        return cross_check(at_hand, year, design)

    return table


def caution_block(result: Result, comparison: pd.DataFrame | None) -> list[str]:
    blocks = [f"**{title}.** {message}" for title, message in cautions.by_cause(result)]
    if caveat := verdict.design_caveat(result):
        if result.design.method != METHOD and result.steps and comparison is not None:
            raised = comparison[(comparison["method"] == METHOD) & comparison["rejected"]]
            alarms = crossings(list(raised.itertuples()))
            is_own = _keeps_papers_years(result.design)
            caveat += (
                f" The paper's {'own test' if is_own else 'statistic, in this design,'} gives "
            )
            caveat += f"an alarm at {listed(alarms)}." if alarms else "no alarm."
        blocks.insert(0, f"**Another design.** {caveat}")
    return blocks


def method_list() -> str:
    return "\n".join(f"- *{method.name}*: {method.description}." for method in ALL_METHODS.values())


def missed(result: Result, comparison: pd.DataFrame) -> list[str]:
    alpha = result.design.alphas[0]
    strictest = comparison[comparison["alpha"] == alpha].set_index("method")
    paper = strictest.loc[METHOD]
    last = min(result.steps[-1].year, comparable_design(result.design).last_year or result.release)
    finding = (
        "Suppose that the same amount had gone unreported in each monitored year. For method "
        f"*paper* to catch it by {last} with {POWER:.0%} probability at the {percent(alpha)} "
        f"level, it would have to be **{fixed(paper['detectable_own_offsets'], 1)} GtC/yr "
        f"({paper['detectable_own_share']:.0%} of fossil emissions)**, given the offset that each "
        "release really had. Smaller amounts could well go unnoticed."
    )
    if abs(paper["detectable_own_offsets"] - paper["detectable"]) >= 0.1:
        offset = fixed(baseline_mean(result, last + 1), sign=True)
        finding += (
            f" Had every release had the offset of release {last + 1} ({offset} GtC/yr), it would "
            f"be {fixed(paper['detectable'], 1)} GtC/yr."
        )
    return [
        finding,
        f"The table's amounts come from {REPLICATIONS:,} records simulated as in the paper, with "
        f"each release's own offset, and the persistence and noise of release {last + 1}. "
        "Revisions like the real ones make the tests slower, so the amounts are on the low side.",
    ]


def detectable(comparison: pd.DataFrame) -> pd.DataFrame:
    rows: dict[str, dict[str, str]] = {}
    for row in comparison.itertuples():
        amount = f"{fixed(row.detectable_own_offsets, 1)} GtC/yr ({row.detectable_own_share:.0%})"
        rows.setdefault(row.method, {})[f"{percent(row.alpha)} level"] = amount
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Method")


def method_notes(result: Result | None = None) -> list[str]:
    prices = (f"*{each.name}* {each.price}" for each in ALL_METHODS.values())
    return [
        "The false alarms are simulated over the whole watch, in the fitted world. *With a trend* "
        f"adds the real releases' average trend ({MEAN_TREND} GtC/yr a decade).",
        f"With the paper's baseline and horizon, each has its price: {'; '.join(prices)}.",
    ]


def movements(result: Result) -> list[str]:
    from ..report import prose  # which imports this name

    return [prose.drivers(*each) for each in prose.years_to_explain(result)]


def main_driver(release: Release, year: int) -> str:
    flux = yearly_change(release, year).loc[FLUXES, "effect"].abs().idxmax()
    return f"In {year}, {FLUX_NAMES[flux]} moved it most."


def record(result: Result) -> str:
    if not result.steps:
        return "There is no monitored year to show yet."
    last = result.steps[-1]
    return (
        f"In {last.year} the imbalance was {fixed(last.imbalance, sign=True)} GtC/yr, and the "
        f"surprise {fixed(last.innovation, sign=True)}. "
        f"Z stands at {fixed(last.statistic, sign=True)}."
    )
