# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["notebook-only"]
# # The yearly report
#
# This notebook writes the page that `gcb-monitor report` saves. Each call shows one section: move
# or delete any of them, or add cells of your own, which can use `result`. Do so in a copy, and make
# its page with `gcb-monitor report --notebook my_copy.ipynb`.

# %% tags=["parameters"]
release = None  # the last release to use: a stored one after `baseline_end`, or None for the newest
alphas = [0.05, 0.10, 0.32]  # the levels: each above 0 and at most 0.5
horizon = 30  # the years of the watch: 1 to 1000, or "inf"
baseline_end = 2019  # the last year that the model is fitted on: from 2015, and before `release`
model = "ar1"  # of the imbalance: "ar1", "bic", or "P,Q" with orders from 0 to 5
method = "paper"  # the test: "paper", or another from docs/methods.md, which has its limits
data_dir = None  # your own releases: a folder, or None for the checkout's "data"
releases = None  # for a what-if: a list of releases to use instead of the stored ones, or None
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
from gcbmonitor import monitor
from gcbmonitor.display import parameters
from gcbmonitor.display.notebook import start
from gcbmonitor.report.sections import Report

show = start(output_dir)
design = {
    "alphas": alphas,
    "horizon": horizon,
    "baseline_end": baseline_end,
    "model": model,
    "method": method,
}
parameters.design(release, data_dir, releases=releases, **design)
result = monitor(release, data_dir=data_dir, releases=releases, **design)
report = Report(result, show, data_dir)

# %% tags=["verdict"]
report.lead()

# %% tags=["answers"]
report.answers()

# %% tags=["cautions"]
report.gravest_caution()

# %% tags=["chart"]
report.chart()

# %% [markdown]
# ## The gap, period by period
#
# A *release* is one year's Global Carbon Budget. Its *imbalance* is reported emissions minus the
# carbon that turns up in the air, ocean and land. Over the *baseline*, the years before monitoring,
# it should average zero; any other average is an *offset*.

# %%
report.imbalance()

# %% [markdown]
# ## What changed since the last edition
#
# *The paper's test* is that of Bennedsen (2021). Its score, Z, adds up the imbalance's yearly
# surprises.

# %% tags=["plain"]
report.what_changed()

# %% [markdown]
# ## The verdict in full

# %% tags=["plain"]
report.verdict()

# %% tags=["plain"]
report.firmness_of_the_alarm()

# %%
report.what_we_would_notice()

# %% tags=["cautions"]
report.warnings()

# %% [markdown]
# ## For specialists
#
# ### Year by year
#
# Each year $s$ is judged once, by the release that first held it. That release gives the imbalance
# $B_s$, in billions of tonnes of carbon (GtC), the revised $B_{s-1}$, and $\phi$ and $\sigma$ of
# its baseline. In the paper's design, these give a surprise $\varepsilon_s$, and the statistic:
#
# $$
# \varepsilon_s = \frac{B_s - \phi B_{s-1}}{\sigma}, \qquad
# Z_t = \varepsilon_1 + \dots + \varepsilon_t .
# $$
#
# The alarm is raised when $Z_t \le -c \sqrt{t}$, where the level sets $c$. The p-value is the
# lowest level at which there would have been an alarm by now.

# %%
report.year_by_year()

# %%
report.second_watch()

# %% [markdown]
# ### What moved the imbalance
#
# For the newest year, and for that of the headline's alarm, each within one release. One year's
# change names no cause, and can miss a slow build-up.

# %%
report.what_moved()

# %% [markdown]
# ### The test with other estimates

# %%
report.other_estimates()

# %% [markdown]
# ### How this release revised the last

# %%
report.revisions()

# %% [markdown]
# ### Do the test's assumptions hold?

# %%
report.assumptions()

# %% [markdown]
# ### Other methods, as a cross-check

# %% tags=["methods"]
report.other_methods()

# %% [markdown]
# ### The long average
#
# The *shortfall* is the baseline's average imbalance minus that of the monitored years.

# %%
report.amount()

# %% [markdown]
# ### The method
#
# This is an independent implementation of Bennedsen (2021), *Designing a statistical procedure for
# monitoring global carbon dioxide emissions*, Climatic Change, doi:10.1007/s10584-021-03123-y.

# %%
report.design()

# %% [markdown]
# ### Data and software

# %% tags=["wordy"]
report.sources()

# %% tags=["nbval-ignore-output"]
report.software()
