# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your own series
#
# *Beyond the paper. Copy this chapter, and put your own table in the place of ours.*
#
# The paper's idea fits any series that is revised: judge each period once, by its *first print*,
# the figure that was first published for it. Here we ask whether six countries' fossil emissions
# have grown more slowly since 2017 than they did before.
#
# **An alarm in this chapter has nothing to do with honesty.** Nothing here compares a country's
# reports with an independent measurement. An alarm only says that reported growth has slowed.

# %% tags=["parameters"]
# The one to look at closely: China, Germany, India, Japan, United Kingdom or United States.
country = "Germany"
alpha = 0.05  # the level: from 0.001 to 0.5
replications = 100  # the simulated series: 10 to 10000
seed = 0  # of the simulation: 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import numpy as np
import pandas as pd

from gcbmonitor import MonitorError, SeriesResult, locations, monitor_series, phrases
from gcbmonitor.display import notebook, parameters

show, say = notebook.start(output_dir), notebook.say
alpha = parameters.level("alpha", alpha, 0.001)
replications = parameters.whole("replications", replications, 10, 10_000)
seed = parameters.whole("seed", seed, 0)

path = locations.BUNDLED_DATA / "series/national_emissions.csv"
emissions = pd.read_csv(path, comment="#", index_col=["country", "year"])
countries = list(emissions.index.unique("country"))
if country not in countries:
    raise MonitorError(f"parameter country must be one of {', '.join(countries)}")

# %% [markdown]
# ## The table
#
# `monitor_series` takes a table with a row for each period and a column for each *edition*, one
# publication of the whole series. Ours holds the Global Carbon Project's national emissions, in
# millions of tonnes of carbon, as the editions of 2018 to 2025 gave them. The last figure in each
# column is a first print. The figures to its right are its revisions.

# %%
levels = emissions.loc[country]
show.table(levels.tail(8), "own_editions", 1)

# %% [markdown]
# ## Levels are refused
#
# The test asks whether a series has left its earlier mean. Emissions have no such mean: each year
# starts from where the last one ended. So the function first checks the *baseline*, the years on
# which it fits its model, and refuses one that looks like a random walk.

# %%
try:
    monitor_series(emissions.loc["China"], baseline_end=2017)
except MonitorError as refusal:
    say(f"For China's emissions, the error is: *{phrases.literal(str(refusal))}.*")

# %% [markdown]
# ## The verdict on growth rates
#
# We follow that advice. Each growth rate is computed within one edition, so a revision of the whole
# series' level does not pass for growth.

# %%
growth = {name: 100 * np.log(emissions.loc[name]).diff() for name in countries}
results = {
    name: monitor_series(growth[name], baseline_end=2017, alphas=alpha) for name in countries
}
result = results[country]
say(f"**{country}:** {result.to_dict()['verdict']}")
ax = result.plot(label=f"Z for {country}")
show.figure(ax.figure, "own_series", f"It is for the growth of emissions in {country}.")

# %% [markdown]
# Z adds up the surprises in the first prints, each in standard deviations. The boundary is wider
# than the paper's, because the baseline's mean is estimated here, and its error enters every term.
# `print(result.summary())` gives each term, and the first print that would raise an alarm next.
#
# The table has all six countries. Its growth rates are in percent a year. The p-value is the lowest
# level at which there would have been an alarm. The last column says whether growth already had a
# trend before 2018. If it had, an alarm may only show that this trend went on. `result.warnings`
# lists every failed check.

# %%
verdicts = pd.DataFrame(
    {
        "Country": name,
        "Growth to 2017": each.models[0].mean,
        "First prints since": each.table()["value"].mean(),
        "Z": each.steps[-1].statistic,
        "p-value": each.p_value,
        "Alarm": str(each.tests[0].first_crossing or "none"),
        "Trend": "yes" if "baseline-trend" in [w.code for w in each.warnings] else "no",
    }
    for name, each in results.items()
)
show.table(verdicts, "own_verdicts", {"Growth to 2017": 1, "First prints since": 1, "p-value": 3})


# %% [markdown]
# ## The part that 2020 plays
#
# The pandemic cut emissions in 2020, and they rebounded in 2021. One very large surprise can raise
# an alarm by itself, and an alarm stands whatever comes after it. To see how much hangs on that, we
# set the term of 2020 to zero. That keeps the rebound, which leans the other way, so we also try
# with both years' terms at zero.

# %%
def p_value_without(result: SeriesResult, years: list[int]) -> float:
    terms = result.table()["innovation"]
    return result.boundary.p_value(terms.mask(terms.index.isin(years), 0).cumsum().to_numpy())


pandemic = pd.DataFrame(
    {
        "Country": name,
        "Term of 2020": each.table()["innovation"][2020],
        "p-value": each.p_value,
        "Without 2020": p_value_without(each, [2020]),
        "Without 2020 and 2021": p_value_without(each, [2020, 2021]),
    }
    for name, each in results.items()
).set_index("Country")
show.table(pandemic, "own_pandemic", dict.fromkeys(pandemic.columns[1:], 3))


def countries_at(p_values: pd.Series, level: float) -> str:
    return phrases.listed(list(p_values.index[p_values <= level]) or ["no country"])


say(
    f"At {phrases.percent(alpha)} there is an alarm for "
    f"{countries_at(pandemic['p-value'], alpha)}. "
    f"Without both years, there is one for {countries_at(pandemic.iloc[:, -1], alpha)}."
)

# %% [markdown]
# We chose those years after seeing the data, so the last two columns describe the alarms and are no
# tests of their own.
#
# ## Six tests are not one
#
# Each test has its own chance $\alpha$ of a false alarm. Among six independent tests, the chance of
# at least one is $1 - (1 - \alpha)^6$. Countries share shocks, as 2020 shows, so ours are not
# independent. Bonferroni's rule does not need them to be: test each at $\alpha / 6$, and the chance
# of any false alarm is at most $\alpha$.

# %%
say(
    f"Six independent tests at {phrases.percent(alpha)} raise at least one false alarm with a "
    f"chance of {1 - (1 - alpha) ** 6:.0%}. At Bonferroni's level of {alpha / 6:.2%}, there is an "
    f"alarm for {countries_at(pandemic['p-value'], alpha / 6)}."
)


# %% [markdown]
# ## Why first prints need a correction
#
# The model is fitted on figures that have been revised, but it judges first prints. If first prints
# tend to be too low, every term is too low, and Z drifts down although nothing has changed.
#
# Editions that end *inside* the baseline show that bias, since we can compare their first prints
# with the revised figures. The method subtracts the average difference from each term, and scales
# the terms down for the first prints' extra noise. Our national table has no such early editions,
# which is why its verdicts say that first prints were taken on trust.
#
# We simulate series that never change their mean. Their first prints are too low by 0.4 standard
# deviations on average. Each is tested twice: without its early editions, and with 15 of them.

# %%
def simulated_table(generator: np.random.Generator) -> pd.DataFrame:
    truth = pd.Series(generator.normal(2, 1, 80), range(1, 81))
    editions = {last: truth.loc[:last].to_numpy(copy=True) for last in range(45, 81)}
    for figures in editions.values():
        figures[-1] += generator.normal(-0.4, 0.3)
    return pd.DataFrame({last: pd.Series(y, truth.index[:last]) for last, y in editions.items()})


def has_an_alarm(table: pd.DataFrame) -> bool:
    return monitor_series(table, baseline_end=60, alphas=alpha, horizon=20).tests[0].rejected


generator = np.random.default_rng(seed)
alarms = pd.DataFrame(
    {"On trust": has_an_alarm(table.loc[:, 60:]), "Corrected": has_an_alarm(table)}
    for table in (simulated_table(generator) for _ in range(replications))
)
rates = pd.DataFrame({"Share with a false alarm": alarms.mean(), "Standard error": alarms.sem()})
show.table(rates.rename_axis("First prints"), "own_false_alarms")
say(f"A sound test has a share near its level, {alpha:g}.")

# %% [markdown]
# The manual's page on methods has these rates from many more runs, and for other kinds of error.
#
# ## Exercises
#
# **1.** Has any country's growth *changed* since 2017, in either direction? Predict first whether
# the p-values for a fall will rise or fall when the test looks both ways.

# %% tags=["solution"]
# Solution
both_ways = {
    name: monitor_series(growth[name], baseline_end=2017, alphas=alpha, direction="either").p_value
    for name in countries
}
compared = pd.DataFrame({"A fall": pandemic["p-value"], "Either direction": both_ways})
show.table(compared.rename_axis("Country"), "own_directions", 3)
say("Each direction gets half of the level, so the p-value of a fall doubles, up to 1.")
