# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How releases are really revised
#
# *Not in the paper, which had four releases to go on. By 2026 there were ten.*
#
# In [*Simulations*](05_simulations.ipynb) and [*Mending the test*](07_beyond_the_paper.ipynb) we
# measured error rates in the supplement's world, where each release redraws a part of every past
# shock. An error rate is only as good as the world that it comes from. Here we check that world
# against the real releases, fit another, and meet a danger that neither the paper nor our mended
# methods allow for: a trend.

# %% tags=["parameters"]
# The releases to fit the world to: three or more stored ones, in a row.
releases = [2017, 2018, 2019, 2020, 2021, 2022, 2023, 2024, 2025, 2026]
alpha = 0.05  # the level: above 0 and at most 0.5
horizon = 30  # the years of the watch: 1 to 1000
replications = 40_000  # simulated records: 1 or more, and best over 1000
seed = 2021  # of the random numbers: a whole number, 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
from collections.abc import Iterator
from dataclasses import asdict, astuple, replace
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import linalg, optimize, signal
from statsmodels.tools.numdiff import approx_hess3

from gcbmonitor import MonitorError, design, load_release, phrases
from gcbmonitor.display import notebook, parameters, theme
from gcbmonitor.maths import boundaries, detection, diagnostics, methods, simulation
from gcbmonitor.worlds import observed

show, say = notebook.start(output_dir), notebook.say
releases = parameters.releases("releases", releases, fewest=3)
if set(np.diff(releases)) != {1}:
    raise MonitorError(f"parameter releases must be in a row, oldest first, not {releases}")
alpha = parameters.level("alpha", alpha)
horizon = parameters.whole("horizon", horizon, 1, 1000)
replications, seed = parameters.simulation(replications, seed, fewest=1)

years = np.arange(design.FIRST_YEAR, design.BASELINE_END + 1)
# A later version of a release must not move the fit, on which boundaries rest.
chosen = [load_release(year, version=observed.FITTED_VERSIONS.get(year)) for year in releases]
# Years by releases, with gaps where an early release ends before the baseline does.
baselines = pd.DataFrame({each.year: each.imbalance for each in chosen}).reindex(years)
K, count = baselines.shape
decades = (years - observed.PIVOT_YEAR) / 10

# %% [markdown]
# ## What a revision looks like
#
# Subtract the average of all releases from each, and what is left is its own error. If the
# supplement were right, that would be mostly year-to-year noise, and releases far apart would have
# little in common.

# %%
own_errors = baselines.sub(baselines.mean(axis=1), axis=0)

# %% tags=["display"]
figure, ax = plt.subplots(figsize=(theme.WIDTH, 3.8))
for year, error in own_errors.items():
    known = error.dropna()
    ax.plot(known, color=theme.release_colour(year), linewidth=0.7, alpha=0.35)
    line = np.polyval(np.polyfit(known.index, known, 1), known.index)
    ax.plot(known.index, line, color=theme.release_colour(year), linewidth=2, label=year)
ax.set(xlabel="Year", ylabel="Difference in the imbalance (GtC/yr)")
figure.legend(loc="outside lower center", ncols=5, title="Release")
figure.suptitle("Each release minus the average release, with its straight line")
show.figure(figure, "release_errors", "Whole releases lie above, below or aslant of the average.")


# %% [markdown]
# Besides some noise, they have an *offset* and a *slope*: a new land model lifts or tilts the whole
# record. That matters, since those are just what a sum of many years is sensitive to.
#
# ## The fitted world
#
# We build a second simulated world, and fit it to the real releases. (The code calls it
# `OBSERVED`.) Let there be one history $u_t$, which no release changes, and let release $r$ add an
# error of its own:
#
# $$
# B_t^{(r)} = u_t + a_r + b_r \frac{t - 1989}{10} + v_t^{(r)} .
# $$
#
# The history is an AR(1) with the parameters `phi` and `sigma`. The offset $a_r$, the slope $b_r$
# and the noise $v_t^{(r)}$ have the standard deviations that the code calls `level`, `slope` and
# `noise`. The noise is an AR(1) over the years, with `noise_phi`. Each release inherits a share
# `memory` of the last one's errors, so by assumption they wander but do not grow. We also allow a
# `trend` that all releases share.
#
# *Optional: the likelihood.* All the baselines together are one long normal vector. Its covariance
# is the sum of four parts: the history's, and those of the three errors. Each part is the
# *Kronecker product* of a matrix between releases and one between years.

# %%
def fading(coefficient: float, size: int = count) -> np.ndarray:
    """The correlation matrix of an AR(1)."""
    return linalg.toeplitz(coefficient ** np.arange(size))


def minus_log_likelihood(
    values: np.ndarray, levels: np.ndarray | None = None, slopes: np.ndarray | None = None
) -> float:
    """`levels` and `slopes` say how those errors covary between releases, if not by `memory`."""
    phi, sigma, memory, level, slope, noise, noise_phi, trend = values
    levels = fading(memory) if levels is None else levels
    slopes = fading(memory) if slopes is None else slopes
    covariance = np.kron(np.ones((count, count)), sigma**2 / (1 - phi**2) * fading(phi, K))
    covariance += np.kron(levels, np.full((K, K), level**2))
    covariance += np.kron(slopes, slope**2 * np.outer(decades, decades))
    covariance += np.kron(fading(memory), noise**2 * fading(noise_phi, K))

    data = (baselines.to_numpy().T - trend * decades).ravel()
    known = ~np.isnan(data)
    root = linalg.cholesky(covariance[known][:, known], lower=True, check_finite=False)
    whitened = linalg.solve_triangular(root, data[known], lower=True, check_finite=False)
    return whitened @ whitened / 2 + np.log(np.diag(root)).sum()


# %% [markdown]
# We search for its peak. The curvature there gives the standard errors.

# %%
names = pd.Index([*asdict(observed.OBSERVED), "trend"], name="parameter")
guess = [0.3, 0.7, 0.5, 0.2, 0.05, 0.2, 0.3, 0.0]
limits = dict.fromkeys(names, (0.001, 0.95)) | {"trend": (-1, 1)}
fit = optimize.minimize(
    minus_log_likelihood, guess, bounds=[*limits.values()], options={"ftol": 1e-12}
)
variances = np.diag(np.linalg.inv(approx_hess3(fit.x, minus_log_likelihood)))
errors = np.sqrt(np.where(variances > 0, variances, np.nan))

# The last digits of a search differ between computers, so they must not reach the simulations.
is_packaged = np.allclose(fit.x[:-1], astuple(observed.OBSERVED), atol=0.001)
fitted = observed.OBSERVED if is_packaged else observed.ObservedWorld(*fit.x[:-1].round(3))

# %% tags=["display"]
world = pd.DataFrame({"fitted": fit.x, "standard error": errors}, names)
world["in the package"] = pd.Series(asdict(observed.OBSERVED))
show.table(world, "observed_world", decimals={"in the package": 3})

# %% [markdown]
# This notebook goes on with the fit above. The package keeps the values that releases 2017 to 2026
# gave, the last in its preliminary version 0.1, since a boundary that moved with each new table
# would change past verdicts. Neither has a trend unless we ask for one. There is only one history,
# so `phi` is poorly known, and a few releases say little about `level` and `slope`.
#
# ## Does it fit?
#
# We compare four things that can be measured between any two releases. The bands show where nine
# in ten simulated runs of as many releases fall. Our world was fitted to these very releases and
# the supplement's was not, so we also look for the $\rho$ that suits it best.

# %%
shared = len(baselines.dropna())
line = np.column_stack([np.ones(shared), decades[:shared]])


def moments(runs: np.ndarray, apart: int) -> dict[str, np.ndarray]:
    """`runs` is releases by years by simulated runs."""
    change = runs[apart:] - runs[:-apart]
    coefficients = np.linalg.pinv(line) @ change
    centred = runs - runs.mean(axis=1, keepdims=True)
    residuals = centred[:, 1:] - simulation.DGPS[1].phi * centred[:, :-1]
    unit = residuals / np.linalg.norm(residuals, axis=1, keepdims=True)
    return {
        "Correlation of residuals": (unit[apart:] * unit[:-apart]).sum(axis=1).mean(axis=0),
        "Change of offset (GtC/yr)": np.sqrt(np.mean(coefficients[:, 0] ** 2, axis=0)),
        "Change of slope (a decade)": np.sqrt(np.mean(coefficients[:, 1] ** 2, axis=0)),
        "The rest (GtC/yr)": np.sqrt(np.mean((change - line @ coefficients) ** 2, axis=(0, 1))),
    }


# %% [markdown]
# Each simulated world gives a thousand runs of releases, and the real record gives one.

# %%
def supplement(rho: float) -> np.ndarray:
    generator, shocks = np.random.default_rng(seed), simulation.Shocks(correlation=rho)
    runs = simulation.unit_releases(
        generator, 1000, [simulation.DGPS[1].phi], shared, count, shocks
    )
    return np.array([simulation.DGPS[1].sigma * series[:shared, 0] for series in runs])


def simulated(world: observed.ObservedWorld, baseline: int, length: int) -> Iterator[np.ndarray]:
    return observed.observed_releases(np.random.default_rng(seed), 1000, world, baseline, length)


sources = {
    "supplement": supplement(simulation.Shocks().correlation),
    "fitted": np.array([series[:shared] for series in simulated(fitted, shared, count)]),
    "real": baselines.dropna().to_numpy().T[:, :, None],
}
rhos = (0.85, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98)
for rho in rhos:
    sources[f"ρ = {rho}"] = supplement(rho)

# %% [markdown]
# For each world we find the bands, and count the real figures that fall inside them.

# %%
rows = []
for source, runs in sources.items():
    for apart in range(1, min(count, 6)):
        for name, values in moments(runs, apart).items():
            rows.append((name, source, apart, *np.quantile(values, [0.05, 0.5, 0.95])))
measured = pd.DataFrame(rows, columns=["measure", "world", "releases apart", "5%", "median", "95%"])

bands = measured.set_index(["world", "measure", "releases apart"]).sort_index()
real, inside = bands.loc["real"]["median"], {}
for source in sources:
    band = bands.loc[source]
    inside[source] = real.between(band["5%"], band["95%"]).sum()
best_tuned = max(inside[f"ρ = {rho}"] for rho in rhos)

# %% tags=["display"]
show.save(measured, "revision_moments")
styles = {"supplement": theme.VERMILION, "fitted": theme.BLUE}
figure, axes = plt.subplots(2, 2, figsize=(theme.WIDTH, 5.2), sharex=True)
for ax, (name, panel) in zip(axes.flat, measured.groupby("measure", sort=False), strict=True):
    for source, band in panel.groupby("world", sort=False):
        apart = band["releases apart"]
        if source == "real":
            ax.plot(apart, band["median"], "o", color=theme.INK, label="real releases")
        elif source in styles:
            ax.plot(apart, band["median"], color=styles[source], label=f"{source} world")
            ax.fill_between(apart, band["5%"], band["95%"], color=styles[source], alpha=0.2, lw=0)
    ax.set(title=name, xticks=apart)
plt.setp(axes[-1], xlabel="Releases apart")
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
figure.suptitle("How much releases differ; changes are root mean squares")
finding = (
    f"Of the {len(real)} real figures, {inside['fitted']} lie inside the fitted world's band and "
    f"{inside['supplement']} inside the supplement's."
)
show.figure(figure, "revision_moments", finding)
say(
    f"{finding} No ρ that we tried, from {rhos[0]} to {rhos[-1]}, gives it more than "
    f"{best_tuned}. A match shows that a world can describe these releases, and not the next ones."
)

# %% [markdown]
# ## Three worlds
#
# The fitted `memory` comes mostly from the noise, of which each release has sixty values. We merely
# assumed that the offset and the slope have the same, and a slope error that lasts acts like a
# trend. So we try three rivals:
#
# - **Lasting slope.** The slope's error is larger, 0.11 a decade, and has a memory of 0.9.
# - **Random walk.** Offset and slope never return, and step anew with each release since 2017.
#   We fit this afresh, with as many parameters as before.
# - **A memory of 0.9 for the noise too,** with everything else fitted afresh.
#
# We compare twice the log likelihood. As a rule of thumb, a gap of less than 4 is no evidence.

# %%
lasting = observed.WORLDS["lasting slope"]
larger_slope = pd.Series(asdict(fitted) | {"slope": lasting.slope})
larger_slope["trend"] = pd.Series(fit.x, names)["trend"].round(2)
with_lasting_slope = minus_log_likelihood(larger_slope, slopes=fading(lasting.slope_memory))

steps = np.array(releases) - observed.WALK_START
shared_steps = np.minimum.outer(steps, steps)  # the covariance of a random walk
walking = partial(minus_log_likelihood, levels=shared_steps, slopes=shared_steps)
walk = optimize.minimize(walking, fit.x, bounds=[*limits.values()])
walked = pd.Series(walk.x, names)

long_memory = limits | {"memory": (0.9, 0.9)}
remembering = optimize.minimize(minus_log_likelihood, fit.x, bounds=[*long_memory.values()])

rivals = {
    "lasting slope": with_lasting_slope,
    "random walk": walk.fun,
    "a memory of 0.9 for the noise too": remembering.fun,
}
gains = 2 * (fit.fun - pd.Series(rivals).rename_axis("world"))

# %% tags=["display"]
show.table(gains.to_frame("better than the fitted world by"), "three_worlds", decimals=1)
rejected = gains.index[gains < -4]
reading = "So the fitted world is one of several that the data allow, and need not be the best."
if gains.max() > 4:
    reading = f"They also speak against the fitted world, and for {gains.idxmax()}."
elif len(rejected) == len(gains):
    reading = "So they favour the fitted world, among the few that we tried."
say(
    f"The walk's steps are {walked['level']:.2f} GtC/yr in the offset and {walked['slope']:.2f} a "
    "decade in the slope. These releases speak against "
    f"{phrases.listed(rejected) if len(rejected) else 'no row'}. {reading} For how much the error "
    "rates "
    "differ between the worlds, see "
    "[*Which method answers which worry?*](12_which_method.ipynb)"
)

# %% [markdown]
# ## A trend
#
# A `trend` may be too small to see, and still matter, because the test extrapolates: it expects the
# next thirty years to be like the *average* of the last sixty. If the imbalance has been sinking
# slowly all along, because a modelled sink grows a little too fast, then the monitored years lie
# lower for no bad reason. The middle of the watch is 45 years from the middle of the baseline, so
# 0.06 GtC/yr a decade makes 0.27 GtC/yr.
#
# The monitor therefore checks each baseline for a slope $\hat b$. As for the mean in
# [*Diagnostics*](02_diagnostics.ipynb), its standard error uses the long-run $\omega$, here of the
# series less its line. For $K$ years that error is $\omega \sqrt{12 / K^3}$, and the statistic `t`
# is the slope divided by it.

# %%
rows = []
for year, series in baselines.items():
    known = series.dropna()
    check = diagnostics.no_trend(known.to_numpy())
    rows.append((year, 10 * np.polyfit(known.index, known, 1)[0], check.statistic, check.p_value))
slopes = pd.DataFrame(rows, columns=["release", "slope (GtC/yr a decade)", "t", "p-value"])

# %% tags=["display"]
show.table(slopes, "baseline_trends")
failing, slope = list(slopes.release[slopes["p-value"] < 0.05]), slopes.iloc[:, 1]
say(
    f"The slope is negative in {(slope < 0).sum()} of {count} releases, and averages "
    f"{phrases.fixed(slope.mean())}. The check fails in "
    f"{phrases.named_releases(failing) if failing else 'no release'}. The releases share one "
    "history, so "
    "they are one piece of evidence, and no proof of a trend."
)

# %% [markdown]
# What would a trend do to the paper's test, and would the check have warned us?

# %%
trends = np.linspace(-0.2, 0.1, 16).round(2)
paths = fitted.honest_paths(K, horizon, replications, seed, simulation.Stream.DETECTION)
false_alarms = detection.alarm_table(
    (("fitted", each) for each in paths),
    {methods.METHODS["paper"]: boundaries.SquareRootBoundary(horizon)},
    [detection.Scenario({"trend": trend}, np.zeros(horizon), trend=trend) for trend in trends],
    [alpha],
    horizon,
).set_index("trend")["power"]


def warning_chance(world: observed.ObservedWorld) -> pd.Series:
    [baseline] = simulated(world, K - 1, 1)
    # A line leaves the check's residuals alone, so a path's standard error serves every trend.
    own_slopes = np.polyfit(decades, baseline, 1)[0]
    errors = own_slopes / [diagnostics.no_trend(series).statistic for series in baseline.T]
    return pd.Series({b: np.mean(abs((own_slopes + b) / errors) > 1.96) for b in trends})


warned, untilted = warning_chance(fitted), warning_chance(replace(fitted, slope=0))

# %% tags=["display"]
figure, ax = plt.subplots(figsize=(theme.WIDTH, 3.6))
ax.plot(100 * false_alarms, color=theme.VERMILION, label="the paper's test raises a false alarm")
ax.plot(100 * warned, color=theme.BLUE, label="one release's trend check fails")
ax.axhline(100 * alpha, color=theme.GREY, linestyle=":", label="the level")
ax.set(xlabel="Trend (GtC/yr a decade)", ylabel="Probability (%)", ylim=(0, None))
ax.legend()
figure.suptitle("A trend in an honest imbalance, in the fitted world")
show.figure(figure, "trend_and_false_alarms", "The steeper the fall, the more false alarms.")
say(
    f"At a nominal {phrases.percent(alpha)}, the size is {false_alarms[0]:.1%} with "
    f"no trend, {false_alarms[observed.MEAN_TREND]:.0%} at {observed.MEAN_TREND} a decade, and "
    f"{false_alarms[observed.STEEPEST_TREND]:.0%} at {observed.STEEPEST_TREND}. The check sees "
    "those two trends in "
    f"only {warned[observed.MEAN_TREND]:.0%} and {warned[observed.STEEPEST_TREND]:.0%} of "
    "releases, and it fails in "
    f"{warned[0]:.0%} when there is none ({untilted[0]:.0%} without the releases' own errors of "
    "slope). So passing it is little comfort. A rising trend does the opposite harm, and hides "
    "fraud."
)

# %% [markdown]
# Sixty years rarely reveal a trend of that size, so checking first does not put the test right. In
# [*A likelihood ratio*](11_likelihood_ratio.ipynb) we build a method that does not need to know.
#
# ## Exercises
#
# **1.** How long a baseline would it take to see a slope of −0.06 a decade four times in five? The
# slope's variance is $12\,\omega^2 / K^3$ a year squared, and a two-sided 5% test has 80% power at
# 2.8 standard errors. Ignore the releases' own errors.

# %% tags=["solution"]
# Solution: click to unfold.
omega = fitted.sigma / (1 - fitted.phi)
needed = (12 * omega**2 * (2.8 / (observed.MEAN_TREND / 10)) ** 2) ** (1 / 3)
shocks = np.random.default_rng(seed).standard_normal((4000, round(needed)))
histories = signal.lfilter([fitted.sigma], [1, -fitted.phi], shocks)
spread = 10 * np.polyfit(np.arange(round(needed)), histories.T, 1)[0].std()
say(
    f"With ω = {omega:.2f}, K = {needed:.0f} years. In simulated histories of that length, the "
    f"slope {observed.MEAN_TREND} is {abs(observed.MEAN_TREND) / spread:.1f} standard errors from "
    "zero, as it should "
    f"be. The atmospheric record will be that long in {design.FIRST_YEAR + needed:.0f}."
)

# %% [markdown]
# ## Where next
#
# We build a test for the world that we have just fitted.
#
# Go on to [A likelihood ratio](11_likelihood_ratio.ipynb).
