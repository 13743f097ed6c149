# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["notebook-only"]
# # The notebook behind the report
#
# This notebook makes the report. Each call shows one section. In a copy you can move or delete any
# of them, set `report.title`, or add cells of your own, which can use `result`. Run the copy with
# papermill, and make its page with `jupyter nbconvert --to gcbmonitor`. Or do both at once, with
# `gcb-monitor report --notebook my_copy.ipynb`.

# %% tags=["parameters"]
release = None  # the last release to use: a stored one after `baseline_end`, or None for the newest
alphas = [0.05, 0.10, 0.32]  # the levels: each above 0 and at most 0.5
horizon = 30  # the years of the watch: 1 to 1000, or "inf"
baseline_end = 2019  # the last year that the model is fitted on: from 2015, and before `release`
model = "ar1"  # of the imbalance: "ar1", "bic", or "P,Q" with orders from 0 to 5
method = "paper"  # the test: "paper", or another from docs/methods.md, which has its limits
data_dir = None  # your own releases: a folder, or None for the nearest "data"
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
report = Report(result, show)

# %% tags=["verdict"]
report.lead()

# %% tags=["answers"]
report.answers()

# %% tags=["cautions"]
report.gravest_caution()

# %% [markdown]
# ## Is there a sign?

# %%
report.sign()

# %% [markdown]
# The yearly figures have errors that go up and down by chance, so one year says little. That is why
# a test keeps a running score. The score rises in a year when more carbon is found than the test
# expected, and falls when less is found. Under-reporting that lasts pushes it up to the alarm
# lines. Each test has its own scale and its own lines, which were fixed in advance for every year.
# The lines of the paper's test rise over time, because chance errors pile up. A ring marks the
# year in which the score first reached a line.

# %% tags=["chart"]
report.chart()

# %% [markdown]
# ## When, and how much?

# %%
report.imbalance()

# %% [markdown]
# ## What changed since last year?

# %% tags=["plain"]
report.what_changed()

# %% [markdown]
# ## What else could explain it?

# %%
report.other_explanations()

# %% tags=["plain"]
report.what_we_would_notice()

# %% [markdown]
# ## For specialists
#
# This part uses the terms and units of the paper and of the Budget. Each source or sink of carbon
# is a *flux*, in billions of tonnes of carbon a year (GtC/yr). One tonne of carbon is 3.664 tonnes
# of CO₂. The *imbalance* is reported emissions minus the carbon found, so a gap is a **fall** in
# the imbalance. The *baseline* is the years before monitoring. The imbalance should average zero
# over the baseline, and any other average is an *offset*, which the first part calls the mismatch.
# The paper's test is the verdict of record.
#
# ### Year by year
#
# Each year $s$ is judged once, by the release that first held it. That release gives the imbalance
# $B_s$ and the revised $B_{s-1}$. Its baseline gives the persistence $\phi$ and the noise $\sigma$.
# In the paper's design, the year's surprise and the statistic after $t$ years are
#
# $$
# \varepsilon_s = \frac{B_s - \phi B_{s-1}}{\sigma}, \qquad
# Z_t = \varepsilon_1 + \dots + \varepsilon_t .
# $$
#
# The score above is $-Z_t$. The alarm is raised when $Z_t \le -c \sqrt{t}$, where the constant $c$
# depends on the *level*: 5% for a strong alarm, 10% for a moderate one and 32% for a weak one. The
# p-value is the lowest level at which there would have been an alarm by now.

# %%
report.year_by_year()

# %%
report.second_watch()

# %%
report.warnings()

# %% [markdown]
# ### The evidence, and false alarms

# %% tags=["plain"]
report.verdict()

# %% tags=["plain"]
report.firmness_of_the_alarm()

# %%
report.power()

# %%
report.margins()

# %% [markdown]
# ### What moved the imbalance
#
# The chart shows the newest year, and the year of the verdict's alarm if there is one. One year's
# change does not identify a cause, and it can miss a slow build-up.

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
# ### An upper limit on the average gap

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

# %%
report.save_workbook()
