# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Mending the test
#
# *Not in the paper. These methods were chosen after seeing the record of 2020-2025, so on that
# record they are a cross-check, and the paper's test remains the verdict.*
#
# The paper's test has three weaknesses, even in its own simulated world. Its false alarms exceed
# its level, because the parameters are estimated ([*Simulations*](05_simulations.ipynb)). It
# assumes a zero mean, which releases 2025 and 2026 do not have
# ([*Diagnostics*](02_diagnostics.ipynb)). And it is slow when misreporting starts late. We mend
# them one at a time.

# %% tags=["parameters"]
release = 2026  # the last release to use: 2020 to the newest
alphas = [0.05, 0.10, 0.32]  # the levels: each from 0.001 to 0.5
horizon = 30  # the years of the watch: 1 to 120
offset = 0.6  # GtC/yr, about the baseline mean of releases 2025 and 2026: any number
late_onset = 11  # the year of the watch in which the late fraud starts: 1 to `horizon`
replications = 40_000  # simulated records: 1 or more, and best over 1000
seed = 2021  # of the random numbers: a whole number, 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from gcbmonitor import monitor, phrases
from gcbmonitor.display import notebook, parameters, theme
from gcbmonitor.maths import detection, methods, simulation
from gcbmonitor.worlds import abatement

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, first=2020)
alphas = parameters.levels("alphas", alphas, smallest=0.001)
horizon = parameters.whole("horizon", horizon, 1, 120)
offset = parameters.number("offset", offset, -np.inf, np.inf, strictly=True)
late_onset = parameters.nearest("late_onset", late_onset, 1, horizon)
replications, seed = parameters.simulation(replications, seed, fewest=1)

compared = {
    name: each for name, each in methods.METHODS.items() if each.world == methods.SUPPLEMENT_WORLD
}
results = {name: monitor(release, alphas=alphas, horizon=horizon, method=name) for name in compared}
boundaries = {compared[name]: result.boundary for name, result in results.items()}
design = results["paper"].design
alpha, K = design.alphas[0], design.baseline_length
paris = abatement.Abatement.paris(results["paper"].releases[design.baseline_release])


# %% [markdown]
# ## Estimated parameters: `calibrated`
#
# In [*The boundary*](04_boundary.ipynb) we found the constant $c$ from sums of *true* shocks. The
# monitor adds up *estimated* ones, whose sum strays further. The cure is to find $c$ from what the
# monitor really sees. We simulate honest records as in [*Simulations*](05_simulations.ipynb), with
# their revisions and fits. Each gets a score, the largest $-Z_t / \sqrt{t}$ that it reaches, and
# $c$ is the score that only a share $\alpha$ exceed. That is called *calibrating* the boundary.

# %%
def honest_batches() -> Iterator[simulation.NullPaths]:
    """The same records each time, a thousand at once, so that memory stays small."""
    return simulation.DGPS[1].honest_paths(
        K, horizon, replications, seed, simulation.Stream.DETECTION
    )


roots, scores = np.sqrt(np.arange(1, horizon + 1))[:, None], []
for paths in honest_batches():
    innovations = paths.fit().innovations  # years by paths
    scores.extend((-innovations.cumsum(axis=0) / roots).max(axis=0))
constant = np.quantile(scores, 1 - alpha)

packaged, published = (results[name].tests[0].constant for name in ("calibrated", "paper"))
say(
    f"At {phrases.percent(alpha)} these paths give c = {constant:.3f}. The package, from its own "
    "paths, "
    f"has {packaged:.3f}, and the paper's test uses {published:.3f}."
)

# %% [markdown]
# The package calibrates with the $\hat\phi$ of the baseline release and a fixed seed; $\sigma$
# cancels. Nothing later enters, so no new release can move a boundary. The paths above played no
# part in that, and we use them for every comparison below.
#
# ## An offset: `level-robust`
#
# If the honest imbalance has a mean $\mu$, every innovation gains $(1 - \hat\phi)\mu / \hat\sigma$.
# A positive $\mu$ pushes $Z$ away from the boundary, and a fraud must first cancel that. A model
# with no intercept also reads the offset as persistence, and a larger $\hat\phi$ mutes the fraud's
# signal further. So we remove each release's own baseline mean $\hat\mu$ before fitting. (*Level*
# in this method's name means that offset, and not $\alpha$.)
#
# $$
# \hat\varepsilon_s = \frac{(B_s - \hat\mu) - \hat\phi\,(B_{s-1} - \hat\mu)}{\hat\sigma} .
# $$
#
# Any constant added to a release now cancels. There are two costs. The error in $\hat\mu$ enters
# every term, so the calibrated boundary is wider. And **this method cannot see misreporting that
# was already constant through the baseline**: it is removed with the mean.
#
# ## A late start: `page`
#
# After ten honest years the boundary $c\sqrt{t}$ is far away, and a new drift has all that way to
# go. It would be better to start the sum in the year when the fraud began. We do not know that
# year, so Page's CUSUM tries them all.
#
# Suppose that from year $j$ on the innovations have mean $-2k$ and not 0. Dividing the two normal
# densities, the evidence for that, as a log likelihood ratio, is
# $-2k \sum_{s=j}^{t} (\hat\varepsilon_s + k)$. The most suspicious $j$ makes the sum lowest. The
# lowest sum that ends at $t$ either extends the lowest that ended at $t - 1$, or is empty:
#
# $$
# Z_t = \min(0,\; Z_{t-1} + \hat\varepsilon_t + k) .
# $$
#
# In honest years the *allowance* $k$ keeps pushing $Z$ back to 0, so a flat boundary will do: it
# rejects when $Z_t \le -c$. Here it is on the real record, with the level-robust innovations.

# %%
page = compared["page"]
terms = [step.innovation for step in results["level-robust"].steps]

z, recursion = 0.0, []
for term in terms:
    z = min(0.0, z + term + page.allowance)
    recursion.append(z)

padded = np.array(terms) + page.allowance
every_start = [min(padded[j:t].sum() for j in range(t + 1)) for t in range(1, len(terms) + 1)]
np.testing.assert_allclose(recursion, every_start, atol=1e-12)
np.testing.assert_allclose(recursion, [step.statistic for step in results["page"].steps])
path = ", ".join(f"{z:.2f}" for z in recursion) or "not begun"
say(f"With k = {page.allowance}, up to release {release}, Z is: {path}.")

# %% tags=["folded"]
# Details: click to unfold.
constants = pd.DataFrame(
    {phrases.percent(test.alpha): test.constant for test in result.tests}
    for result in results.values()
)
show.table(constants.set_axis(pd.Index(results, name="method")), "method_constants", decimals=3)


# %% [markdown]
# ## The comparison
#
# The fraud is the exponential one of [*The algebra of misreporting*](03_misreporting.ipynb),
# starting from nothing in the year of *onset*. Power and detection time are over the paths with no
# alarm before the onset, and time counts from the onset. With $m = 0$ there is no fraud, and the
# power is the size.

# %%
def simulate(scenarios: list[detection.Scenario], tests: dict = boundaries) -> pd.DataFrame:
    runs = ((1, paths) for paths in honest_batches())
    return detection.alarm_table(runs, tests, scenarios, design.alphas, horizon).drop(columns="dgp")


def fraud(m: float, level: float = 0.0, onset: int = 1) -> detection.Scenario:
    xi = paris.misreporting(m, "exponential", horizon)
    return detection.Scenario({"offset": level, "m": m, "onset": onset}, xi, onset, level)


levels = list(dict.fromkeys((0.0, float(offset))))
starts = list(product(levels, dict.fromkeys((1, late_onset))))
shares = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)
frauds = simulate([fraud(0.0, x) for x in levels] + [fraud(m, *x) for x in starts for m in shares])

# %% tags=["display"]
show.save(frauds.drop(columns=["power_se", "detection_time_se"]), "methods")
show.save(frauds, "methods_with_errors")
sizes = frauds[frauds.m == 0].pivot_table("power", ["offset", "method"], "alpha", sort=False)
show.table(100 * sizes.rename(columns=lambda a: f"size at {phrases.percent(a)}"), "method_sizes", 1)

shifted = sizes.loc[levels[-1], alpha]
effect = "The offset leaves `paper` near its level."
if offset == 0:
    effect = "Set `offset` to see what one does."
elif offset > 0 and shifted["paper"] < alpha / 2:
    effect = "The offset makes `paper` too quiet, and that is no virtue: it is deaf to fraud too."
elif offset < 0 and shifted["paper"] > min(2 * alpha, alpha + 0.1):
    effect = "The offset makes `paper` cry wolf."
error = 100 * math.sqrt(alpha * (1 - alpha) / replications)
strictest = frauds[frauds.alpha == alpha]
say(
    f"These are percentages, with a standard error of about {error:.2f} points at "
    f"{phrases.percent(alpha)}. With an offset of {levels[-1]:g}, `paper` has a size of "
    f"{shifted['paper']:.1%} and `level-robust` of {shifted['level-robust']:.1%}. {effect}",
    f"Next, the power at m = 0.2 and the {phrases.percent(alpha)} level, with the mean years to "
    "detection "
    "in brackets:",
)
show.table(
    notebook.power_by_method(strictest[strictest.m == 0.2], ["offset", "onset"]),
    "methods_at_m_0.2",
    1,
)

# %% [markdown]
# ## A step instead of a ramp
#
# A method that is tuned to one fraud should be tried on another. Here a fixed amount goes
# unreported from the onset on. At 5% and over 30 years, a step from the first year, large or small,
# is where `page` loses: the square root starts much closer to zero than its flat boundary.

# %% tags=["display"]
steps = simulate(
    [
        detection.Scenario(
            {"GtC/yr": x, "offset": level, "onset": onset}, np.full(horizon, -x), onset, level
        )
        for x in (0.5, 1.0, 2.0)
        for level, onset in starts
    ]
).query("alpha == @alpha")
show.save(steps.reset_index(drop=True), "methods_step")
show.table(
    notebook.power_by_method(steps, ["GtC/yr", "offset", "onset"]), "methods_step_compact", 1
)

# %% [markdown]
# ## When the calibration's assumptions are wrong
#
# The boundaries stay as they are, and the simulated world changes in one respect: another $\phi$,
# another revision correlation $\rho$, or Student $t$ shocks, whose tails are heavy. With $\rho = 1$
# nothing is ever revised, so the error in the baseline mean never averages out. The table gives
# the size, in percent.

# %% tags=["display"]
settings = {"alphas": [alpha], "baseline": K, "horizon": horizon, "replications": replications}
phis = {f"φ = {phi}": simulation.Process(phi, 0.72) for phi in (0.0, 0.175, 0.35, 0.5, 0.7)}
others = {f"ρ = {value}": simulation.Shocks(correlation=value) for value in (0.8, 1.0)}
others["t, 5 degrees of freedom"] = simulation.Shocks(student_df=5)
worlds = [(phis, simulation.Shocks())] + [
    ({name: simulation.DGPS[1]}, shocks) for name, shocks in others.items()
]
wrong = pd.concat(
    detection.detection_table(
        processes, boundaries, [fraud(0.0)], seed=seed, shocks=shocks, **settings
    )
    for processes, shocks in worlds
)
robustness = 100 * wrong.pivot_table("power", "dgp", "method", sort=False)
show.table(robustness.rename_axis("world"), "size_when_wrong", decimals=1)

# %% [markdown]
# All of these are still variants of the supplement's world. Real releases are revised in another
# way, and the imbalance may have a trend, which matters far more. We come to both in
# [*How releases are really revised*](10_real_revisions.ipynb).

# %% [markdown]
# ## Optional: how well could any test do?
#
# Suppose that we knew the exact shift $d_s$ that the fraud gives to each innovation. By the
# Neyman-Pearson lemma, no test of level $\alpha$ on first published innovations can have raised
# the alarm by year $t$ with a higher probability than
#
# $$
# \pi_t = \Phi\left( \sqrt{I_t} - z_{1-\alpha} \right), \qquad I_t = d_1^2 + \dots + d_t^2 ,
# $$
#
# where $z_{1-\alpha}$ is the normal quantile. In the supplement's world each revision is a further
# look at the same fraud, and adds $d_s^2 (1 - \rho) / (1 + \rho)$ to $I_t$; that gives the bound
# for *any* test. If a miss counts as all the $T$ years that were left, the mean *wait* is at least
# $1 + \sum_{t<T} (1 - \pi_t)$.

# %% tags=["display"]
rho = simulation.Shocks().correlation


def shifts(m: float, years: int) -> np.ndarray:
    xi = paris.misreporting(m, "exponential", years)
    return (xi - simulation.DGPS[1].phi * np.r_[0, xi[:-1]]) / simulation.DGPS[1].sigma


def bound(m: float, years: int, revisions: bool) -> tuple[float, float]:
    """The highest power within `years` of the onset, and the shortest mean wait."""
    first_looks = np.cumsum(shifts(m, years) ** 2)
    later_looks = np.r_[0, first_looks[:-1]].cumsum() * (1 - rho) / (1 + rho)
    power = stats.norm.cdf(np.sqrt(first_looks + revisions * later_looks) - stats.norm.isf(alpha))
    return power[-1], 1 + np.sum(1 - power[:-1])


# The test that uses every revision, on a small fraud and its twin with none.
generator, mu = np.random.default_rng(seed), shifts(0.05, horizon)[:, None]
noise = generator.standard_normal((horizon, 10_000))
honest_ratio, fraud_shift = (mu * noise).sum(axis=0), np.sum(mu**2)
for known in range(1, horizon):
    fresh = math.sqrt(1 - rho**2) * generator.standard_normal((known, 10_000))  # x' - rho x
    honest_ratio += (mu[:known] * fresh).sum(axis=0) / (1 + rho)
    fraud_shift += np.sum(mu[:known] ** 2) * (1 - rho) / (1 + rho)
reached = np.mean(honest_ratio + fraud_shift > np.quantile(honest_ratio, 1 - alpha))

say(
    f"At m = 0.05, first releases allow a power of at most {bound(0.05, horizon, False)[0]:.2f} "
    f"after {horizon} years. The simulated test that uses the revisions too has {reached:.2f}, "
    f"where its bound is {bound(0.05, horizon, True)[0]:.2f}. At m = 0.2 the mean wait is at "
    f"least {bound(0.2, horizon, False)[1]:.1f} years on first releases, and "
    f"{bound(0.2, horizon, True)[1]:.1f} for any test."
)

# %% tags=["display"]
figure, axes = plt.subplots(
    2, len(starts), figsize=(theme.WIDTH, 5.6), sharex=True, sharey="row", squeeze=False
)
for column, (level, onset) in zip(axes.T, starts, strict=True):
    years = horizon - onset + 1
    panel = strictest.query("offset == @level and onset == @onset and m > 0")
    # The bound counts a miss as the whole watch, so we must too.
    panel = panel.assign(wait=years - panel.power * (years - panel.detection_time.fillna(0)))
    for row, (ax, measure) in enumerate(zip(column, ("power", "wait"), strict=True)):
        for name, line in panel[panel.method != "paper"].groupby("method", sort=False):
            ax.plot(line.m, line[measure], ".-", color=theme.METHOD_COLOURS[name], label=name)
        for revisions, dashes, label in ((False, "--", "first releases"), (True, ":", "any test")):
            limit = [bound(m, years, revisions)[row] for m in shares]
            ax.plot(shares, limit, dashes, color=theme.INK, linewidth=1, label=f"bound: {label}")
    column[0].set_title(f"Offset {level:g}, onset {onset}")
    column[1].axhline(years, color=theme.GREY, linewidth=0.8, label="the years left")
    column[1].set(xlabel="Misreporting m", xticks=[0.1, 0.3, 0.5])
axes[0, 0].set_ylabel("Power")
axes[1, 0].set(ylabel="Mean wait, misses included (years)", ylim=(0, None))
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
figure.suptitle(f"The methods, each calibrated to a size of {phrases.percent(alpha)} at no offset")
show.figure(
    figure,
    "methods",
    "With no offset all stay short of the bounds; an offset changes only calibrated.",
)

fair = strictest.query("m == 0.2 and offset == 0 and method != 'paper'").set_index("method")
years_left = horizon - fair.onset + 1
waits = years_left - fair.power * (years_left - fair.detection_time.fillna(0))
say(
    "In the supplement's world with no offset, the three mended methods have the same size. At "
    "m = 0.2, with misses counted:",
    phrases.bullets(
        f"After an onset in year {onset}, `{wait.idxmin()}` has the shortest wait "
        f"({wait.min():.1f} years), and `{wait.idxmax()}` the longest ({wait.max():.1f})."
        if wait.max() - wait.min() >= 0.1
        else f"After an onset in year {onset}, their waits are the same to a tenth of a year."
        for onset, wait in waits.groupby(fair.onset)
    ),
)

# %% [markdown]
# ## Exercises
#
# **1.** A budget can lean the other way. What does an offset of −0.3 GtC/yr do to the size of each
# method?

# %% tags=["solution"]
# Solution: click to unfold.
leaning = simulate([fraud(0.0, -0.3)]).query("alpha == @alpha")
say(
    phrases.bullets(f"`{row.method}`: {row.power:.1%}" for row in leaning.itertuples()),
    "A negative offset looks just like a small fraud that has always been there. The methods that "
    "keep the mean take it for one, and those that remove the mean do not notice it.",
)

# %% [markdown]
# **2.** A small allowance $k$ suits a faint, lasting drift, and a large one a sudden, strong one.
# Try several, calibrating each afresh. Was 0.4 a fair choice?

# %% tags=["solution"]
# Solution: click to unfold.
variants = [replace(page, name=f"k = {k}", allowance=k) for k in (0.1, 0.25, 0.4, 0.6, 0.8)]
trade_off = simulate(
    [fraud(0.2, onset=onset) for onset in {1, late_onset}],
    {variant: replace(boundaries[page], method=variant) for variant in variants},
)
show.table(
    notebook.power_by_method(trade_off[trade_off.alpha == alpha], ["onset"]), "page_allowance"
)
say(
    "We took 0.4 as a compromise on this very scenario, with a 30-year watch. So the comparison "
    "above flatters `page` slightly."
)

# %% [markdown]
# ## Where next
#
# These repairs were measured with our own simulator. Does it give the paper's numbers?
#
# Go on to [The replication ledger](08_ledger.ipynb).
