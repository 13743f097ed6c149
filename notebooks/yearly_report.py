# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Does the Global Carbon Budget still add up? The yearly check for under-reported CO₂ emissions

# %% tags=["parameters"]
release = None  # the newest
alphas = [0.05, 0.10, 0.32]
horizon = 30
baseline_end = 2019
model = "ar1"
method = "paper"
data_dir = None  # the folder "data", if there is one
output_dir = None  # where to save the tables and figures

# %%
import matplotlib.pyplot as plt

from gcbmonitor import MonitorError, examine, monitor
from gcbmonitor.analysis.comparison import cross_check
from gcbmonitor.analysis.outlook import outlook_of
from gcbmonitor.data.store import StoredReleases
from gcbmonitor.display import sensitivity, verdict, watches
from gcbmonitor.display.figures import plot_second_watch, plot_yearly_change
from gcbmonitor.display.notebook import say, start
from gcbmonitor.display.phrases import bullets, literal
from gcbmonitor.report import prose, tables

show = start(output_dir)
result = monitor(
    release,
    alphas=alphas,
    horizon=horizon,
    baseline_end=baseline_end,
    model=model,
    method=method,
    data_dir=data_dir,
)
newest = result.releases[result.release]
previous = StoredReleases(data_dir).get(result.release - 1)
outlook = outlook_of(result)

comparison, why_no_comparison = None, "Nothing has been monitored yet"
if result.steps:
    try:
        comparison = cross_check(result)
    except MonitorError as error:
        why_no_comparison = f"The methods cannot be compared, since {error}"

examination, why_no_examination = None, ""
try:
    examination = examine(result)
except MonitorError as error:
    why_no_examination = f"This cannot be answered yet: {error}."

# %% tags=["verdict"]
say(*prose.verdict_block(result))

# %% tags=["chart"]
figure, ax = plt.subplots(figsize=(6.6, 3.2))
result.plot(ax)
show.figure(figure, "report_monitor")

# %% tags=["findings"]
findings = {
    "How much could be hidden?": verdict.hidden_amount(result),
    "How firm is the alarm?": sensitivity.in_one_sentence(result, examination),
}
say(*(f"**{question}** {answer}" for question, answer in findings.items() if answer))

# %% tags=["cautions"]
say(*prose.caution_block(result, comparison))

# %% tags=["meaning"]
say(
    f"**What an alarm means.** {verdict.MEANING}",
    "**What is watched.** The *imbalance* is reported emissions minus the carbon that turns up in "
    "the air, the ocean and the land, in billions of tonnes of carbon a year (GtC/yr). "
    "Under-reporting makes it fall. The statistic Z is built from its yearly surprises. A "
    "*release* is one year's edition of the budget.",
)

# %% [markdown]
# ## Year by year
#
# Each year is judged once, by the release that first held it. Its *surprise* is the gap between
# the imbalance and the forecast of a model fitted on the baseline years, in standard deviations.

# %%
say(prose.record(result))
if result.steps:
    show.table(tables.record(result), "report_record")
say(verdict.outlook(result))

# %% [markdown]
# ## What moved the imbalance
#
# This is arithmetic, and cannot tell hidden emissions from a weak sink. Both leave more carbon in
# the air than the budget expects, so both show up here as atmospheric growth.

# %%
explained = prose.years_to_explain(result)
say(*prose.movements(result))
figure, axes = plt.subplots(
    1, len(explained), figsize=(8, 3), sharex=True, sharey=True, squeeze=False
)
for ax, (source, year) in zip(axes[0], explained, strict=True):
    plot_yearly_change(source, year, ax)
figure.suptitle("What each flux did to the imbalance")
show.figure(figure, "report_drivers")

# %% [markdown]
# ## Does the verdict depend on whose estimates are used?

# %%
if examination is None:
    say(why_no_examination)
else:
    say(sensitivity.scope(examination))
    show.figure(examination.plot().figure, "report_examination")
    show.save(examination.table(), "report_examination")
    say(bullets(sensitivity.by_flux(examination, literal)))
    say(sensitivity.limits(examination, literal))

# %% [markdown]
# ## How this release revised the last

# %%
if previous is None:
    say("There is no earlier release to compare with.")
else:
    say(prose.revisions(newest, previous))
    show.table(tables.revisions(newest, previous), "report_revisions", decimals=3)

# %% [markdown]
# ## Do the test's assumptions hold?

# %%
say(prose.assumptions(result))
show.table(tables.checks(result), "report_checks")
say(f"Each test's statistic is in brackets. {prose.trend_caveat(result)}")

# %% [markdown]
# ## Other methods, as a cross-check

# %% tags=["methods"]
if comparison is None:
    say(f"{why_no_comparison}.")
else:
    say(prose.hindsight(result))
    show.table(tables.verdicts(comparison), "report_methods")
    say(*prose.method_notes())

# %% [markdown]
# ## How much could be hidden?

# %%
if result.shortfall is None:
    say("Nothing has been monitored yet.")
else:
    say(
        "The *shortfall* is the baseline's average imbalance minus that of the monitored years. "
        f"{verdict.hidden_amount(result)} {verdict.SHORTFALL_LIMITS} Each release has given:"
    )
    show.table(tables.shortfalls(result), "report_shortfall")

# %% [markdown]
# ## The outlook

# %%
say(*watches.outlook_sentences(result, outlook))

# %%
if standing := watches.second_verdict(result):
    say("## The second watch", standing, f"{watches.PURPOSE} {watches.registered()}")
if result.second_watch and result.second_watch.steps:
    figure, ax = plt.subplots(figsize=(8, 3.8))
    plot_second_watch(result.second_watch, ax)
    show.figure(figure, "report_second_watch")
    show.table(tables.second_watch(result.second_watch), "report_second_watch")

# %% [markdown]
# ## The method
#
# The test is that of Bennedsen (2021), *Designing a statistical procedure for monitoring global
# carbon dioxide emissions*, Climatic Change, doi:10.1007/s10584-021-03123-y. This is an independent
# implementation. In the paper's design, the imbalance $B_s$ of each monitored year $s$ gives a
# surprise $\varepsilon_s$, and the first $t$ of them give the statistic:
#
# $$
# \varepsilon_s = \frac{B_s - \phi B_{s-1}}{\sigma}, \qquad
# Z_t = \varepsilon_1 + \dots + \varepsilon_t .
# $$
#
# The alarm is raised the first time that $Z_t \le -c \sqrt{t}$, where the constant $c$ holds the
# chance of any false alarm to the level. The sequential p-value is the lowest level at which there
# would have been an alarm by now; it can fall in later years, and never rises. After an alarm, all
# the fluxes need examining: it points to under-reporting only if the others are judged sound.

# %%
say(prose.design_statement(result))

# %% [markdown]
# ## Data and software

# %% tags=["wordy"]
sources = ({previous.year: previous} if previous else {}) | result.watched_releases
show.table(tables.provenance(sources[year] for year in sorted(sources)), "report_provenance")

# %% tags=["nbval-ignore-output"]
say(tables.software())
