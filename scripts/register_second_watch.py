"""Repeat the simulation behind data/second-watch.json, and print its thresholds beside the file's.

It takes about two minutes. The file is the record: another NumPy may draw other paths.
"""

import json

import numpy as np
import pandas as pd

from gcbmonitor.locations import REGISTRATION
from gcbmonitor.maths.simulation import Stream
from gcbmonitor.worlds.both_watches import paths_of_both
from gcbmonitor.worlds.observed import ObservedWorld
from gcbmonitor.worlds.watch_rule import Rule

REGISTERED = json.loads(REGISTRATION.read_text(encoding="utf-8"))
RULE, CALIBRATION = Rule(**REGISTERED["rule"]), REGISTERED["calibration"]


def highest_statistics(paths: int, seed: int) -> np.ndarray:
    """Return the highest statistic of each honest record in the registered world."""
    settings = RULE.years, RULE.baseline_length, paths, seed, Stream.REGISTRATION
    runs = paths_of_both(ObservedWorld(**CALIBRATION["world"]), RULE, *settings)
    return np.hstack([RULE.statistic(second.terms()).max(axis=0) for _, second in runs])


if __name__ == "__main__":
    table = pd.DataFrame(REGISTERED["p_values"], columns=["p_value", "registered"])
    highest = highest_statistics(CALIBRATION["paths"], CALIBRATION["seed"])
    table["simulated"] = np.quantile(highest, 1 - table["p_value"]).round(3)
    print(table.to_string(index=False))
