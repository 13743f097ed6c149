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
# This notebook writes the page that `gcb-monitor report` saves.

# %% tags=["parameters"]
release = None  # the newest
alphas = [0.05, 0.10, 0.32]
horizon = 30
baseline_end = 2019
model = "ar1"
method = "paper"
data_dir = None  # the folder "data", if there is one
output_dir = None  # where to save the tables and figures

# %% tags=["display"] jupyter={"source_hidden": true}
from gcbmonitor.design import parse_design
from gcbmonitor.report.background import start_cross_check

design = parse_design(alphas, horizon, baseline_end, model, method)
cross_check = start_cross_check(release, design, data_dir)  # it runs beside all that follows

from contextlib import suppress
from dataclasses import asdict

import matplotlib.pyplot as plt

from gcbmonitor import MonitorError, examine, monitor
from gcbmonitor.analysis.firmness import firmness_of
from gcbmonitor.analysis.outlook import outlook_of
from gcbmonitor.data.store import StoredReleases
from gcbmonitor.display import answers, sensitivity, verdict, watches
from gcbmonitor.display.figures import plot_yearly_change
from gcbmonitor.display.lead import formal, lead, second_is_louder
from gcbmonitor.display.notebook import say, start
from gcbmonitor.display.phrases import bullets, listed, literal, percent
from gcbmonitor.display.plain_chart import plain_chart
from gcbmonitor.display.theme import NARROW
from gcbmonitor.report import prose, tables

show = start(output_dir)
result = monitor(release, data_dir=data_dir, **asdict(design))
stored = StoredReleases(data_dir)
newest, previous = result.releases[result.release], stored.get(result.release - 1)
outlook = outlook_of(result)

of_record = None
if verdict.departures(result):
    with suppress(MonitorError):
        of_record = monitor(result.release, data_dir=data_dir)

examination, why_no_examination = None, ""
try:
    examination = examine(result)
except MonitorError as error:
    why_no_examination = f"This cannot be answered yet: {error}."

# %% tags=["display", "verdict"] jupyter={"source_hidden": true}
say(
    f"# {prose.title(result)}",
    f"**{lead(result)}.**",
    formal(result),
)

# %% tags=["display", "answers"] jupyter={"source_hidden": true}
say(*(f"**{q}** {a}" for q, a in answers.answers(result, examination, outlook).items()))

# %% tags=["display", "cautions"] jupyter={"source_hidden": true}
say(f"{prose.other_design(result, of_record)} {answers.caution(result)}".strip())

# %% tags=["display", "chart"] jupyter={"source_hidden": true}
show.figure(plain_chart(result), "report_monitor", formal(result))

# %% [markdown]
# ## The verdict in full
#
# The *imbalance* is reported emissions minus the carbon that turns up in the air, the ocean and the
# land, in billions of tonnes of carbon a year (GtC/yr). Under-reporting makes it fall. The main
# test is the paper's (Bennedsen 2021), and its running score, Z, adds up the imbalance's yearly
# surprises. A *release* is one year's edition of the budget.

# %% tags=["display"] jupyter={"source_hidden": true}
standing = watches.second_verdict(result)
is_second_first = second_is_louder(result)
say(*prose.verdict_block(result)[1:], standing * is_second_first, verdict.MEANING)
if result.strictest_alarm:
    say(
        "## How firm is the alarm?",
        "This is about the main test's alarm, and not the second test's." * is_second_first,
        sensitivity.in_one_sentence(result, examination, literal),
        sensitivity.other_choices(result, firmness_of(result, stored)),
    )

# %% tags=["display"] jupyter={"source_hidden": true}
say("## The outlook", *watches.outlook_sentences(result, outlook))
if standing:
    say(
        "## The second test, or *second watch*",
        standing * (not is_second_first),
        watches.PURPOSE,
        watches.registered(),
    )
if result.second_watch and result.second_watch.steps:
    limits = listed(f"{t.threshold:.2f} for {percent(t.alpha)}" for t in result.second_watch.tests)
    say(f"Its statistic must rise to {limits}. The chart at the top shows it upside down.")
    show.table(tables.second_watch(result.second_watch), "report_second_watch")

# %% tags=["display", "cautions"] jupyter={"source_hidden": true}
if warnings := prose.caution_block(result, comparison=None):
    say("## Warnings", *warnings)

# %% [markdown]
# ## Year by year
#
# Each year is judged once, by the release that first held it. Its *surprise* is the gap between
# the imbalance and the forecast of a model fitted on the baseline years, in standard deviations.

# %% tags=["display"] jupyter={"source_hidden": true}
say(prose.record(result))
if result.steps:
    record = tables.record(result)
    key = [record.columns.get_loc(name) for name in ("Year", "Z")]
    show.table(record, "report_record", on_a_phone=[*key, -len(result.tests), -1])
say(verdict.outlook(result))

# %% [markdown]
# ## What moved the imbalance
#
# This is arithmetic, and cannot tell hidden emissions from a weak sink. Both leave more carbon in
# the air than the budget expects, so both show up here as atmospheric growth.

# %% tags=["display"] jupyter={"source_hidden": true}
explained = prose.years_to_explain(result)
say(*prose.movements(result))
size = NARROW, 0.8 + 2 * len(explained)
figure, axes = plt.subplots(len(explained), figsize=size, sharex=True, squeeze=False)
for ax, (source, year) in zip(axes[:, 0], explained, strict=True):
    plot_yearly_change(source, year, ax)
    ax.label_outer()
figure.suptitle("What each flux did to the imbalance")
show.figure(figure, "report_drivers", " ".join(prose.main_driver(*each) for each in explained))

# %% [markdown]
# ## Does the verdict depend on whose estimates are used?

# %% tags=["display"] jupyter={"source_hidden": true}
if examination is None:
    say(why_no_examination)
else:
    is_said = sensitivity.in_one_sentence(result, examination) == sensitivity.finding(examination)
    say(
        "" if is_said else sensitivity.finding(examination, literal),
        f"Here is the test with each family's mean, from release {examination.examined_release}.",
    )
    show.table(sensitivity.family_table(examination), "report_families", on_a_phone=[0, 2, 4])
    say(sensitivity.scope(examination))
    show.figure(examination.plot().figure, "report_examination", sensitivity.finding(examination))
    show.save(examination.table(), "report_examination")
    say(bullets(sensitivity.by_flux(examination, literal)))
    say(sensitivity.limits(examination, literal))

# %% [markdown]
# ## How this release revised the last

# %% tags=["display"] jupyter={"source_hidden": true}
if previous is None:
    say("There is no earlier release to compare with.")
else:
    say(prose.revisions(newest, previous))
    show.table(tables.revisions(newest, previous), "report_revisions", 3, on_a_phone=[0, 1, 2])

# %% [markdown]
# ## Do the test's assumptions hold?

# %% tags=["display"] jupyter={"source_hidden": true}
say(prose.assumptions(result))
show.table(tables.checks(result), "report_checks", on_a_phone=[0, 1, 2])
say(f"Each test's statistic is in brackets. {prose.trend_caveat(result)}")

# %% [markdown]
# ## Other methods, as a cross-check

# %% tags=["display", "methods"] jupyter={"source_hidden": true}
try:
    comparison = cross_check()
except MonitorError as error:
    say(f"The methods cannot be compared, since {error}.")
else:
    say(prose.hindsight(result))
    show.table(tables.verdicts(comparison), "report_methods", on_a_phone=[0, 2, 3, 4])
    say(*prose.method_notes())

# %% [markdown]
# ## The amount in full

# %% tags=["display"] jupyter={"source_hidden": true}
if result.shortfall is None:
    say("Nothing has been monitored yet.")
else:
    say(
        "The *shortfall* is the baseline's average imbalance minus that of the monitored years. "
        f"{verdict.hidden_amount(result)} {verdict.SHORTFALL_LIMITS} Each release has given:"
    )
    show.table(tables.shortfalls(result), "report_shortfall", on_a_phone=[0, 2, 3])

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

# %% tags=["display"] jupyter={"source_hidden": true}
say(prose.design_statement(result))

# %% [markdown]
# ## Data and software

# %% tags=["display", "wordy"] jupyter={"source_hidden": true}
sources = ({previous.year: previous} if previous else {}) | result.watched_releases
provenance = tables.provenance(sources[year] for year in sorted(sources))
show.table(provenance, "report_provenance", on_a_phone=[0, 1, 5])

# %% tags=["display", "nbval-ignore-output"] jupyter={"source_hidden": true}
say(tables.software())
