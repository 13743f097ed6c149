# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. Beyond the paper
#
# *Not in the paper. These methods were chosen after seeing the record of 2020-2025, so on that
# record they are a cross-check, and the paper's test remains the verdict.*
#
# The paper's test has three weaknesses. Its false alarms exceed its level, because the parameters
# are estimated. It assumes a zero mean, which releases 2025 and 2026 do not have. And it is slow
# when misreporting starts late. We mend them one at a time.

# %% tags=["parameters"]
release = 2026
alphas = [0.05, 0.10, 0.32]
horizon = 30
offset = 0.6  # GtC/yr, about the baseline mean of releases 2025 and 2026
late_onset = 11
replications = 40_000
seed = 2021
output_dir = None  # where to save the tables and figures

# %%
import math
from dataclasses import replace
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from gcbmonitor import compare_methods, monitor
from gcbmonitor.display import verdict
from gcbmonitor.display.notebook import say, start
from gcbmonitor.display.phrases import percent
from gcbmonitor.display.theme import INK, METHOD_COLOURS, WIDTH
from gcbmonitor.report import prose, tables
from gcbmonitor.sequential.methods import METHODS
from gcbmonitor.sequential.open_ended import MixtureBoundary
from gcbmonitor.sequential.quadrature import crossing_by_year
from gcbmonitor.simulation.abatement import Abatement
from gcbmonitor.simulation.detection import Scenario, detection_table
from gcbmonitor.simulation.releases import DGPS, Process, Shocks

show = start(output_dir)
results = {name: monitor(release, alphas=alphas, horizon=horizon, method=name) for name in METHODS}
design = results["paper"].design
alpha = design.alphas[0]
late_onset = min(late_onset, horizon)

# %% [markdown]
# ## The methods
#
# **`calibrated`** keeps the statistic and the shape $\sqrt{t}$, and finds the constant by
# simulating the whole procedure, with its estimation and revisions, as in notebook 5. That takes
# $K$, a revision correlation of 0.9, and $\hat\phi$ of the baseline release; $\sigma$ cancels.
# Nothing later enters and the seed is fixed, so no new release can move a boundary.
#
# **`level-robust`** also removes each release's own baseline mean $\hat\mu$ before fitting:
#
# $$
# \hat\varepsilon_s = \frac{(B_s - \hat\mu) - \hat\phi\,(B_{s-1} - \hat\mu)}{\hat\sigma} .
# $$
#
# Any constant added to a release now cancels. Without this, an offset $\mu$ adds
# $(1 - \hat\phi)\mu / \hat\sigma$ to every term, and inflates $\hat\phi$, which mutes the signal
# further. There are two costs. The error in $\hat\mu$ enters every term, so the boundary must be
# wider. And **misreporting that was already constant through the baseline cannot be seen**: it is
# removed with the mean.
#
# **`page`** deals with a late start. After ten honest years the boundary $c\sqrt{t}$ is far away,
# and a new drift has all that way to go. Page's CUSUM tries every starting year instead. For a
# drift of $-2k$ a year since year $j$, the log likelihood ratio is proportional to
# $-\sum_{s=j}^{t} (\hat\varepsilon_s + k)$, and the best $j$ is found by the recursion
#
# $$
# Z_t = \min(0,\; Z_{t-1} + \hat\varepsilon_t + k) .
# $$
#
# It rejects when $Z_t \le -c$. We run it on the level-robust innovations, with $k = 0.4$.

# %%
constants = pd.DataFrame(
    {percent(test.alpha): test.constant for test in result.tests} for result in results.values()
)
show.table(constants.set_axis(pd.Index(results, name="method")), "method_constants", decimals=3)

# %% [markdown]
# ## The comparison
#
# We simulate DGP 1 with the real baseline length, on fresh paths that played no part in the
# calibration. The misreporting is the exponential ramp of notebook 3, starting from nothing in the
# year of onset. Power and detection time are over the paths with no alarm before the onset, and
# time counts from the onset. With $m = 0$, power is the size.

# %%
boundaries = {METHODS[name]: result.boundary for name, result in results.items()}
paris = Abatement.paris(results["paper"].releases[design.baseline_release])
starts = list(product((0.0, offset), (1, late_onset)))


def simulate(scenarios: list[Scenario], **changes: object) -> pd.DataFrame:
    settings = {"processes": {1: DGPS[1]}, "tests": boundaries, "alphas": [alpha]} | changes
    return detection_table(
        scenarios=scenarios,
        baseline=design.baseline_length,
        horizon=horizon,
        replications=replications,
        seed=seed,
        **settings,
    )


def ramp(m: float, level: float = 0.0, onset: int = 1) -> Scenario:
    xi = paris.misreporting(m, "exponential", horizon)
    return Scenario({"offset": level, "m": m, "onset": onset}, xi, onset, level)


shares = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)
scenarios = [ramp(0.0), ramp(0.0, offset)] + [ramp(m, *at) for at in starts for m in shares]
ramps = simulate(scenarios, alphas=design.alphas).drop(columns="dgp")
show.save(ramps.drop(columns=["power_se", "detection_time_se"]), "methods")
show.save(ramps, "methods_with_errors")

sizes = ramps[ramps.m == 0].pivot_table("power", ["offset", "method"], "alpha", sort=False)
show.table(100 * sizes.rename(columns=lambda a: f"size at {percent(a)}"), "method_sizes", 1)
error = 100 * math.sqrt(alpha * (1 - alpha) / replications)
say(f"In percent. At the {percent(alpha)} level the standard error is about {error:.2f} points.")

# %% [markdown]
# With no offset the three calibrated methods have the same true size, so they can be compared
# fairly; `calibrated` stands for the paper's statistic. With the offset, the two methods that keep
# the mean almost never raise an alarm, and that is no virtue.
#
# How well could *any* test do? Suppose that we knew $\phi$, $\sigma$, the onset and the exact path
# of the fraud, and so the shift $\mu_s$ of each innovation. By the Neyman-Pearson lemma, no test of
# level $\alpha$ has raised the alarm by year $t$ with a probability above
#
# $$
# \pi_t = \Phi\left( \sqrt{\mu_1^2 + \dots + \mu_t^2} - z_{1-\alpha} \right) .
# $$
#
# So the mean wait, counting a miss as $T$ years, is at least $1 + \sum_{t<T} (1 - \pi_t)$. No one
# test attains this, since each $\pi_t$ spends the whole level on one year. Where power is low, our
# detection time leaves the misses out, and can lie below the bound.


# %%
FEW = 0.02  # below this power, a mean over the paths that detect is mostly noise


def bound(m: float, years: int) -> tuple[float, float]:
    """The highest power within `years` of the onset, and the shortest mean wait."""
    xi = paris.misreporting(m, "exponential", years)
    shifts = (xi - DGPS[1].phi * np.r_[0, xi[:-1]]) / DGPS[1].sigma
    power = stats.norm.cdf(np.sqrt(np.cumsum(shifts**2)) - stats.norm.isf(alpha))
    return power[-1], 1 + np.sum(1 - power[:-1])


def compact(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Power, and detection time in brackets, with a column for each method."""
    cells = [
        f"{row.power:.3f}" + (f" ({row.detection_time:.1f})" if row.power > FEW else "")
        for row in table.itertuples()
    ]
    return table.assign(cell=cells).pivot(index=by, columns="method", values="cell")[list(METHODS)]


strictest = ramps[ramps.alpha == alpha]
say(f"Power at m = 0.2 and the {percent(alpha)} level, with the mean detection time in brackets:")
show.table(compact(strictest[strictest.m == 0.2], ["offset", "onset"]), "methods_at_m_0.2", 1)
say(f"From year 1, no test of this level can average under {bound(0.2, horizon)[1]:.1f} years.")

# %%
figure, axes = plt.subplots(2, 4, figsize=(WIDTH, 5.4), sharex=True, sharey="row")
for column, (level, onset) in zip(axes.T, starts, strict=True):
    panel = strictest[(strictest.offset == level) & (strictest.onset == onset) & (strictest.m > 0)]
    limits = np.array([bound(m, horizon - onset + 1) for m in shares]).T
    for ax, measure, limit in zip(column, ("power", "detection_time"), limits, strict=True):
        for name in list(METHODS)[1:]:
            line = panel[panel.method == name]
            values = line[measure].where((line.power > FEW) | (measure == "power"))
            ax.plot(line.m, values, ".-", color=METHOD_COLOURS[name], label=name)
        ax.plot(shares, limit, ":", color=INK, label="Neyman-Pearson bound")
    column[0].set_title(f"Offset {level:g}, onset {onset}")
    column[1].set(xlabel="Misreporting m", xticks=[0.1, 0.3, 0.5])
axes[0, 0].set_ylabel("Power")
axes[1, 0].set(ylabel="Mean detection time (years)", ylim=(0, None))
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
figure.suptitle(f"The methods, each calibrated to a true size of {percent(alpha)} at no offset")
show.figure(figure, "methods")

# %% [markdown]
# No method is best everywhere. With no offset and an early start, the paper's statistic is the
# quickest. Removing the mean gives up a little of that to be immune to the offset, and Page's
# statistic gives up a little more to do well after a late start.
#
# ## A step instead of a ramp
#
# Here a fixed amount goes unreported from the onset on. Again the cells give power and, in
# brackets, detection time.

# %%
steps = simulate(
    [
        Scenario({"GtC/yr": x, "offset": level, "onset": onset}, np.full(horizon, -x), onset, level)
        for x in (0.5, 1.0, 2.0)
        for level, onset in starts
    ]
)
show.save(steps.drop(columns="dgp"), "methods_step")
show.table(compact(steps, ["GtC/yr", "offset", "onset"]), "methods_step_compact", decimals=1)

# %% [markdown]
# A large step from the first year is where `page` pays for its flat boundary: the square root
# starts much closer to zero.
#
# ## Page's allowance
#
# A small $k$ suits a faint, lasting drift, and a large one a sudden, strong one. We took 0.4 as a
# compromise on this very scenario ($m = 0.2$), so its figures above flatter `page` slightly. Each
# row is calibrated afresh.

# %%
page = METHODS["page"]
variants = [replace(page, name=f"k = {k}", allowance=k) for k in (0.1, 0.25, 0.4, 0.6, 0.8)]
trade_off = simulate(
    [ramp(0.2), ramp(0.2, onset=late_onset)],
    tests={variant: replace(boundaries[page], method=variant) for variant in variants},
).pivot(index="method", columns="onset", values=["power", "detection_time"])
trade_off.columns = [f"{name.replace('_', ' ')}, onset {onset}" for name, onset in trade_off]
show.table(trade_off, "page_allowance")

# %% [markdown]
# ## When the calibration's assumptions are wrong
#
# The boundaries stay as they are, and the simulated world changes: another $\phi$, another revision
# correlation $\rho$, or Student $t$ shocks scaled to unit variance. The table gives the true size,
# in percent.

# %%
worlds = {f"φ = {phi}": Process(phi, 0.72) for phi in (0.0, 0.175, 0.35, 0.5, 0.7)}
other_shocks = {f"ρ = {rho}": Shocks(correlation=rho) for rho in (0.8, 0.95, 1.0)}
other_shocks |= {f"t, {df} degrees of freedom": Shocks(student_df=df) for df in (8, 5, 3)}
runs = [simulate([ramp(0.0)], processes=worlds)] + [
    simulate([ramp(0.0)], processes={name: DGPS[1]}, shocks=shocks)
    for name, shocks in other_shocks.items()
]
robustness = 100 * pd.concat(runs).pivot_table("power", "dgp", "method", sort=False)
show.table(robustness.rename_axis("world"), "size_when_wrong", decimals=1)
say(
    *(
        f"For *{name}* the size runs from {column.min():.1f}% to {column.max():.1f}%, and is "
        f"highest in the row '{column.idxmax()}'."
        for name, column in robustness.drop(columns="paper").items()
    )
)

# %% [markdown]
# With $\rho = 1$ nothing is ever revised, so the error in the baseline mean is the same every year
# and never averages out. Real releases lie between 0.88 and 0.99 (notebook 1), often above the 0.9
# that we assume. That pushes the true size of the two mean-removing methods up, towards
# 6%. Each row changes one thing; several departures at once can add up to more.
#
# ## Monitoring with no end
#
# For a drift of $-\delta$ a year, the likelihood ratio $\exp(-\delta Z_t - \delta^2 t / 2)$ is a
# martingale with mean 1 under honest reporting. So is its average over a half-normal distribution
# of $\delta$ with precision $r$, which is Robbins' mixture:
#
# $$
# M_t = 2\,\Phi(x)\,e^{x^2/2} \sqrt{\frac{r}{t + r}}, \qquad x = \frac{-Z_t}{\sqrt{t + r}} .
# $$
#
# By Ville's inequality $M_t$ *ever* reaches $1/\alpha$ with probability at most $\alpha$. That is
# the test behind `horizon=math.inf`, with $r = 4$. Like the paper's level, this one holds as the
# baseline grows long. It is also conservative, since a yearly path overshoots its boundary.

# %%
open_ended = MixtureBoundary().critical(alpha, 1000)
checkpoints = np.array([1, 5, 10, 30, 100, 1000])
cost = pd.DataFrame(
    {
        "year": checkpoints,
        "critical value": open_ended[checkpoints - 1],
        "over √t": open_ended[checkpoints - 1] / np.sqrt(checkpoints),
        "false alarms so far (%)": 100 * crossing_by_year(open_ended).cumsum()[checkpoints - 1],
    }
)
show.table(cost, "open_ended_boundary")

# %% [markdown]
# ## The real record

# %%
figure, axes = plt.subplots(2, 2, figsize=(WIDTH, 6.4), sharex=True, sharey=True)
for ax, (name, result) in zip(axes.flat, results.items(), strict=True):
    result.plot(ax)
    ax.set_title(name)
    ax.legend(loc="lower left", fontsize=8)
    ax.label_outer()
ax.set_ylim(bottom=1.2 * ax.get_ylim()[0])
figure.suptitle(f"Each method on the real record, up to release {release}")
show.figure(figure, "methods_on_the_record")

if results["paper"].steps:
    comparison = compare_methods(results["paper"])
    show.table(tables.verdicts(comparison), "methods_on_the_record")
    unending = monitor(release, alphas=alphas, horizon=math.inf)
    say(f"The paper's statistic with no horizon: {verdict.headline(unending).lower()}.")
    finding, basis = prose.missed(results["paper"], comparison)
    say(f"**How much could we have missed?** {finding}")
    show.table(tables.detectable(comparison), "detectable_amounts")
    say(basis)

# %% [markdown]
# ## Try it
#
# Set `offset = -0.3`. A budget that leans the other way makes the paper's test cry wolf: how large
# does its size become, and what happens to `level-robust`?
