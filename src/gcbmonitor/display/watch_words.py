"""Put the test of any series into a table and into words."""

from collections.abc import Sequence

import pandas as pd

from ..maths.assumptions import MEAN, TREND, Check, failure_of
from ..maths.methods import METHODS
from ..maths.procedure import Watch
from ..phrases import fixed, listed, p_value_text, percent, sentence, span, wrapped
from .alarms import in_levels

_LIMITS = (
    "The test looks for a fall. Its level holds only roughly, and only if the honest series "
    "follows the model, and its first prints are unbiased and no noisier than revised ones."
)


def table_of(watch: Watch, value: str = "value") -> pd.DataFrame:
    """`value` is what the steps call the series."""
    columns = ["year", "release", value, "phi", "sigma", "innovation", "statistic"]
    rows = [[getattr(step, column) for column in columns] for step in watch.steps]
    boundaries = {f"boundary {percent(t.alpha)}": list(t.boundary) for t in watch.tests}
    return pd.DataFrame(rows, columns=columns).assign(**boundaries).set_index("year")


def headline(watch: Watch, dated: bool = False) -> str:
    if not watch.steps:
        return "Nothing has been monitored yet"
    return sentence(in_levels(watch.tests, dated))


def summary(watch: Watch, checks: Sequence[Check], newest: int) -> str:
    """`newest` is the last year of the series."""
    blocks = [f"{headline(watch, dated=True)}."]
    if watch.p_value is not None:
        first, last = watch.steps[0].year, watch.steps[-1].year
        p_value = p_value_text(watch.p_value, watch.design.alphas)
        blocks[0] += f" For {span(first, last)} the sequential p-value is {p_value}."
        if last < newest:
            blocks[0] += f" The horizon ended with {last}, and later years are not tested."
        table = table_of(watch).reset_index()
        blocks.append(table.to_string(index=False, float_format=lambda value: fixed(value, 3)))
    prose = [*_warnings(watch, checks), _LIMITS]
    return "\n\n".join([wrapped(blocks[0]), *blocks[1:], *map(wrapped, prose)])


def _warnings(watch: Watch, checks: Sequence[Check]) -> list[str]:
    method, editions = METHODS[watch.design.method], len(watch.models)
    spared = {MEAN: method.removes_mean, TREND: method.removes_trend}
    failed: dict[str, set[object]] = {}
    for check in (each for each in checks if not (each.passed or spared.get(each.code))):
        failed.setdefault(check.code, set()).add(check.release)
    warnings = [
        f"Warning. Over the baseline, {failure_of(code)}, in {len(labels)} of {editions} editions."
        for code, labels in failed.items()
    ]
    if causes := dict.fromkeys(filter(None, (step.model.fragility for step in watch.steps))):
        warnings.append(f"Warning. An ARMA fit {listed(causes, 'or')}, so the verdict is fragile.")
    return warnings
