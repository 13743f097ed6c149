# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Simulations
#
# *Section 3.2 of the paper, and the supplement's simulation study.*
#
# The boundary assumes that $\phi$ and $\sigma$ are known. They are estimated, from data that are
# revised every year. How often does the test really raise a false alarm, and how soon does it
# catch a real fraud? No formula gives either, so we simulate many records and count. The
# design is that of the paper's online supplement, and we call it *the supplement's world*. The
# paper offers it as a proof of concept, and not as a forecast.

# %% tags=["parameters"]
release = 2020  # whose last year starts the abatement paths: any stored one up to 2030
alphas = [0.05, 0.10, 0.32]  # the levels: each above 0 and at most 0.5
horizon = 30  # the years of the watch, but for the table of sizes: 1 to 1000
replications = 10_000  # simulated records: 1 or more, and best over 1000
seed = 2021  # of the random numbers: a whole number, 0 or more
phi = 0.35  # the persistence of your own process: above -1 and below 1
sigma = 0.72  # the standard deviation of its shocks, in GtC/yr: above 0
baseline = 60  # K, the years on which it is fitted: 5 to 1000
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from gcbmonitor import design, load_release, phrases
from gcbmonitor.data import published
from gcbmonitor.display import notebook, parameters, theme
from gcbmonitor.maths import boundaries, detection, methods, options, simulation
from gcbmonitor.worlds import abatement, supplement

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, last=2030)
alphas = parameters.levels("alphas", alphas)
horizon = parameters.whole("horizon", horizon, 1, 1000)
replications, seed = parameters.simulation(replications, seed, fewest=1)
phi = parameters.number("phi", phi, -1, 1, strictly=True)
sigma = parameters.number("sigma", sigma, 0, np.inf, strictly=True)
baseline = parameters.whole("baseline", baseline, 5, 1000)

# %% [markdown]
# ## One simulated record
#
# Real releases disagree about the past, so simulated ones must too. We keep a record as its list of
# shocks. To get next year's release, we blend each shock with fresh noise,
#
# $$
# \varepsilon_t \leftarrow \rho\,\varepsilon_t + \sqrt{1 - \rho^2}\,e_t, \qquad
# e_t \sim N(0, 1), \qquad \rho = 0.9 ,
# $$
#
# which keeps its variance at 1, and draw one more for the new year. Filtering the shocks gives that
# release's imbalances, which the monitor treats as it would real ones. In plain code, for one path:

# %%
generator = np.random.default_rng(seed)
shocks, statistic = generator.standard_normal(60), [0.0]
for _ in range(5):
    revised = 0.9 * shocks + np.sqrt(1 - 0.9**2) * generator.standard_normal(len(shocks))
    shocks = np.append(revised, generator.standard_normal())
    y = 0.72 * shocks
    for t in range(1, len(y)):
        y[t] += 0.35 * y[t - 1]
    before, after = y[:59], y[1:60]
    phi_hat = before @ after / (before @ before)
    sigma_hat = np.sqrt(np.sum((after - phi_hat * before) ** 2) / 58)
    statistic.append(statistic[-1] + (y[-1] - phi_hat * y[-2]) / sigma_hat)
say("Z over five honest years: " + ", ".join(f"{z:+.2f}" for z in statistic[1:]) + ".")

# %% [markdown]
# The package does the same for thousands of paths at once, for four *data-generating processes*:
#
# | DGP | $\phi$ | $\sigma$ | Stands for |
# |---|---|---|---|
# | 1 | 0.35 | 0.72 | Release 2020 |
# | 2 | 0.175 | 0.72 | Less persistence |
# | 3 | 0.35 | 0.36 | Less noise |
# | 4 | uniform on (0, 1) | exponential, mean 0.72 | Both drawn anew for each release |
#
# Within a study, all cells are driven by the same shocks. That is what makes it fast, and it
# sharpens comparisons between cells. It also makes their Monte Carlo errors move together.
#
# ## Size
#
# The share of honest paths that raise an alarm, for baselines $K$ and horizons $T$ of 30, 60 and
# 120 years. The series start from zero. Each cell gives our percentage, its standard error, and
# the author's in brackets. DGP 3 equals DGP 1, because $Z$ does not depend on scale.

# %%
our_size = supplement.size_table(replications, seed, alphas)

# %% tags=["folded"]
# Details: click to unfold.
show.save(our_size.drop(columns="size_se"), "size")
size = our_size.merge(published.size().rename(columns={"published": "author"}), how="left")
show.save(size, "size_with_errors")

size["cell"] = [
    f"{100 * row.size:.1f} ± {100 * row.size_se:.1f}"
    + ("" if np.isnan(row.author) else f" ({100 * row.author:.1f})")
    for row in size.itertuples()
]
wide = size.pivot(index=["dgp", "baseline", "horizon"], columns="alpha", values="cell")
show.table(
    wide.rename(columns=lambda alpha: f"nominal {phrases.percent(alpha)}"), "size_beside_author"
)

# %% tags=["display"]
realistic = size.query("dgp == 1 and baseline == 60 and horizon == 30").iloc[0]
lowest, if_known = -boundaries.SquareRootBoundary(30).critical(realistic.alpha, 30)[:, None], 0
for paths in simulation.DGPS[1].honest_paths(60, 30, replications, seed, simulation.Stream.SIZE):
    true_shocks = paths.latest - simulation.DGPS[1].phi * paths.previous
    if_known += (true_shocks.cumsum(axis=0) <= lowest).any(axis=0).sum()
say(
    "Closest to the real case (DGP 1, K = 60, T = 30), a nominal "
    f"{phrases.percent(realistic.alpha)} "
    f"gives {realistic['size']:.1%} false alarms, with a standard error of "
    f"{realistic.size_se:.1%}. With the true φ and σ in place of their estimates, it gives "
    f"{if_known / replications:.1%}."
)

# %% [markdown]
# The paper calls the test correctly sized. That is true as $K$ grows; with the baseline that we
# have, false alarms are noticeably more frequent than the level says, in the author's runs too. The
# cause is estimation: a $\hat\sigma$ or $\hat\phi$ that happens to be too low makes $Z$ spread too
# fast.

# %% tags=["display"]
figure, axes = plt.subplots(1, len(alphas), figsize=(theme.WIDTH, 3.4), squeeze=False)
for ax, (alpha, cells) in zip(axes[0], size.query("horizon == 30").groupby("alpha"), strict=True):
    for (dgp, line), colour in zip(cells.groupby("dgp"), theme.PALETTE, strict=False):
        at = line.baseline + 3 * (dgp - 2.5)
        ours = (at, 100 * line["size"], 200 * line.size_se)
        ax.errorbar(*ours, fmt="o", markersize=4, color=colour, label=f"DGP {dgp}")
        ax.plot(at, 100 * line.author, "x", color=theme.INK, markersize=4, zorder=3)
    ax.axhline(100 * alpha, color=theme.GREY, linestyle=":")
    ax.set(
        title=f"Nominal {phrases.percent(alpha)}", xlabel="Baseline K (years)", xticks=[30, 60, 120]
    )
axes[0, 0].set_ylabel("False alarms in 30 years (%)")
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
title = "Size in the paper's four DGPs, with two standard errors"
figure.suptitle(f"{title}; crosses are the author's" if size.author.notna().any() else title)
show.figure(figure, "size", "False alarms tend to exceed the level, by less as K grows.")

# %% [markdown]
# ## Power and detection time
#
# Now $K = 60$, the series start in their stationary distribution, and the misreporting of
# [*The algebra of misreporting*](03_misreporting.ipynb) begins in the first monitored year. We need
# not simulate it: that chapter showed that it adds $(\xi_t - \hat\phi \xi_{t-1}) / \hat\sigma$ to
# the honest innovation, so we add that afterwards, for each $m$ in turn. *Power* is the share of
# paths with an alarm within the horizon. *Detection time* averages the years that those paths took;
# an alarm at the first test is one year.

# %%
paris = abatement.Abatement.paris(load_release(release))
our_power = supplement.power_table(paris, replications, seed, alphas, horizon)

# %% tags=["display"]
as_published = (release, horizon) == (design.BASELINE_END + 1, options.HORIZON)
show.save(our_power.drop(columns=["power_se", "detection_time_se"]), "power")
power = our_power
for measure in ("power", "detection_time"):
    theirs = getattr(published, measure)().rename(columns={"published": f"{measure}_author"})
    power = power.merge(theirs if as_published else theirs.iloc[:0], how="left")
show.save(power, "power_with_errors")

columns = [f"{a}{b}" for a in ("power", "detection_time") for b in ("", "_se", "_author")]
spaced = {name: name.replace("_", " ") for name in columns}
say("An excerpt for DGP 1 and exponential cuts. Each `se` is a standard error.")
excerpt = power.query("abatement == 'exponential' and dgp == 1 and m in (0.05, 0.1, 0.2, 0.3)")
show.table(
    excerpt[["m", "alpha", *columns]]
    .dropna(axis="columns", how="all")
    .rename(columns=spaced)
    .reset_index(drop=True),
    "power_excerpt",
    dict.fromkeys(map(spaced.get, columns[:3]), 3),
)


# %% tags=["display"]
def plot_power(cells: pd.DataFrame, title: str) -> Figure:
    figure, axes = plt.subplots(
        2, len(alphas), figsize=(theme.WIDTH, 5.6), sharex=True, sharey="row", squeeze=False
    )
    for column, (alpha, panel) in zip(axes.T, cells.groupby("alpha"), strict=True):
        for ax, measure in zip(column, ("power", "detection_time"), strict=True):
            for (name, line), colour in zip(panel.groupby("process"), theme.PALETTE, strict=False):
                ours, margin = line[measure], 2 * line[f"{measure}_se"]
                ax.plot(line.m, ours, color=colour, linewidth=1.2, label=name)
                ax.fill_between(line.m, ours - margin, ours + margin, color=colour, alpha=0.3, lw=0)
                if (author := line.get(f"{measure}_author")) is not None:
                    ax.plot(line.m, author, "x", color=colour, markersize=4)
        column[0].set(title=f"Nominal {phrases.percent(alpha)}", ylim=(0, 1.03))
        column[1].set_xlabel("Misreporting m")
    axes[0, 0].set_ylabel("Power")
    axes[1, 0].set(ylabel="Mean detection time (years)", ylim=(0, None))
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.suptitle(title)
    return figure


finding = "A larger fraud is caught more often, and so is one in less noisy data."
for shape in abatement.SHAPES:
    title = f"Detection in the paper's four DGPs, with {shape} cuts"
    if power.power_author.notna().any():
        title += "; crosses are the author's"
    cells = power[power.abatement == shape].assign(process="DGP " + power.dgp.astype(str))
    show.figure(plot_power(cells, title), f"power_{shape}", finding)


# %% tags=["display"]
def in_words(cell: pd.Series) -> str:
    """A row's power, with its detection time if any path detects."""
    wait = f", after {cell.detection_time:.1f} years on average" if cell.power else ""
    return f"{cell.power:.2f}{wait}"


base = power.query("abatement == 'exponential' and alpha == @alphas[0] and m == 0.2")
base = base.set_index("dgp")
say(
    f"At m = 0.2 and the {phrases.percent(alphas[0])} level, DGP 1's power within {horizon} years "
    "is "
    f"{in_words(base.loc[1])}. Halving φ makes that {in_words(base.loc[2])}; halving σ, "
    f"{in_words(base.loc[3])}."
)


# %% [markdown]
# In [*The algebra of misreporting*](03_misreporting.ipynb) we predicted that $\sigma$ matters more
# than $\phi$. So it does in this world, whose honest mean is zero. In DGP 4 it is sometimes tiny,
# and one precise release is enough. Always read a detection time with its power: when power is low,
# the mean is over a few paths, many of them early chance alarms, so it can look *better* for a
# smaller fraud. [The ledger](08_ledger.ipynb) compares every cell with the author's.
#
# ## Your own process
#
# Now run the same experiment on a process of your choice: set `phi`, `sigma` and `baseline` in the
# first cell. The cuts are exponential. With $m = 0$ there is no fraud, so that row's power is the
# size; it comes from other paths than the table of sizes, and so differs by chance.
# [Using Python](../docs/python.md#a-sweep-with-papermill) shows how to try several at once.

# %%
@cache  # at the defaults, your process is DGP 1
def experiment(process: simulation.Process, years_fitted: int) -> pd.DataFrame:
    """Power and detection time for each m and level, and the power within so many years."""
    frauds = [
        detection.Scenario({"m": m}, paris.misreporting(m, "exponential", horizon))
        for m in (0.0, *supplement.MISREPORTING)
    ]
    runs = process.honest_paths(
        years_fitted, horizon, replications, seed, simulation.Stream.DETECTION
    )
    test = {methods.METHODS["paper"]: boundaries.SquareRootBoundary(horizon)}
    within = range(1, max(horizon, 10) + 1)
    return detection.alarm_table(
        ((1, paths) for paths in runs), test, frauds, alphas, horizon, within
    )


measures = ["m", "alpha", "power", "detection_time", "power_se", "detection_time_se"]
own = experiment(simulation.Process(phi, sigma), baseline)[measures]
dgp_1 = experiment(simulation.DGPS[1], supplement.POWER_BASELINE)

# %% tags=["display"]
show.save(own, "own_process")
strictest = own[own.alpha == alphas[0]].set_index("m")
say(
    f"With φ = {phi:g}, σ = {sigma:g} and K = {baseline}, a nominal {phrases.percent(alphas[0])} "
    "has a "
    f"size of {strictest.power[0]:.1%} over {horizon} years. At m = 0.2 the power is "
    f"{in_words(strictest.loc[0.2])}."
)
some = own[own.m.isin([0, 0.1, 0.2, 0.3, 0.5, 1])].assign(alpha=own.alpha.map(phrases.percent))
some = some.rename(columns={"detection_time": "years"}).pivot(index="m", columns="alpha")
some = some[[(name, phrases.percent(alpha)) for alpha in alphas for name in ("power", "years")]]
show.table(some, "own_process_excerpt", {f"power {phrases.percent(alpha)}": 3 for alpha in alphas})

dgp = simulation.DGPS[1]
both = {
    f"DGP 1: φ = {dgp.phi:g}, σ = {dgp.sigma:g}, K = {supplement.POWER_BASELINE}": dgp_1[measures],
    f"Yours: φ = {phi:g}, σ = {sigma:g}, K = {baseline}": own,
}
cells = pd.concat(both, names=["process"]).reset_index("process")
title = "Your process beside DGP 1, with two standard errors; equal ones coincide"
show.figure(plot_power(cells, title), "own_process", "Power and detection time against m.")

# %% [markdown]
# ## In time for the stocktake?
#
# The Paris Agreement takes stock every five years: in 2023, 2028, and so on. The paper's abstract
# says that detection can be fast enough to inform this. A mean wait does not settle that, so here
# is the chance of an alarm by each stocktake, for DGP 1 and a fraud from the first monitored year.
# A stocktake late in year $Y$ can at best have the data up to $Y - 1$.

# %%
stocktakes = {
    year: year - release for year in range(2023, 2120, 5) if 0 < year - release <= horizon
}
by_then = dgp_1.set_index(["alpha", "m"])

# %% tags=["display"]
chances = pd.DataFrame({year: by_then[f"within {years}"] for year, years in stocktakes.items()})
show.save(chances, "stocktakes")
if stocktakes:
    figure, axes = plt.subplots(
        1, len(alphas), figsize=(theme.WIDTH, 3.2), sharey=True, squeeze=False
    )
    for ax, alpha in zip(axes[0], alphas, strict=True):
        grid = 100 * chances.loc[alpha].loc[[0, 0.1, 0.2, 0.3, 0.5, 1]].iloc[:, :5]
        style = {"annot": True, "fmt": ".0f", "annot_kws": {"size": 8}, "cbar": False}
        sns.heatmap(grid, vmin=0, vmax=100, cmap="Blues", ax=ax, **style)
        ax.set(title=f"Nominal {phrases.percent(alpha)}", xlabel="Stocktake", ylabel="")
        ax.tick_params(labelrotation=0, labelsize=8)
    axes[0, 0].set_ylabel("Misreporting m")
    figure.suptitle("DGP 1: the chance of an alarm by each stocktake (%); m = 0 gives false alarms")
    show.figure(figure, "stocktakes", "The chance grows with time and with the fraud's size.")
    first_few = chances.loc[alphas[0], 0.2].iloc[:3]
    by_year = ", ".join(f"{chance:.0%} by {year}" for year, chance in first_few.items())
    finding = f"At m = 0.2 and {phrases.percent(alphas[0])}, the chance is {by_year}."
    if first_few.iloc[0] < 0.5:
        finding += " So the first stocktake after such a fraud begins will most likely be too soon."
    say(finding)

# %% [markdown]
# These dates assume that the scenario began on time, and in
# [*The algebra of misreporting*](03_misreporting.ipynb) we saw that by 2025 it had not.
#
# ## Exercises
#
# **1.** How large must $m$ be for 80% power within ten years? Does it help to plan for a ten-year
# watch from the start?

# %% tags=["solution"]
# Solution: click to unfold.
short = supplement.power_table(paris, replications, seed, alphas[:1], horizon=10)
planned = short.query("abatement == 'exponential' and dgp == 1").set_index("m").power
for plan, curve in {10: planned, horizon: by_then.loc[alphas[0], "within 10"]}.items():
    enough = curve.index[curve >= 0.8]
    say(
        f"With a {plan}-year horizon at {phrases.percent(alphas[0])}, the power within ten years "
        "is "
        f"{curve[0.2]:.2f} at m = 0.2 and {curve[0.3]:.2f} at m = 0.3. "
        + (f"It first reaches 80% at m = {enough[0]:g}." if len(enough) else "No m reaches 80%.")
    )

# %% [markdown]
# **2.** Are the standard errors honest? Repeat one size with twenty other seeds.

# %% tags=["solution"]
# Solution: click to unfold.
repeats = pd.concat(
    supplement.size_table(1000, seed + n, alphas[:1], baselines=[60], horizons=[30]).query(
        "dgp == 1"
    )
    for n in range(1, 21)
)
say(
    f"With 1,000 paths each, the sizes average {repeats['size'].mean():.1%} and have a standard "
    f"deviation of {repeats['size'].std():.1%}. The stated error is {repeats.size_se.mean():.1%}."
)

# %% [markdown]
# ## Where next
#
# We know what the test can do, and turn to the real record.
#
# Go on to [Monitoring](06_monitoring.ipynb).
