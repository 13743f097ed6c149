# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How much could be hidden?
#
# *Not in the paper.*
#
# A test answers yes or no, and "no alarm" is easily heard as "nothing hidden". An analyst wants an
# amount: given what we have seen, how much under-reporting could there be? That calls for an
# estimate with a confidence limit, and not a test.

# %% tags=["parameters"]
release = 2026  # the last release to use: 2021 to the newest
alpha = 0.05  # the level of the test in the last section: above 0 and at most 0.5
replications = 20_000  # simulated records: 1 or more, and best over 1000
seed = 2021  # of the random numbers: a whole number, 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import linalg, stats

from gcbmonitor import monitor, phrases
from gcbmonitor.analysis import comparison, findings, shortfall
from gcbmonitor.display import amounts, notebook, parameters, theme
from gcbmonitor.maths import fitting, methods, simulation
from gcbmonitor.worlds import observed

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, first=2021)
alpha = parameters.level("alpha", alpha)
replications, seed = parameters.simulation(replications, seed, fewest=1)

result = monitor(release, alphas=alpha)
K, N = result.design.baseline_length, len(result.steps)
series = result.releases[result.release].imbalance.to_numpy()[: K + N]

# %% [markdown]
# ## The shortfall
#
# Under-reporting lowers the imbalance one for one
# ([*The algebra of misreporting*](03_misreporting.ipynb)). So its average over the $N$ monitored
# years is estimated by how far they lie below the $K$ baseline years:
#
# $$
# D = \bar B_{\text{baseline}} - \bar B_{\text{monitored}} = \sum_t a_t B_t ,
# $$
#
# with $a_t = 1/K$ in the baseline and $-1/N$ after it. We take all the years from one release, the
# last, so any offset that it has cancels.
#
# $D$ has two sources of error. One is the imbalance's ordinary noise. For an AR(1), years $j$ apart
# have the covariance $\sigma^2 \phi^j / (1 - \phi^2)$, and these make up a matrix $\Gamma$. The
# other is that each release tilts the whole record a little. We take the standard deviation of that
# slope, $s_b = 0.063$ a decade, from [*How releases are really revised*](10_real_revisions.ipynb).
# It acts over the $(K + N)/20$ decades between the middles of the two periods:
#
# $$
# \operatorname{Var} D = a' \Gamma a + \left( s_b \, \frac{K + N}{20} \right)^2 .
# $$
#
# The upper limit is $D + q \sqrt{\operatorname{Var} D}$. If the variance were known, $q$ would be
# 1.645. But $\hat\phi$ is too low on average, by about $(1 + 3\phi)/K$, so we add that back. It is
# also noisy, which leaves the variance about as uncertain as one from $K/4$ independent values, so
# we take $q$ from Student's $t$ with that many degrees of freedom.

# %%
a = np.r_[np.full(K, 1 / K), np.full(N, -1 / N)]
model = fitting.fit_model(series[:K], removes_mean=True)
phi = model.phi + (1 + 3 * model.phi) / K
covariance = model.sigma**2 / (1 - phi**2) * linalg.toeplitz(phi ** np.arange(K + N))
error = np.sqrt(a @ covariance @ a + (observed.OBSERVED.slope * (K + N) / 20) ** 2)
estimate, upper = a @ series, a @ series + stats.t.ppf(0.95, K / 4) * error

np.testing.assert_allclose([estimate, upper], [result.shortfall.estimate, result.shortfall.upper])
say(
    f"D = {phrases.fixed(estimate)}, with a standard error of {phrases.fixed(error)}.",
    f"So the best estimate is {phrases.fixed(estimate)} GtC/yr, and the one-sided 95% upper limit "
    f"is {phrases.fixed(upper)} GtC/yr, if the errors of the other fluxes are as before. The "
    f"estimate {'can' if result.shortfall.is_clear else 'cannot'} be told from zero.",
    parameters.pinned(release),
)

# %% [markdown]
# That bounds the *average*, and a growing fraud would by now be larger. It is about *this release*:
# quoted anew each year, some limit will in time be wrong. And it sees only a *change* since the
# baseline, so under-reporting that was always there is not in it.
#
# ## Does the limit hold?
#
# A 95% limit should lie above the truth in 95% of honest records. A fraud moves the estimate and
# the truth alike, so honest records settle the matter for every fraud. Here is the percentage in
# the three worlds of [*How releases are really revised*](10_real_revisions.ipynb). In the first a
# release's tilt soon fades, in the second it lasts, and in the third it wanders off for good.

# %%
generator = np.random.default_rng(seed)
covered = pd.DataFrame(0.0, pd.RangeIndex(1, 31, name="years monitored"), [*observed.WORLDS])
for name, world in observed.WORLDS.items():
    for done in range(0, replications, 1000):
        releases = observed.observed_releases(
            generator, min(1000, replications - done), world, K, 30
        )
        covered[name] += [
            np.sum(shortfall.estimate_and_limit(each, K)[1] >= 0) for each in releases
        ]
covered /= replications

# %% tags=["display"]
show.save(covered.rename(columns={"fitted": "coverage"}), "shortfall_coverage")
show.table(100 * covered.loc[[1, 6, 10, 20, 30]], "shortfall_coverage_by_world", decimals=0)
say(
    "The limit allows for errors of slope as large as the fitted world's. Where they are larger it "
    "fails more often as the years pass: after 30 it holds in as few as "
    f"{covered.loc[30].min():.0%} of records. That is why its sentence has a condition."
)

# %% [markdown]
# ## From release to release

# %% tags=["display"]
history = amounts.shortfalls(result)
show.table(history, "shortfall_by_release")
figure, ax = plt.subplots(figsize=(theme.WIDTH, 3.4))
ax.plot(history["Upper limit (GtC/yr)"], "v-", color=theme.VERMILION, label="95% upper limit")
ax.plot(history["Estimate (GtC/yr)"], "o-", color=theme.BLUE, label="estimate")
ax.axhline(0, color=theme.GREY, linewidth=0.8)
ax.set(xlabel="Release", ylabel="GtC/yr", xticks=history.index)
ax.legend()
figure.suptitle("The shortfall since the baseline, as each release gave it")
show.figure(
    figure, "shortfall_by_release", f"The last upper limit is {phrases.fixed(upper, 1)} GtC/yr."
)

# %% [markdown]
# ## A different question: what would have been caught?
#
# The limit uses the data that came. *Power* does not: it asks how large a fraud the test would
# probably have caught by now, whatever the data turned out to be.
# The epilogue, [*The second watch*](15_second_watch.ipynb), and the yearly report ask the same of
# the future.

# %% tags=["display"]
offsets = np.array([[findings.baseline_mean(result, step.release)] for step in result.steps])
runs = simulation.Process(model.phi, model.sigma).honest_paths(
    K, N, replications, seed, simulation.Stream.DETECTION
)
paths = simulation.FittedPaths.joined([each.fit(offset=offsets) for each in runs])
amount = comparison.detectable_amount(
    paths, methods.METHODS["paper"], -np.array(result.tests[0].boundary)
)
say(
    f"To be caught four times in five at {phrases.percent(alpha)}, a constant fraud would have had "
    "to hide "
    f"{amount:.1f} GtC/yr. That is in the supplement's world, with each release's own offset."
)

# %% [markdown]
# ## Exercises
#
# **1.** Would waiting make the limit as tight as we like? Work out the standard error for $N$ = 6,
# 30 and 100.

# %% tags=["solution"]
# Solution: click to unfold.
parts = {}
for years in (6, 30, 100):
    a = np.r_[np.full(K, 1 / K), np.full(years, -1 / years)]
    noise = a @ linalg.toeplitz(covariance[0, 0] * phi ** np.arange(K + years)) @ a
    slope = observed.OBSERVED.slope * (K + years) / 20
    parts[years] = {"noise": np.sqrt(noise), "slope": slope, "both": np.sqrt(noise + slope**2)}
show.table(pd.DataFrame(parts).T.rename_axis("years monitored"), "shortfall_floor")
say("No. The noise shrinks, but a release's error of slope grows with the distance in time.")

# %% [markdown]
# **2.** What does a trend do to the estimate?

# %% tags=["solution"]
# Solution: click to unfold.
shift = (
    shortfall.estimate_and_limit(series + observed.MEAN_TREND * np.arange(K + N) / 10, K)[0]
    - estimate
)
say(
    f"A trend of {observed.MEAN_TREND} a decade adds {phrases.fixed(shift)} GtC/yr to it, with "
    "nothing hidden. So a "
    "falling imbalance makes the limit too cautious, and a rising one makes it too low."
)

# %% [markdown]
# ## Where next
#
# We draw the threads together.
#
# Go on to [What we know](14_what_we_know.ipynb).
