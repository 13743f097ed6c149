"""The second watch's size and power on 200,000 fresh paths, as in docs/second-watch.md."""

from collections import defaultdict

import numpy as np

from gcbmonitor.analysis.outlook import papers_fraud
from gcbmonitor.analysis.second_watch import registration
from gcbmonitor.design import BASELINE_END
from gcbmonitor.maths.boundaries import SquareRootBoundary
from gcbmonitor.maths.detection import alarm_summary, first_alarm, first_rise
from gcbmonitor.maths.options import HORIZON
from gcbmonitor.maths.simulation import Stream
from gcbmonitor.worlds.both_watches import paths_of_both
from gcbmonitor.worlds.observed import MEAN_TREND, STEEPEST_TREND, WORLDS

REPLICATIONS, SEED, ALPHA = 200_000, 0, 0.05
RULE, THRESHOLD = registration().rule, registration().thresholds.at(ALPHA)
EITHER = "size, with the paper's test"


def fraud(start: int, m: float) -> tuple[int, dict]:
    delay = start - RULE.first_year
    return delay + 1, {"xi": np.r_[np.zeros(delay), papers_fraud(len(RULE.years) - delay, m)]}


IN_THE_FITTED_WORLD = {
    **{f"size, trend {trend}": (1, {"trend": trend}) for trend in (MEAN_TREND, STEEPEST_TREND)},
    **{f"m = 0.2 from {start}": fraud(start, 0.2) for start in (2026, 2031, 2036)},
    **{f"m = {m} from 2026": fraud(2026, m) for m in (0.1, 0.5)},
    "1 GtC/yr from 2026": (1, {"xi": -np.ones(len(RULE.years))}),
}


def measure(world: str, student_df: float | None = None) -> None:
    cases = {"size": (1, {})} | (
        IN_THE_FITTED_WORLD if world == "fitted" and not student_df else {}
    )
    critical = SquareRootBoundary(HORIZON).critical(ALPHA, HORIZON)
    years = range(BASELINE_END + 1, RULE.last_year + 1)
    settings = years, RULE.baseline_length, REPLICATIONS, SEED, Stream.DETECTION, student_df
    alarms = defaultdict(list)
    for first, second in paths_of_both(WORLDS[world], RULE, *settings):
        for case, (_, change) in cases.items():
            alarms[case].append(first_rise(RULE.statistic(second.terms(**change)), THRESHOLD))
        papers = first_alarm(first.fit().innovations[:HORIZON].cumsum(axis=0), critical)
        alarms[EITHER].append(np.maximum(papers, alarms["size"][-1]))
    for case, batches in alarms.items():
        found = alarm_summary(np.hstack(batches), cases.get(case, (1,))[0])
        style = "{power:.1%}" if "size" in case else "{power:.3f} ({detection_time:.1f})"
        tails = f", t({student_df}) shocks" if student_df else ""
        print(f"{world}{tails}: {case}: {style.format(**found)}")


if __name__ == "__main__":
    for name in WORLDS:
        measure(name)
    measure("fitted", student_df=5)
