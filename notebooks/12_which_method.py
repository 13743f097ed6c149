# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Which method answers which worry?
#
# *Not in the paper. All but the paper's test were chosen after seeing 2020-2025.*
#
# We now have six methods, and four simulated worlds to try them in. None is best everywhere, so the
# useful question is what each protects against, and at what price. Running all of them and
# reporting the one that rejects would void every level. The paper's test was fixed in advance, and
# it alone gives the verdict. The others tell us how far to trust it.

# %% tags=["parameters"]
release = 2026  # the last release to use: 2020 to the newest
alphas = [0.05, 0.10, 0.32]  # the levels: each from 0.001 to 0.5
horizon = 30  # the years of the watch: 1 to 120
late_onset = 11  # the year of the watch in which the late fraud starts: 1 to `horizon`
replications = 40_000  # simulated records: 4 or more, and best over 1000
seed = 2021  # of the random numbers: a whole number, 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
from itertools import chain

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

from gcbmonitor import design, monitor, phrases
from gcbmonitor.display import method_notes, notebook, parameters, theme, watch_words
from gcbmonitor.maths import boundaries, detection, fitting, methods, simulation
from gcbmonitor.worlds import abatement, observed

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, first=2020)
alphas = parameters.levels("alphas", alphas, smallest=0.001)
horizon = parameters.whole("horizon", horizon, 1, 120)
late_onset = parameters.nearest("late_onset", late_onset, 1, horizon)
replications, seed = parameters.simulation(replications, seed, fewest=4)

results = {n: monitor(release, alphas=alphas, horizon=horizon, method=n) for n in methods.METHODS}
boundary_of = {methods.METHODS[name]: result.boundary for name, result in results.items()}
chosen = results["paper"].design
alpha, K = chosen.alphas[0], chosen.baseline_length
say(
    phrases.bullets(
        f"**`{each.name}`**: {each.description}. *The worry:* {method_notes.WORRIES[each.name]}. "
        f"*The price:* it {method_notes.PRICES[each.name]}."
        for each in methods.METHODS.values()
    )
)

# %% [markdown]
# ## Size and power in the supplement's world and the fitted one
#
# Each method keeps its own boundary, from the world in which it was calibrated. So their sizes
# differ here, unlike in the race of [*A likelihood ratio*](11_likelihood_ratio.ipynb), and a method
# with a larger size looks quicker than it deserves. We run them all on fresh paths of the
# supplement's world (DGP 1) and of the fitted one, with no trend, with the past releases' average
# slope, and with their steepest. The trend runs through the baseline and goes on.

# %%
paris = abatement.Abatement.paris(results["paper"].releases[chosen.baseline_release])
onsets = dict.fromkeys((1, late_onset))
scenarios = [
    detection.Scenario(
        {"trend": trend, "m": m, "onset": onset},
        paris.misreporting(m, "exponential", horizon),
        onset,
        trend=trend,
    )
    for trend in (0.0, observed.MEAN_TREND, observed.STEEPEST_TREND)
    for m, onset in [(0.0, 1), *((m, onset) for m in (0.1, 0.2, 0.3) for onset in onsets)]
]
settings = K, horizon, replications, seed, simulation.Stream.DETECTION
runs = chain(
    (("supplement", paths) for paths in simulation.DGPS[1].honest_paths(*settings)),
    (("observed", paths) for paths in observed.OBSERVED.honest_paths(*settings)),
)
worlds = detection.alarm_table(runs, boundary_of, scenarios, chosen.alphas, horizon)
worlds = worlds.rename(columns={"dgp": "world"})

# %% tags=["display"]
keys = ["method", "world", "trend", "m", "onset", "alpha"]
show.save(worlds[[*keys, "power", "detection_time"]], "worlds")
show.save(worlds, "worlds_with_errors")
strictest = worlds[worlds.alpha == alpha].replace({"world": {"observed": "fitted"}})
sizes = strictest[strictest.m == 0].assign(size=lambda table: 100 * table.power)

figure, axes = plt.subplots(1, 2, figsize=(theme.WIDTH, 3.8), sharey=True)
for ax, (world, panel) in zip(axes, sizes.groupby("world", sort=False), strict=True):
    panel = panel.assign(trend=panel.trend.map("{:g}".format))
    sns.barplot(panel, x="trend", y="size", hue="method", palette=theme.METHOD_COLOURS, ax=ax)
    ax.axhline(100 * alpha, color=theme.INK, linestyle=":", label="the level")
    ax.set(title=f"The {world} world", xlabel="Trend (GtC/yr a decade)", ylabel="Size (%)")
    ax.get_legend().remove()
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
figure.suptitle(f"False alarms at a nominal {phrases.percent(alpha)}")
show.figure(figure, "size_by_world", "A trend adds false alarms for all methods but trend-robust.")
show.table(
    sizes.pivot_table("size", ["world", "trend"], "method", sort=False),
    "size_by_world",
    dict.fromkeys(methods.METHODS, 1),
)

error = 100 * np.sqrt(alpha * (1 - alpha) / replications)
drifting = sizes.query("world == 'fitted' and trend == @observed.MEAN_TREND").set_index("method")[
    "size"
]
exposed = drifting[[not methods.METHODS[name].removes_trend for name in drifting.index]]
say(
    f"The standard error of a size near the level is {error:.2f} points, and "
    "a calibrated boundary has a small error of its own. If the average slope went on, "
    f"the methods that ignore it would raise {exposed.min():.1f}% to {exposed.max():.1f}% false "
    "alarms in the fitted world.",
    "Now the power at m = 0.2, with the mean years to detection in brackets. Read it with the "
    "sizes: a trend makes a method quicker only by making it trigger-happy.",
)
fraud = strictest.query("m == 0.2 and trend > @observed.STEEPEST_TREND")
show.table(notebook.power_by_method(fraud, ["world", "trend", "onset"]), "power_by_world")

# %% [markdown]
# ## In the other worlds
#
# The boundaries stay as they are, and we move to the two other worlds of
# [*How releases are really revised*](10_real_revisions.ipynb). The table gives the sizes, in
# percent, from half as many records.

# %% tags=["display"]
others = {name: world for name, world in observed.WORLDS.items() if world is not observed.OBSERVED}
runs = (
    (name, paths)
    for name, world in others.items()
    for paths in world.honest_paths(
        K, horizon, replications // 2, seed, simulation.Stream.DETECTION
    )
)
off = detection.alarm_table(runs, boundary_of, scenarios[:1], [alpha], horizon)
off = 100 * off.pivot_table("power", "dgp", "method", sort=False).rename_axis("world")
show.table(off, "size_in_nearby_worlds", 1)
say(
    f"In the last, sizes run from {off.iloc[-1].min():.1f}% (`{off.iloc[-1].idxmin()}`) to "
    f"{off.iloc[-1].max():.1f}%. Of these methods, only one that removes the trend is safe from "
    "errors of slope. [*The second watch*](15_second_watch.ipynb) strikes another bargain."
)

# %% [markdown]
# ## A placebo
#
# Had monitoring begun earlier, would the paper's test have cried wolf by 2019? We try every start
# that leaves twenty years for the baseline and ten for the watch. They all share one history, so
# they could expose a gross fault, and no more.

# %% tags=["display"]
history = results["paper"].releases[chosen.baseline_release].imbalance.to_numpy()
placebo = pd.Series(dtype=float)
for length in range(20, len(history) - 9):
    terms = fitting.fit_model(history[:length]).innovations(history)[length - 1 :]
    placebo[design.FIRST_YEAR + length] = boundaries.SquareRootBoundary(len(terms)).p_value(
        terms.cumsum()
    )
show.save(placebo.rename_axis("start").to_frame("p_value"), "placebo")
alarming = {a: placebo.index[placebo <= a] for a in chosen.alphas}
say(
    f"In release {chosen.baseline_release}, of the {len(placebo)} starts, those with an alarm "
    "number "
    f"{phrases.listed(f'{len(years)} at {phrases.percent(a)}' for a, years in alarming.items())}."
    + (
        f" At {phrases.percent(alpha)} they are {phrases.listed(alarming[alpha])}."
        if len(alarming[alpha])
        else ""
    )
)

# %% [markdown]
# ## The real record

# %% tags=["display"]
rows = -(-len(results) // 2)
figure, axes = plt.subplots(rows, 2, figsize=(theme.WIDTH, 2.5 * rows + 0.8), sharex=True)
for ax, (name, result) in zip(axes.flat, results.items(), strict=False):
    result.plot(ax)
    ax.set(title=name, xlabel="", ylabel="Z")
    ax.get_legend().remove()
for ax in axes.flat[len(results) :]:
    ax.remove()
lines, labels = axes[0, 0].get_legend_handles_labels()
figure.legend(lines, [label.split(",")[0] for label in labels], loc="outside lower center", ncols=4)
figure.suptitle(f"Each method up to release {release}; a ring marks a first crossing")
raised = {a: sum((r.p_value or 1) <= a for r in results.values()) for a in chosen.alphas}
counted = ", ".join(f"{number} at {phrases.percent(a)}" for a, number in raised.items())
show.figure(figure, "methods_on_the_record", f"Those with an alarm number {counted}.")
if results["paper"].steps:
    record = [
        (n, phrases.p_value_text(r.p_value), watch_words.headline(r)) for n, r in results.items()
    ]
    show.table(
        pd.DataFrame(record, columns=["method", "p-value", "verdict"]), "methods_on_the_record"
    )
say(parameters.pinned(release))

# %% [markdown]
# ## Exercises
#
# **1.** An analyst runs every method, and reports an alarm if any of them raises one. What is her
# size in the fitted world, with no trend?

# %% tags=["solution"]
# Solution: click to unfold.
critical = {method: boundary.critical(alpha, horizon) for method, boundary in boundary_of.items()}
alarms = [
    [
        (m.statistic(paths.fit_for(m).innovations) <= -limit[:, None]).any(axis=0)
        for m, limit in critical.items()
    ]
    for paths in observed.OBSERVED.honest_paths(
        K, horizon, replications // 4, seed, simulation.Stream.DETECTION
    )
]
say(
    f"It is {np.hstack(alarms).any(axis=0).mean():.1%}, for a nominal {phrases.percent(alpha)}; "
    "the "
    f"loosest method alone has {np.hstack(alarms).mean(axis=1).max():.1%}. They all see the same "
    "data, so their false alarms overlap, but only in part."
)

# %% [markdown]
# ## Where next
#
# Each method answers yes or no. None gives an amount, so we estimate one.
#
# Go on to [How much could be hidden?](13_how_much_hidden.ipynb)
