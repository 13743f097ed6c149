"""Every method's size and power on 500,000 fresh paths, as the table in docs/methods.md."""

from itertools import chain

import pandas as pd

from gcbmonitor import load_release, monitor
from gcbmonitor.design import BASELINE_END, Design
from gcbmonitor.maths.detection import Scenario, alarm_table
from gcbmonitor.maths.methods import METHODS
from gcbmonitor.maths.options import HORIZON
from gcbmonitor.maths.simulation import DGPS, Stream
from gcbmonitor.worlds.abatement import Abatement
from gcbmonitor.worlds.observed import MEAN_TREND, STEEPEST_TREND, WORLDS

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
        (("Supplement", paths) for paths in DGPS[1].honest_paths(*settings)),
        (("Fitted", paths) for paths in WORLDS["fitted"].honest_paths(*settings)),
    )
    others = (
        (name.capitalize(), paths)
        for name in list(WORLDS)[1:]
        for paths in WORLDS[name].honest_paths(*settings)
    )
    tests = {
        each: monitor(BASELINE_END + 1, method=name).boundary for name, each in METHODS.items()
    }
    cases = (runs, scenarios), (others, scenarios[:1])
    table = pd.concat(alarm_table(paths, tests, each, [ALPHA], HORIZON) for paths, each in cases)

    print("| World | Measure |", *(f"`{name}` |" for name in METHODS))
    print("|---" * (2 + len(METHODS)) + "|")
    for (world, case), rows in table.groupby(["dgp", "case"], sort=False):
        style = "{0.power:.1%} |" if "size" in case else "{0.power:.3f} ({0.detection_time:.1f}) |"
        print(f"| {world} | {case} |", *map(style.format, rows.itertuples()))


if __name__ == "__main__":
    main()
