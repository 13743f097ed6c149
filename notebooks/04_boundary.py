# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. The boundary
#
# *Section 3 of the paper.*
#
# With honest reports and a well-estimated model, the statistic after $t$ years is a sum of $t$
# independent standard normals, $Z_t = \varepsilon_1 + \dots + \varepsilon_t$. How low must it fall
# before we raise the alarm, given that we look every year?

# %% tags=["parameters"]
alphas = [0.05, 0.10, 0.32]
horizon = 30
replications = 100_000
seed = 2021
output_dir = None  # where to save the tables and figures

# %%
import math

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from gcbmonitor import boundary_constant, monte_carlo_constant
from gcbmonitor.design import BASELINE_END, parse_alphas
from gcbmonitor.display.notebook import say, start
from gcbmonitor.display.phrases import percent
from gcbmonitor.display.theme import GREY, WIDTH, level_style
from gcbmonitor.sequential.open_ended import MixtureBoundary
from gcbmonitor.sequential.quadrature import crossing_by_year

show = start(output_dir)
alphas = parse_alphas(alphas)
alpha = alphas[0]
years = np.arange(1, horizon + 1)

# %% [markdown]
# ## Why a fixed critical value fails
#
# A single test at level $\alpha$ rejects if $Z_t / \sqrt{t}$ is below the normal quantile. Repeat
# it every year, and each look is another chance of a false alarm.

# %%
walks = np.random.default_rng(seed).standard_normal((replications, horizon)).cumsum(axis=1)
scaled = walks / np.sqrt(years)
ever_below = np.minimum.accumulate(scaled, axis=1) <= stats.norm.ppf(alpha)
say(
    f"Tested at {percent(alpha)} every year, {ever_below[:, -1].mean():.1%} of honest paths raise "
    f"an alarm within {horizon} years."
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
# take the $1 - \alpha$ quantile. By symmetry we may drop the minus sign.
#
# **Exactly.** This is Pocock's boundary for a clinical trial with $T$ interim looks, and it needs
# no simulation. Let $p_t$ be the density of the sums that have not crossed by year $t$, and
# $\varphi$ the normal density. One more year is a convolution over the survivors,
#
# $$
# p_{t+1}(z) = \int_{-C_t}^{\infty} p_t(x)\,\varphi(z - x)\,dx ,
# $$
#
# and the mass that lands below $-C_{t+1}$ has crossed. We integrate numerically, and solve for $c$.
# The error is below $10^{-5}$. The Monte Carlo rows share their paths, and so tend to err together.

# %%
rows = []
for level in alphas:
    simulated = monte_carlo_constant(level, horizon, replications=replications, seed=seed)
    np.testing.assert_allclose(simulated.constant, np.quantile(scaled.max(axis=1), 1 - level))
    rows.append((level, boundary_constant(level, horizon), *simulated))
constants = pd.DataFrame(rows, columns=["alpha", "exact", "Monte Carlo", "standard error"])
show.table(constants, "boundary_constants", decimals=4)
exact = constants.set_index("alpha")["exact"]

# %% [markdown]
# ## Figure 2 and Table 2
#
# The test rejects in the first year with $Z_t \le -C_t$. The paper's table came from Monte Carlo,
# so its last digit differs from ours in places.

# %%
critical = pd.DataFrame(np.outer(exact, np.sqrt(years)), exact.index, BASELINE_END + years)
figure, ax = plt.subplots()
for rank, level in enumerate(alphas):
    label = f"α = {percent(level)}, c = {exact[level]:.3f}"
    ax.plot(years, critical.loc[level], label=label, **level_style(rank))
ax.set(xlabel="Years monitored, t", ylabel="Critical value (standard deviations)", ylim=(0, None))
ax.legend()
figure.suptitle(f"Figure 2. Critical values for a watch of {horizon} years")
show.figure(figure, "figure2")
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
figure, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.8))
for name, function in functions.items():
    values = boundary_constant(alpha, horizon, function=function) * np.vectorize(function)(years)
    left.plot(years, values, label=name)
    right.plot(years, 100 * crossing_by_year(values).cumsum())
left.set(title="The boundary", xlabel="Years monitored", ylabel="Critical value", ylim=(0, None))
right.set(title="False alarms so far", xlabel="Years monitored", ylabel="Probability (%)")
figure.legend(loc="outside lower center", ncols=4)
figure.suptitle(f"Four ways to spend a level of {percent(alpha)}")
show.figure(figure, "boundary_functions")

# %% [markdown]
# ## Long horizons
#
# The constant grows slowly with $T$, and without limit: by the law of the iterated logarithm, any
# boundary $c\sqrt{t}$ is crossed in the end. The paper suggests $T = 1000$ for an indefinite watch.
# That gives level $\alpha$ for a thousand years and no longer. Robbins' mixture boundary, derived
# in notebook 7, grows a little faster and holds for ever.

# %%
lengths = pd.Index([1, 10, 30, 100, 1000], name="horizon")
by_horizon = pd.DataFrame({"constant": [boundary_constant(alpha, t) for t in lengths]}, lengths)
show.table(by_horizon, "constant_by_horizon", decimals=4)

long = np.arange(1, 3001)
boundaries = {
    "one-look critical value": stats.norm.isf(alpha) * np.sqrt(long),
    "square root, T = 30": by_horizon.constant[30] * np.sqrt(long),
    "square root, T = 1000": by_horizon.constant[1000] * np.sqrt(long),
    "Robbins' mixture": MixtureBoundary().critical(alpha, len(long)),
}
figure, ax = plt.subplots()
for name, values in boundaries.items():
    ax.loglog(long, 100 * crossing_by_year(values).cumsum(), label=name)
ax.axhline(100 * alpha, color=GREY, linestyle=":", label="the level")
ax.set(xlabel="Years monitored", ylabel="Probability of a false alarm (%)", ylim=(4 * alpha, 100))
for axis in (ax.xaxis, ax.yaxis):
    axis.set_major_formatter("{x:g}")
ax.legend(loc="lower right")
figure.suptitle("A square-root boundary holds its level only up to its horizon")
show.figure(figure, "long_horizons")

# %% [markdown]
# ## Try it
#
# Add your own function to `functions`, such as `lambda t: t**0.25`. Or check a classic:
# `boundary_constant(0.05, 5, two_sided=True)` should give Pocock's 2.413.
