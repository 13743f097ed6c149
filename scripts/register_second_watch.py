"""Print the second watch's registration, data/second-watch.json, in about two minutes.

The committed file is the record. Never overwrite it: another NumPy may draw other paths.
"""

import json
from dataclasses import asdict

import numpy as np

from gcbmonitor.sequential.second_watch import Rule
from gcbmonitor.simulation.both_watches import paths_of_both
from gcbmonitor.simulation.observed import OBSERVED
from gcbmonitor.simulation.releases import Stream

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
DEFINITION = [
    "For each watched year n, take the release that ends in n.",
    "Fit an AR(1) by least squares, with no intercept, to its imbalance from 1959 to baseline_end "
    "less the mean of those years. With N residuals, sigma^2 is their sum of squares over N - 1.",
    "With that mean, phi and sigma, take the standardised innovations e_t of 1960 to n.",
    "Regress those before n on x_t = (1, t/10), with the penalty P = diag(0, 1/slope_prior^2).",
    "The term r_n is (e_n - x_n'b) / sqrt(1 + x_n'(X'X + P)^-1 x_n), clipped to [-cap, cap].",
    "g(n, k) is the unclipped term of the ramp e_t = max(t - k + 1, 0).",
    "For each start k from first_year to n, S = -sum g(s, k) r_s and I = sum g(s, k)^2, over s "
    "from k to n. Average exp(d S - d^2 I / 2) over a half-normal d of scale ramp_scale.",
    "The statistic is the natural log of the sum of these averages over k.",
    "A test rejects, for good, in the first year whose statistic is at least its threshold.",
    "The p-value is linear in the highest statistic so far between the pairs (p-value, statistic) "
    "of p_values, and constant beyond them.",
]
LIMITS = [
    "No figure for 2026 or later was used, though some for 2026 were public by this date.",
    "The designers had seen 2020-2025. They chose among about twenty variants, on simulated paths.",
    "A commit is no independent timestamp. The owner can deposit this file in a public archive.",
    "A term is provisional while its release is preliminary: the final version replaces it.",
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
        "definition": DEFINITION,
        "rule": asdict(RULE),
        "calibration": {"world": asdict(OBSERVED), "paths": PATHS, "seed": SEED},
        "tests": [{"alpha": alpha, "threshold": table[alpha]} for alpha in ALPHAS],
    }
    pairs = ",\n".join(f"    {json.dumps(pair)}" for pair in table.items())
    print(f'{json.dumps(document, indent=2)[:-2]},\n  "p_values": [\n{pairs}\n  ]\n}}')


if __name__ == "__main__":
    main()
