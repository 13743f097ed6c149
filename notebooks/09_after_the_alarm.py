# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # After the alarm
#
# *Section 4 of the paper says what to do next. This notebook does it.*
#
# An alarm says only that the budget did not close. Before anyone speaks of under-reporting, the
# other fluxes have to be examined. Looking at which one *moved* is not enough. A fall in
# reported emissions may be a true cut or a false one, and more growth in the air may be hidden
# emissions, a weak sink or an error of measurement. We need second opinions, and the workbooks have
# them: each budget figure stands beside the individual models and measurements of that flux.

# %% tags=["parameters"]
release = 2026  # the last release to use: 2021 to the newest
control_release = 2023  # a release that had no alarm: 2021 to the newest
worked_estimate = "GRESO"  # to swap in by hand: an estimate's name, in the first flux that has it
alphas = [0.05, 0.10, 0.32]  # the levels: each above 0 and at most 0.5
horizon = 30  # the years of the watch: 1 to 1000, or "inf"
block = 10  # the fewest years that cross-validation leaves out at a time: 1 to 30
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize

from gcbmonitor import Release, api, design, examine, load_release, locations, monitor, phrases
from gcbmonitor.analysis import firmness, what_if
from gcbmonitor.data import fluxes
from gcbmonitor.display import firmness_words, notebook, parameters, sensitivity, theme, watch_words
from gcbmonitor.maths import diagnostics

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, first=2021)
control_release = parameters.release("control_release", control_release, first=2021)
alphas = parameters.levels("alphas", alphas)
if horizon not in (None, "inf", np.inf):
    horizon = parameters.whole("horizon", horizon, 1, 1000)
block = parameters.nearest("block", block, 1, 30)

choices = {"alphas": alphas, "horizon": horizon}
result = monitor(release, **choices)
examination = examine(result)
record = examination.of_record  # the result as it stood at the last release that has estimates
source = record.releases[record.release]
level = (record.strictest_alarm or record.tests[-1]).alpha

names = [swap.name for swap in examination.swaps]

# %% tags=["display"]
say(
    f"With release {release}: {watch_words.headline(result).lower()}. {parameters.pinned(release)}",
    sensitivity.finding(examination),
)
for year in examination.later_alarms:
    say(f"The alarm of {year} came after release {source.year}, so the swaps do not examine it.")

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
# - **The earlier years.** Each of them gave a term to $Z$, and $A$ differs there too. So we add
#   $d_t$ to the flux in *every* release, and not just the alarm's.
# - **The fit.** The baseline changes too, so $\hat\phi$ and $\hat\sigma$ are estimated again.

# %%
if worked_estimate in names:
    swap = examination.swaps[names.index(worked_estimate)]
else:
    swap = examination.swaps[0]
    say(
        f"Release {source.year} lacks {phrases.literal(str(worked_estimate))}, so this page takes "
        f"{phrases.literal(swap.name)}."
    )
estimate = next(e for e in source.estimates if (e.flux, e.name) == (swap.flux, swap.name))
gap = estimate.values - estimate.adopted
gap = (gap - gap.loc[: design.BASELINE_END].mean()).fillna(0)


def swapped(original: Release) -> Release:
    figures = original.fluxes.copy()
    figures[estimate.flux] += gap.loc[: original.last_year]
    return Release(original.year, figures)


by_hand = monitor(releases=map(swapped, record.releases.values()), **choices)
np.testing.assert_allclose(by_hand.table().statistic, swap.outcome.path, atol=1e-10)

before, after = record.table(), by_hand.table()
last_only = before.statistic.iloc[-1] + after.innovation.iloc[-1] - before.innovation.iloc[-1]

# %% tags=["display"]
worked = {
    "gap (GtC/yr)": gap,
    "innovation, published": before.innovation,
    "innovation, swapped": after.innovation,
    "Z, published": before.statistic,
    "Z, swapped": after.statistic,
}
show.table(pd.DataFrame(worked).dropna().rename_axis("year"), "worked_swap")
say(
    f"With {phrases.literal(estimate.name)} ({estimate.family}) for "
    f"{fluxes.FLUX_NAMES[estimate.flux]}, aligned "
    f"on {swap.baseline_years} baseline years, Z ends at {phrases.fixed(swap.statistic)} and not "
    f"{phrases.fixed(before.statistic.iloc[-1])}: {watch_words.headline(by_hand).lower()}. Had we "
    "changed only "
    f"the last year's term, we would have found {phrases.fixed(last_only)}."
)

# %% [markdown]
# ## Every swap
#
# `examine` does this for each estimate, and for the mean gap of each *family* of them. One model is
# noisier than a mean of twenty, so the means say more than a count of single alarms.
#
# The budget takes atmospheric growth from stations at the surface. The other estimates are for the
# whole atmosphere, and most are inversions, which we ruled out as *sinks* in
# [*The data*](01_data.ipynb). Their total is held by the air samples, so it owes far less to
# reported emissions.

# %% tags=["display"]
show.table(sensitivity.family_table(examination), "examination_families")
say(sensitivity.repeated_families(examination, phrases.literal))
ends = [swap.statistic for swap in examination.swaps]
lowest, highest = phrases.fixed(min(ends)), phrases.fixed(max(ends), sign=True)
finding = f"With single estimates, Z runs from {lowest} to {highest}."
show.figure(examination.plot().figure, "examination", finding)
by_flux = examination.table().groupby("flux", sort=False)
single = by_flux["statistic"].agg(["size", "min", "max"])
single.columns = ["estimates", "lowest Z", "highest Z"]
for column in examination.table().filter(like="alarm"):
    single[f"with an {column.replace(' ', ' at ')}"] = by_flux[column].count()
show.table(single.rename(fluxes.FLUX_NAMES), "examination_by_flux")

# %% tags=["folded"]
# Details: click to unfold.
show.save(examination.table(), "examination")
show.table(examination.table().drop(columns="baseline_years"), "examination_in_brief")

# %% [markdown]
# ## Is it only timing?
#
# Surface stations can feel a change before the whole air does, which would move carbon between
# years and hide none. We ask this about the year of the alarm, or else the last one examined. The
# table gives the mean gap of the other estimates of atmospheric growth. Its last columns swap in
# the gaps from that year on, and leave the earlier years alone.

# %%
monitored = record.table().index
asked = record.strictest_alarm.first_crossing if record.strictest_alarm else monitored[-1]
air_gaps = [each.gap for each in examination.swaps if each.flux == "atmosphere"]
air = pd.DataFrame(air_gaps).mean().fillna(0) if air_gaps else None


def with_more_in_the_air(extra: pd.Series) -> dict:
    outcome = what_if.what_if(record, -extra)  # more carbon in the air is a lower imbalance
    return {
        f"Z in {asked}": outcome.path[monitored.get_loc(asked)],
        "alarm": phrases.percent(outcome.strictest_alarm) if outcome.strictest_alarm else "none",
    }


def moved(amount: float, into: int) -> dict:
    """Move so much carbon into that year from the next."""
    return with_more_in_the_air(pd.Series({into: amount, into + 1: -amount}))


if air is not None:
    timing = []
    for year in monitored:
        from_then_on = with_more_in_the_air(air.loc[year:])
        timing.append({"year": year, "mean gap (GtC)": air[year], **from_then_on})
    shifts = {
        f"Moving {asked - 1}'s gap between that year and {asked}": moved(air[asked - 1], asked - 1),
        f"Moving {asked}'s between that year and {asked + 1}": moved(air[asked], asked),
    }
    gaps_before = air.loc[monitored[0] : asked - 1]
    gaps_since = air.loc[asked + 1 : monitored[-1]]

# %% tags=["display"]
if air is None:
    say(f"Release {source.year} has no other estimates of atmospheric growth.")
else:
    show.table(pd.DataFrame(timing), "timing")
    said = [
        f"Timing alone would add up to zero. Before {asked} the gaps add up to "
        f"{phrases.fixed(gaps_before.sum(), sign=True)} GtC, and {asked} has "
        f"{phrases.fixed(air[asked], sign=True)}."
    ]
    for shift, found in shifts.items():
        left = "no alarm" if found["alarm"] == "none" else "an alarm on the record"
        said.append(
            f"{shift} gives Z = {phrases.fixed(found[f'Z in {asked}'])} in {asked}, with {left}."
        )
    if air[asked] >= 0:
        said.append(
            f"These estimates put no less carbon into the air of {asked}, so there is nothing for "
            "timing to explain."
        )
    elif gaps_since.empty:
        said.append(
            f"But the record examined ends in {asked}, so it does not show whether that gap is "
            "paid back: timing is neither shown nor ruled out."
        )
    else:
        said.append(
            f"After {asked} and up to {monitored[-1]}, the gaps add up to "
            f"{phrases.fixed(gaps_since.sum(), sign=True)}, which pays back "
            f"{-gaps_since.sum() / air[asked]:.0%} of that gap. Timing alone would pay back all of "
            "it, but the gaps are noisy, and we have no control for this share."
        )
    say(" ".join(said))


# %% [markdown]
# ## A control
#
# Is it much or little that an alarm survives some of the swaps? We need to know what a real fraud's
# alarm would do. So we take an earlier release that had none, and hide a constant amount from 2020
# on: just enough to give it the examined record's p-value. A larger fraud would survive more swaps,
# but only because it is larger. We try `control_release`, and the last release before the alarm.

# %%
def with_fraud(honest: api.Result, amount: float) -> api.Result:
    cheating = []
    for each in honest.releases.values():
        figures = each.fluxes.copy()
        figures.loc[design.BASELINE_END + 1 :, "fossil"] -= amount
        cheating.append(replace(each, fluxes=figures))
    return monitor(releases=cheating, **choices)


def as_strong(honest: api.Result) -> float:
    """The amount that gives it the p-value of record; none if it is that low already."""
    if honest.p_value <= record.p_value:
        return 0.0
    return optimize.brentq(
        lambda x: with_fraud(honest, x).p_value - record.p_value, 0, 9, xtol=1e-4
    )


def alarms_of(examined: api.Examination) -> pd.Series:
    """For each swap, under the name of its flux, whether it has an alarm at `level`."""
    return examined.table().set_index("flux")[f"alarm {phrases.percent(level)}"].notna()


# %%
controls = {control_release}
if record.strictest_alarm and asked > design.BASELINE_END + 1:
    controls.add(asked)  # that release ends with the year before the alarm

cases, planted, notes = {f"release {record.release}": examination}, [], []
for year in sorted(controls):
    control = examine(monitor(year, **choices))
    if control.examined_release != year:
        notes.append(f"Release {year} has no estimates, so we take {control.examined_release}.")
    if control.of_record.p_value <= level or control.examined_release == record.release:
        notes.append(
            f"Release {control.examined_release} is no control, since it is the examined one or "
            f"has an alarm at {phrases.percent(level)} of its own."
        )
        continue
    cases[f"control: release {control.examined_release}"] = control
    if amount := as_strong(control.of_record):
        cheating = examine(with_fraud(control.of_record, amount))
        cases[f"release {control.examined_release}, {amount:.2f} GtC/yr hidden"] = cheating
        planted.append(alarms_of(cheating))

# %% tags=["display"]
counts = {}
for name, examined in cases.items():
    found = alarms_of(examined)
    counts[name] = {"p-value": phrases.p_value_text(examined.of_record.p_value)}
    for flux, of_flux in found.groupby("flux"):
        counts[name][fluxes.FLUX_NAMES[flux]] = f"{of_flux.sum()} of {len(of_flux)}"
    counts[name]["all"] = f"{found.sum()} of {len(found)}"
counts = pd.DataFrame.from_dict(counts, orient="index").fillna("-")
show.table(counts.rename_axis(f"alarms at {phrases.percent(level)}"), "examination_control")
say(*notes)

if not record.strictest_alarm:
    conclusion = "With no alarm to compare, this shows only how many alarms swapping can raise."
elif not planted:
    conclusion = "That leaves no planted fraud to compare the alarm with."
else:
    real, fraud = alarms_of(examination), pd.concat(planted)
    alike = real[real.index.isin(fraud.index)].mean()
    conclusion = (
        f"The real alarm survives {real.mean():.0%} of its swaps, and {alike:.0%} for the fluxes "
        f"that the controls have too. The fraud's survives {fraud.mean():.0%}."
    )
    if abs(alike - fraud.mean()) < 0.15:
        conclusion += " So for those fluxes, these counts do not tell the two apart."
    if unmatched := [fluxes.FLUX_NAMES[flux] for flux in real.index.difference(fraud.index)]:
        conclusion += f" For {phrases.listed(unmatched)} we have no control."
say(conclusion, sensitivity.limits(examination, phrases.literal))

# %% [markdown]
# ## What the change of method did
#
# This section is about release 2025 and the paper's design, whatever you chose above. That release
# raised the ocean sink and cut the land sink, to correct known biases, and it raised land-use
# emissions. The first alarm came with it. Did the changes cause that? We undo them in that release
# alone, and align nothing. The workbook has both sinks without their adjustments. For land use it
# has no such series, so we take off its mean revision over the baseline.

# %%
changed = load_release(2025, version="1.0")
earlier = [load_release(year) for year in range(design.BASELINE_END + 1, changed.year)]
as_before = {each.flux: each.values for each in changed.estimates if each.family == "unadjusted"}
raised = (changed.fluxes.land_use - earlier[-1].fluxes.land_use).loc[: design.BASELINE_END].mean()
as_before["land_use"] = changed.fluxes.land_use - raised

rows = {}
for undone in ([], ["ocean"], ["land"], ["land_use"], ["ocean", "land"], [*as_before]):
    figures = changed.fluxes.copy()
    for flux in undone:
        figures[flux] = as_before[flux]
    version = Release(changed.year, figures)
    outcome = monitor(releases=[*earlier, version])
    rows[phrases.listed([fluxes.FLUX_NAMES[flux] for flux in undone] or ["nothing"])] = {
        "baseline mean": version.imbalance.loc[: design.BASELINE_END].mean(),
        f"imbalance of {changed.last_year}": version.imbalance.iloc[-1],
        "φ": outcome.steps[-1].phi,
        "Z": outcome.steps[-1].statistic,
        "p-value": outcome.p_value,
        "verdict": watch_words.headline(outcome),
    }
method_change = pd.DataFrame.from_dict(rows, orient="index").rename_axis("undone")

# %% tags=["display"]
show.table(method_change, "change_of_method")
new, old = method_change.iloc[0], method_change.iloc[-1]
effect = "weakened" if old["Z"] < new["Z"] - 0.005 else "did not weaken"
say(
    "The three changes moved the baseline mean from "
    f"{phrases.fixed(old['baseline mean'], sign=True)} to "
    f"{phrases.fixed(new['baseline mean'], sign=True)} GtC/yr, and Z from "
    f"{phrases.fixed(old['Z'])} to "
    f"{phrases.fixed(new['Z'])}. So they {effect} "
    f"the evidence. Without them the verdict would be: {old['verdict'].lower()}."
)

# %% [markdown]
# ## Was it El Niño?
#
# In an El Niño year the tropics are hot and dry and the land takes up less carbon; after a great
# eruption it takes up more. The land models know the weather, so only what they *miss* of this
# reaches the imbalance. We regress the baseline imbalance on NOAA's Niño 3.4 index, lagged four
# months, and on the stratosphere's aerosol depth, from the Indicators of Global Climate Change.
# Does that predict the lowest monitored year? A straight line may be unfair to El Niño, so we also
# let a strong one count for more, and add the year before.

# %%
climate = pd.read_csv(locations.BUNDLED_DATA / "climate/annual.csv", comment="#", index_col="year")
nino = climate.iloc[:, 0]
regressors = climate.assign(constant=1.0, warm=nino.clip(lower=0) ** 2, before=nino.shift())
regressors = regressors.fillna({"before": 0})
linear = [*climate, "constant"]


def prediction(imbalance: pd.Series, columns: list[str]) -> pd.Series:
    """Least squares on the years given, and its prediction for every year."""
    slopes = np.linalg.lstsq(regressors.loc[imbalance.index, columns], imbalance)[0]
    return regressors[columns] @ slopes


last_covered = min(result.steps[-1].year, climate.index[-1])
imbalance = result.releases[release].imbalance.loc[:last_covered]
baseline = imbalance.loc[: design.BASELINE_END]
fitted = prediction(baseline, linear).loc[:last_covered]

worst = imbalance.loc[design.BASELINE_END + 1 :].idxmin()
fall = baseline.mean() - imbalance  # how far each year lies below the baseline mean
explained = baseline.mean() - fitted
bent = baseline.mean() - prediction(baseline, [*linear, "warm"])[worst]
lagged = baseline.mean() - prediction(baseline, [*linear, "before"])[worst]
omega_before = np.sqrt(diagnostics.long_run_variance(baseline.to_numpy()))
omega_after = np.sqrt(diagnostics.long_run_variance((baseline - fitted).dropna().to_numpy()))

# %% tags=["display"]
figure, ax = plt.subplots(figsize=(theme.WIDTH, 3.4))
ax.plot(imbalance, color=theme.INK, linewidth=1.2, label=f"release {result.release}")
ax.plot(fitted, color=theme.VERMILION, label="predicted from El Niño and volcanoes")
ax.axvline(design.BASELINE_END + 0.5, color=theme.GREY, linestyle=":", label="end of the baseline")
ax.set(xlabel="Year", ylabel="Imbalance (GtC/yr)")
figure.legend(loc="outside lower center", ncols=3)
figure.suptitle("The imbalance, and the part of it that two climate indices predict")
finding = (
    f"The lowest monitored year up to {last_covered} is {worst}. Against the baseline mean it "
    f"stands at {phrases.fixed(-fall[worst], sign=True)} GtC/yr, and the indices predict "
    f"{phrases.fixed(-explained[worst], sign=True)}."
)
show.figure(figure, "climate_regression", finding)
if last_covered < result.steps[-1].year:
    say(f"The climate indices end in {last_covered}, so the later years are left out here.")
is_unexplained = fall[worst] > 0 and max(explained[worst], bent, lagged) < fall[worst] / 2
say(
    f"{finding} With the square of a warm index as well they predict "
    f"{phrases.fixed(-bent, sign=True)}, "
    f"and with the year before {phrases.fixed(-lagged, sign=True)}."
    + (" So most of it is left unexplained." if is_unexplained else ""),
    "Two indices are too few to acquit El Niño. For 1998, which had a great one, the line predicts "
    f"{phrases.fixed(-explained[1998], sign=True)} where the budget has "
    f"{phrases.fixed(-fall[1998], sign=True)}.",
    "Within the baseline the straight line takes the long-run standard deviation, which sets the "
    f"test's speed, from {omega_before:.2f} to {omega_after:.2f}.",
)


# %% [markdown]
# ### Optional: would the indices make the monitor quicker?
#
# Any regressor lowers the error in the years on which we fit. So we leave out a block of years, fit
# on the rest, and predict the block. What matters is the error of the block's *mean*, since the
# test adds up a decade or more.

# %%
def cross_validated(series: pd.Series, columns: list[str], years: int) -> dict[str, float]:
    """The root mean square of the errors, when each block is predicted from the others."""
    errors = []
    for left_out in np.array_split(series.index.to_numpy(), len(series) // years):
        predicted = prediction(series.drop(left_out), columns)
        errors.append(series[left_out] - predicted[left_out])
    return {
        "one year": np.sqrt(np.mean(pd.concat(errors) ** 2)),
        "a block's mean": np.sqrt(np.mean([each.mean() ** 2 for each in errors])),
    }


models = {"the mean alone": ["constant"], "with the indices": linear}
rows = []
for year, each in result.releases.items():
    for name, columns in models.items():
        errors = cross_validated(each.imbalance.loc[: design.BASELINE_END], columns, block)
        for what, error in errors.items():
            rows.append({"release": year, "model": name, "error of": what, "error": error})
scores = pd.DataFrame(rows)

# %% tags=["display"]
show.save(scores, "climate_cross_validation")
wide = scores.pivot(index=["error of", "release"], columns="model", values="error")[[*models]]
single, means = wide.loc["one year"], wide.loc["a block's mean"]
change = means["with the indices"] - means["the mean alone"]
blocks = np.array_split(baseline.to_numpy(), len(baseline) // block)
lengths = phrases.listed(sorted({len(each) for each in blocks}), "or")
reading = "At this block length they help in every release."
if change.max() >= 0:
    reading = "That is no reliable gain, so the monitor does without them."
say(
    f"The baseline makes {len(blocks)} blocks of {lengths} years. In release {release} the indices "
    f"take the error of one year from {single.iloc[-1, 0]:.2f} to {single.iloc[-1, 1]:.2f}, and "
    f"that of a block's mean from {means.iloc[-1, 0]:.2f} to {means.iloc[-1, 1]:.2f}. Across the "
    f"releases the second changes by {phrases.fixed(change.min(), sign=True)} to "
    f"{phrases.fixed(change.max(), sign=True)} GtC/yr. {reading}"
)

# %% [markdown]
# ## The start year, and the revised figures
#
# The paper starts monitoring with 2020, and takes each year as first published. Releases with an
# imbalance go back to 2017, so we can try every other start. In [*Monitoring*](06_monitoring.ipynb)
# we tried the revised figures. To pick the lowest or the highest p-value now would be hindsight.

# %%
by_start = {}
for year in range(2017, release):
    by_start[year] = phrases.p_value_text(
        monitor(release, baseline_end=year - 1, **choices).p_value
    )
how_firm = firmness.firmness_of(result, result.stored)

# %% tags=["display"]
show.table(pd.DataFrame(by_start, ["p-value"]).rename_axis("monitoring starts in"), "start_years")
if how_firm:
    say(firmness_words.question(result, how_firm))
    show.table(firmness_words.counts(result, how_firm), "firmness")
    say(firmness_words.CAVEAT)

# %% [markdown]
# ## Exercises
#
# **1.** A calibration error is one reason for two estimates to differ by a constant. Skip the
# alignment, and swap in each estimate as it stands. How far can $Z$ be pushed?

# %% tags=["solution"]
# Solution: click to unfold.
raw = []
for each in source.estimates:
    unaligned = (each.values - each.adopted).fillna(0)
    raw.append(what_if.what_if(record, fluxes.SIGNS[each.flux] * unaligned).path[-1])
aligned = [each.statistic for each in examination.swaps]
say(
    f"Z then runs from {phrases.fixed(min(raw))} to {phrases.fixed(max(raw), sign=True)}, against "
    f"{phrases.fixed(min(aligned))} to {phrases.fixed(max(aligned), sign=True)} with the "
    "alignment. Without "
    "it, a swap answers a question about offsets, where we asked about changes."
)

# %% [markdown]
# **2.** Does the answer depend on the length of the blocks? Try 1, 5, 10 and 15 years.

# %% tags=["solution"]
# Solution: click to unfold.
gains = pd.DataFrame(index=pd.Index([1, 5, 10, 15], name="years in a block"))
for years in gains.index:
    for name, columns in models.items():
        gains.loc[years, name] = cross_validated(baseline, columns, years)["a block's mean"]
show.table(gains, "climate_by_block")
helps = gains.index[gains["with the indices"] < gains["the mean alone"]]
say(
    f"The indices lower the error for blocks of {phrases.listed(helps) if len(helps) else 'no'} "
    "years. "
    "A long block leaves only a few to score, so its figure is itself very uncertain."
)

# %% [markdown]
# ## Where next
#
# One change of method lifted the whole record. Does the supplement's world allow for that?
#
# Go on to [How releases are really revised](10_real_revisions.ipynb).
