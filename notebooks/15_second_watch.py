# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The second watch
#
# *Not in the paper. It was fixed in December 2026, for the years 2026 to 2055.*
#
# The paper's test can be believed because it was fixed before its data came. But an offset has left
# it nearly blind, and the methods that can still see were chosen in hindsight. The way out is to do
# as the paper did: fix a new rule today, and apply it only to years that are yet to be published.
# So it gives no verdict on 2020-2025. One of our software tests runs it on those years, only to
# check the code. Here it sees only simulated records.

# %% tags=["parameters"]
alpha = 0.05
m = 0.2  # the share of the promised cuts that is not made
onset = 2036  # of the fraud in the worked record
replications = 20_000
seed = 2021
output_dir = None  # where to save the tables and figures

# %%
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from gcbmonitor import load_release, monitor
from gcbmonitor.analysis.findings import baseline_mean
from gcbmonitor.analysis.outlook import papers_fraud
from gcbmonitor.analysis.second_watch import registration
from gcbmonitor.display.notebook import power_by_method, say, start
from gcbmonitor.display.phrases import chance, fixed, listed, percent
from gcbmonitor.display.theme import BLUE, GREY, INK, VERMILION, WIDTH
from gcbmonitor.models.model import fit_model
from gcbmonitor.sequential.methods import ALL_METHODS
from gcbmonitor.simulation.both_watches import paths_of_both, simulated_terms
from gcbmonitor.simulation.detection import alarm_summary, first_alarm, first_rise
from gcbmonitor.simulation.observed import (
    FITTED_VERSIONS,
    MEAN_TREND,
    OBSERVED,
    STEEPEST_TREND,
    WORLDS,
    observed_releases,
)
from gcbmonitor.simulation.releases import FittedPaths, Stream, batches

show = start(output_dir)
rule, threshold = registration().rule, registration().thresholds.at(alpha)
years, K = np.array(rule.years), rule.baseline_length
if onset not in years:
    raise ValueError(f"the onset must be a year from {years[0]} to {years[-1]}")


def fraud(first_year: int, share: float = m) -> np.ndarray:
    """The paper's misreporting, begun in that year, for each year of the second watch."""
    return np.r_[np.zeros(first_year - years[0]), papers_fraud(years[-1] + 1 - first_year, share)]


# %% [markdown]
# ## Why it is needed
#
# Since release 2025 the imbalance has averaged about +0.6 GtC/yr. That adds a little to every
# innovation, so $Z$ climbs while its boundary sinks, and a fraud must first undo all that. We carry
# the real $Z$ of release 2026 on through the fitted world of
# [*How releases are really revised*](10_real_revisions.ipynb), until the paper's test ends in 2049.

# %%
as_registered = [load_release(year, version=each) for year, each in FITTED_VERSIONS.items()]
today = monitor(releases=as_registered, alphas=alpha)
offset, z = baseline_mean(today, today.release), today.steps[-1].statistic
critical = today.boundary.critical(alpha, today.design.horizon)
left = critical[len(today.steps) :]
runs = list(paths_of_both(OBSERVED, rule, rule.years, K, replications // 2, seed, Stream.DETECTION))

starts, power = range(2026, 2045, 2), {}
for level in (0.0, offset):
    fitted = FittedPaths.joined([first.fit(offset=level) for first, _ in runs])
    for year in starts:
        path = z + fitted.misreported(fraud(year))[: len(left)].cumsum(axis=0)
        power[level, year] = alarm_summary(first_alarm(path, left), year - years[0] + 1)["power"]
power = pd.Series(power)

# %% tags=["display"] jupyter={"source_hidden": true}
figure, ax = plt.subplots(figsize=(WIDTH, 3.2))
ax.plot(100 * power[0.0], "o-", color=BLUE, label="with no offset")
ax.plot(100 * power[offset], "o-", color=VERMILION, label=f"if {offset:+.2f} GtC/yr stays")
ax.set(xlabel="The fraud begins in", ylabel="Alarm by 2049 (%)", ylim=(0, 103), xticks=starts)
ax.legend()
figure.suptitle(f"What the paper's test can still catch, at m = {m:g} and {percent(alpha)}")
finding = (
    f"If the offset stays, the paper's test catches a fraud that begins in 2026 with a chance of "
    f"{chance(power[offset, 2026])}, and one from 2032 with {chance(power[offset, 2032])}. With no "
    f"offset these would be {chance(power[0.0, 2026])} and {chance(power[0.0, 2032])}."
)
show.figure(figure, "blind_first_watch", finding)
say(finding)

# %% [markdown]
# Why not simply restart `level-robust` or `page`, which remove the offset? Both compare each year
# with the average of 1959-2019. By 2055 that is 66 years back, so a small error in a release's
# *slope* becomes a large, lasting offset. We do not know how long such errors last, and the
# table of sizes below shows what that does to them.
#
# ## One term from each release
#
# We keep the paper's idea: each release gives one standardised term, which is never revised. But
# we judge its newest year against *all* its earlier ones, and allow for a gentle slope.
#
# 1. Fit the AR(1) on the baseline less its mean, as `level-robust` does. Take the innovations $e_t$
#    of every year, from 1960 to the newest, $n$.
# 2. Fit a line to those before $n$, with the regressors $x_t = (1,\; t/10)$. A free slope would be
#    noisy, and would soak up a growing fraud, so we pull it towards zero. This is *ridge
#    regression*, with the penalty $P = \operatorname{diag}(0,\; 1/0.06^2)$. It amounts to believing
#    beforehand that the slope is within about 0.06 a decade of zero, as a release's error is.
# 3. The term is the line's forecast error in year $n$, over its standard deviation:
#
# $$
# b = (X'X + P)^{-1} X'e, \qquad r_n = \frac{e_n - x_n'b}{\sqrt{1 + x_n'(X'X + P)^{-1}x_n}} .
# $$
#
# 4. Cap it at $\pm 3$, so that one freak year or wrong figure can do only so much.
#
# Forecast errors of a fit that grows by a year at a time are *recursive residuals* (Brown, Durbin
# and Evans 1975). Their merit is that they are uncorrelated. An error in the fitted mean does not
# return year after year, as it does for `level-robust`, because each new fit learns from the last
# one's miss. Ours come from different releases, so this holds only roughly.


# %%
def residual(e: np.ndarray) -> float:
    """Steps 2 and 3, for values that start in 1960."""
    x = np.column_stack([np.ones(len(e)), np.arange(len(e)) / 10])
    X, newest = x[:-1], x[-1]
    inverse = np.linalg.inv(X.T @ X + np.diag([0, 1 / 0.06**2]))
    b = inverse @ X.T @ e[:-1]
    return (e[-1] - newest @ b) / np.sqrt(1 + newest @ inverse @ newest)


def term(imbalance: np.ndarray) -> float:
    e = fit_model(imbalance[:K], removes_mean=True).innovations(imbalance)
    return np.clip(residual(e), -3, 3)


known = years[0] - 1959
generator = np.random.default_rng(seed)
honest = [each[:, 0] + offset for each in observed_releases(generator, 1, OBSERVED, known, 30)]
cheating = [each + np.r_[np.zeros(known), fraud(onset)][: len(each)] for each in honest]
records = {"honest": honest, f"with the fraud from {onset}": cheating}
terms = {name: np.array([*map(term, releases)]) for name, releases in records.items()}

np.testing.assert_allclose([*map(term, cheating)], [*map(rule.term, cheating)], atol=1e-10)
np.testing.assert_allclose(term(honest[0] + 100), term(honest[0]), atol=1e-8)  # a constant cancels

# %% [markdown]
# ## The statistic
#
# In [*A likelihood ratio*](11_likelihood_ratio.ipynb) we found that each year should be weighted by
# what the fraud does to it. Suppose that from year $\tau$ on the innovations sink by $\delta$ more
# each year. Steps 2 and 3 are linear, so the term $r_s$ sinks by $\delta\, g(s, \tau)$, where $g$
# is what those steps make of the ramp $\max(t - \tau + 1, 0)$. It is less than the ramp, since the
# line bends towards the fraud. The log likelihood ratio is $\delta S - \delta^2 I / 2$, with
#
# $$
# S = -\sum_{s=\tau}^{n} g(s, \tau)\, r_s, \qquad I = \sum_{s=\tau}^{n} g(s, \tau)^2 .
# $$
#
# As there, we average the ratio over a half-normal $\delta$ of scale $\eta = 0.2$:
#
# $$
# M_n(\tau) = \frac{2\,\Phi(x)\,e^{x^2/2}}{\sqrt{1 + \eta^2 I}}, \qquad
# x = \frac{\eta S}{\sqrt{1 + \eta^2 I}} .
# $$
#
# We do not know $\tau$ either. Page took the most suspicious start. Shiryaev (1963) and Roberts
# (1966) add up the ratios of *all* starts, so that neighbouring ones support each other:
#
# $$
# R_n = \log \sum_{\tau = 2026}^{n} M_n(\tau) .
# $$
#
# Each honest ratio averages about 1, so after $t$ years the sum is of the order of $t$. Under a
# fraud it grows exponentially. The alarm comes when $R_n$ *rises* to a constant threshold.

# %%
ramps = {tau: np.maximum(np.arange(1960, years[-1] + 1) - tau + 1, 0) for tau in years}
g = np.array([[residual(ramps[tau][: s - 1959]) for tau in years] for s in years])


def statistic(r: np.ndarray, eta: float = 0.2) -> np.ndarray:
    S, information = -np.cumsum(g * r[:, None], axis=0), np.cumsum(g**2, axis=0)  # n by tau
    spread = np.sqrt(1 + eta**2 * information)
    x = eta * S / spread
    M = 2 * stats.norm.cdf(x) * np.exp(x**2 / 2) / spread
    return np.log(np.tril(M).sum(axis=1))  # only the starts up to n


paths = {name: statistic(r) for name, r in terms.items()}
for name, path in paths.items():
    np.testing.assert_allclose(path, rule.statistic(terms[name]), atol=1e-8)

# %% tags=["display"] jupyter={"source_hidden": true}
figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.5))
for name, colour in reversed([*zip(records, (BLUE, VERMILION), strict=True)]):
    axes[0].plot(years, terms[name], ".-", color=colour, linewidth=1)
    axes[1].plot(years, paths[name], ".-", color=colour, label=name)
axes[0].axhline(0, color=GREY, linewidth=0.8)
axes[1].axhline(threshold, color=INK, linestyle="--", label=f"{percent(alpha)} threshold")
axes[0].set(title="The terms", xlabel="Year", ylabel="r (standard deviations)")
axes[1].set(title="The statistic", xlabel="Year", ylabel="R")
figure.legend(loc="outside lower center", ncols=3)
figure.suptitle("One simulated record, with and without a fraud")
alarms = [years[path >= threshold] for path in paths.values()]
finding = "The honest record has {}; with the fraud it has {}.".format(
    *(f"an alarm in {each[0]}" if len(each) else "no alarm" for each in alarms)
)
show.figure(figure, "second_watch_by_hand", finding)
say(finding)

# %% [markdown]
# ## Does it keep its level?
#
# The thresholds were calibrated once, on two million honest records of the fitted world. We
# calibrate restarts of `level-robust` and `page` in that world too. Then we move all three to the
# other worlds that the releases allow, and add trends. The table gives the sizes, in percent.

# %%
rivals = {name: ALL_METHODS[name] for name in ("level-robust", "page")}


def heights(batch: tuple, xi: np.ndarray = 0 * years, trend: float = 0.0) -> dict:
    """Each contestant's statistic for 2026-2055, scaled so that its threshold is a constant."""
    first, second = batch
    before = np.zeros(len(first.latest) - len(years))
    e = first.fit(removes_mean=True, trend=trend).misreported(np.r_[before, xi])[len(before) :]
    found = {"second watch": rule.statistic(second.terms(xi, trend))}
    for name, method in rivals.items():
        found[name] = -method.statistic(e) / method.heights(len(years))[:, None]
    return found


def highest(batch: tuple, trend: float = 0.0) -> pd.DataFrame:
    return pd.DataFrame({name: h.max(axis=0) for name, h in heights(batch, trend=trend).items()})


scores, first_watch = {}, {}
for name, world in WORLDS.items():
    found, alarms = [], []
    for batch in paths_of_both(world, rule, range(2020, 2056), K, replications, seed, Stream.SIZE):
        found.append(highest(batch))
        alarms.append(first_alarm(batch[0].fit().innovations[:30].cumsum(axis=0), critical) > 0)
    scores[name], first_watch[name] = pd.concat(found), np.hstack(alarms)
for trend in (MEAN_TREND, STEEPEST_TREND):
    scores[f"fitted, trend {trend}"] = pd.concat(highest(batch, trend) for batch in runs)

limits = scores["fitted"].quantile(1 - alpha)
limits["second watch"] = threshold
sizes = pd.DataFrame({name: 100 * (each >= limits).mean() for name, each in scores.items()}).T

# %% tags=["display"] jupyter={"source_hidden": true}
show.table(sizes.rename_axis("world"), "second_watch_sizes", decimals=1)
worst = sizes.loc[[*WORLDS]].max()
say(
    f"With no trend, the second watch's size is at most {worst['second watch']:.1f}%. The restarts "
    f"reach {worst['level-robust']:.0f}% and {worst['page']:.0f}%."
)

# %% [markdown]
# ## A fair race
#
# A method that cries wolf looks quick. So we raise each threshold until the size is at most the
# level *in all three worlds*, and only then compare. The cells give the chance of an alarm by 2055
# in the fitted world, on fresh paths that had none before the onset. In brackets are the mean years
# that it takes. No constant offset could change any of them.

# %%
held = pd.concat([scores[name].quantile(1 - alpha) for name in WORLDS], axis=1).max(axis=1)
frauds = {f"m = {m:g} from {year}": (year, fraud(year)) for year in (2026, 2031, 2036)}
frauds[f"m = {m / 2:g} from 2026"] = 2026, fraud(2026, m / 2)
frauds["a step of 1 GtC/yr from 2026"] = 2026, -np.ones(len(years))

rows = []
for case, (year, xi) in frauds.items():
    found = [heights(batch, xi) for batch in runs]
    for name, limit in held.items():
        alarms = np.hstack([first_rise(each[name], limit) for each in found])
        rows.append({"fraud": case, "method": name} | alarm_summary(alarms, year - years[0] + 1))
race = pd.DataFrame(rows)

# %% tags=["display"] jupyter={"source_hidden": true}
show.table(power_by_method(race, ["fraud"]), "second_watch_race")
own = race[race.method == "second watch"].set_index("fraud")
lost = own.index[own.power < race.groupby("fraud", sort=False).power.max() - 0.01]
say(
    f"The second watch is beaten on {listed(lost)}."
    if len(lost)
    else "The second watch is beaten in no row."
)

# %% [markdown]
# ## Honest cuts
#
# A constant offset cancels. But suppose that the inventories have always overstated fossil
# emissions by a share $k$. The budget's own uncertainty for them is 5%, so that may well be. The
# imbalance then holds $k E_t$, where $E_t$ is what is reported. If emissions really fall from $E_0$
# in 2025, and are reported as honestly as ever, it changes by
#
# $$
# k E_t - k E_0 = -k\,(E_0 - E_t) .
# $$
#
# That is the paper's fraud of [*The algebra of misreporting*](03_misreporting.ipynb), with $m = k$.
# From 2026 on the two leave the same trace, so **no test on the imbalance can tell them apart**,
# the paper's included. Only the earlier years differ, and they are too noisy to pin down $k$. We
# add $k E_t$ to every year of honest records. The table gives the sizes, in percent.

# %%
past = today.releases[today.release].fluxes["fossil"].to_numpy()
cuts = {"cut by 7% a year, as in Paris": 0.0692, "cut by 2% a year": 0.02, "flat": 0.0}
shares = (0.0, 0.02, 0.05, -0.05)
honest_cuts = pd.DataFrame(0.0, pd.Index(cuts, name="emissions are"), shares)
for generator, count in batches(replications // 2, seed, Stream.SIZE):
    releases = list(observed_releases(generator, count, OBSERVED, known, len(years)))
    for (case, cut), k in product(cuts.items(), shares):
        error = k * np.r_[past, past[-1] * (1 - cut) ** np.arange(1, len(years) + 1)]
        r = np.array([simulated_terms(rule, each + error[: len(each), None]) for each in releases])
        honest_cuts.loc[case, k] += np.sum(rule.statistic(r).max(axis=0) >= threshold)
honest_cuts *= 100 / (replications // 2)

# %% tags=["display"] jupyter={"source_hidden": true}
show.table(honest_cuts.add_prefix("k = "), "honest_cuts", decimals=1)
say(
    f"With 5% overstated and the Paris cuts really made, the size on {replications // 2:,} paths "
    "is "
    f"{honest_cuts.iloc[0][0.05]:.0f}% and not {percent(alpha)}. So this limit bites just when the "
    "world succeeds. If emissions were always understated, real cuts hide a fraud instead."
)

# %% [markdown]
# ## The price
#
# These figures are at the registered threshold, which is a little lower than the race's.

# %% tags=["display"] jupyter={"source_hidden": true}
growing, step = (
    alarm_summary(np.hstack([first_rise(heights(b, xi)["second watch"], threshold) for b in runs]))
    for xi in (fraud(2026), -np.ones(len(years)))
)
either = [np.mean(first_watch[n] | (scores[n]["second watch"] >= threshold)) for n in WORLDS]
say(
    f"- **It is slow.** Against m = {m:g} from 2026, an alarm takes "
    f"{growing['detection_time']:.0f} years on average.\n"
    f"- **It is weak on a sudden step.** It finds 1 GtC/yr with a chance of "
    f"{chance(step['power'])}, since its line moves to the new height and the step fades "
    "from the terms.\n"
    "- **It is blind to what was hidden by 2025.** Those years only serve to fit the line. An "
    "older fraud is seen only by what it goes on hiding, so an alarm does not date it.\n"
    f"- **A steep trend still raises its size,** to {fixed(sizes.iloc[-1]['second watch'], 0)}% at "
    f"{STEEPEST_TREND} GtC/yr a decade. So would new years that are noisier than the baseline, "
    "or that first come out too low.\n"
    "- **Two tests are two chances to cry wolf.** Over 2020-2055 and with no offset, at least "
    f"one raises a false alarm at {percent(alpha)} in {either[0]:.0%} of records in the fitted "
    f"world, and in up to {max(either):.0%} in the others. The paper's test stays the verdict."
)

# %% [markdown]
# ## How far the registration goes
#
# The file `data/second-watch.json` holds the date, the definition and the thresholds, and never
# changes. An addendum and an amendment stand beside it. They make 5% the primary level, so that a
# crossing at 10% or 32% is only an early warning, and
# [settle what happens](../docs/second-watch.md) if a release is late, corrected or redefined. No
# figure for 2026 was used, though some were public. The design was chosen among about twenty
# variants, on simulated paths, with 2020-2025 already known. A commit is no independent timestamp;
# the owner can get one by depositing the three files in a public archive. And a term is provisional
# until its release has a final version, of which the first counts.
#
# ## Exercises
#
# **1.** Could one disastrous figure raise the alarm by itself? Give one year the lowest term there
# is, and all the others 0.

# %% tags=["solution"] jupyter={"outputs_hidden": true, "source_hidden": true}
peak = rule.statistic(-3 * np.eye(len(years))).max()
say(
    f"Whichever year we pick, R reaches {peak:.1f} at most, and the {percent(alpha)} threshold is "
    f"{threshold:.1f}. So {'no' if peak < threshold else 'at this level, yes'}. The cap makes the "
    "watch ask for several low years, though one can tip a record that was low already."
)

# %% [markdown]
# **2.** How much of a ramp does the line absorb? Compare $g(n, 2026)$ with the ramp itself.

# %% tags=["solution"] jupyter={"outputs_hidden": true, "source_hidden": true}
kept = g[:, 0] / np.arange(1, len(years) + 1)
say(
    f"The term keeps {kept[0]:.0%} of it in the first year, {kept[14]:.0%} in the fifteenth and "
    f"{kept[-1]:.0%} in the last. That loss is what we pay for not trusting a release's slope."
)

# %% [markdown]
# ## Where next
#
# We draw the threads together.
#
# Go on to [What we know](14_what_we_know.ipynb).
