"""Set this release's result beside that of the release before, as a table."""

from collections.abc import Sequence
from itertools import zip_longest

import pandas as pd

from ..analysis.findings import baseline_mean, flagged
from ..analysis.periods import period_of
from ..analysis.record import Record
from ..analysis.scores import scores_of
from ..data.doubts import IMPLAUSIBLE, UNREVISED
from ..design import BASELINE_END, FIRST_YEAR
from ..display.answers import tonnes
from ..display.lead import results_by_test
from ..phrases import fixed, joined, named_releases, span


def caption(with_several_versions: Sequence[int]) -> str:
    text = (
        "Each score moves because a new year has been added. The *mismatch* is how far the "
        "carbon found is below reported emissions, on average. The mismatch and the gaps "
        "are in billions of tonnes of CO₂ a year. They can change because each release "
        "revises the figures of earlier years."
    )
    if not with_several_versions:
        return text
    return joined(
        text,
        f"More than one version was published of {named_releases(with_several_versions)}, so last "
        "year's report may have had other figures.",
    )


def table(result: Record, earlier: Sequence[Record]) -> pd.DataFrame:
    raised = flagged(result)
    unreal = [*raised.get(IMPLAUSIBLE, ()), *raised.get(UNREVISED, ())]
    columns = {}
    for each in (*earlier, result):
        heading = str(each.release)
        if earlier[1:] and each is not result:
            heading += f", version {each.releases[each.release].provenance.version}"
        if any(year <= each.release for year in result.own_releases):
            heading += " (your own figures)"
        elif any(year <= each.release for year in unreal):
            heading += " (not a real result)"
        columns[heading] = _column(each, result.release - 2)
    return pd.DataFrame(columns, index=list(columns[heading])).fillna("-").rename_axis("Edition")


def _column(result: Record, last_shared_year: int) -> dict[str, str]:
    """Return each test's result and score, and the gap of the years that both releases hold."""
    column, release = {}, result.releases[result.release]
    for (name, found), score in zip_longest(results_by_test(result).items(), scores_of(result)):
        column[name] = found
        if score and score.path:
            column[f"Score of {name.lower()}"] = fixed([*score.path.values()][-1], 1)
    for first, last in ((BASELINE_END + 1, last_shared_year), (last_shared_year + 1,) * 2):
        if BASELINE_END < first <= last <= release.last_year:
            column[f"Gap in {span(first, last)}"] = tonnes(period_of(release, first, last).gap)
    mismatch = tonnes(baseline_mean(result, result.release))
    return column | {f"Mismatch in {span(FIRST_YEAR, result.design.baseline_end)}": mismatch}
