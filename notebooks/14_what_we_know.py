# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What we know
#
# *Section 4 of the paper, with what was known by release 2026.*
#
# The paper offered its test as one cheap tool among several. What has running it taught us?

# %% tags=["parameters"]
release = 2026  # the last release to use: 2020 to the newest
alpha = 0.05  # the level in the simulations: 0.00002 (more for a horizon over 47) to 0.5
horizon = 30  # the years of the watch in the simulations: 1 to 1000
m = 0.2  # the share of the promised cuts that is not made: usually 0 to 1
replications = 10_000  # simulated records: 1 or more, and best over 1000
seed = 2021  # of the random numbers: a whole number, 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import numpy as np
import pandas as pd

from gcbmonitor import load_release, monitor, phrases
from gcbmonitor.analysis import firmness
from gcbmonitor.display import answers, firmness_words, lead, notebook, parameters
from gcbmonitor.maths import boundaries, calibration, detection, methods, simulation
from gcbmonitor.worlds import abatement

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, first=2020)
horizon = parameters.whole("horizon", horizon, 1, 1000)
# A calibrated boundary needs a simulated record beyond it, and a long watch has fewer.
calibrated_on = calibration.affordable(calibration.MOST_PATHS, 61, horizon)
alpha = parameters.level("alpha", alpha, smallest=1 / calibrated_on)
if alpha * calibrated_on < 5:
    say("**So few records lie beyond a boundary at this level that the waits are rough.**")
m = parameters.share("m", m)
replications, seed = parameters.simulation(replications, seed, fewest=1)

result = monitor(release)
boundary, K = boundaries.SquareRootBoundary(horizon), result.design.baseline_length
fraud = abatement.Abatement.paris(load_release(2020)).misreporting(m, "exponential", horizon)

# %% [markdown]
# ## The record

# %% tags=["display"]
say(f"**{lead.lead(result)}.** {lead.each_test(result)} {parameters.pinned(release)}")
say(
    "The *gap* is how far the imbalance lies below its mean of 1959-2019. "
    + answers.when_and_how_much(result)
)
if how_firm := firmness.firmness_of(result, result.stored):
    say(firmness_words.question(result, how_firm))
    notebook.show_table(firmness_words.counts(result, how_firm).iloc[:2])
    say(firmness_words.CAVEAT)

# %% [markdown]
# ## The method
#
# - **The paper replicates.** Its tables come out as printed, but for a misprint and a sign, and its
#   simulations within their error. A few of its sentences claim more than its numbers do
#   ([the ledger](08_ledger.ipynb)).
# - **Standardising each release by itself works.** The paper's statistic copes with releases that
#   differ in noise and in persistence. So does a CUSUM with each release's own scale, and one with
#   a fixed scale does not ([*The problem, and the test*](00_overview.ipynb)).
# - **The mean is the weak point.** The test needs the honest imbalance to stay centred on zero for
#   decades. One release moved it by more than half a GtC a year
#   ([*Diagnostics*](02_diagnostics.ipynb) and [*Mending the test*](07_beyond_the_paper.ipynb)), and
#   a trend too small to detect would multiply the false alarms
#   ([*How releases are really revised*](10_real_revisions.ipynb)). Both can be guarded against, and
#   each guard costs time ([*Which method answers which worry?*](12_which_method.ipynb)).
#   [The second watch](15_second_watch.ipynb) of the epilogue removes the offset, but only softens a
#   trend.
# - **An alarm opens an inquiry.** The weak one of 2024 comes and goes with the estimate of a flux,
#   the start year, and the use of first releases. That neither confirms nor clears it: a planted
#   fraud's is lost about as often to single estimates of land use and the sinks. For atmospheric
#   growth we have no such control ([*After the alarm*](09_after_the_alarm.ipynb)).
#
# ## Its place among the other checks
#
# | Check | Looks at | Can see | Tends to miss |
# |---|---|---|---|
# | This test | The global total | A lasting gap, from anyone | Who; small or offsetting gaps |
# | Satellites | CO₂ over large sources | Where carbon comes from | Faint, scattered sources |
# | Benford's law | The digits of reports | Invented numbers | Real numbers, scaled down |
# | Inventory reviews | A country's own books | Errors of method | What is not in the books |
#
# Satellites can pick out the plumes of cities (Hakkarainen et al. 2016; Schwandner et al. 2017).
# Made-up figures tend to break Benford's law (1938) of first digits, which Cole et al. (2020) used
# on claims of emission cuts. The budget test is the bluntest of these. But it costs nothing, and
# tidy books do not help against it, since the carbon has to go somewhere. Peters et al. (2017)
# made the case for such a check, and Chu et al. (1996) for monitoring with a controlled level.
#
# ## If the quality of the data shifts
#
# A new model that is run over the *whole* record changes $\sigma$ in the baseline too, and the test
# keeps its level. But a new instrument improves only the years *from now on*, and a lost one
# worsens them. We imitate that by scaling the honest innovations, in the supplement's world with no
# offset.

# %%
critical = boundary.critical(alpha, horizon)


def outcome(scale: float, assumed: float = 1.0) -> dict[str, float]:
    """The monitored years' noise is `scale` times the baseline's, and we take it as `assumed`."""
    honest, cheating = [], []
    for paths in simulation.DGPS[1].honest_paths(
        K, horizon, replications, seed, simulation.Stream.DETECTION
    ):
        fit = paths.fit()
        noise, signal = scale * fit.innovations, fit.misreported(fraud) - fit.innovations
        honest.append(detection.first_alarm((noise / assumed).cumsum(axis=0), critical))
        cheating.append(
            detection.first_alarm(((noise + signal) / assumed).cumsum(axis=0), critical)
        )
    found = detection.alarm_summary(np.hstack(cheating))
    return {
        "size (%)": 100 * np.mean(np.hstack(honest) > 0),
        "power": found["power"],
        "years to detect": found["detection_time"],
    }


shifts = {
    "as in the baseline": outcome(1),
    "half as noisy, unnoticed": outcome(0.5),
    "half as noisy, and allowed for": outcome(0.5, assumed=0.5),
    "half again as noisy, unnoticed": outcome(1.5),
}
show.table(pd.DataFrame(shifts).T.rename_axis("the monitored years are"), "quality_shift")

# %% [markdown]
# At 5% and $m = 0.2$, better data that go unnoticed bring fewer false alarms and no speed. Worse
# data bring more false alarms. The report's checks look at the baseline only, so neither would trip
# them. The remedy is to give the monitored years their own $\sigma$, and to announce it before they
# are seen.
#
# ## What would it take to be quicker?
#
# In [*Mending the test*](07_beyond_the_paper.ipynb) we saw that, with no offset, even a test that
# knew the fraud in advance would save at most about a third of the wait, at 5% and $m = 0.2$. That
# leaves two levers: less noise over the whole record, and removing the offset. Here is the mean
# wait in years, in the supplement's world. A miss counts as the whole watch.

# %%
sigmas, offset = (0.72, 0.5, 0.36, 0.25, 0.18, 0.12, 0.08), 0.6
paper, robust = methods.METHODS["paper"], methods.METHODS["level-robust"]
levers = detection.detection_table(
    {sigma: simulation.Process(0.35, sigma) for sigma in sigmas},
    {
        paper: boundary,
        robust: calibration.CalibratedBoundary(robust, simulation.Process(0.35, 1.0), K, horizon),
    },
    [detection.Scenario({"offset": level}, fraud, offset=level) for level in (0, offset)],
    alphas=[alpha],
    baseline=K,
    horizon=horizon,
    replications=replications,
    seed=seed,
)
levers["wait"] = horizon - levers.power * (horizon - levers.detection_time.fillna(0))
waits = levers.pivot_table("wait", "dgp", ["method", "offset"], sort=False)
powers = levers.pivot_table("power", "dgp", ["method", "offset"], sort=False)

# %% tags=["display"]
plain, lifted, mended = waits["paper", 0], waits["paper", offset], waits["level-robust", offset]
quicker = {
    "the paper's test, no offset": plain,
    f"with an offset of {offset}": lifted,
    "level-robust, with any offset": mended,
}
show.table(pd.DataFrame(quicker).rename_axis("σ (GtC/yr)"), "quicker", dict.fromkeys(quicker, 1))
is_caught = powers["level-robust", offset] > 0.9  # or a short wait is only a short watch
enough = mended.index[is_caught & (mended.round() <= 5)]
offset_first = is_caught[0.72] and mended[0.72] < lifted[0.36] - 1
say(
    f"At m = {m:g} and the {phrases.percent(alpha)} level, halving release 2020's σ of {sigmas[0]} "
    "takes "
    f"the wait from {plain[0.72]:.1f} to {plain[0.36]:.1f} years if there is no offset. Under an "
    f"offset like release 2026's it goes from {lifted[0.72]:.1f} to {lifted[0.36]:.1f}, while "
    f"removing the mean alone gives {mended[0.72]:.1f}. "
    + ("So the offset comes first, and then the noise. " if offset_first else "")
    + (f"σ = {enough[0]} brings it to about one Paris round, or less. " if len(enough) else "")
    + "A looser level is quicker too, and is paid for in false alarms."
)

# %% [markdown]
# Our two climate indices did not reliably cut the noise
# ([*After the alarm*](09_after_the_alarm.ipynb)), but others report more.
# Birner et al. (2023) cut a year's error from 0.76 to 0.50 GtC, with a simple
# model of the land sink. Pandey et al. (2025) cut it by up to a quarter, with growth rates for the
# whole atmosphere. We have not reproduced either.
#
# ## What we do not know
#
# - **Whether an alarm of the second watch would be fraud or success.** If inventories overstate
#   emissions by a fixed share, honest cuts look to it like cuts that are reported and not made. A
#   test that regresses on reported emissions is not misled. But if we hold it to 5% in all three
#   worlds, as the second watch is, it catches almost nothing up to $m = 0.3$, and only about half
#   at $m = 0.5$. A second watch on the imbalance less that share does better, though we did not
#   register it ([*The second watch*](15_second_watch.ipynb)). Checks of the inventories would
#   settle it.
# - **What was always hidden.** Both the amount and the second watch see only a change.
# - **Whether small cheating goes on.** While release 2026's offset lasts, the paper's test and the
#   second watch would both probably miss a steady 5% for decades.
#   [The yearly report](yearly_report.ipynb) has the newest figures.
# - **Who.** The budget is one total for the world.
#
# ## Exercises
#
# **1.** Even with no offset, halving $\sigma$ does not halve the wait. For a fraud that grows in
# proportion to $t$, how should the wait depend on $\sigma$?

# %% tags=["solution"]
# Solution: click to unfold.
sure = levers.query("method == 'paper' and offset == 0 and power > 0.95").set_index("dgp")
found = np.polyfit(np.log(sure.index), np.log(sure.detection_time), 1)[0] if len(sure) > 1 else None
say(
    "The drift of Z grows like t²/σ, and the boundary like √t. They meet where t is proportional "
    "to σ to the power 2/3, so halving σ cuts the wait by 37%."
    + ("" if found is None else f" The table above gives an exponent of {found:.2f}.")
    + " A fraud that levels off, as the paper's does, raises it; a short watch or wait lowers it."
)

# %% [markdown]
# ## Where next
#
# The offset dulls the paper's test for as long as it stays, and the other methods were chosen in
# hindsight. In the epilogue we fix a new test before its data come.
#
# Go on to [The second watch](15_second_watch.ipynb).
