# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A likelihood ratio
#
# *Section 4 of the paper suggests likelihood methods and open-ended monitoring. Here are both.*
#
# The paper's statistic gives every year the same weight. But the fraud that it fears *grows*: the
# gap between promised and actual cuts opens slowly, so the early years hold almost no evidence and
# as much noise as the rest. What is the right weight for each year? The likelihood ratio answers
# that, and it gives the shape of the boundary as well.

# %% tags=["parameters"]
release = 2026  # the last release to use: 2021 to the newest
alphas = [0.05, 0.10, 0.32]  # the levels: each from 0.001 to 0.5
horizon = 30  # the years of the watch: 1 to 120
replications = 40_000  # simulated records: 1 or more, and best over 1000
seed = 2021  # of the random numbers: a whole number, 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import math
from collections.abc import Iterator
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import integrate, stats

from gcbmonitor import Release, monitor, phrases
from gcbmonitor.display import notebook, parameters, theme, watch_words
from gcbmonitor.maths import detection, methods, open_ended, quadrature, simulation
from gcbmonitor.worlds import abatement, observed

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, first=2021)
alphas = parameters.levels("alphas", alphas, smallest=0.001)
horizon = parameters.whole("horizon", horizon, 1, 120)
replications, seed = parameters.simulation(replications, seed, fewest=1)

names = ("level-robust", "ramp", "trend-robust")
results = {name: monitor(release, alphas=alphas, horizon=horizon, method=name) for name in names}
design, ramp = results["ramp"].design, methods.METHODS["ramp"]
alpha, years = design.alphas[0], np.arange(1, horizon + 1)

# %% [markdown]
# ## The ratio for a known fraud
#
# Under honest reporting the innovation $\varepsilon_s$ of monitoring year $s$ is standard normal.
# Suppose that a fraud shifts its mean to $-\delta w_s$, where $w_s$ is the fraud's shape and
# $\delta > 0$ its size. The *likelihood ratio* says how much more probable the data are with the
# fraud than without. Divide the densities, and the squares $\varepsilon_s^2$ cancel:
#
# $$
# L_t(\delta) = \prod_{s=1}^{t} \frac{e^{-(\varepsilon_s + \delta w_s)^2 / 2}}
# {e^{-\varepsilon_s^2 / 2}} = \exp\left( -\delta Z_t - \frac{\delta^2 V_t}{2} \right),
# $$
#
# $$
# Z_t = \sum_{s=1}^{t} w_s \varepsilon_s, \qquad V_t = \sum_{s=1}^{t} w_s^2 .
# $$
#
# The data enter only through $Z_t$: **weight each year by the fraud's size in that year.** A
# constant fraud has $w_s = 1$, which gives the paper's sum. A steadily growing one, a *ramp*, has
# $w_s = s$.
#
# ## An unknown size
#
# We do not know $\delta$, so we average $L_t(\delta)$ over a range of sizes: the positive half of a
# normal distribution with standard deviation $\eta$. For a ramp we take $\eta = 0.2$: a typical
# fraud shifts the innovation by a further fifth of a standard deviation each year. Completing the
# square in the integral gives
#
# $$
# M_t = \frac{2\,\Phi(x)\,e^{x^2/2}}{\sqrt{1 + \eta^2 V_t}}, \qquad
# x = \frac{-\eta Z_t}{\sqrt{1 + \eta^2 V_t}} .
# $$
#
# We raise the alarm when $\log M_t$ reaches a constant $c$. Since $M_t$ rises as $Z_t$ falls, that
# is again a lower boundary for $Z_t$. Here it is from scratch, on the real record's level-robust
# innovations, with the average also taken by brute force.

# %%
eta = ramp.slope_scale
terms = results["level-robust"].table().innovation
weights = np.arange(1, len(terms) + 1)
Z, V = np.cumsum(weights * terms), np.cumsum(weights**2)

x = -eta * Z / np.sqrt(1 + eta**2 * V)
M = 2 * stats.norm.cdf(x) * np.exp(x**2 / 2) / np.sqrt(1 + eta**2 * V)

sizes = np.linspace(0, 8 * eta, 4001)[:, None]
ratios = np.exp(-sizes * Z.to_numpy() - sizes**2 * V / 2)
averaged = integrate.simpson(ratios * stats.halfnorm.pdf(sizes, scale=eta), x=sizes[:, 0], axis=0)
np.testing.assert_allclose(M, averaged, rtol=1e-4)
np.testing.assert_allclose(Z, results["ramp"].table().statistic)
np.testing.assert_allclose(np.log(M).max(), ramp.score(Z.to_numpy()))
show.table(pd.DataFrame({"innovation": terms, "Z": Z, "likelihood ratio M": M}), "ramp_by_hand")

# %% [markdown]
# That is the method **`ramp`**. Its constant is calibrated as in
# [*Mending the test*](07_beyond_the_paper.ipynb), but on honest records from the fitted world of
# [*How releases are really revised*](10_real_revisions.ipynb). Its level holds in that world, and
# not in the two others that the releases allow.
#
# ## No need to know the trend
#
# **`trend-robust`** uses the same statistic. It first fits a straight line to each release's
# baseline, carries the line on through the monitored years, and subtracts it. The AR(1) is then
# fitted as always. Least squares is linear, so any line that we add to a release is taken off
# again exactly. We tilt each real release by a wild amount of its own, and check.

# %%
generator = np.random.default_rng(seed)


def tilted(original: Release) -> Release:
    offset, slope = generator.uniform(-1, 1, size=2)
    line = offset + slope * (original.fluxes.index - 1988)
    return Release(original.year, original.fluxes.assign(fossil=original.fluxes.fossil + line))


plain = results["trend-robust"]
again = monitor(
    releases=map(tilted, plain.releases.values()), alphas=alphas, horizon=horizon, method=names[2]
)
np.testing.assert_allclose(again.table().statistic, plain.table().statistic, atol=1e-8)
say(f"Z ends at {plain.steps[-1].statistic:.4f}; after tilting, {again.steps[-1].statistic:.4f}.")

# %% [markdown]
# This is not free. The fitted slope has an error, and when carried on for decades that error *is*
# a ramp, the very shape that we are looking for. The boundary must be wide enough to ignore it. A
# fraud that had grown steadily since 1959 would be part of the line, which hides it for good.

# %% tags=["display"]
figure, ax = plt.subplots(figsize=(theme.WIDTH, 3.6))
for name, result in results.items():
    weight = np.ones(horizon) if name == "level-robust" else years
    depth = result.boundary.critical(alpha, horizon) / np.sqrt(np.cumsum(weight**2))
    ax.plot(years, depth, color=theme.METHOD_COLOURS[name], label=name)
ax.set(xlabel="Years monitored", ylabel="Critical value over √V", ylim=(0, 9))
ax.legend()
figure.suptitle(f"The {phrases.percent(alpha)} boundaries, in standard deviations of an ideal Z")
show.figure(figure, "ramp_boundaries", "Those for a ramp start far out, and close in.")

# %% [markdown]
# The square root is a flat line on this scale. The mixture spends almost none of its level on the
# first years, when a ramp would still be tiny. So it is slow to see a sudden large step.
#
# ## What the weights gain
#
# `ramp` differs from `level-robust` in two things, its weights and its boundary. So we add a
# control, with the weights alone: its boundary is $c\sqrt{V_t}$, as `level-robust`'s is. We also
# enter `page`, the best rival after a late start. All are calibrated in the fitted world, so that
# they have the same size. The cells give the power, and in brackets the mean wait in years. A miss
# counts as all the years that were left.

# %%
paris = abatement.Abatement.paris(plain.releases[design.baseline_release])
growing, late = paris.misreporting(0.2, "exponential", horizon), min(11, horizon)
scenarios = [
    detection.Scenario({"fraud": "none"}, 0 * growing),
    detection.Scenario({"fraud": "m = 0.1"}, growing / 2),
    detection.Scenario({"fraud": "m = 0.2"}, growing),
    detection.Scenario({"fraud": f"m = 0.2 from year {late}"}, growing, late),
    detection.Scenario({"fraud": "a step of 1 GtC/yr"}, -np.ones(horizon)),
]


def honest_batches() -> Iterator[simulation.NullPaths]:
    """The same records each time, a thousand at once, so that memory stays small."""
    K = design.baseline_length
    return observed.OBSERVED.honest_paths(
        K, horizon, replications, seed, simulation.Stream.DETECTION
    )


class Weighted(methods.Method):
    def statistic(self, innovations: np.ndarray) -> np.ndarray:
        return ramp.statistic(innovations)


def race(compared: list) -> pd.DataFrame:
    tests = {method: replace(plain.boundary, method=method) for method in compared}
    runs = (("observed", paths) for paths in honest_batches())
    table = detection.alarm_table(runs, tests, scenarios, [alpha], horizon)
    left = table.fraud.map({each.labels["fraud"]: horizon + 1 - each.onset for each in scenarios})
    return table.assign(detection_time=left - table.power * (left - table.detection_time.fillna(0)))


control = Weighted("weights alone", "", removes_mean=True, shape=lambda t: np.sqrt(np.cumsum(t**2)))
level_robust, page, trend_robust = map(
    methods.METHODS.get, ("level-robust", "page", "trend-robust")
)
field = race([level_robust, control, ramp, page, trend_robust])

# %% tags=["display"]
show.table(notebook.power_by_method(field, ["fraud"]), "ramp_race")
power, wait = (
    field.pivot_table(measure, "fraud", "method", sort=False).iloc[2:]
    for measure in ("power", "detection_time")
)


def change(old: str, new: str) -> str:
    return phrases.listed(phrases.fixed(years, 1, sign=True) for years in wait[new] - wait[old])


say(
    "On the last three rows, the wait changes by these many years:",
    phrases.bullets(
        [
            f"With the weights alone: {change('level-robust', 'weights alone')}.",
            f"With `ramp`'s boundary as well, a further {change('weights alone', 'ramp')}.",
            f"For not needing to know the trend, a further {change('ramp', 'trend-robust')}.",
        ]
    ),
    f"After the late start `page` has a power of {power.page.iloc[1]:.2f}, and `ramp` of "
    f"{power.ramp.iloc[1]:.2f}. Weights are a bet on the fraud's shape"
    + (", and no gain all round." if (wait.ramp > wait.min(axis=1) + 0.1).any() else "."),
)

# %% [markdown]
# ## Monitoring with no end
#
# The same ratio solves another problem. Under honest reporting each new factor of $L_t$ has mean
# 1, so $L_t$, and its average $M_t$ too, is a fair game that starts at 1: a *martingale*. A gambler
# with one coin in a fair game reaches $1/\alpha$ coins with probability at most $\alpha$, however
# long the play goes on. That is Ville's inequality. So "reject when $M_t \ge 1/\alpha$" has level
# $\alpha$ *for ever*, with nothing to calibrate.
#
# With $w_s = 1$ this is Robbins' mixture boundary for the paper's own statistic, and it is what
# `horizon=math.inf` gives. Like the paper's level, this one takes the parameters as known. It is
# also conservative, since a yearly path overshoots its boundary.

# %% tags=["display"]
endless = open_ended.MixtureBoundary().critical(alpha, 1000)
checkpoints = np.array([1, 5, 10, 30, 100, 1000])
cost = {
    "year": checkpoints,
    "critical value": endless[checkpoints - 1],
    "over √t": endless[checkpoints - 1] / np.sqrt(checkpoints),
    "false alarms so far (%)": 100 * quadrature.crossing_by_year(endless).cumsum()[checkpoints - 1],
}
show.table(pd.DataFrame(cost), "open_ended_boundary")
unending = monitor(release, alphas=alphas, horizon=math.inf)
say(
    f"Here η = {open_ended.PRECISION**-0.5:g}. On the real record: "
    f"{watch_words.headline(unending).lower()}.",
    parameters.pinned(release),
)

# %% [markdown]
# ## Exercises
#
# **1.** How much hangs on $\eta = 0.2$? Race `ramp` with half and with twice the value, each
# calibrated afresh.

# %% tags=["solution"]
# Solution: click to unfold.
variants = [replace(ramp, name=f"η = {k * eta:g}", slope_scale=k * eta) for k in (0.5, 1, 2)]
show.table(notebook.power_by_method(race(variants), ["fraud"]), "ramp_slope_scale")
say(
    "Z is the same in each column, and only the boundary's shape changes. A small η expects a slow "
    "ramp and saves its level for late; a large one is ready sooner for a step."
)

# %% [markdown]
# **2.** Why can `ramp` not simply use Ville's threshold, $c = \log(1/\alpha)$?

# %% tags=["solution"]
# Solution: click to unfold.
scores = [ramp.score(ramp.statistic(paths.fit_for(ramp).innovations)) for paths in honest_batches()]
crossed = np.mean(np.hstack(scores) >= -math.log(alpha))
say(
    f"Ville's constant is {-math.log(alpha):.2f}, and the calibrated one is "
    f"{results['ramp'].tests[0].constant:.2f}. With Ville's, the size is {crossed:.1%}. The "
    "inequality needs independent standard normals. Our innovations share the errors of the "
    "baseline's mean and of each release's slope, which raises the size; stopping at the horizon "
    "lowers it."
)

# %% [markdown]
# ## Where next
#
# That makes six methods, and we set them side by side.
#
# Go on to [Which method answers which worry?](12_which_method.ipynb)
