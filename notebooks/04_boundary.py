# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The boundary
#
# *Section 3 of the paper.*
#
# With honest reports and a well-estimated model, the statistic after $t$ years is a sum of $t$
# independent standard normals, $Z_t = \varepsilon_1 + \dots + \varepsilon_t$. How low must it fall
# before we raise the alarm, given that we look every year?

# %% tags=["parameters"]
alphas = [0.05, 0.10, 0.32]  # the levels: each above 0 and at most 0.5
horizon = 30  # the years of the watch: 1 to 1000
replications = 100_000  # simulated records: at least 10 over the smallest level
seed = 2021  # of the random numbers: a whole number, 0 or more
release = 2026  # the last release to use in the last exercise: 2021 to the newest
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import math
from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, stats

from gcbmonitor import boundary_constant, design, load_release, monitor, phrases
from gcbmonitor.display import notebook, parameters, theme
from gcbmonitor.maths import boundaries, detection, open_ended, quadrature, simulation
from gcbmonitor.worlds import abatement

show, say = notebook.start(output_dir), notebook.say
alphas = parameters.levels("alphas", alphas)
horizon = parameters.whole("horizon", horizon, 1, 1000)
replications, seed = parameters.simulation(replications, seed, fewest=math.ceil(10 / alphas[0]))
release = parameters.release("release", release, first=2021)

alpha = alphas[0]
years = np.arange(1, horizon + 1)

# %% [markdown]
# ## Why a fixed critical value fails
#
# Here $t$ counts the monitored years. $Z_t$ has the standard deviation $\sqrt{t}$, so a single test
# at level $\alpha$ rejects if $Z_t / \sqrt{t}$ is below the normal quantile.
# Repeat it every year, and each look is another chance of a false alarm.

# %%
generator, batch_maxima = np.random.default_rng(seed), []
for done in range(0, replications, 1000):  # a batch at a time, to spare memory
    walks = generator.standard_normal((min(1000, replications - done), horizon)).cumsum(axis=1)
    batch_maxima.append((walks / np.sqrt(years)).max(axis=1))
maxima = np.concatenate(batch_maxima)  # by symmetry, these stand for the largest -Z / sqrt(t)
say(
    f"Tested at {phrases.percent(alpha)} every year, "
    f"{np.mean(maxima >= stats.norm.isf(alpha)):.1%} of "
    f"honest paths raise an alarm within {horizon} years."
)


# %% [markdown]
# ## The constant, twice
#
# The remedy is a boundary $C_t = c\,f(t)$ (equation 3.6), with $f(t) = \sqrt{t}$ in the paper, and
# $c$ chosen so that the whole watch of $T$ years has level $\alpha$:
#
# $$
# P(Z_t \le -c\,f(t) \text{ for some } t \le T) = \alpha .
# $$
#
# **By Monte Carlo**, as in the paper: record the largest $-Z_t / f(t)$ of each simulated path, and
# take the $1 - \alpha$ quantile.
#
# **Exactly.** A clinical trial with $T$ interim looks has the same problem, and Pocock (1977)
# solved it with no simulation. Picture the paths as a heap of sand on the line. Each year spreads
# the heap by one normal step, and we sweep away what has fallen past the boundary. Let $p_t$ be the
# density of what is left in year $t$, and $\varphi$ the normal density. One more year gives
#
# $$
# p_{t+1}(z) = \int_{-C_t}^{\infty} p_t(x)\,\varphi(z - x)\,dx ,
# $$
#
# and the mass that lands below $-C_{t+1}$ has crossed. What is swept away in all is the level. We
# hold the heap on a grid of points, which turns the integral into a matrix product, and solve for
# $c$. Integrating by such a weighted sum is called *quadrature*.

# %%
def level_of(c: float, cells: int = 400) -> float:
    points, mass, crossed = np.zeros(1), np.ones(1), 0.0  # every path starts at 0
    for t in years:
        limit = -c * math.sqrt(t)
        crossed += mass @ stats.norm.cdf(limit - points)
        edges = np.linspace(limit, 6 * math.sqrt(t), cells + 1)
        middles = (edges[1:] + edges[:-1]) / 2
        steps = np.exp(-((middles[:, None] - points) ** 2) / 2) / math.sqrt(2 * math.pi)
        points, mass = middles, steps @ mass * (edges[1] - edges[0])
    return crossed


from_scratch = optimize.brentq(lambda c: level_of(c) - alpha, -1, 8, xtol=1e-5)
packaged = boundary_constant(alpha, horizon)
say(
    f"At {phrases.percent(alpha)} this gives c = {from_scratch:.3f}, and the package "
    f"{packaged:.3f}."
)

# %% [markdown]
# The package does the same with better-placed points, and errs by less than $10^{-5}$. Here it is
# beside Monte Carlo, whose rows share their paths and so tend to err together.

# %% tags=["display"]
rows = []
for level in alphas:
    simulated = boundaries.monte_carlo_constant(
        level, horizon, replications=replications, seed=seed
    )
    np.testing.assert_allclose(simulated.constant, np.quantile(maxima, 1 - level))
    rows.append((level, boundary_constant(level, horizon), *simulated))
constants = pd.DataFrame(rows, columns=["alpha", "exact", "Monte Carlo", "standard error"])
show.table(constants, "boundary_constants", decimals=4)
exact = constants.set_index("alpha")["exact"]

# %% [markdown]
# ## Figure 2 and Table 2
#
# The test rejects in the first year with $Z_t \le -C_t$. The paper's table came from Monte Carlo,
# so its last digit differs from ours in places.

# %% tags=["display"]
critical = pd.DataFrame(np.outer(exact, np.sqrt(years)), exact.index, design.BASELINE_END + years)
figure, ax = plt.subplots()
for rank, level in enumerate(alphas):
    label = f"α = {phrases.percent(level)}, c = {exact[level]:.3f}"
    ax.plot(years, critical.loc[level], label=label, **theme.level_style(rank))
ax.set(xlabel="Years monitored, t", ylabel="Critical value (standard deviations)", ylim=(0, None))
ax.legend()
figure.suptitle(f"Figure 2. Critical values for a watch of {horizon} years")
show.figure(
    figure, "figure2", "They grow like the square root of time, and are higher at stricter levels."
)
show.table(critical.iloc[:, :10], "table2")

# %% [markdown]
# ## Other boundary functions
#
# Any positive $f$ will do. All of these have the same level, and spend it differently: the square
# root is quick to react early on, and a flat boundary saves its false alarms for late.

# %%
functions = {
    "square root": math.sqrt,
    "flat": lambda t: 1.0,
    "linear, 1 + t/10": lambda t: 1 + t / 10,
    "√(t log(t + 2))": lambda t: math.sqrt(t * math.log(t + 2)),
}


def boundary_for(function: Callable[[float], float]) -> np.ndarray:
    return boundary_constant(alpha, horizon, function=function) * np.array([*map(function, years)])


shapes = {name: boundary_for(function) for name, function in functions.items()}

# %% tags=["display"]
figure, (left, right) = plt.subplots(1, 2, figsize=(theme.WIDTH, 3.8))
for name, values in shapes.items():
    left.plot(years, values, label=name)
    right.plot(years, 100 * quadrature.crossing_by_year(values).cumsum())
left.set(title="The boundary", xlabel="Years monitored", ylabel="Critical value", ylim=(0, None))
right.set(title="False alarms so far", xlabel="Years monitored", ylabel="Probability (%)")
figure.legend(loc="outside lower center", ncols=4)
figure.suptitle(f"{len(shapes)} ways to spend a level of {phrases.percent(alpha)}")
show.figure(figure, "boundary_functions", "The square root spends it early, and a flat one late.")

# %% [markdown]
# The paper says that the shape made little difference in its trials. We can test that, by running
# each boundary on simulated records ([*Simulations*](05_simulations.ipynb)) with the fraud of
# [*The algebra of misreporting*](03_misreporting.ipynb). A test with more false alarms looks
# quicker than it is, so we first scale each boundary until its true size there is the level. A
# fraud that is missed counts as the whole watch. This trial takes at most 20,000 records.

# %%
runs = simulation.DGPS[1].honest_paths(
    61, horizon, min(replications, 20_000), seed, simulation.Stream.DETECTION
)
fitted = simulation.FittedPaths.joined([paths.fit() for paths in runs])
paris = abatement.Abatement.paris(load_release(design.BASELINE_END + 1))


def performance(function: Callable[[float], float]) -> dict[str, float]:
    heights = np.array([function(t) for t in years])
    depths = (-fitted.innovations.cumsum(axis=0) / heights[:, None]).max(axis=0)
    fair = np.quantile(depths, 1 - alpha) * heights

    def alarm_years(m: float) -> np.ndarray:
        terms = fitted.misreported(paris.misreporting(m, "exponential", horizon))
        return detection.first_alarm(terms.cumsum(axis=0), fair)

    large = alarm_years(0.5)
    return {
        "size": np.mean(alarm_years(0) > 0),
        "power, m = 0.1": np.mean(alarm_years(0.1) > 0),
        "years to detect, m = 0.5": np.where(large > 0, large, horizon).mean(),
    }


trial = pd.DataFrame({name: performance(function) for name, function in functions.items()}).T

# %% tags=["display"]
show.table(trial.rename_axis("shape"), "boundary_shapes", decimals={"size": 3})
power, wait = trial.iloc[:, 1], trial.iloc[:, 2]
rival = power.drop("square root").idxmax()
say(
    f"Against the small fraud, the paper's square root has a power of {power['square root']:.2f}, "
    f"and its best rival ({rival}) {power[rival]:.2f}. Against the large one they take "
    f"{wait['square root']:.1f} and {wait[rival]:.1f} years. A shape is a trade: a small, slow "
    "fraud shows only late, and so favours a boundary that has saved its level."
)

# %% [markdown]
# ## Long horizons
#
# The constant grows slowly with $T$, and without limit. By the *law of the iterated logarithm*, a
# random walk keeps coming back to a depth of $\sqrt{2 t \log\log t}$, so any boundary $c\sqrt{t}$
# is crossed in the end. The paper asks only that $f(t)/\sqrt{t}$ grow without limit, but that is
# not enough: it must keep up with $\sqrt{2 \log\log t}$.
#
# The paper suggests $T = 1000$ for an indefinite watch. That gives level $\alpha$ for a thousand
# years and no longer. Robbins' mixture boundary, derived in
# [*A likelihood ratio*](11_likelihood_ratio.ipynb), grows a little faster and holds for ever.

# %% tags=["display"]
lengths = pd.Index([1, 10, 30, 100, 1000], name="horizon")
by_horizon = pd.DataFrame({"constant": [boundary_constant(alpha, t) for t in lengths]}, lengths)
show.table(by_horizon, "constant_by_horizon", decimals=4)

long = np.arange(1, 3001)
by_shape = {
    "one-look critical value": stats.norm.isf(alpha) * np.sqrt(long),
    "square root, T = 30": by_horizon.constant[30] * np.sqrt(long),
    "square root, T = 1000": by_horizon.constant[1000] * np.sqrt(long),
    "Robbins' mixture": open_ended.MixtureBoundary().critical(alpha, len(long)),
}
figure, ax = plt.subplots()
for name, values in by_shape.items():
    ax.loglog(long, 100 * quadrature.crossing_by_year(values).cumsum(), label=name)
ax.axhline(100 * alpha, color=theme.GREY, linestyle=":", label="the level")
ax.set(xlabel="Years monitored", ylabel="Probability of a false alarm (%)", ylim=(4 * alpha, 100))
for axis in (ax.xaxis, ax.yaxis):
    axis.set_major_formatter("{x:g}")
ax.legend(loc="lower right")
figure.suptitle("A square-root boundary holds its level only up to its horizon")
show.figure(figure, "long_horizons", "Only the mixture boundary stays below the level for ever.")

# %% [markdown]
# ## Exercises
#
# **1.** Try $f(t) = t^{1/4}$, halfway between the square root and a flat boundary.

# %% tags=["solution"]
# Solution: click to unfold.
wider = trial.copy()
wider.loc["fourth root"] = performance(lambda t: t**0.25)
show.table(wider.rename_axis("shape"), "boundary_shapes_more", decimals={"size": 3})

# %% [markdown]
# **2.** A cruder way to hold the level is to test at $\alpha / T$ each year (Bonferroni's rule).
# What does that waste?

# %% tags=["solution"]
# Solution: click to unfold.
crude = stats.norm.isf(alpha / horizon)
say(
    f"It gives c = {crude:.3f} against the exact {packaged:.3f}, and a true level of "
    f"{100 * level_of(crude):.2g}%. The rule adds up the yearly chances as if no path could cross "
    "twice, but a path that is low this year is likely to be low the next."
)

# %% [markdown]
# **3.** Does the shape decide the real verdict? Take $Z$ from `monitor(release).table()`, and hold
# it against each shape in `functions` above, and against $f(t) = t$, each with its own constant. If
# you have added a shape of your own there, it is tried here too.

# %% tags=["solution"]
# Solution: click to unfold.
z = monitor(release, horizon=horizon).table().statistic
rivals = functions | {"linear, t": lambda t: t}
first_alarms = pd.DataFrame(index=pd.Index(rivals, name="shape"))
for name, function in rivals.items():
    heights = np.array([function(t) for t in years[: len(z)]])
    for level in alphas:
        c = boundary_constant(level, horizon, function=function)
        crossings = z.index[z <= -c * heights]
        first = str(crossings[0]) if len(crossings) else "none"
        first_alarms.loc[name, f"c at {phrases.percent(level)}"] = c
        first_alarms.loc[name, f"alarm at {phrases.percent(level)}"] = first
show.table(first_alarms, "shapes_on_the_record", decimals=3)
decided = [
    phrases.percent(a)
    for a in alphas
    if first_alarms[f"alarm at {phrases.percent(a)}"].nunique() > 1
]
say(
    (f"Yes, at {phrases.listed(decided)}." if decided else "Not at these levels.")
    + " Each shape has the same level, so none is more right than another. The square root gives "
    "the verdict because it was chosen before the data came; to choose now would void the level.",
    parameters.pinned(release),
)

# %% [markdown]
# ## Where next
#
# That boundary takes the model as known. We now try it where the model is estimated.
#
# Go on to [Simulations](05_simulations.ipynb).
