# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The data
#
# *Sections 2.1 and 2.4 of the paper.*
#
# The test can only be as good as the budget that it watches. So we first ask what is in the budget,
# how its releases differ, and why a fraud would show in it at all.
#
# Carbon is conserved. What fossil fuels ($E^{FF}$) and land-use change ($E^{LUC}$) emit in a year
# either stays in the air ($G^{ATM}$) or is taken up by the ocean ($S^{OCN}$) or the land
# ($S^{LND}$). The last two are called *sinks*, and all five are *fluxes*. Each is estimated by
# its own method, so the estimates leave a remainder, the *budget imbalance* (equation 2.1):
#
# $$
# B_t = E_t^{FF} + E_t^{LUC} - G_t^{ATM} - S_t^{OCN} - S_t^{LND} .
# $$
#
# The Global Carbon Project publishes all five every year. Release $Y$ covers 1959 to $Y-1$, in
# billions of tonnes of carbon a year (GtC/yr). Since release 2020 there is a sixth, small flux:
# the CO₂ that cement takes back as it ages. Like the paper, we net it off fossil emissions.

# %% tags=["parameters"]
paper_releases = [2017, 2018, 2019, 2020]  # for Figure 1: one or more stored releases, oldest first
later_releases = [2021, 2022, 2023, 2024, 2025, 2026]  # to compare: later ones, oldest first
hidden_share = 0.10  # of fossil emissions, in the last section: usually 0 to 1
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gcbmonitor import MonitorError, design, load_release, phrases
from gcbmonitor.data import fluxes, revisions
from gcbmonitor.display import notebook, parameters, theme
from gcbmonitor.maths import fitting

show, say = notebook.start(output_dir), notebook.say
paper_releases = parameters.releases("paper_releases", paper_releases)
later_releases = parameters.releases("later_releases", later_releases, fewest=0)
years = paper_releases + later_releases
if len(years) < 2 or years != sorted(years):
    raise MonitorError(
        f"paper_releases and later_releases must hold two or more, oldest first, not {years}"
    )
hidden_share = parameters.share("hidden_share", hidden_share)

paper = [load_release(year) for year in paper_releases]
releases = paper + [load_release(year) for year in later_releases]

# %% [markdown]
# ## The identity
#
# Here are the last years of the newest of `paper_releases`, with the imbalance worked out by hand.
# When a release is stored, the same sum is checked against the column that its authors published.

# %%
flux = paper[-1].fluxes
by_hand = flux.fossil - flux.carbonation + flux.land_use - flux.atmosphere - flux.ocean - flux.land
np.testing.assert_allclose(by_hand, paper[-1].imbalance, atol=1e-12)
show.table(flux.assign(imbalance=by_hand).tail(4), "budget_identity", decimals=3)


# %% [markdown]
# ## Figure 1: the fluxes
#
# Fossil emissions come from national energy statistics, and atmospheric growth from air samples.
# The other three rest largely on averages of models, and that is where releases disagree.

# %% tags=["display"]
def plot_fluxes(shown: list, title: str) -> Figure:
    figure, axes = plt.subplot_mosaic(
        [["emissions", "atmosphere"], ["ocean", "land"], ["imbalance", "imbalance"]],
        figsize=(theme.WIDTH, 8),
    )
    for release in shown:
        table, line = (
            release.table(),
            {"color": theme.release_colour(release.year), "linewidth": 1.1},
        )
        axes["emissions"].plot(table.fossil - table.carbonation, label=release.year, **line)
        axes["emissions"].plot(table.land_use, **line)
        for name in ("atmosphere", "ocean", "land", "imbalance"):
            axes[name].plot(table[name], **line)
    for name, ax in axes.items():
        heading = fluxes.FLUX_NAMES.get(name, "fossil (upper) and land-use emissions")
        ax.set(title=heading.capitalize(), xlabel="Year", ylabel="GtC/yr")
    axes["imbalance"].axhline(0, color=theme.GREY, linewidth=0.8)
    legend = figure.legend(loc="outside lower center", ncols=min(len(shown), 5), title="Release")
    plt.setp(legend.get_lines(), linewidth=3)
    figure.suptitle(title)
    return figure


SWINGS = "Fossil emissions rise smoothly; atmospheric growth, land sink and imbalance swing."
title = f"Figure 1. The carbon budget in {phrases.named_releases(paper_releases)}"
show.figure(plot_fluxes(paper, title), "figure1", SWINGS)

# %% [markdown]
# Fossil emissions rise smoothly. Atmospheric growth swings by several GtC from year to year, and
# the land sink mirrors it: in a hot, dry year plants take up less, and more stays in the air. The
# two do not cancel exactly. The imbalance is noisy on the scale of 1 GtC, a tenth of fossil
# emissions, and a single year can say little about fraud.
#
# ## Every release rewrites the past
#
# A release adds a year and re-estimates all the earlier ones. So there is no single series of
# imbalances to monitor, and the test has to be built around that. Below, each release is drawn
# over all the others, with its mean over the years that the test uses as its baseline.

# %% tags=["display"]
rows = -(-len(releases) // 2)
figure, axes = plt.subplots(
    rows, 2, figsize=(theme.WIDTH, 1.6 * rows + 0.8), sharex=True, sharey=True
)
for ax, release in zip(axes.flat, releases, strict=False):
    for other in releases:
        ax.plot(other.imbalance, color="#D5D5D5", linewidth=0.6)
    ax.plot(release.imbalance, color=theme.release_colour(release.year), linewidth=1.5)
    ax.axhline(0, color=theme.GREY, linewidth=0.8)
    mean = release.imbalance.loc[: design.BASELINE_END].mean()
    ax.set_title(f"Release {release.year}: baseline mean {mean:+.2f}")
for ax in axes.flat[len(releases) :]:
    ax.remove()
figure.suptitle("The imbalance in each release, over the others in grey")
figure.supxlabel("Year")
figure.supylabel("GtC/yr")
means = [release.imbalance.loc[: design.BASELINE_END].mean() for release in releases]
finding = (
    f"They share their swings, but their means run from {min(means):+.2f} to {max(means):+.2f}."
)
show.figure(figure, "imbalance_by_release", finding)


# %% [markdown]
# Which fluxes move? The table gives each release's mean revision of the one before it in our lists,
# in GtC/yr. Its last column is the correlation between the two releases' AR(1) forecast errors, or
# *residuals*, which we shall have to imitate in [*Simulations*](05_simulations.ipynb).

# %% tags=["display"]
def residuals(imbalance: pd.Series) -> np.ndarray:
    return fitting.fit_model(imbalance.to_numpy()).innovations(imbalance.to_numpy())


revised = pd.DataFrame.from_dict(
    {
        new.year: {
            **revisions.revision(new, old).mean(),
            "residual correlation": np.corrcoef(
                residuals(old.imbalance), residuals(new.imbalance.loc[: old.last_year])
            )[0, 1],
        }
        for old, new in pairwise(releases)
    },
    orient="index",
).rename_axis("release")
show.table(revised, "revisions")

largest = revised["imbalance"].abs().idxmax()
effects = revised.loc[largest, fluxes.FLUXES] * pd.Series(fluxes.SIGNS)
movers = effects.abs().nlargest(3).index
say(
    f"The largest shift in the table is that of release {largest}: "
    f"{revised.loc[largest, 'imbalance']:+.2f} GtC/yr in the mean imbalance. Its main parts are "
    + ", ".join(f"{effects[name]:+.2f} from {fluxes.FLUX_NAMES[name]}" for name in movers)
    + ". A smaller sink raises the imbalance, so the sinks' signs are the table's reversed."
)

# %% [markdown]
# Release 2025 changed how both sinks are estimated: its workbook notes new adjustments to the
# ocean estimates, and one to the land models for a bias in land cover.
#
# ## Why the sinks must not depend on reported emissions
#
# The test sees only what fails to add up. Suppose that the land sink were defined as whatever
# closes the budget, as it was before release 2017. Then any under-reporting would be booked as a
# smaller sink. We hide a share of fossil emissions over the last ten years, and look both ways.

# %%
hidden = (hidden_share * flux.fossil).where(flux.index > flux.index[-1] - 10, 0)
reported = flux.fossil - hidden - flux.carbonation + flux.land_use
residual_land = reported - flux.atmosphere - flux.ocean
cases = {
    "honest reports": by_hand,
    "under-reported, independent land sink": reported - flux.atmosphere - flux.ocean - flux.land,
    "under-reported, residual land sink": reported - flux.atmosphere - flux.ocean - residual_land,
}
means = pd.Series({case: series.tail(10).mean() for case, series in cases.items()})
show.table(means.rename_axis("case").to_frame("mean imbalance (GtC/yr)"), "independent_sinks")
say(f"The amount hidden averages {hidden.tail(10).mean():.2f} GtC/yr.")

# %% [markdown]
# With an independent sink the imbalance falls by just the amount hidden. With a residual sink it
# is zero whatever is reported. *Atmospheric inversions*, which work back from air samples to the
# sinks, take fossil emissions as given and so share this flaw. The test must not be run on sinks
# that come from them.
#
# The budget's sinks come from models and ocean measurements instead. A model must match the sink of
# the 1990s, which for the land leans on that decade's reported emissions. That ties down the past,
# and does not absorb a fraud that begins now.
#
# ## Exercises
#
# **1.** Draw Figure 1 for the later releases. In which fluxes do they disagree?

# %% tags=["solution"]
# Solution: click to unfold.
later = releases[len(paper) :]
if len(later) < 2:
    say("There are too few later releases to compare, so we take both lists.")
    later = releases
title = f"The carbon budget in {phrases.named_releases([each.year for each in later])}"
show.figure(plot_fluxes(later, title), "figure1_later", SWINGS)
spread = pd.concat([each.fluxes for each in later]).groupby(level=0).std(ddof=0).mean()
say(
    "The standard deviation across releases, in GtC/yr for an average year, is "
    + ", ".join(
        f"{value:.2f} for {fluxes.FLUX_NAMES[flux]}" for flux, value in spread.nlargest(5).items()
    )
    + ". What is measured tends to be revised less than what is modelled."
)

# %% [markdown]
# **2.** How large is the fraud of the last section beside the imbalance's ordinary noise?

# %% tags=["solution"]
# Solution: click to unfold.
amount, noise = hidden.tail(10).mean(), by_hand.std()
say(
    f"It hides {amount:.2f} GtC/yr, which is {amount / noise:.1f} standard deviations of one year. "
    f"If years were independent, a ten-year mean would show it at {amount / noise * 10**0.5:.1f}. "
    "They are not, so the truth is less; see [*Diagnostics*](02_diagnostics.ipynb) for how much."
)

# %% [markdown]
# ## Where next
#
# To call a year unusual, we need a model of the usual.
#
# Go on to [Diagnostics](02_diagnostics.ipynb).
