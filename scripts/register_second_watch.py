"""Print the second watch's registration, data/second-watch.json, in about two minutes.

The committed file is the record. Never overwrite it: another NumPy may draw other paths.
"""

import json
from dataclasses import asdict

import numpy as np

from gcbmonitor.maths.simulation import Stream
from gcbmonitor.worlds.both_watches import paths_of_both
from gcbmonitor.worlds.observed import OBSERVED
from gcbmonitor.worlds.watch_rule import Rule

DATE = "2026-12-20"
RULE = Rule(
    first_year=2026, last_year=2055, baseline_end=2019, slope_prior=0.06, cap=3.0, ramp_scale=0.2
)
ALPHAS = (0.05, 0.10, 0.32)
PATHS, SEED = 2_000_000, 0
CHANCES = [
    *(n / 1000 for n in range(1000, 990, -1)),
    *(n / 100 for n in range(99, 1, -1)),
    *(n / 1000 for n in range(19, 1, -1)),
    *(n / 10_000 for n in range(19, 0, -1)),
]
DATA = [
    "The data are the releases of the Global Carbon Project's Global Carbon Budget. Release n + 1 "
    "holds the years 1959 to n; its projection for its own year does not count.",
    "The imbalance y_t, in GtC/yr, is fossil emissions plus land-use emissions, less atmospheric "
    "growth, the ocean sink, the land sink and cement carbonation. If the budget gains a flux, y_t "
    "is its published imbalance, emissions less sinks.",
    "A release's first final version counts, and until there is one, its newest preliminary one. "
    "A term, and any alarm that rests on it, is provisional while its release is preliminary.",
    "If a release is never published, the watch ends there, and its earlier alarms stand.",
]
DEFINITION = [
    "For each year n from first_year to last_year, take release n + 1.",
    "Let u_t be its y_t less their mean over 1959 to baseline_end. Over those years, fit u_t = phi "
    "u_(t-1) by least squares. With N residuals, sigma^2 is their sum of squares over N - 1.",
    "The innovations are e_t = (u_t - phi u_(t-1)) / sigma, for t from 1960 to n.",
    "For those before n, b = (X'X + P)^-1 X'e, with the rows x_t = (1, t/10) and the penalty "
    "P = diag(0, 1/slope_prior^2).",
    "The term r_n is (e_n - x_n'b) / sqrt(1 + x_n'(X'X + P)^-1 x_n), clipped to [-cap, cap]. "
    "Later releases never change it.",
    "g(n, k) is the unclipped term of the ramp e_t = max(t - k + 1, 0).",
    "For each start k from first_year to n, S = -sum g(s, k) r_s and I = sum g(s, k)^2, over s "
    "from k to n. Average exp(d S - d^2 I / 2) over d = ramp_scale |N(0, 1)|.",
    "The statistic is the natural log of the sum of these averages over k.",
    "A test rejects in the first year whose statistic is at least its threshold. No later year "
    "undoes that.",
    "The p-value is linear in the highest statistic so far between the pairs (p-value, statistic) "
    "of p_values, and constant beyond them.",
]
WORLD = (
    "Each alpha is the chance of any alarm from first_year to last_year, averaged over honest "
    "records of this Gaussian world. Release r gives year t as history_t + level_r + slope_r "
    "(t - 1989) / 10 + noise_rt. The history is an AR(1) with the coefficient phi and shocks of "
    "standard deviation sigma. level, slope and noise are stationary standard deviations. The "
    "noise is an AR(1) over years, with noise_phi. Level, slope and noise are each an AR(1) over "
    "releases, with memory."
)
LIMITS = [
    "No figure for 2026 or later was used, though some for 2026 were public by this date.",
    "The design was chosen among about twenty variants, on simulated paths, with 2020-2025 known.",
    "A commit is no independent timestamp. The owner can deposit this file in a public archive.",
    "False alarms exceed alpha if the imbalance has a steep downward trend, if its new years are "
    "noisier than its baseline, or if they are first published too low.",
    "An alarm does not date a fraud: one that began before first_year and goes on can raise it.",
]


def highest_statistics(paths: int, seed: int) -> np.ndarray:
    settings = RULE.years, RULE.baseline_length, paths, seed, Stream.REGISTRATION
    runs = paths_of_both(OBSERVED, RULE, *settings)
    return np.hstack([RULE.statistic(second.terms()).max(axis=0) for _, second in runs])


def main() -> None:
    heights = np.quantile(highest_statistics(PATHS, SEED), 1 - np.array(CHANCES))
    table = dict(zip(CHANCES, heights.round(3).tolist(), strict=True))
    document = {
        "title": "The second watch of gcbmonitor",
        "date": DATE,
        "limits": LIMITS,
        "data": DATA,
        "definition": DEFINITION,
        "rule": asdict(RULE),
        "calibration": {"meaning": WORLD, "world": asdict(OBSERVED), "paths": PATHS, "seed": SEED},
        "tests": [{"alpha": alpha, "threshold": table[alpha]} for alpha in ALPHAS],
    }
    pairs = ",\n".join(f"    {json.dumps(pair)}" for pair in table.items())
    print(f'{json.dumps(document, indent=2)[:-2]},\n  "p_values": [\n{pairs}\n  ]\n}}')


if __name__ == "__main__":
    main()
