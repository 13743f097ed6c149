# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Monitoring
#
# *Sections 3.1, 4 and 4.1 of the paper.*
#
# The paper ends with a recipe for the years that were then to come:
#
# 1. Fix the level $\alpha$, the horizon $T$ and the baseline, 1959 to 2019, once and for all.
# 2. When a release brings a new year $s$, fit the model on *that release's* baseline years, and
#    check its assumptions.
# 3. Standardise the new year's forecast error, $\hat\varepsilon_s = (B_s - \hat\phi B_{s-1}) /
#    \hat\sigma$, with both imbalances taken from that release. Add it to $Z$.
# 4. Reject if $Z \le -c\sqrt{t}$, where $t$ counts the monitored years.

# %% tags=["parameters"]
release = 2026  # the last release to use: 2021 to the newest
worked_year = 2024  # the year to do by hand: a monitored one, from 2020 on
alphas = [0.05, 0.10, 0.32]  # the levels: each above 0 and at most 0.5
horizon = 30  # the years of the watch: 1 to 1000
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

from gcbmonitor import MonitorError, boundary_constant, design, monitor, phrases
from gcbmonitor.display import cautions, charts, notebook, parameters, theme, verdict, watch_words
from gcbmonitor.maths import fitting, quadrature
from gcbmonitor.report import prose

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, first=2021)
alphas = parameters.levels("alphas", alphas)
horizon = parameters.whole("horizon", horizon, 1, 1000)
last_tested = min(release - 1, design.BASELINE_END + horizon)
year = next((y for y in range(2020, last_tested) if worked_year in (y, str(y))), last_tested)
if worked_year not in (year, str(year)):
    say(f"`worked_year` runs from 2020 to {year}, so this page takes {year} for {worked_year}.")

result = monitor(release, alphas=alphas, horizon=horizon)
record = result.table()

# %% [markdown]
# Step 1 matters as much as the rest. The level is a promise about a rule that was fixed in advance,
# and the paper fixed this one before any monitored year was published. That is rare in statistics,
# and it is why this test, with all its faults, stays our verdict. The promise is not perfect: a
# projection for 2020 was already public, and the paper offers three levels without choosing one. So
# we always report all three.
#
# ## One year by hand
#
# In [*The problem, and the test*](00_overview.ipynb) we ran the whole loop. Here we slow down for
# one year, to see the numbers.

# %%
source = result.releases[year + 1]
baseline = source.imbalance.loc[: design.BASELINE_END].to_numpy()
before, after = baseline[:-1], baseline[1:]
phi = before @ after / (before @ before)
sigma = np.sqrt(np.sum((after - phi * before) ** 2) / (len(after) - 1))

forecast = phi * source.imbalance[year - 1]
innovation = (source.imbalance[year] - forecast) / sigma
carried = record.statistic.get(year - 1, 0.0)
z = carried + innovation
np.testing.assert_allclose(z, record.statistic[year], atol=1e-10)

limits = {
    alpha: -boundary_constant(alpha, horizon) * np.sqrt(year - design.BASELINE_END)
    for alpha in result.design.alphas
}

# %% tags=["display"]
say(
    f"Year {year} first appears in release {source.year}, whose baseline gives φ = {phi:.4f} and "
    f"σ = {sigma:.4f}. The forecast is {forecast:+.4f} GtC/yr and the outcome "
    f"{source.imbalance[year]:+.4f}, so the innovation is {innovation:+.4f}. "
    f"Z goes from {carried:+.4f} to {z:+.4f}.",
    "\n".join(
        f"- At {phrases.percent(alpha)} the boundary is {limit:.3f}, and Z is "
        f"{'**below**' if z <= limit else 'above'} it."
        for alpha, limit in limits.items()
    ),
)

# %% [markdown]
# ## The record
#
# The *sequential p-value* is the smallest level whose boundary has been crossed so far. Like a
# rejection it cannot be undone: the level is the chance of *ever* crossing, so a path that crosses
# and comes back has still crossed.

# %% tags=["display"]
show.table(record, "monitoring_record", decimals=4)
show.figure(result.plot().figure, "monitoring_record", f"{watch_words.headline(result)}.")
say(
    f"**Release {verdict.edition(result)}. {watch_words.headline(result)}.**",
    verdict.evidence(result),
    "An alarm stands once it is raised, even if Z comes back above the boundary.",
    verdict.outlook(result),
    parameters.pinned(release),
)

# %% [markdown]
# ## Why not use the newest release throughout?
#
# It holds the best estimates of every year. But it would rewrite the earlier terms, and with them
# the earlier verdicts; the boundary was derived for a sum that only ever gains a term. It is a
# different statistic, and it can tell a different story.

# %%
newest = result.releases[result.release].imbalance.to_numpy()
paths = record[["statistic"]].set_axis(["Z, release by release"], axis="columns")
for name, removes_mean in (
    (f"all from release {result.release}", False),
    ("less its offset", True),
):
    terms = fitting.fit_model(newest[: len(baseline)], removes_mean=removes_mean).innovations(
        newest
    )
    paths[f"Z, {name}"] = terms[len(baseline) - 1 :][: len(record)].cumsum()
show.table(paths, "rewritten_statistic")
loosest = result.tests[-1]
_, rewritten, centred = (
    "crosses" if np.any(path <= loosest.boundary) else "never reaches"
    for path in paths.to_numpy().T
)
say(
    f"Rewritten, Z {rewritten} the {phrases.percent(loosest.alpha)} boundary. With that release's "
    "offset "
    f"removed, it {centred} it."
)

# %% [markdown]
# But that boundary is for a *known* mean. The offset that we removed is an estimate, and its error
# enters every term alike, so an honest $Z$ strays further. The method `level-robust`, which we
# build in [*Mending the test*](07_beyond_the_paper.ipynb), has a boundary that allows for this.

# %%
try:
    robust = monitor(release, alphas=loosest.alpha, horizon=horizon, method="level-robust")
except MonitorError as error:
    say(f"This design has no such boundary: {error}.")
else:
    lines = paths.iloc[:, [-1]].copy()
    lines["boundary, known mean"] = loosest.boundary
    lines["boundary, estimated mean"] = robust.tests[0].boundary
    show.table(lines, "rewritten_boundaries")
    path, *boundaries = lines.to_numpy().T
    crossed = sum(np.any(path <= each) for each in boundaries)
    reading = (
        "cross neither line",
        "cross one line and not the other, so they come out about on the boundary",
        "cross both lines",
    )[crossed]
    say(f"With the offset removed, the revised figures {reading}.")

# %% [markdown]
# ## What a rejection does and does not mean
#
# A rejection is evidence that the budget does not close: the fluxes, taken together, have stopped
# behaving as they did in the baseline. It does not say which flux is at fault. There are four
# candidates.
#
# - **Chance.** At the 32% level, about one honest watch in three has an alarm before it ends. The
#   paper offers that level as an early warning, close to what the IPCC calls "unlikely".
# - **The other fluxes.** Land use and both sinks rest on models, which can miss an unusual year or
#   drift. Atmospheric growth comes from surface stations, which can run ahead of the whole air.
# - **Honest cuts.** If emissions were always overstated by some share, that error shrinks when they
#   really fall. This can mislead the paper's test only if another error cancelled it in the
#   baseline ([*The second watch*](15_second_watch.ipynb)).
# - **Under-reporting.** This is the reading only once the others have been examined and cleared.
#
# The first step is to see what moved. That cannot settle it. Hidden emissions can show as a fall in
# reported ones while the air goes on as before, which is the paper's fraud. Or they show as more
# growth in the air, and so does a weak sink. We go on from here in
# [*After the alarm*](09_after_the_alarm.ipynb).

# %% tags=["display"]
figure, ax = plt.subplots(figsize=(theme.WIDTH, 3))
charts.plot_yearly_change(source, year, ax)
figure.suptitle("What each flux did to the imbalance")
show.figure(figure, "worked_year_fluxes", prose.drivers(source, year))
by_now = quadrature.crossing_by_year(-np.array(loosest.boundary)).sum()
say(
    prose.drivers(source, year),
    f"As for chance: if the model holds, {by_now:.0%} of honest watches have an alarm at "
    f"{phrases.percent(loosest.alpha)} by {record.index[-1]}.",
)

# %% [markdown]
# ## The warnings
#
# Nor does silence prove honesty. Small frauds take decades to show
# ([*Simulations*](05_simulations.ipynb)), under-reporting in one country can cancel over-reporting
# in another, and the test is only as good as its assumptions:

# %% tags=["display"]
warnings = [f"**{plain}** {full}" for plain, full in cautions.for_readers(result).values()]
say(verdict.design_caveat(result), *warnings or ["No check fails, up to this release."])

# %% [markdown]
# ## The paper's outlook
#
# The paper's last section also says where the test belongs, and what could improve it.
#
# - **Its reach is limited.** In the paper's simulations, large under-reporting is found within a
#   few years. Small under-reporting is found too late for a five-yearly stocktake, or not at all
#   ([*Simulations*](05_simulations.ipynb)).
# - **Better data would help most.** With half the noise, the test is much quicker. But if the
#   quality of the data changed suddenly, the baseline would no longer describe the new years.
# - **It is one check among several.** Satellites, tests on the digits of reported figures and
#   reviews of national inventories each see things that a global total cannot.
# - **Other sequential tests might do better,** such as likelihood ratios, or tests with no last
#   year. They would first have to be adapted to data that are revised.
#
# We take up the second and third points in [*What we know*](14_what_we_know.ipynb), and the last in
# [*A likelihood ratio*](11_likelihood_ratio.ipynb).
#
# ## Exercises
#
# **1.** Recover the sequential p-value from the record. Find the largest constant $c$ whose
# boundary the path has reached, and ask which level has that constant.

# %% tags=["solution"]
# Solution: click to unfold.
depths = -record.statistic / np.sqrt(np.arange(1, len(record) + 1))
level = quadrature.crossing_by_year(depths.max() * np.sqrt(np.arange(1, horizon + 1))).sum()
np.testing.assert_allclose(min(level, 1), result.p_value)
say(
    f"The largest −Z/√t is {depths.max():.3f}, in {depths.idxmax()}. An honest path gets that deep "
    f"at some time in {horizon} years with probability {phrases.p_value_text(level)}. A single "
    "test in "
    f"that one year would have claimed {phrases.p_value_text(stats.norm.sf(depths.max()))}."
)

# %% [markdown]
# **2.** Does the verdict depend on the model? Try an AR(2), an ARMA(1, 1) and BIC's choice.

# %% tags=["solution"]
# Solution: click to unfold.
for model in ("ar1", "2,0", "1,1", "bic"):
    other = monitor(release, alphas=alphas, horizon=horizon, model=model)
    fragile = " The fit is fragile." if any(step.model.fragility for step in other.steps) else ""
    p_value = phrases.p_value_text(other.p_value)
    say(f"`{model}`: {watch_words.headline(other).lower()} (p-value {p_value}).{fragile}")
say("This is a check on the verdict. Trying models until one rejects is a way to a false alarm.")

# %% [markdown]
# ## Where next
#
# That is the paper, and a good place to stop. For a short cut, check our numbers in
# [the ledger](08_ledger.ipynb), and then read [the conclusion](14_what_we_know.ipynb). The long way
# begins with the weak points that we have met.
#
# Go on to [Mending the test](07_beyond_the_paper.ipynb).
