# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 5. Simulations
#
# *Section 3.2 of the paper, and the supplement's simulation study.*
#
# The boundary assumes that $\phi$ and $\sigma$ are known. They are estimated, from data that are
# revised every year. How often does the test really raise a false alarm, and how soon does it
# catch a real fraud? The design follows the author's published scripts; the code is our own.

# %% tags=["parameters"]
release = 2020  # sets the abatement paths
alphas = [0.05, 0.10, 0.32]
horizon = 30  # of the power study
replications = 10_000
seed = 2021
output_dir = None  # where to save the tables and figures

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gcbmonitor import load_release
from gcbmonitor.data import published
from gcbmonitor.design import HORIZON, parse_alphas
from gcbmonitor.display.notebook import say, start
from gcbmonitor.display.phrases import percent
from gcbmonitor.display.theme import GREY, INK, PALETTE, WIDTH
from gcbmonitor.simulation.abatement import SHAPES, Abatement
from gcbmonitor.simulation.releases import DGPS
from gcbmonitor.simulation.supplement import power_table, size_table

show = start(output_dir)
alphas = parse_alphas(alphas)

# %% [markdown]
# ## One simulated record
#
# Real releases disagree about the past, so simulated ones must too. We keep a record as its list of
# shocks. To get next year's release, we blend each shock with fresh noise,
#
# $$
# \varepsilon_t \leftarrow \rho\,\varepsilon_t + \sqrt{1 - \rho^2}\,\eta_t, \qquad
# \eta_t \sim N(0, 1), \qquad \rho = 0.9 ,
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
    phi = before @ after / (before @ before)
    sigma = np.sqrt(np.sum((after - phi * before) ** 2) / 58)
    statistic.append(statistic[-1] + (y[-1] - phi * y[-2]) / sigma)
say("Z over five honest years: " + ", ".join(f"{z:+.2f}" for z in statistic[1:]) + ".")

# %% [markdown]
# The package does the same for thousands of paths at once, for four data-generating processes:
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
size = size_table(replications, seed, alphas)
show.save(size.drop(columns="size_se"), "size")
size = size.merge(published.size().rename(columns={"published": "author"}), how="left")
show.save(size, "size_with_errors")

size["cell"] = [
    f"{100 * row.size:.1f} ± {100 * row.size_se:.1f}"
    + ("" if np.isnan(row.author) else f" ({100 * row.author:.1f})")
    for row in size.itertuples()
]
wide = size.pivot(index=["dgp", "baseline", "horizon"], columns="alpha", values="cell")
show.table(wide.rename(columns=lambda alpha: f"nominal {percent(alpha)}"), "size_beside_author")

realistic = size.query("dgp == 1 and baseline == 60 and horizon == 30").iloc[0]
say(
    f"Closest to the real case (DGP 1, K = 60, T = 30), a nominal {percent(realistic.alpha)} is "
    f"really {realistic['size']:.1%} ± {realistic.size_se:.1%}."
)

# %% [markdown]
# The paper calls the test correctly sized. That is true as $K$ grows; with the baseline that we
# have, false alarms are noticeably more frequent than the level says, in the author's runs too.

# %%
figure, axes = plt.subplots(1, len(alphas), figsize=(WIDTH, 3.4), squeeze=False)
for ax, (alpha, cells) in zip(axes[0], size.query("horizon == 30").groupby("alpha"), strict=True):
    for (dgp, line), colour in zip(cells.groupby("dgp"), PALETTE, strict=False):
        at = line.baseline + 3 * (dgp - 2.5)
        ours = (at, 100 * line["size"], 200 * line.size_se)
        ax.errorbar(*ours, fmt="o", markersize=4, color=colour, label=f"DGP {dgp}")
        ax.plot(at, 100 * line.author, "x", color=INK, markersize=4, zorder=3)
    ax.axhline(100 * alpha, color=GREY, linestyle=":")
    ax.set(title=f"Nominal {percent(alpha)}", xlabel="Baseline K (years)", xticks=[30, 60, 120])
axes[0, 0].set_ylabel("False alarms in 30 years (%)")
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
figure.suptitle("True size, with two standard errors; crosses are the author's")
show.figure(figure, "size")

# %% [markdown]
# ## Power and detection time
#
# Now $K = 60$, the series start in their stationary distribution, and the misreporting of
# notebook 3 begins in the first monitored year. We need not simulate it: that notebook showed that
# it adds $(\xi_t - \hat\phi \xi_{t-1}) / \hat\sigma$ to the honest innovation, so we add that
# afterwards, for each $m$ in turn. *Power* is the share of paths with an alarm within the horizon.
# *Detection time* averages the years that those paths took; an alarm at the first test is one year.

# %%
power = power_table(Abatement.paris(load_release(release)), replications, seed, alphas, horizon)
show.save(power.drop(columns=["power_se", "detection_time_se"]), "power")
for measure in ("power", "detection_time"):
    theirs = getattr(published, measure)().rename(columns={"published": f"{measure}_author"})
    power = power.merge(theirs if horizon == HORIZON else theirs.iloc[:0], how="left")
show.save(power, "power_with_errors")

columns = [f"{a}{b}" for a in ("power", "detection_time") for b in ("", "_se", "_author")]
excerpt = power.query("abatement == 'exponential' and dgp == 1 and m in (0.05, 0.1, 0.2, 0.3)")
show.table(excerpt[["m", "alpha", *columns]], "power_excerpt", dict.fromkeys(columns[:3], 3))


# %%
def plot_power(cells: pd.DataFrame, title: str) -> Figure:
    figure, axes = plt.subplots(2, len(alphas), figsize=(WIDTH, 5.6), sharey="row", squeeze=False)
    for column, (alpha, panel) in zip(axes.T, cells.groupby("alpha"), strict=True):
        for ax, measure in zip(column, ("power", "detection_time"), strict=True):
            for dgp, colour in zip(DGPS, PALETTE, strict=False):
                line = panel[panel.dgp == dgp]
                ours, margin = line[measure], 2 * line[f"{measure}_se"]
                ax.plot(line.m, ours, color=colour, linewidth=1.2, label=f"DGP {dgp}")
                ax.fill_between(line.m, ours - margin, ours + margin, color=colour, alpha=0.3, lw=0)
                ax.plot(line.m, line[f"{measure}_author"], "x", color=colour, markersize=4)
            ax.set_xlabel("Misreporting m")
        column[0].set(title=f"Nominal {percent(alpha)}", xlim=(0.03, 0.32), ylim=(0, 1.03))
    axes[0, 0].set_ylabel("Power")
    axes[1, 0].set(ylabel="Mean detection time (years)", ylim=(0, None))
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.suptitle(title)
    return figure


for shape in SHAPES:
    title = f"Detection under {shape} abatement: lines are ours, crosses the author's"
    show.figure(plot_power(power[power.abatement == shape], title), f"power_{shape}")

# %%
gaps = {
    name: (table[name] - table[author]).abs().max()
    for table, name, author in (
        (size, "size", "author"),
        (power, "power", "power_author"),
        (power, "detection_time", "detection_time_author"),
    )
}
show.table(pd.Series(gaps).rename_axis("measure").to_frame("largest gap to the author"), "gaps", 3)

# %% [markdown]
# The power panels stop at $m = 0.3$, beyond which the curves are flat. There ours reach 1 and
# the author's stay just short. In his scripts a path that first strays far *above* zero is retired,
# and can never detect; a one-sided test has no reason to do that.
#
# Less noise (DGP 3) helps far more than less persistence (DGP 2), as notebook 3 predicted. DGP 4
# detects early because $\sigma$ is sometimes tiny, and one precise release is enough. Detection
# time can *rise* from the smallest $m$ to the next: when power is low, early chance alarms make up
# more of the mean.
#
# ## Try it
#
# Set `horizon = 10`. How large must $m$ be for 80% power within two of the Paris Agreement's
# five-yearly stocktakes? Then change `seed`, and see that results move by about their errors.
