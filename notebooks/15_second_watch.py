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
# *An epilogue, and not in the paper. It was fixed in December 2026, for the years 2026 to 2055.*
#
# The paper's test can be believed because it was fixed in advance. But by 2026 an offset had taken
# much of its power, and the methods that remove the offset were chosen in hindsight. The way out is
# to do as the paper did: fix a new rule, and apply it only to years that are yet to be published.
# So it gives no verdict on 2020-2025, and here it sees only simulated records.

# %% tags=["parameters"]
alpha = 0.05  # the level: 0.0001 to 0.5
m = 0.2  # the share of the promised cuts that is not made: usually 0 to 1
onset = 2036  # of the fraud in the worked record: 2026 to 2055
replications = 20_000  # records to set a threshold, and half as many to try it: 2 or more
seed = 2021  # of the random numbers: a whole number, 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from gcbmonitor import load_release, monitor, phrases
from gcbmonitor.analysis import findings, outlook, second_watch
from gcbmonitor.display import notebook, parameters, theme
from gcbmonitor.maths import ar1, detection, fitting, methods, open_ended, simulation
from gcbmonitor.worlds import both_watches, observed

show, say = notebook.start(output_dir), notebook.say
alpha = parameters.level("alpha", alpha, smallest=0.0001)
m = parameters.share("m", m)
onset = parameters.whole("onset", onset, 2026, 2055)
replications, seed = parameters.simulation(replications, seed, fewest=2)

rule, threshold = second_watch.registration().rule, second_watch.registration().thresholds.at(alpha)
years, K = np.array(rule.years), rule.baseline_length
known = years[0] - 1959  # the years before the watch
trials = replications // 2
if trials * alpha < 10:
    say("**Too few records lie beyond a threshold at this level, so the comparisons are rough.**")
if m == 0:
    say("**With m = 0 nothing is hidden, so each alarm for that fraud is a false one.**")


def fraud(first_year: int, share: float = m) -> np.ndarray:
    """The paper's misreporting, begun in that year, for each year of the second watch."""
    return np.r_[
        np.zeros(first_year - years[0]), outlook.papers_fraud(years[-1] + 1 - first_year, share)
    ]


def fresh_batches(baseline: int) -> Iterator[tuple]:
    """Honest records of the fitted world, as a test with that baseline and the watch see them.

    They are the same each time, and come a thousand at once, so that memory stays small.
    """
    return both_watches.paths_of_both(
        observed.OBSERVED, rule, rule.years, baseline, trials, seed, simulation.Stream.DETECTION
    )


# %% [markdown]
# ## Why it is needed
#
# In releases 2025 and 2026 the imbalance averages about +0.6 GtC/yr. That adds a little to every
# innovation, so $Z$ climbs while its boundary sinks, and a fraud must first undo all that. We carry
# the real $Z$ of release 2026 on through the fitted world of
# [*How releases are really revised*](10_real_revisions.ipynb), until the paper's test ends in 2049.
#
# This chapter's chances are *unconditional*: each simulated record draws a past of its own. Those
# in the yearly report's outlook are given the real releases, so they differ.

# %%
as_registered = [
    load_release(year, version=each) for year, each in observed.FITTED_VERSIONS.items()
]
today = monitor(releases=as_registered, alphas=alpha)
offset, z = findings.baseline_mean(today, today.release), today.steps[-1].statistic
critical = today.boundary.critical(alpha, today.design.horizon)
left = critical[len(today.steps) :]

starts, alarm_years = range(2026, 2045, 2), defaultdict(list)
for batch, _ in fresh_batches(K):
    for level in (0.0, offset):
        fitted = batch.fit(offset=level)
        for year in starts:
            path = z + fitted.misreported(fraud(year))[: len(left)].cumsum(axis=0)
            alarm_years[level, year].append(detection.first_alarm(path, left))

power = {}
for (level, year), found in alarm_years.items():
    power[level, year] = detection.alarm_summary(np.hstack(found), onset=year - years[0] + 1)[
        "power"
    ]
power = pd.Series(power)

# %% tags=["display"]
figure, ax = plt.subplots(figsize=(theme.WIDTH, 3.2))
ax.plot(100 * power[0.0], "o-", color=theme.BLUE, label="if the offset averages zero")
ax.plot(100 * power[offset], "o-", color=theme.VERMILION, label=f"if {offset:+.2f} GtC/yr stays")
ax.set(xlabel="The fraud begins in", ylabel="Alarm by 2049 (%)", ylim=(0, 103), xticks=starts)
ax.legend()
figure.suptitle(f"What the paper's test can still catch, at m = {m:g} and {phrases.percent(alpha)}")
finding = (
    f"If the offset stays, the paper's test catches a fraud that begins in 2026 with a chance of "
    f"{phrases.chance(power[offset, 2026])}, and one from 2032 with "
    f"{phrases.chance(power[offset, 2032])}. If it "
    f"averaged zero, these would be {phrases.chance(power[0.0, 2026])} and "
    f"{phrases.chance(power[0.0, 2032])}."
)
show.figure(figure, "blind_first_watch", finding)
say(finding)
if today.strictest_alarm:
    say("At this level it has had its alarm already, so these are chances of crossing again.")


# %% [markdown]
# Why not simply restart `level-robust` or `page`, which remove the offset? Both compare each year
# with the average of a fixed baseline. By 2055 its middle is over 60 years back, so a small error
# in a release's *slope* becomes a large, lasting offset. `trend-robust` is safe from that, but
# carries a noisy line on for decades. We shall race them all.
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
# 4. Cap it at $\pm 3$. That limits a freak year's own term, though not its pull on later lines.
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
    e = fitting.fit_model(imbalance[:K], removes_mean=True).innovations(imbalance)
    return np.clip(residual(e), -3, 3)


generator = np.random.default_rng(seed)
hidden = np.r_[np.zeros(known), fraud(onset)]
honest, cheating = [], []  # one record: a release for each year of the watch
for series in observed.observed_releases(generator, 1, observed.OBSERVED, known, len(years)):
    honest.append(series[:, 0] + offset)
    cheating.append(honest[-1] + hidden[: len(series)])
records = {"honest": honest, f"with the fraud from {onset}": cheating}
terms = {name: np.array([term(each) for each in releases]) for name, releases in records.items()}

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
g = np.zeros((len(years), len(years)))  # s by tau
for column, tau in enumerate(years):
    ramp = np.maximum(np.arange(1960, years[-1] + 1) - tau + 1, 0)
    for row, s in enumerate(years):
        g[row, column] = residual(ramp[: s - 1959])


def statistic(r: np.ndarray, eta: float = 0.2) -> np.ndarray:
    S, information = -np.cumsum(g * r[:, None], axis=0), np.cumsum(g**2, axis=0)  # n by tau
    spread = np.sqrt(1 + eta**2 * information)
    x = eta * S / spread
    M = 2 * stats.norm.cdf(x) * np.exp(x**2 / 2) / spread
    return np.log(np.tril(M).sum(axis=1))  # only the starts up to n


paths = {name: statistic(r) for name, r in terms.items()}
for name, path in paths.items():
    np.testing.assert_allclose(path, rule.statistic(terms[name]), atol=1e-8)

# %% tags=["display"]
figure, axes = plt.subplots(1, 2, figsize=(theme.WIDTH, 3.5))
for name, colour in reversed([*zip(records, (theme.BLUE, theme.VERMILION), strict=True)]):
    axes[0].plot(years, terms[name], ".-", color=colour, linewidth=1)
    axes[1].plot(years, paths[name], ".-", color=colour, label=name)
axes[0].axhline(0, color=theme.GREY, linewidth=0.8)
axes[1].axhline(
    threshold, color=theme.INK, linestyle="--", label=f"{phrases.percent(alpha)} threshold"
)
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
# The thresholds were calibrated once, on two million honest records of the fitted world. We restart
# the four methods that remove the mean in 2026, and calibrate them in that world too. The watch
# learns from the years up to 2025, so their baseline gets those years as well. Then we move all
# five to the other worlds that the releases allow, and add trends.
#
# First we put each statistic on a scale where its threshold is a constant. A record then has an
# alarm if its *highest point* reaches that.

# %%
WATCH = "second watch"
rivals = [methods.METHODS[name] for name in ("level-robust", "page", "ramp", "trend-robust")]
V = np.cumsum(np.arange(1.0, len(years) + 1) ** 2)[:, None]  # the variance of a ramp's Z


def heights(batch: tuple, xi: np.ndarray, trend: float = 0.0) -> dict[str, np.ndarray]:
    """Each contestant's statistic for 2026-2055, as years by paths."""
    for_rivals, for_watch = batch
    found = {WATCH: rule.statistic(for_watch.terms(xi, trend))}
    for method in rivals:
        depth = -method.statistic(for_rivals.fit_for(method, trend=trend).misreported(xi))
        if method.name in ("ramp", "trend-robust"):  # log M, as in "A likelihood ratio"
            eta = method.slope_scale
            found[method.name] = open_ended.log_mixture(depth, V, precision=1 / eta**2)
        else:  # the depth over the boundary's shape
            found[method.name] = depth / method.heights(len(years))[:, None]
    return found


def highest_points(runs: Iterator[tuple], trend: float = 0.0) -> pd.DataFrame:
    """A row for each honest record, and a column for each contestant."""
    parts = []
    for batch in runs:
        found = heights(batch, np.zeros(len(years)), trend)
        parts.append(pd.DataFrame({name: path.max(axis=0) for name, path in found.items()}))
    return pd.concat(parts)


def in_every_world(baseline: int) -> dict[str, pd.DataFrame]:
    found = {}
    for name, world in observed.WORLDS.items():
        runs = both_watches.paths_of_both(
            world, rule, rule.years, baseline, replications, seed, simulation.Stream.SIZE
        )
        found[name] = highest_points(runs)
    return found


# %% [markdown]
# A rival's threshold is the point that a share $\alpha$ of the fitted world's records reach. The
# table gives the sizes, in percent.

# %%
scores = in_every_world(baseline=known)
limits = scores["fitted"].quantile(1 - alpha)
limits[WATCH] = threshold

sizes = {}
for name, highest in scores.items():
    sizes[name] = 100 * (highest >= limits).mean()
for trend in (observed.MEAN_TREND, observed.STEEPEST_TREND):
    highest = highest_points(fresh_batches(known), trend)
    sizes[f"fitted, trend {trend}"] = 100 * (highest >= limits).mean()
sizes = pd.DataFrame(sizes).T

# %% tags=["display"]
show.table(sizes.rename_axis("world"), "second_watch_sizes", decimals=1)
worst = sizes.loc[[*observed.WORLDS]].max()
exposed = worst.drop([WATCH, "trend-robust"])
say(
    f"With no trend, the second watch's size is at most {worst[WATCH]:.1f}%, and `trend-robust`'s "
    f"{worst['trend-robust']:.1f}%. The other three reach {exposed.min():.0f}% to "
    f"{exposed.max():.0f}%. Under the steepest trend the watch has {sizes[WATCH].iloc[-1]:.0f}%, "
    f"while `trend-robust` keeps {sizes['trend-robust'].iloc[-1]:.0f}%."
)

# %% [markdown]
# ## Two races
#
# A method that cries wolf looks quick, so a race needs equal sizes. But equal in which world? If we
# trust the fitted one, every threshold is set there. If we do not, each is raised until its size is
# at most the level *in all three worlds*. Both races are run in the fitted world, on fresh paths
# with no alarm before the onset. The cells give the chance of an alarm by 2055, and in brackets the
# mean wait in years; a miss counts as all the years that were left. No constant offset could change
# any of them.

# %%
frauds = {"none": (2026, np.zeros(len(years)))}  # each with its first year
for year in (2026, 2031, 2036):
    frauds[f"m = {m:g} from {year}"] = year, fraud(year)
frauds[f"m = {m / 2:g} from 2026"] = 2026, fraud(2026, m / 2)
frauds["a step of 1 GtC/yr from 2026"] = 2026, -np.ones(len(years))


def race(scores: dict[str, pd.DataFrame], baseline: int) -> pd.DataFrame:
    by_world = pd.DataFrame({name: each.quantile(1 - alpha) for name, each in scores.items()})
    thresholds = {"the fitted world": by_world["fitted"], "all three worlds": by_world.max(axis=1)}

    alarm_years = defaultdict(list)
    for batch in fresh_batches(baseline):
        for case, (_, xi) in frauds.items():
            found = heights(batch, xi)
            for held, limits in thresholds.items():
                for name, path in found.items():
                    alarm_years[held, case, name].append(detection.first_rise(path, limits[name]))

    rows = []
    for (held, case, name), alarms in alarm_years.items():
        first_year, _ = frauds[case]
        found = detection.alarm_summary(np.hstack(alarms), onset=first_year - years[0] + 1)
        years_left = years[-1] + 1 - first_year
        years_saved = found["power"] * (years_left - np.nan_to_num(found["detection_time"]))
        rows.append((held, case, name, found["power"], years_left - years_saved))
    return pd.DataFrame(rows, columns=["held in", "fraud", "method", "power", "detection_time"])


races = race(scores, baseline=known)

# %% tags=["display"]
show.save(races.rename(columns={"detection_time": "wait"}), "second_watch_races")
saved_as = {"the fitted world": "second_watch_equal_size", "all three worlds": "second_watch_race"}
for held, table in races.groupby("held in", sort=False):
    say(f"**With the level held in {held}.** The first row is the true size.")
    show.table(notebook.power_by_method(table, ["fraud"]), saved_as[held])
    real_frauds = [case for case, (_, xi) in frauds.items() if xi.any()]
    chances = table.pivot_table("power", "fraud", "method", sort=False).loc[real_frauds]
    others = chances.drop(columns=WATCH)
    margin = chances[WATCH] - others.max(axis=1)
    wins, losses = margin.index[margin > 0.02], margin.index[margin < -0.02]
    won = phrases.listed(wins) if len(wins) else "no row"
    said = f"By power, the second watch clearly wins {won}."
    for winner, cases in others.loc[losses].groupby(others.idxmax(axis=1)):
        said += f" It loses to `{winner}` on {phrases.listed(cases.index)}."
    say(said)


# %% [markdown]
# At the 5% level and $m = 0.2$, then, the second watch is not the most powerful test. If the fitted
# world is the true one, a restarted `page` has more power in every row. The watch gives that up for
# a level that holds in all three worlds. `trend-robust` has such a level too, holds it under a
# trend, and has more power on every fraud that starts in 2026, most of all a step. The watch wins
# the late starts, against a rival that bets on an early one. We raced only these four, and did not
# tune them for this race.
#
# ## Honest cuts
#
# A constant offset cancels. But suppose that the inventories have always overstated fossil
# emissions by a share $k$. The budget's own uncertainty for them is 5%, so that may well be. The
# imbalance then holds $k E_t$, where $E_t$ is what is reported. If emissions really fall from
# $E_0$, and are reported as honestly as ever, it changes by
#
# $$
# k E_t - k E_0 = -k\,(E_0 - E_t) .
# $$
#
# That is the paper's fraud of [*The algebra of misreporting*](03_misreporting.ipynb), with $m = k$.
# The difference is that $k E_t$ lifts the whole record, and never goes below zero. A test that
# trusts a zero mean is therefore not misled, unless another error cancels the lift. But the second
# watch removes the mean, so **it can take honest cuts for a fraud.** The only other clue is the
# slow rise of $k E_t$ in the past; the last exercise builds two tests on that.
#
# We add $k E_t$ to every year of honest records, with cuts that begin in each test's first year.
# For that we need each simulated release whole, and a function that says if a test has an alarm.

# %%
def by_the_watch(releases: list[np.ndarray]) -> np.ndarray:
    """For each path of a run of releases, whether the second watch has an alarm."""
    r = np.array([both_watches.simulated_terms(rule, each) for each in releases])
    return rule.statistic(r).max(axis=0) >= threshold


def last_innovation(release: np.ndarray, baseline: int) -> np.ndarray:
    phi, sigma = ar1.BaselineSums.of(release[:baseline]).least_squares()
    return ar1.innovation(release[-1], release[-2], phi, sigma)


def by_the_paper(releases: list[np.ndarray]) -> np.ndarray:
    z = np.cumsum([last_innovation(each, K) for each in releases], axis=0)
    return detection.first_alarm(z, critical) > 0


def outcomes(
    test: Callable,
    errors: dict,
    years_before: int = known,
    world: observed.ObservedWorld = observed.OBSERVED,
    stream: simulation.Stream = simulation.Stream.SIZE,
) -> pd.DataFrame:
    """What a test gives for each honest record (rows), with each error added to every release."""
    found = defaultdict(list)
    for generator, count in simulation.batches(trials, seed, stream):
        releases = list(observed.observed_releases(generator, count, world, years_before, 30))
        for case, error in errors.items():
            found[case].append(test([each + error[: len(each), None] for each in releases]))
    return pd.DataFrame({case: np.hstack(parts) for case, parts in found.items()})


# %% [markdown]
# The table gives the sizes in the fitted world, in percent.

# %%
past = today.releases[today.release].fluxes["fossil"].to_numpy()


def emissions(years_before: int, cut: float) -> np.ndarray:
    """As really reported, and then cut by that share each year."""
    return np.r_[past[:years_before], past[years_before - 1] * (1 - cut) ** np.arange(1, 31)]


def sizes_by_share(test: Callable, reported: np.ndarray) -> pd.Series:
    errors = {k: k * reported for k in (0.0, 0.02, 0.05, -0.05)}
    return 100 * outcomes(test, errors, years_before=len(reported) - 30).mean()


paris_cut = 0.0692  # the g of "The algebra of misreporting"
paris, paris_from_2020 = emissions(known, paris_cut), emissions(K, paris_cut)
with_no_lift = paris_from_2020 - paris_from_2020[:K].mean()
honest_cuts = pd.DataFrame(
    {
        "second watch: cut by 7% a year, as in Paris": sizes_by_share(by_the_watch, paris),
        "second watch: cut by 2% a year": sizes_by_share(by_the_watch, emissions(known, 0.02)),
        "second watch: flat": sizes_by_share(by_the_watch, emissions(known, 0)),
        "the paper's test: cut by 7% a year": sizes_by_share(by_the_paper, paris_from_2020),
        "the same, if another error cancels the lift": sizes_by_share(by_the_paper, with_no_lift),
    }
).T
# The standard error of k, in a regression of the past imbalance on a constant and emissions.
k_error = observed.OBSERVED.sigma / (1 - observed.OBSERVED.phi) / (past.std() * np.sqrt(len(past)))

# %% tags=["display"]
show.table(honest_cuts.add_prefix("k = ").rename_axis("emissions"), "honest_cuts", decimals=1)
goes = [f"from {row[0.0]:.1f}% to {row[0.05]:.1f}%" for _, row in honest_cuts.iterrows()]
say(
    f"With 5% overstated and the Paris cuts really made, the second watch's size goes {goes[0]}. "
    f"So this limit bites just when the world succeeds. The paper's test goes {goes[3]}, or "
    f"{goes[4]} if the lift is cancelled. With an unknown mean, the past gives k with a standard "
    f"error of about {k_error:.2f}, which is no help for a share this small."
)


# %% [markdown]
# ## The price
#
# These figures are for the fitted world, at the registered threshold. We try a growing fraud, a
# step, and one figure that is far too high. Then we run both tests on the same honest records.

# %%
def against(xi: np.ndarray) -> dict[str, float]:
    alarms = []
    for _, batch in fresh_batches(K):
        alarms.append(detection.first_rise(rule.statistic(batch.terms(xi)), threshold))
    return detection.alarm_summary(np.hstack(alarms))


growing, step = against(fraud(2026)), against(-np.ones(len(years)))

is_2030 = np.arange(1959, years[-1] + 1) == 2030
after_slip = outcomes(by_the_watch, {3: 3 * is_2030, 10: 10 * is_2030}).mean()

either = dict.fromkeys(observed.WORLDS, 0.0)
for name, world in observed.WORLDS.items():
    runs = both_watches.paths_of_both(
        world, rule, range(2020, 2056), K, trials, seed, simulation.Stream.SIZE
    )
    for for_paper, for_watch in runs:
        in_first = (
            detection.first_alarm(for_paper.fit().innovations[:30].cumsum(axis=0), critical) > 0
        )
        in_second = rule.statistic(for_watch.terms()).max(axis=0) >= threshold
        either[name] += np.sum(in_first | in_second) / trials

# %% tags=["display"]
wait = f", after {growing['detection_time']:.0f} years on average" if growing["power"] else ""
say(
    f"- **It is slow.** Against m = {m:g} from 2026 it raises the alarm with a chance of "
    f"{phrases.chance(growing['power'])}{wait}.\n"
    f"- **It is not built for a sudden step.** It finds 1 GtC/yr with a chance of "
    f"{phrases.chance(step['power'])}, since its line moves to the new height and the step fades "
    "from the terms.\n"
    "- **It is blind to what was hidden by 2025.** Those years only serve to fit the line. An "
    "older fraud is seen only by what it goes on hiding, so an alarm does not date it.\n"
    "- **A wrong high figure raises later false alarms,** despite the cap, since it lifts the "
    f"line. If 2030 stays 3 GtC too high the size is {phrases.chance(after_slip[3])}, and with 10 "
    "GtC "
    f"{phrases.chance(after_slip[10])}. A falling trend raises it too, as do new years that are "
    "noisier "
    "than the baseline, or that first come out too low.\n"
    "- **Two tests are two chances to cry wolf.** Over 2020-2055, with offsets that average zero, "
    f"at least one raises a false alarm at {phrases.percent(alpha)} in "
    f"{phrases.chance(either['fitted'])} of "
    f"records. In the worst of the three worlds that is {phrases.chance(max(either.values()))}. "
    "The "
    "paper's test stays the verdict."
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
# **1.** Could one disastrously low figure raise the alarm by itself? Give one year the lowest term
# there is, and all the others 0.

# %% tags=["solution"]
# Solution: click to unfold.
peak = rule.statistic(-3 * np.eye(len(years))).max()
say(
    f"Whichever year we pick, R reaches {peak:.1f} at most, and the {phrases.percent(alpha)} "
    "threshold is "
    f"{threshold:.1f}. So {'no' if peak < threshold else 'at this level, yes'}. The cap makes the "
    "watch ask for several low years, though one can tip a record that was low already."
)

# %% [markdown]
# **2.** How much of a ramp does the line absorb? Compare $g(n, 2026)$ with the ramp itself.

# %% tags=["solution"]
# Solution: click to unfold.
kept = g[:, 0] / np.arange(1, len(years) + 1)
say(
    f"The term keeps {kept[0]:.0%} of it in the first year, {kept[14]:.0%} in the fifteenth and "
    f"{kept[-1]:.0%} in the last. That loss is what we pay for fitting the line anew each year."
)

# %% [markdown]
# **3.** The rivals' baseline ran to 2025. Would the paper's, to 2019, have served them better?

# %% tags=["solution"]
# Solution: click to unfold.
shorter = race(in_every_world(baseline=K), baseline=K)
show.save(shorter.rename(columns={"detection_time": "wait"}), "second_watch_races_to_2019")
gain = (shorter.power - races.power)[races.method != WATCH]
say(f"It changes their chances by between {gain.min():+.2f} and {gain.max():+.2f}.")

# %% [markdown]
# **4.** Can another test tell honest cuts from a fraud? An overstated share has been in the record
# since 1959, and a fraud has not. So regress a release's years up to 2025 on a constant and the
# reported emissions, which estimates $k$. Try two tests. The first takes each release's own fit off
# it, and runs the paper's CUSUM on what is left, from 2026. The second averages $\hat k$ over the
# releases 2018 to 2026, and runs the second watch on the imbalance less $\hat k E_t$. Race them
# against the watch itself, with each held to its level in all three worlds.

# %% tags=["solution"]
# Solution: click to unfold.
regressors = np.column_stack([np.ones(len(paris)), paris])


def fit_of(release: np.ndarray) -> np.ndarray:
    """The constant and k, for each path."""
    before = release[:known]
    return np.linalg.pinv(regressors[: len(before)]) @ before


def watch_on(releases: Iterable[np.ndarray]) -> np.ndarray:
    return rule.statistic(
        np.array([both_watches.simulated_terms(rule, each) for each in releases])
    ).max(axis=0)


def three_scores(releases: list[np.ndarray]) -> np.ndarray:
    """Each test's highest point, for each path. The first nine releases come before the watch."""
    earlier, watched = releases[:9], releases[9:]
    rests = (each - regressors[: len(each)] @ fit_of(each) for each in watched)
    z = np.cumsum([last_innovation(rest, known) for rest in rests], axis=0)
    k_hat = np.mean([fit_of(each)[1] for each in earlier], axis=0)
    less_k = (each - np.outer(paris[: len(each)], k_hat) for each in watched)
    deepest = np.max(-z / np.sqrt(np.arange(1, 31))[:, None], axis=0)
    return np.array([deepest, watch_on(less_k), watch_on(watched)])


def scores_with(
    errors: dict, world: observed.ObservedWorld, stream: simulation.Stream
) -> dict[str, pd.DataFrame]:
    found = defaultdict(list)
    for generator, count in simulation.batches(trials, seed, stream):
        releases = list(observed.observed_releases(generator, count, world, known - 9, 39))
        for case, error in errors.items():
            found[case].append(three_scores([each + error[: len(each), None] for each in releases]))
    return {case: pd.DataFrame(np.hstack(parts).T, columns=TESTS) for case, parts in found.items()}


TESTS = ["regression", "second watch, less k", WATCH]
HONEST = "honest, k = 0"
errors = {f"honest, k = {k}": k * paris for k in (0, 0.05, 0.2)}
for share in (0.1, 0.2, 0.3, 0.4, 0.5):
    errors[f"fraud, m = {share}"] = np.r_[np.zeros(known), fraud(2026, share)]
honest = {
    name: scores_with({HONEST: errors[HONEST]}, world, simulation.Stream.SIZE)[HONEST]
    for name, world in observed.WORLDS.items()
}
own = pd.DataFrame({name: each.quantile(1 - alpha) for name, each in honest.items()})
tried = scores_with(errors, observed.OBSERVED, simulation.Stream.DETECTION)
held = pd.DataFrame({case: (each >= own.max(axis=1)).mean() for case, each in tried.items()}).T
heading = "chance of an alarm in the fitted world, with the Paris cuts reported"
show.table(held.rename_axis(heading), "cuts_or_fraud_held", decimals=3)

# The same with the fitted world's threshold for the regression, and the registered one.
limits = pd.Series({"regression": own.fitted["regression"], WATCH: threshold})
tried |= {f"{HONEST}, in the {name} world": honest[name] for name in list(observed.WORLDS)[1:]}
rates = pd.DataFrame({case: (each[limits.index] >= limits).mean() for case, each in tried.items()})
show.save(rates.T.rename_axis("chance of an alarm, with the Paris cuts reported"), "cuts_or_fraud")

regression, less_k, watch = (held[name].map(phrases.chance) for name in TESTS)
say(
    "Both new tests take off any k exactly. With k = 0.2 and honest cuts, the second watch raises "
    f"an alarm in {watch['honest, k = 0.2']} of records.",
    "Emissions have risen almost in a straight line, so the regression can take a release's error "
    "of slope for k, and expect it to turn round with the cuts. With the fitted world's threshold "
    f"it catches m = 0.2 in {phrases.chance(rates.loc['regression', 'fraud, m = 0.2'])}, but its "
    "size in "
    f"the other worlds is up to {phrases.chance(rates.loc['regression'].iloc[-2:].max())}. Held to "
    f"{phrases.percent(alpha)} in all three, it catches m = 0.2 in {regression['fraud, m = 0.2']}, "
    "0.3 in "
    f"{regression['fraud, m = 0.3']} and 0.5 in {regression['fraud, m = 0.5']}.",
    f"The watch less k catches m = 0.2 in {less_k['fraud, m = 0.2']} and 0.3 in "
    f"{less_k['fraud, m = 0.3']}, against the plain watch's {watch['fraud, m = 0.2']} and "
    f"{watch['fraud, m = 0.3']}. It is not registered, so it gives no verdict.",
)

# %% [markdown]
# ## Where next
#
# [The yearly report](yearly_report.ipynb) carries both watches on, and
# [the manual](../docs/notation.md) lists the sources. The last chapter leaves the
# carbon budget, and shows how to monitor any series that is revised.
#
# Go on to [Your own series](16_your_own_series.ipynb).
