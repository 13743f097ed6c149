# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 9. After the alarm
#
# *Section 4 of the paper says what to do next. This notebook does it.*
#
# The test rejected at the 32% level in 2024. That says only that the budget did not close. Before
# anyone speaks of under-reporting, each of the other fluxes has to be examined and found sound.
#
# Looking at which flux *moved* is not enough. In 2024 the imbalance fell because atmospheric growth
# jumped, but that is where hidden emissions would turn up too, and so would a sink that was weaker
# than its models say. We need second opinions on each flux, and the workbooks have them: every
# budget figure is a choice from, or an average of, individual models and measurements.

# %% tags=["parameters"]
release = 2026
control_release = 2023  # one that had no alarm
worked_estimate = "GRESO"  # the name of any estimate in the examined release
alphas = [0.05, 0.10, 0.32]
horizon = 30
block = 10  # the years that cross-validation leaves out at a time
output_dir = None  # where to save the tables and figures

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

from gcbmonitor import Release, examine, load_release, monitor
from gcbmonitor.analysis.what_if import what_if
from gcbmonitor.data.release import FLUX_NAMES, SIGNS
from gcbmonitor.design import BASELINE_END
from gcbmonitor.display import sensitivity, verdict
from gcbmonitor.display.notebook import say, start
from gcbmonitor.display.phrases import bullets, fixed, listed, literal, percent
from gcbmonitor.display.theme import BLUE, GREY, INK, VERMILION, WIDTH
from gcbmonitor.locations import BUNDLED_DATA
from gcbmonitor.models.diagnostics import long_run_variance

show = start(output_dir)
design = {"alphas": alphas, "horizon": horizon}
result = monitor(release, **design)
examination = examine(result)
record = examination.of_record
source = record.releases[record.release]
loosest = record.design.alphas[-1]

# %% [markdown]
# ## One swap by hand
#
# Let $F_t$ be the budget's figure for a flux and $A_t$ another estimate of it. We want the verdict
# that we would have had with $A$ in place of $F$. Three things need care.
#
# - **A constant gap.** Two estimates can differ by a constant for ever without either being wrong
#   about *changes*, and the test would take that constant for fraud. So we remove the gap's mean
#   over the baseline years that $A$ covers: $d_t = (A_t - F_t) - \overline{(A - F)}$, and $d_t = 0$
#   where $A$ has no figure.
# - **The earlier years.** An estimate that puts less carbon into one year often puts more into the
#   year before. So we add $d_t$ to the flux in *every* release, and not just the alarm's.
# - **The fit.** The baseline changes too, so $\hat\phi$ and $\hat\sigma$ are estimated again.

# %%
named = [each for each in source.estimates if each.name == worked_estimate]
estimate = (named or source.estimates)[0]
gap = estimate.values - estimate.adopted
gap = (gap - gap.loc[:BASELINE_END].mean()).fillna(0)


def swapped(original: Release) -> Release:
    fluxes = original.fluxes.copy()
    fluxes[estimate.flux] += gap.loc[: original.last_year]
    return Release(original.year, fluxes)


by_hand = monitor(releases=map(swapped, record.releases.values()), **design)
swap = next(s for s in examination.swaps if (s.flux, s.name) == (estimate.flux, estimate.name))
np.testing.assert_allclose(by_hand.table().statistic, swap.outcome.path, atol=1e-10)

# %% tags=["display"]
before, after = record.table(), by_hand.table()
worked = {
    "gap (GtC/yr)": gap,
    "innovation, published": before.innovation,
    "innovation, swapped": after.innovation,
    "Z, published": before.statistic,
    "Z, swapped": after.statistic,
}
show.table(pd.DataFrame(worked).dropna().rename_axis("year"), "worked_swap")
last_only = before.statistic.iloc[-1] + after.innovation.iloc[-1] - before.innovation.iloc[-1]
say(
    f"With {literal(estimate.name)} ({estimate.family}) for {FLUX_NAMES[estimate.flux]}, aligned "
    f"on {swap.baseline_years} baseline years, Z ends at {fixed(swap.statistic)} and not "
    f"{fixed(before.statistic.iloc[-1])}: {verdict.headline(by_hand).lower()}. Had we changed only "
    f"the last year's term, we would have found {fixed(last_only)}."
)

# %% [markdown]
# ## Every swap
#
# `examine` does this for each estimate in the workbook. The boundaries stay as they are. A swap
# counts if it gives an alarm in *any* year, so a mark can lie on the safe side of the last year's
# boundary.
#
# Most atmospheric estimates are inversions, which notebook 1 ruled out as *sinks*. Reported
# emissions sway how an inversion splits carbon between sources and sinks. Their total, the growth
# in the air, is held by the air samples, so it is far less at risk, though not wholly safe.

# %%
say(sensitivity.scope(examination))
show.figure(examination.plot().figure, "examination")
say(bullets(sensitivity.by_flux(examination, literal)))

# %% tags=["folded"]
show.table(examination.table(), "examination", decimals=3)

# %% [markdown]
# ## Two controls
#
# Is it much or little that an alarm survives some share of the swaps? A single model is noisier
# than an average of twenty, so swapping moves $Z$ about even when nothing is wrong. It also raises
# $\hat\sigma$, which shrinks $Z$ when something *is* wrong. So we need two controls: a release that
# had no alarm, and the examined record with a real fraud of 0.5 GtC/yr put in.

# %%
control = examine(monitor(control_release, **design))
counts = pd.concat(
    {
        f"release {each.examined_release}": each.table()
        .groupby("flux")[f"alarm {percent(loosest)}"]
        .agg(lambda years: f"{years.count()} of {len(years)}")
        for each in (examination, control)
    },
    axis="columns",
)
show.table(counts.rename(index=FLUX_NAMES).fillna("none given"), "examination_control")

# %% tags=["display"]
raised = sum(s.outcome.crossings[loosest] is not None for s in control.swaps)
say(
    f"These are the swaps with an alarm at {percent(loosest)}. As published, release "
    f"{control.examined_release} gave: {verdict.headline(control.of_record).lower()}. Under the "
    f"swaps, {raised} of {len(control.swaps)} have an alarm.",
)

cheating = monitor(
    releases=[
        replace(r, fluxes=r.fluxes.assign(fossil=r.fluxes.fossil - 0.5 * (r.fluxes.index > 2019)))
        for r in record.releases.values()
    ],
    **design,
)
level = next((test.alpha for test in cheating.tests if test.rejected), loosest)
kept = [each.outcome.crossings[level] is not None for each in examine(cheating).swaps]
say(
    f"With the real fraud put in, the verdict is: {verdict.headline(cheating).lower()}. Then "
    f"{sum(kept)} of {len(kept)} swaps have an alarm at {percent(level)}. So an alarm that "
    "survives only some of the swaps may still be a true one.",
    sensitivity.limits(examination, literal),
)

# %% [markdown]
# ## What the change of method did
#
# Release 2025 raised the ocean sink and cut the land sink by about a fifth, to correct known biases
# in their models. Its workbook also gives both sinks as they were before that. The alarm came with
# this very release, so did the change cause it? Here we undo the two adjustments in that release
# alone, and do not align anything. The release also revised land-use emissions upward (notebook 1),
# which stays, so the baseline mean does not return all the way to zero.

# %%
changed = load_release(2025)
unadjusted = {each.flux: each for each in changed.estimates if each.family == "unadjusted"}
earlier = [load_release(year) for year in range(BASELINE_END + 1, changed.year)]
rows = {}
for undone in ([], ["ocean"], ["land"], ["ocean", "land"]):
    sinks = {flux: unadjusted[flux].values for flux in undone}
    version = Release(changed.year, changed.fluxes.assign(**sinks))
    outcome = monitor(releases=[*earlier, version], **design)
    step = outcome.steps[-1]
    rows[" and ".join(undone) or "nothing"] = {
        "baseline mean": version.imbalance.loc[:BASELINE_END].mean(),
        f"imbalance of {changed.last_year}": version.imbalance.iloc[-1],
        "φ": step.phi,
        "Z": step.statistic,
        "p-value": outcome.p_value,
        "verdict": verdict.headline(outcome),
    }
method_change = pd.DataFrame.from_dict(rows, orient="index").rename_axis("undone")
show.table(method_change, "change_of_method")

# %% tags=["display"]
new, old = method_change.iloc[0], method_change.iloc[-1]
effect = "weakened" if old["Z"] < new["Z"] else "strengthened"
say(
    f"The change moved the baseline mean from {fixed(old['baseline mean'], sign=True)} to "
    f"{fixed(new['baseline mean'], sign=True)} GtC/yr, and Z from {fixed(old['Z'])} to "
    f"{fixed(new['Z'])}. So it {effect if abs(old['Z'] - new['Z']) > 0.005 else 'did not affect'} "
    f"the evidence. Without it the verdict would be: {old['verdict'].lower()}."
)

# %% [markdown]
# ## Was it El Niño?
#
# In an El Niño year the tropics are hot and dry and the land takes up less carbon; after a great
# eruption it takes up more. The land models know the weather, so only what they *miss* of this
# reaches the imbalance. We regress the baseline imbalance on the Niño 3.4 index, lagged four
# months, and on the stratosphere's aerosol depth, and ask what that predicts for 2024.
#
# The indices are NOAA's and those of the Indicators of Global Climate Change. The aerosol series is
# spliced from three sources, and is far below NASA's around the eruption of 1963.

# %%
climate = pd.read_csv(BUNDLED_DATA / "climate/annual.csv", comment="#", index_col="year")
regressors = climate.assign(constant=1.0)


def prediction(imbalance: pd.Series, columns: list[str]) -> pd.Series:
    """Least squares on the years given, and its prediction for every year."""
    slopes = np.linalg.lstsq(regressors.loc[imbalance.index, columns], imbalance)[0]
    return regressors[columns] @ slopes


imbalance = result.releases[result.release].imbalance
baseline = imbalance.loc[:BASELINE_END]
fitted = prediction(baseline, list(regressors)).loc[: imbalance.index[-1]]

# %% tags=["display"]
figure, ax = plt.subplots(figsize=(WIDTH, 3.4))
ax.plot(imbalance, color=INK, linewidth=1.2, label=f"release {result.release}")
ax.plot(fitted, color=VERMILION, label="predicted from El Niño and volcanoes")
ax.axvline(BASELINE_END + 0.5, color=GREY, linestyle=":", label="end of the baseline")
ax.set(xlabel="Year", ylabel="Imbalance (GtC/yr)")
figure.legend(loc="outside lower center", ncols=3)
figure.suptitle("The imbalance, and the part of it that two climate indices predict")
show.figure(figure, "climate_regression")

worst = imbalance.loc[BASELINE_END + 1 :].idxmin()
fall, explained = (baseline.mean() - series[worst] for series in (imbalance, fitted))
spread = [np.sqrt(long_run_variance(y.dropna().to_numpy())) for y in (baseline, baseline - fitted)]
say(
    f"The lowest monitored year, {worst}, lies {fixed(fall)} GtC/yr below the baseline mean. The "
    f"indices account for {fixed(explained)} of that"
    + (", so they do not explain it." if explained < fall / 2 else "."),
    "Within the baseline they cut the long-run standard deviation, which sets the test's speed, "
    f"from {spread[0]:.2f} to {spread[1]:.2f}.",
)

# %% [markdown]
# That is a statement about a straight-line effect of two indices, and it does not acquit El Niño:
# the same line misses the dip of 1998, another strong El Niño year. The land models may fail in
# extreme heat in ways that it cannot capture.
#
# ### Would the indices make the monitor quicker?
#
# A smaller error in the years on which we fitted proves nothing: any regressor gives one. So we
# leave out a block of years, fit on the rest, and predict the block. Blocks and not single years,
# because neighbouring years are correlated, and one would give away the next. We score the error
# of one year, and the error of a block's *mean*. The second is what matters here: the test finds
# a fraud by adding up a decade or more, where year-to-year noise has cancelled already.


# %%
def cross_validated(series: pd.Series, columns: list[str], years: int) -> dict[str, float]:
    blocks = np.array_split(series.index.to_numpy(), len(series) // years)
    errors = [series[out] - prediction(series.drop(out), columns)[out] for out in blocks]
    return {
        "one year": np.sqrt(np.mean(pd.concat(errors) ** 2)),
        "a block's mean": np.sqrt(np.mean([each.mean() ** 2 for each in errors])),
    }


models = {"the mean alone": ["constant"], "with the indices": list(regressors)}
scores = pd.DataFrame(
    {"release": year, "model": name, "error of": span, "error": error}
    for year, each in result.releases.items()
    for name, columns in models.items()
    for span, error in cross_validated(each.imbalance.loc[:BASELINE_END], columns, block).items()
)

# %% tags=["display"]
show.save(scores, "climate_cross_validation")
figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.2), sharey=True)
for ax, (span, panel) in zip(axes, scores.groupby("error of", sort=False), strict=True):
    colours = [BLUE, VERMILION]
    sns.barplot(panel, x="release", y="error", hue="model", palette=colours, ax=ax)
    ax.set(title=f"Error of {span}", xlabel="Release", ylabel="Root mean square (GtC/yr)")
    ax.get_legend().remove()
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
figure.suptitle(f"Predicting blocks of {block} years that the fit has not seen")
show.figure(figure, "climate_cross_validation")

wide = scores.pivot(index=["error of", "release"], columns="model", values="error")[[*models]]
single, means = wide.loc["one year"], wide.loc["a block's mean"]
change = means["with the indices"] / means["the mean alone"] - 1
say(
    "In release {} the indices take the error of one year from {:.2f} to {:.2f}, and that of a "
    "block's mean from {:.2f} to {:.2f}.".format(result.release, *single.iloc[-1], *means.iloc[-1])
    + f" Across the releases the second changes by {change.min():+.0%} to {change.max():+.0%}, and "
    f"by {change.mean():+.0%} on average. "
    + (
        "At this block length they help in every release."
        if change.max() < 0
        else f"With {len(baseline) // block} blocks that is no evidence of a gain, so the monitor "
        "does without them."
    )
)

# %% [markdown]
# ## The longest record
#
# The paper starts monitoring with 2020. Releases with an imbalance go back to 2017, so we can also
# end the baseline in 2016 and follow every year since, each as it was first published.

# %%
longest = monitor(release, baseline_end=2016, **design)
ax = longest.plot()
ax.set_title("What if monitoring had begun in 2017?", fontweight="bold")
show.figure(ax.figure, "longest_record")
say(f"**{verdict.headline(longest)}.** {verdict.evidence(longest)}")

# %% [markdown]
# This is no second verdict. The start was fixed in advance at 2020, and trying other starts until
# one pleases us would void the level. It shows how much a marginal alarm owes to where we began.
#
# ## Exercises
#
# **1.** A calibration error is one reason for two estimates to differ by a constant. Skip the
# alignment, and swap in each estimate as it stands. How far can $Z$ be pushed?

# %% tags=["solution"]
raw = [
    what_if(record, SIGNS[each.flux] * (each.values - each.adopted).fillna(0)).path[-1]
    for each in source.estimates
]
aligned = [each.statistic for each in examination.swaps]
say(
    f"Z then runs from {fixed(min(raw))} to {fixed(max(raw), sign=True)}, against "
    f"{fixed(min(aligned))} to {fixed(max(aligned), sign=True)} with the alignment. The range "
    "need not widen, since the fit takes a constant gap for persistence, and that mutes Z. But a "
    "swap would then answer a question about offsets, where we asked about changes."
)

# %% [markdown]
# **2.** Does the answer depend on the length of the blocks? Try 1, 5, 10 and 15 years.

# %% tags=["solution"]
gains = pd.DataFrame(
    {
        years: {
            name: cross_validated(baseline, c, years)["a block's mean"]
            for name, c in models.items()
        }
        for years in (1, 5, 10, 15)
    }
).T.rename_axis("years in a block")
show.table(gains, "climate_by_block")
helps = gains.index[gains["with the indices"] < gains["the mean alone"]]
say(
    f"The indices lower the error for blocks of {listed(helps) if len(helps) else 'no'} years. "
    "El Niño and eruptions last a few years, so they can explain part of a short stretch, and "
    "average out of a long one by themselves. A gain over short blocks would help against a large, "
    "sudden fraud, and not against the slow one that takes the test a decade."
)
