# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The replication ledger
#
# *The whole paper and its supplement.*
#
# Every number that the paper prints, every simulation result that its author stored, and every
# numerical claim in its text, beside our own. A row *agrees* if the two are within the tolerance.
# The supplement's printed tests on the history were not at hand, so they have no rows. This
# page shows a summary and the differences; `make paper` writes all the rows to
# `build/tables/ledger.csv`.
#
# | Source | Tolerance | Why |
# |---|---|---|
# | Table 1 | 0.005 | Its printed digits |
# | Table 2 | 0.011 | Its digits, and the Monte Carlo error of its constants |
# | Years in the text | 0.6 | They are whole years |
# | Simulations | Each row's own | See below |
#
# Two simulations of the same thing differ by chance. For a share $p$ from $N$ paths the standard
# error is $\sqrt{p(1 - p)/N}$, and the gap between the author's run and ours has the two errors
# added in squares. Among a thousand rows, dozens would be two standard errors out by luck. So we
# share a 5% chance of any false difference among all the simulated rows (Bonferroni's rule), which
# allows each row about four standard errors.

# %% tags=["parameters"]
releases = [2017, 2018, 2019, 2020]  # to check in Table 1: one or more of these four
replications = 10_000  # simulated records: 1 or more, and best over 1000
seed = 2021  # of the random numbers: a whole number, 0 or more
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
from collections import defaultdict

import numpy as np
import pandas as pd
from scipy import stats

from gcbmonitor import boundary_constant, design, load_release, phrases
from gcbmonitor.data import published
from gcbmonitor.display import notebook, parameters
from gcbmonitor.maths import boundaries, detection, diagnostics, fitting, methods, simulation
from gcbmonitor.worlds import abatement, supplement

show, say = notebook.start(output_dir), notebook.say
ALPHAS, HORIZON = design.Design().alphas, design.Design().horizon
releases = parameters.releases("releases", releases, last=2020)
replications, seed = parameters.simulation(replications, seed, fewest=1)

imbalance = {year: load_release(year).imbalance.to_numpy() for year in releases}
residuals = {
    year: fitting.fit_model(series).innovations(series) for year, series in imbalance.items()
}


def entry(source: str, item: str, theirs: float, ours: float, tolerance: float) -> tuple:
    return source, item, float(theirs), float(ours), tolerance


# %% [markdown]
# ## The tables and the simulations

# %%
table_1 = {("imbalance", year): diagnostics.describe(y) for year, y in imbalance.items()}
table_1 |= {("residuals", year): diagnostics.describe(-e) for year, e in residuals.items()}
tables = []
for cell in published.table1().query("release in @imbalance").itertuples():
    item = f"{cell.series} {cell.release}, {cell.statistic}"
    ours = table_1[cell.series, cell.release][cell.statistic]
    tables.append(entry("Table 1", item, cell.published, ours, 0.005))

for cell in published.table2().itertuples():
    ours = boundaries.SquareRootBoundary(HORIZON).critical(
        cell.alpha, cell.year - design.BASELINE_END
    )[-1]
    tables.append(entry("Table 2", f"{cell.year}, alpha {cell.alpha}", cell.published, ours, 0.011))

paris = abatement.Abatement.paris(load_release(design.BASELINE_END + 1))
size, power = (
    supplement.size_table(replications, seed),
    supplement.power_table(paris, replications, seed),
)

# %% [markdown]
# One difference is no chance. The author's power loop retires a path once it crosses the two-sided
# 5% boundary *upward*, so his powers level off just short of 1. A one-sided test has no reason to
# do that, and ours in [*Simulations*](05_simulations.ipynb) does not. To compare like with like, we
# follow his rule here.
#
# A second difference is small, and we leave it in. His simulations divide the residuals' sum of
# squares by $K - 1$, where his Table 1, and so our monitor, has $K - 2$. Our $\hat\sigma$ is thus
# 0.9% larger, and our detection times lean a little above his. The exercises measure that.

# %%
paper, watch = methods.METHODS["paper"], boundaries.SquareRootBoundary(HORIZON)
ceiling = boundary_constant(0.05, HORIZON, two_sided=True) * paper.heights(HORIZON)
floors = {alpha: watch.critical(alpha, HORIZON) for alpha in ALPHAS}
frauds = {
    (shape, m): paris.misreporting(m, shape, HORIZON)
    for shape in abatement.SHAPES
    for m in supplement.MISREPORTING
}


def alarm_counts(sigma_factor: float = 1.0) -> dict[tuple, np.ndarray]:
    """How many paths of each cell had their alarm in each year; 0 is never."""
    counts = defaultdict(int)
    for generator, count in simulation.batches(replications, seed, simulation.Stream.DETECTION):
        runs = simulation.null_paths(
            generator,
            count,
            [*simulation.DGPS.values()],
            [supplement.POWER_BASELINE],
            HORIZON,
            simulation.Shocks(),
        )
        for dgp, fitted in zip(simulation.DGPS, (paths.fit() for *_, paths in runs), strict=True):
            for (shape, m), xi in frauds.items():
                z = paper.statistic(fitted.misreported(xi)) / sigma_factor
                retired = detection.first_alarm(-z, ceiling)
                for alpha, floor in floors.items():
                    year = detection.first_alarm(z, floor)
                    year[(retired > 0) & (retired < year)] = 0
                    counts[shape, dgp, m, alpha] += np.bincount(year, minlength=HORIZON + 1)
    return counts


alarms = alarm_counts()

# %% tags=["display"]
simulated = sum(
    len(table()) for table in (published.size, published.power, published.detection_time)
)
allowed = stats.norm.isf(0.05 / 2 / simulated)


def share_entry(source: str, item: str, theirs: float, ours: float) -> tuple:
    runs = np.array([published.REPLICATIONS, replications])
    pooled = np.average([theirs, ours], weights=runs)
    error = np.sqrt(pooled * (1 - pooled) * np.sum(1 / runs))
    return entry(source, item, theirs, ours, allowed * error)


sizes, powers = [], []
for cell in published.size().merge(size).itertuples():
    item = f"dgp {cell.dgp}, baseline {cell.baseline}, horizon {cell.horizon}, alpha {cell.alpha}"
    sizes.append(share_entry("Size", item, cell.published, cell.size))

keys = ["abatement", "dgp", "m", "alpha"]
for cell in published.power().merge(published.detection_time(), on=keys).itertuples():
    item = ", ".join(f"{key} {getattr(cell, key)}" for key in keys)
    waits = np.repeat(
        np.arange(1, HORIZON + 1), alarms[cell.abatement, cell.dgp, cell.m, cell.alpha][1:]
    )
    powers.append(share_entry("Power", item, cell.published_x, len(waits) / replications))
    if not len(waits):  # among a handful of replications, none may have an alarm
        continue
    error = waits.std() * np.sqrt(1 / len(waits) + 1 / (cell.published_x * published.REPLICATIONS))
    powers.append(entry("Detection time", item, cell.published_y, waits.mean(), allowed * error))

fooled = sum(abs(theirs - float(item.split()[-1])) <= limit for _, item, theirs, _, limit in sizes)
say(
    f"With {simulated:,} simulated rows, each may be {allowed:.2f} standard errors out. A "
    f"simulator that merely returned the nominal level would fail {len(sizes) - fooled} of the "
    f"{len(sizes)} sizes."
)

# %% [markdown]
# ## The claims in the text
#
# A claim about several releases is entered as the number of releases for which it holds. We read
# "close to unity" as within 0.05 of 1, and "correctly sized" as within a tenth of the level.

# %% tags=["display"]
claims = []


def claim(item: str, theirs: float, ours: float, tolerance: float) -> None:
    claims.append(entry("Text", item, theirs, ours, tolerance))


n = len(load_release(2017).imbalance)  # the paper quotes its values for the shortest release
for item, theirs, ours in (
    ("5% critical value of Jarque-Bera", 5.99, stats.chi2.isf(0.05, 2)),
    ("5% critical value of Q(1)", 3.84, stats.chi2.isf(0.05, 1)),
    ("5% critical value of Q(5)", 11.07, stats.chi2.isf(0.05, 5)),
    ("5% critical value of KS", 0.18, stats.kstwo.isf(0.05, n)),
    ("5% critical value of AD", 0.74, 0.752 / (1 + 0.75 / n + 2.25 / n**2)),  # Stephens' formula
):
    claim(item, theirs, ours, 0.005)

counts = {
    "mean not significant": lambda y: diagnostics.zero_mean(imbalance[y]).p_value > 0.05,
    "imbalance autocorrelated": lambda y: table_1["imbalance", y]["q1"] > 3.84,
    "stationary by KPSS, lag 3": lambda y: diagnostics.kpss_level(imbalance[y], 3).p_value > 0.05,
    "stationary by ADF, lag 1": lambda y: diagnostics.dickey_fuller(imbalance[y], 1).p_value < 0.05,
    "BIC chooses AR(1)": lambda y: fitting.best_order(fitting.bic_grid(imbalance[y])) == (1, 0),
    "residuals pass all three normality tests": lambda y: all(
        table_1["residuals", y][test] < limit
        for test, limit in {"jb": 5.99, "ks": 0.18, "ad": 0.74}.items()
    ),
    "residuals not autocorrelated": lambda y: table_1["residuals", y]["q5"] < 11.07,
}
for item, holds in counts.items():
    claim(f"{item} (releases)", len(imbalance), sum(map(holds, imbalance)), 0)

last = max(imbalance)
SIGN = f"residual skewness of {last}, signed as the caption says"
printed = published.table1().set_index(["series", "release", "statistic"])["published"]
claim(SIGN, printed["residuals", last, "skew"], stats.skew(residuals[last]), 0.005)
claim("abatement rate g", 0.0692, paris.rate, 0.00005)

realistic = size.query("dgp == 1 and baseline == 60 and horizon == 30")
for cell in realistic.itertuples():
    claim(f"correctly sized at {cell.alpha}", cell.alpha, cell.size, cell.alpha / 10)

base = power.query("abatement == 'exponential' and dgp == 1").set_index(["m", "alpha"])
for alpha in (0.05, 0.32):
    claim(f"power near 1 at m 0.1, alpha {alpha}", 1, base.power[0.1, alpha], 0.05)
claim("power near 1 at m 0.2, alpha 0.05", 1, base.power[0.2, 0.05], 0.05)
for m, alpha, years in ((0.2, 0.32, 7), (0.2, 0.05, 12), (0.3, 0.32, 5), (0.3, 0.05, 10)):
    ours = base.detection_time[m, alpha]
    claim(f"years to detect m {m}, alpha {alpha}", years, ours, 0.6)
slowest = base.query("m >= 0.35 and alpha == 0.32").detection_time.max()
claim("at most 5 years from m 0.35, alpha 0.32", 5, slowest, 0.6)

# %% [markdown]
# ## The verdicts
#
# An explanation is attached only to a row that differs. A difference that we have not accounted for
# says so.

# %% tags=["display"]
author_size = published.size().set_index(["dgp", "baseline", "horizon", "alpha"])["published"]
author_power, author_time = (
    table.query("dgp == 1").set_index(["abatement", "m", "alpha"])["published"]
    for table in (published.power(), published.detection_time())
)
explanations = {
    "residuals 2020, mean": "A misprint: the digits are swapped. The rest of the row agrees.",
    SIGN: "The table was made from fitted minus observed, the reverse of its caption.",
    "power near 1 at m 0.1, alpha 0.05": "True only at looser levels. The author's own runs give "
    f"{author_power['exponential', 0.1, 0.05]:.2f}, and his next paragraph calls this case hard.",
    "power near 1 at m 0.1, alpha 0.32": "Borderline. The author's own runs give "
    f"{author_power['exponential', 0.1, 0.32]:.2f}.",
}
for alpha in realistic.alpha:
    explanations[f"correctly sized at {alpha}"] = (
        "Estimating the parameters adds false alarms. "
        f"The author's own runs give {author_size[1, 60, 30, alpha]:.3f}."
    )
for m, alpha in ((0.2, 0.32), (0.2, 0.05), (0.3, 0.32), (0.3, 0.05)):
    explanations[f"years to detect m {m}, alpha {alpha}"] = (
        f"The text is loose: the author's own runs give {author_time['exponential', m, alpha]:.1f} "
        f"(exponential abatement) and {author_time['linear', m, alpha]:.1f} (linear)."
    )

rows = tables + sizes + powers + claims
ledger = pd.DataFrame(rows, columns=["source", "item", "published", "ours", "tolerance"])
gap = (ledger.ours - ledger.published).abs()
differs = ~(gap <= ledger.tolerance)
ledger["verdict"] = np.where(differs, "differs", "agrees")
ledger["explanation"] = ledger["item"].map(explanations).fillna("Not explained.").where(differs, "")
show.save(ledger, "ledger")

summary = (
    ledger.assign(agrees=~differs, gap=gap)
    .groupby("source", sort=False)
    .agg(rows=("item", "size"), agree=("agrees", "sum"), largest_gap=("gap", "max"))
)
summary.loc["Text", "largest_gap"] = np.nan  # its rows have different units
show.table(summary, "ledger_summary", decimals=3)
unexplained = (ledger.explanation == "Not explained.").sum()
say(f"Of {len(ledger):,} rows, {differs.sum()} differ, and {unexplained} of those are unexplained.")

# %%
different = ledger[differs].drop(columns="verdict").reset_index(drop=True)
show.table(different, "ledger_differences", decimals=3)

# %% [markdown]
# The claims of the text that hold:

# %% tags=["folded"]
# Details: click to unfold.
agreeing = ledger[(ledger.source == "Text") & ~differs]
agreeing = agreeing[["item", "published", "ours", "tolerance"]].reset_index(drop=True)
show.table(agreeing, "ledger_claims", decimals=5)

# %% [markdown]
# The claim that the boundary's shape hardly matters has no number to compare;
# we test it in [*The boundary*](04_boundary.ipynb).
#
# ## Exercises
#
# **1.** Rows can each be within tolerance and still all lean one way. Measure the gaps in standard
# errors. If both simulators are right, what should their mean and spread be?

# %% tags=["solution"]
# Solution: click to unfold.
random = ledger[ledger.source.isin(["Size", "Power", "Detection time"]) & (ledger.tolerance > 0)]
z = allowed * (random.ours - random.published) / random.tolerance
show.table(z.groupby(random.source, sort=False).agg(["mean", "std", "min", "max"]), "ledger_gaps")
say(
    "For independent rows the mean would be near 0 and the spread near 1. But the rows of one of "
    "our studies share their paths, and so err together. So a lean may be shared luck, or a small "
    "systematic difference."
)

# %% [markdown]
# **2.** Tell the two apart for the detection times. Run the very same paths with the author's
# divisor, $K - 1$.

# %% tags=["solution"]
# Solution: click to unfold.
with_his = alarm_counts(
    sigma_factor=np.sqrt((supplement.POWER_BASELINE - 2) / (supplement.POWER_BASELINE - 1))
)
his_times = published.detection_time().set_index(keys)["published"]
his_times = his_times[[alarms[c][1:].any() and with_his[c][1:].any() for c in his_times.index]]
gaps = {}
for divisor, counts in {"K − 2": alarms, "K − 1": with_his}.items():
    years = np.arange(1, HORIZON + 1)
    our_times = [np.average(years, weights=counts[cell][1:]) for cell in his_times.index]
    gaps[divisor] = np.mean(our_times - his_times)
say(
    f"Our detection times less his average {phrases.fixed(gaps['K − 2'], 3, sign=True)} years, and "
    f"{phrases.fixed(gaps['K − 1'], 3, sign=True)} with his divisor. So the divisor makes a lean "
    "of "
    f"{gaps['K − 2'] - gaps['K − 1']:.3f} years. What is left changes with the seed."
)

# %% [markdown]
# ## Where next
#
# So much for the paper's numbers. We turn to the alarm that its test has raised since.
#
# Go on to [After the alarm](09_after_the_alarm.ipynb).
