"""Every method's size and power on 500,000 fresh paths, as the table in docs/methods.md."""

from itertools import chain

import pandas as pd

from gcbmonitor import load_release, monitor
from gcbmonitor.design import BASELINE_END, HORIZON, Design
from gcbmonitor.sequential.methods import ALL_METHODS
from gcbmonitor.simulation.abatement import Abatement
from gcbmonitor.simulation.detection import Scenario, alarm_table
from gcbmonitor.simulation.observed import MEAN_TREND, STEEPEST_TREND, WORLDS, observed_paths
from gcbmonitor.simulation.releases import DGPS, Stream, honest_paths

REPLICATIONS, SEED, ALPHA = 500_000, 0, 0.05


def main() -> None:
    xi = Abatement.paris(load_release(BASELINE_END + 1)).misreporting(0.2, "exponential", HORIZON)
    scenarios = [
        Scenario({"case": "size"}, 0 * xi),
        *(
            Scenario({"case": f"size, trend {t}"}, 0 * xi, trend=t)
            for t in (MEAN_TREND, STEEPEST_TREND)
        ),
        Scenario({"case": "power"}, xi),
        Scenario({"case": "power, from year 11"}, xi, onset=11),
        Scenario({"case": "power, offset 0.6"}, xi, offset=0.6),
    ]
    settings = Design().baseline_length, HORIZON, REPLICATIONS, SEED, Stream.DETECTION
    runs = chain(
        (("Supplement", paths) for paths in honest_paths(DGPS[1], *settings)),
        (("Fitted", paths) for paths in observed_paths(WORLDS["fitted"], *settings)),
    )
    others = (
        (name.capitalize(), paths)
        for name in list(WORLDS)[1:]
        for paths in observed_paths(WORLDS[name], *settings)
    )
    tests = {
        each: monitor(BASELINE_END + 1, method=name).boundary for name, each in ALL_METHODS.items()
    }
    cases = (runs, scenarios), (others, scenarios[:1])
    table = pd.concat(alarm_table(paths, tests, each, [ALPHA], HORIZON) for paths, each in cases)

    print("| World | Measure |", *(f"`{name}` |" for name in ALL_METHODS))
    print("|---" * (2 + len(ALL_METHODS)) + "|")
    for (world, case), rows in table.groupby(["dgp", "case"], sort=False):
        style = "{0.power:.1%} |" if "size" in case else "{0.power:.3f} ({0.detection_time:.1f}) |"
        print(f"| {world} | {case} |", *map(style.format, rows.itertuples()))


if __name__ == "__main__":
    main()
