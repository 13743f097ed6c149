# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The problem, and the test
#
# In the Paris Agreement of 2015, countries pledged to cut their CO₂ emissions, each by a target of
# its own. Every five years a *stocktake* reviews how far the world has come. But the figures that
# it reviews are the countries' own reports, which outsiders have little means to check. A country
# that is falling behind could seem to keep its pledge by reporting less than it emits. If that went
# unnoticed, the others would have less reason to keep theirs.
#
# Yet emitted carbon has to end up in the air, the ocean or the land. The air is measured, and the
# other two are modelled, very largely without the reports (for the exception, see
# [*The data*](01_data.ipynb)). So if the world under-reports, more carbon turns up than was said to
# be emitted.
#
# Bennedsen (2021) made a statistical test of this, to be repeated as each year's Global Carbon
# Budget comes out. These notebooks teach it, recompute the paper, and carry it through the years
# since. They need a first course in statistics and some NumPy, and not the paper itself.
#
# ## Contents
#
# Read the chapters in the order of their files. **Those up to *Monitoring* are one evening, and
# enough** to understand the test and its verdict. From there, a short cut leads to
# [the ledger](08_ledger.ipynb) and [the conclusion](14_what_we_know.ipynb).
#
# | Chapter | The question |
# |---|---|
# | **The paper** | |
# | The problem, and the test | What is the whole idea? |
# | [The data](01_data.ipynb) | What is in the budget? |
# | [Diagnostics](02_diagnostics.ipynb) | What does an honest record look like? |
# | [The algebra of misreporting](03_misreporting.ipynb) | What does a fraud do to it? |
# | [The boundary](04_boundary.ipynb) | How low is too low? |
# | [Simulations](05_simulations.ipynb) | How often wrong, and how quick? |
# | [Monitoring](06_monitoring.ipynb) | What has the test found? |
# | **The paper under scrutiny** | |
# | [Mending the test](07_beyond_the_paper.ipynb) | Can we repair its weak points? |
# | [The replication ledger](08_ledger.ipynb) | Do we get its numbers? |
# | [After the alarm](09_after_the_alarm.ipynb) | How firm is its alarm? |
# | **With real revisions** | |
# | [How releases are really revised](10_real_revisions.ipynb) | Is the simulated world real? |
# | [A likelihood ratio](11_likelihood_ratio.ipynb) | How should years be weighted? |
# | [Which method answers which worry?](12_which_method.ipynb) | What does each cost? |
# | [How much could be hidden?](13_how_much_hidden.ipynb) | What amount can we rule out? |
# | **Conclusion and epilogue** | |
# | [What we know](14_what_we_know.ipynb) | And what can we not know? |
# | [The second watch](15_second_watch.ipynb) | What do we watch with from here? |
# | [Your own series](16_your_own_series.ipynb) | How do I monitor other data? |
#
# [Terms, symbols and references](../docs/notation.md) have their own page, and
# [the yearly report](yearly_report.ipynb) has the newest verdict. Section and equation numbers
# point to the paper.
#
# Each notebook runs by itself: change the parameters in its first code cell, and run all cells.
# Sentences that quote a result change with it. Drawing code and solutions are folded. **"Run All"
# also runs the solutions, and shows their answers,** so try the exercises first.

# %% tags=["parameters"]
release = 2026  # the last release to use: 2020 to the newest
alphas = [0.05, 0.10, 0.32]  # the levels: each above 0 and at most 0.5
horizon = 30  # the years of the watch: 1 to 1000
replications = 10_000  # simulated records: 1 or more, and best over 1000
seed = 2021  # of the random numbers: a whole number, 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from gcbmonitor import boundary_constant, load_release, monitor, phrases
from gcbmonitor.display import lead, notebook, parameters, theme, watch_words
from gcbmonitor.maths import simulation
from gcbmonitor.worlds import abatement

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, first=2020)
alphas = parameters.levels("alphas", alphas)
horizon = parameters.whole("horizon", horizon, 1, 1000)
replications, seed = parameters.simulation(replications, seed, fewest=1)

result = monitor(release, alphas=alphas, horizon=horizon)
alpha = result.design.alphas[0]

# %% [markdown]
# ## The idea in one picture
#
# Each year we ask how much more carbon turned up than the reports led us to expect, and add that
# surprise, with a minus sign, to a running score, $Z$. With honest reports the surprises go both
# ways, and $Z$ wanders around zero. Under-reporting drags it down. We raise the alarm when it meets
# a line, which is drawn so that few honest records ever do.
#
# Here are 200 simulated records. The fraud is the paper's: the world reports the cuts promised in
# Paris, and a fifth of them are not made ([*The algebra of misreporting*](03_misreporting.ipynb)).

# %% tags=["display"]
c, roots = boundary_constant(alpha, horizon), np.sqrt(np.arange(1, horizon + 1))[:, None]
[paths] = simulation.Process(phi=0.35, sigma=0.72).honest_paths(
    61, horizon, 200, seed, simulation.Stream.DETECTION
)
fraud = abatement.Abatement.paris(load_release(2020)).misreporting(0.2, "exponential", horizon)
figure, axes = plt.subplots(1, 2, figsize=(theme.WIDTH, 3.6), sharey=True)
for ax, title, xi in zip(axes, ("Honest", "With the fraud"), (0 * fraud, fraud), strict=True):
    walks = paths.fit().misreported(xi).cumsum(axis=0)
    caught = (walks <= -c * roots).any(axis=0)
    for chosen, colour in ((~caught, theme.BLUE), (caught, theme.VERMILION)):
        ax.plot(np.pad(walks[:, chosen], ((1, 0), (0, 0))), color=colour, lw=0.5, alpha=0.45)
    ax.plot(
        np.arange(1, horizon + 1), -c * roots, color=theme.INK, linewidth=2.2, label="alarm line"
    )
    ax.set(title=f"{title}: {caught.sum()} of 200 raise an alarm", xlabel="Years monitored")
axes[0].set_ylabel("Z")
axes[0].legend(loc="lower left")
figure.suptitle("The same 200 records, in orange if they raise an alarm")
finding = " ".join(f"{ax.get_title('left')}." for ax in axes)
show.figure(figure, "honest_and_fraudulent_paths", finding)

# %% [markdown]
# ## What we watch
#
# The *budget imbalance* $B_t$ is the carbon that was reported as emitted in year $t$, minus the
# carbon that turned up, in billions of tonnes (GtC). It is never zero, since every part of it has
# errors. With honest reports it should wobble around zero; call that wobble $u_t$. If from some
# year $\tau$ on the reports are off by $\xi_t$, which is negative for under-reporting, we see
#
# $$
# B_t = u_t \quad \text{before } \tau, \qquad B_t = u_t + \xi_t \quad \text{from } \tau \text{ on} .
# $$
#
# The wobble is persistent: a high year tends to follow a high year. We model it as a first-order
# autoregression, or AR(1), in which a share $\phi$ of last year carries over and a new *shock*
# $\varepsilon_t$ is added (equation 3.2):
#
# $$
# u_t = \phi\, u_{t-1} + \sigma \varepsilon_t, \qquad \varepsilon_t \sim N(0, 1)
# \text{, independent} .
# $$
#
# The years 1959 to 2019 are taken to be honest. They are the *baseline*, $K = 61$ years long, and
# tell us $\phi$ and $\sigma$. Then we watch for $T$ years, the *horizon*.
#
# ## The hypotheses
#
# Number the years from 1959 as 1. In each year $n = K + 1, \dots, K + T$ we ask whether the
# misreporting has begun, $\tau \le n$ (equation 3.3). Together these make one test of the whole
# watch (equation 3.7, where the paper writes $T$ for $K + T$):
#
# $$
# H_0: \tau > K + T \qquad \text{against} \qquad H_1: \tau \le K + T .
# $$
#
# We reject $H_0$, or *raise the alarm*, the first time that a yearly test rejects. The *level*
# $\alpha$ is the chance that we accept of doing so *at any time in the watch* when all is honest.
# What that chance really is, we call the *size*. The *power* is the chance of an alarm when there
# is a fraud.
#
# ## Every year, a new past
#
# The budget comes out once a year, and we call each one a *release*. Release 2026 covers 1959
# to 2025. It does not just add a year: it re-estimates all the earlier ones, often with new models.
# So we must say whose figure we mean. $B_t^{(s)}$ is year $t$ as given by the release that ends
# with year $s$, and each release has its own $\phi_s$ and $\sigma_s$.
#
# The textbook way to watch for a fall in a mean is the *cumulative sum*, or CUSUM: add up each new
# $B_s^{(s)}$, and raise the alarm if the sum sinks too low. A small, lasting fall then builds up,
# while noise partly cancels. To know what is too low, we need the spread of an honest sum. After
# $t$ years that is about $\omega \sqrt{t}$, where $\omega = \sigma / (1 - \phi)$ is the *long-run
# standard deviation*. But which release's $\omega$? We must fix the rule at the start, and the
# releases to come may be better or worse than today's.
#
# The paper's answer is to standardise *before* adding. Each release is fitted on its own baseline,
# and gives one term, its newest forecast error in standard deviations (equations 3.5 and 3.4):
#
# $$
# \hat\varepsilon_s = \frac{B_s^{(s)} - \hat\phi_s B_{s-1}^{(s)}}{\hat\sigma_s}, \qquad
# Z_n = \sum_{s=K+1}^{n} \hat\varepsilon_s .
# $$
#
# A hat marks an estimate. We call $\hat\varepsilon_s$ the *innovation*, or the year's surprise.
# Whatever $\phi_s$ and $\sigma_s$ are, it is close to the shock $\varepsilon_s$, so an honest $Z$
# is a sum of standard normals. A statistic whose distribution does not depend on the unknown
# parameters is *pivotal*, and one boundary serves for all releases to come. From here on $t$ mostly
# counts the monitored years, $t = n - K$. We reject if
#
# $$
# Z_n \le -c \sqrt{t} ,
# $$
#
# since an honest sum spreads like $\sqrt{t}$. That is the line in the picture, the *boundary*.
# The chapter [*The boundary*](04_boundary.ipynb) works out $c$ from $\alpha$ and $T$.
#
# We try it on simulated honest records, whose later releases turn out in four ways. One rival is
# the ordinary CUSUM, with the $\omega$ of release 2020. A fairer one divides each new imbalance by
# its own release's $\hat\omega$.

# %%
omega = 0.72 / (1 - 0.35)
futures = {
    "like release 2020": simulation.Process(phi=0.35, sigma=0.72),
    "noisier": simulation.Process(0.35, 1.1),
    "more persistent": simulation.Process(0.6, 0.72),
    "more precise": simulation.Process(0.35, 0.36),
}


def alarms(terms: np.ndarray) -> int:
    """The number of paths whose sum ever meets the boundary. `terms` is years by paths."""
    return np.sum((terms.cumsum(axis=0) <= -c * roots).any(axis=0))


false_alarms = {}
for name, process in futures.items():
    counts = {"ordinary CUSUM": 0, "with each release's ω": 0, "pivotal": 0}
    for batch in process.honest_paths(61, horizon, replications, seed, simulation.Stream.SIZE):
        imbalances, fit = process.sigma * batch.latest, batch.fit()
        counts["ordinary CUSUM"] += alarms(imbalances / omega)
        counts["with each release's ω"] += alarms(imbalances * (1 - fit.phi) / fit.sigma)
        counts["pivotal"] += alarms(fit.innovations)
    false_alarms[name] = 100 * pd.Series(counts) / replications

# %% tags=["display"]
sizes = pd.DataFrame(false_alarms).T.rename_axis("the later releases are")
show.table(sizes.add_suffix(": false alarms (%)"), "ordinary_and_pivotal", decimals=1)
ordinary, rescaled, pivotal = (
    f"{each.min():.1f}% to {each.max():.1f}%" for _, each in sizes.items()
)
say(
    f"At a level of {phrases.percent(alpha)}, the ordinary CUSUM's size runs from {ordinary}, by a "
    "future "
    "that we cannot know. Too few false alarms are bad too, since a boundary that is too far away "
    f"misses frauds. With each release's own ω it runs from {rescaled}, and the pivotal one's from "
    f"{pivotal}. So what matters most is to standardise each release by itself. The pivotal size "
    "is not the level, because φ and σ are estimated ([*Simulations*](05_simulations.ipynb))."
)

# %% [markdown]
# ## The monitor from scratch
#
# That is the whole method. Here it is on the real releases. The verdict and the chart below come
# from this cell, so change it and see what happens.

# %%
z, path, first_alarm = 0.0, {}, dict.fromkeys(alphas)
lines = {level: {} for level in alphas}
for t, year in enumerate(range(2020, min(result.release, 2020 + horizon)), start=1):
    imbalance = load_release(year + 1).imbalance  # the release that first held this year
    baseline = imbalance.loc[:2019].to_numpy()
    before, after = baseline[:-1], baseline[1:]
    phi = before @ after / (before @ before)  # least squares, with no intercept
    sigma = np.sqrt(np.sum((after - phi * before) ** 2) / (len(after) - 1))
    z += (imbalance[year] - phi * imbalance[year - 1]) / sigma
    path[year] = z
    for level in alphas:
        lines[level][year] = -boundary_constant(level, horizon) * np.sqrt(t)
        if first_alarm[level] is None and z <= lines[level][year]:
            first_alarm[level] = year

# %% [markdown]
# ## The answer so far
#
# The paper proposes three levels. We call an alarm at 5% *strong*, one at 10% *moderate*, and one
# at 32% *weak*: that level is very loose, and is meant as an early warning.

# %% tags=["display"]
found = " ".join(
    f"At {phrases.percent(level)}: {f'an alarm in {year}' if year else 'no alarm'}."
    for level, year in first_alarm.items()
)
packages = [step.statistic for step in result.steps]
agrees = len(path) == len(packages) and np.allclose([*path.values()], packages)
if agrees and first_alarm == {test.alpha: test.first_crossing for test in result.tests}:
    opening = f"**{lead.lead(result)}.** {found} The package gives the same."
else:
    opening = f"**Your cell differs from the package.** {found}"
    opening += f" The package has: {watch_words.headline(result, dated=True).lower()}."
say(f"{opening} {parameters.pinned(release)}")

figure, ax = plt.subplots(figsize=(theme.WIDTH, 3.8))
ax.plot([2019, *path], [0, *path.values()], "o-", color=theme.INK, label="Z")
for rank, (level, line) in enumerate(lines.items()):
    label = f"{phrases.percent(level)} boundary"
    ax.plot([*line], [*line.values()], marker="_", label=label, **theme.level_style(rank))
ax.set(title="An alarm is raised when Z falls to a boundary", xlabel="Year", ylabel="Z")
ax.xaxis.get_major_locator().set_params(integer=True)
ax.legend(loc="lower left")
show.figure(figure, "overview_monitor", found)
say(
    "An alarm is no proof of misreporting, nor silence of honesty. "
    "The warnings are in [*Monitoring*](06_monitoring.ipynb)."
)

# %% [markdown]
# ## Exercises
#
# **1.** What was the verdict when release 2024 was the newest? Can a later release change it?

# %% tags=["solution"]
# Solution: click to unfold.
earlier = monitor(2024, alphas=alphas, horizon=horizon)
shared = min(len(earlier.steps), len(result.steps))
assert earlier.steps[:shared] == result.steps[:shared]
say(
    f"{watch_words.headline(earlier)}. Each term of Z comes from one release and is then kept, so "
    "later releases add to the record and never rewrite it."
)

# %% [markdown]
# **2.** Suppose that we had planned to watch for only ten years. Would the boundaries be nearer to
# zero, or further?

# %% tags=["solution"]
# Solution: click to unfold.
short, long = (monitor(release, alphas=alphas, horizon=years) for years in (10, 30))
say(
    f"Nearer: at {phrases.percent(alpha)}, c is {short.tests[0].constant:.2f} for ten years and "
    f"{long.tests[0].constant:.2f} for thirty. Fewer looks give fewer chances of a false alarm, so "
    f"each may be bolder. The verdict would be: {watch_words.headline(short).lower()}. A horizon "
    "can change a verdict, so it has to be fixed before the data come."
)

# %% [markdown]
# ## From the paper to the code
#
# To read about a function, pass its name as printed to `help`, as text:
# `help("gcbmonitor.maths.ar1.innovation")`. The folder `maths` holds the test, for any series.
#
# | Section | Equation | Subject | Chapter | Function |
# |---|---|---|---|---|
# | 1 | 1.1 | The carbon budget | [The data](01_data.ipynb) | `gcbmonitor.data.fluxes.imbalance_of` |
# | 2 | 2.1 | The imbalance | [The data](01_data.ipynb) | `gcbmonitor.data.fluxes.imbalance_of` |
# | 2.1 |  | The releases | [The data](01_data.ipynb) | `gcbmonitor.load_release` |
# | 2.2 |  | Table 1 | [Diagnostics](02_diagnostics.ipynb) | `gcbmonitor.maths.diagnostics.describe` |
# | 2.3 | 2.2 | The imbalance with misreporting | [The algebra of misreporting](03_misreporting.ipynb) | `gcbmonitor.maths.detection.Scenario.by_year` |
# | 2.4 |  | The sinks must not depend on the reports | [The data](01_data.ipynb) | `gcbmonitor.data.fluxes.imbalance_of` |
# | 3 | 3.1 | The ARMA model | [Diagnostics](02_diagnostics.ipynb) | `gcbmonitor.maths.fitting.fit_model` |
# | 3 | 3.2 | The AR(1), by least squares | [Diagnostics](02_diagnostics.ipynb) | `gcbmonitor.maths.ar1.BaselineSums.least_squares` |
# | 3 | 3.3 | Each year's hypothesis | This chapter | `gcbmonitor.maths.procedure.first_crossing` |
# | 3 | 3.4 | The statistic | This chapter | `gcbmonitor.maths.methods.Method.statistic` |
# | 3 | 3.5 | The innovation | This chapter | `gcbmonitor.maths.ar1.innovation` |
# | 3 | 3.6 | The boundary | [The boundary](04_boundary.ipynb) | `gcbmonitor.maths.boundaries.SquareRootBoundary.critical` |
# | 3 | 3.7 | The whole watch's hypothesis | [The boundary](04_boundary.ipynb) | `gcbmonitor.boundary_constant` |
# | 3.1 |  | The procedure | [Monitoring](06_monitoring.ipynb) | `gcbmonitor.maths.procedure.sequential_test` |
# | 3.2 |  | Size and power | [Simulations](05_simulations.ipynb) | `gcbmonitor.worlds.supplement.power_table` |
# | 3.2 | 3.8 | Reported emissions | [The algebra of misreporting](03_misreporting.ipynb) | `gcbmonitor.worlds.abatement.Abatement.reported` |
# | 3.2 | 3.9 | Actual emissions | [The algebra of misreporting](03_misreporting.ipynb) | `gcbmonitor.worlds.abatement.Abatement.misreporting` |
# | 4 |  | After an alarm | [After the alarm](09_after_the_alarm.ipynb) | `gcbmonitor.examine` |
# | 4.1 |  | Monitoring from 2020 | [Monitoring](06_monitoring.ipynb) | `gcbmonitor.monitor` |

# %% [markdown]
# ## Where next
#
# The test is only as good as the budget that it watches, so we look at that first.
#
# Go on to [The data](01_data.ipynb).
