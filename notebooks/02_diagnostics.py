# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Diagnostics
#
# *Section 2.2 of the paper, and the tests on the history in its online supplement.*
#
# Before we can call a year unusual, we need to know what usual is. The paper's answer is that an
# honest imbalance is a stationary AR(1) with mean zero and Gaussian shocks (equation 3.2):
#
# $$
# B_t = \phi B_{t-1} + \sigma \varepsilon_t, \qquad \varepsilon_t \sim N(0, 1) .
# $$
#
# Each part of that carries weight in the test.
#
# | Assumption | If it fails |
# |---|---|
# | One lag is enough | The innovations are correlated, and their sum spreads at the wrong rate |
# | Gaussian shocks | One freak year can cross the boundary while it is still near |
# | *Stationary*: mean and spread do not change | The baseline says little about the future |
# | Mean zero | The sum drifts with no fraud, or a fraud is cancelled |
#
# We check them in turn, on the paper's releases and then on those since. A check that does not
# reject is no proof: sixty years is a short series. Every release is taken whole here; the yearly
# report repeats the main checks on the baseline years alone.

# %% tags=["parameters"]
paper_releases = [2017, 2018, 2019, 2020]  # for Table 1: one or more stored releases
later_releases = [2021, 2022, 2023, 2024, 2025, 2026]  # to compare: one or more stored releases
largest_order = 5  # of the ARMA models that BIC compares: 0 or more, and above 10 it is slow
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from scipy import stats
from statsmodels.tsa.stattools import acf, pacf

from gcbmonitor import load_release, phrases
from gcbmonitor.display import notebook, parameters, theme
from gcbmonitor.maths import diagnostics, fitting

show, say = notebook.start(output_dir), notebook.say
paper = parameters.releases("paper_releases", paper_releases)
later = parameters.releases("later_releases", later_releases)
largest_order = parameters.whole("largest_order", largest_order, 0)

releases = {year: load_release(year) for year in paper + later}
imbalance = {year: release.imbalance.to_numpy() for year, release in releases.items()}
residuals = {
    year: fitting.fit_model(series).innovations(series) for year, series in imbalance.items()
}


def among(flags: pd.Series) -> str:
    """The releases for which a condition holds, in words."""
    years = sorted(set(flags.index[flags].get_level_values("release")))
    return phrases.named_releases(years) if years else "no release"


def objections(by_test: dict[str, pd.Series]) -> str:
    """Only the tests that find something."""
    found = [f"{test} in {among(flags)}" for test, flags in by_test.items() if flags.any()]
    return f"the only objections come from {'; '.join(found)}." if found else "none objects."


# %% [markdown]
# ## Table 1
#
# We fit the AR(1) by least squares with no intercept:
# $\hat\phi = \sum B_t B_{t-1} / \sum B_{t-1}^2$. The $N$ *residuals* are
# $B_t - \hat\phi B_{t-1}$, and $\hat\sigma^2$ is their sum of squares over $N - 1$. Divided by
# $\hat\sigma$ they should look like independent standard normals. The table describes the imbalance
# and those residuals. Its first three tests ask about shape, and the others about correlation
# between years. With the paper's 5% critical values, they are:
#
# | Column | Test | Rejects |
# |---|---|---|
# | `jb` | Jarque-Bera, for Gaussian skewness and kurtosis (3, not excess) | above 5.99 |
# | `ks` | Kolmogorov-Smirnov against $N(0,1)$, with no standardising | above 0.18 |
# | `ad` | Anderson-Darling, with mean and variance estimated | above 0.74 |
# | `dw` | Durbin-Watson, on the series as it is | far from 2 |
# | `q1`, `q5` | Ljung-Box at 1 and 5 lags | above 3.84, 11.07 |
#
# A series with the wrong centre or spread fails `ks` however Gaussian it is, so read that column
# for the residuals only. To match the paper, this table alone negates the residuals, which changes
# the signs of `mean` and `skew`.

# %%
def table_1(years: list[int]) -> pd.DataFrame:
    rows = {("imbalance", year): diagnostics.describe(imbalance[year]) for year in years}
    rows |= {("residuals", year): diagnostics.describe(-residuals[year]) for year in years}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["series", "release"])


show.table(table_1(paper), "table1")

# %% [markdown]
# Compare `q1` in the two halves: in the paper's releases the imbalance is correlated from year to
# year, and one lag removes that. The same table for `later_releases`:

# %% tags=["folded"]
# Details: click to unfold.
show.table(table_1(later), "table1_later_releases")

# %% tags=["display"]
fitted = table_1(paper + later).loc["residuals"]
rejections = {
    "Jarque-Bera": fitted.jb > 5.99,
    "Anderson-Darling": fitted.ad > 0.74,
    # The paper's 0.18 is for 57 residuals, and the critical value shrinks as they grow.
    "Kolmogorov-Smirnov": fitted.ks > stats.kstwo.isf(0.05, fitted.n),
    "Ljung-Box at one lag": fitted.q1 > 3.84,
    "Ljung-Box at five lags": fitted.q5 > 11.07,
}
say(f"Of these {len(rejections)} tests of the residuals at 5%, {objections(rejections)}")


# %% [markdown]
# ## Autocorrelation and shape
#
# The autocorrelation function (ACF) is the correlation between years that are a given *lag* apart.
# For an AR(1) it is $\phi$, $\phi^2$, and so on. The partial one (PACF) is what is left of that
# once the years between are allowed for, and for an AR(1) it stops after the first lag. The
# residuals should show neither; chance keeps 95% of bars in the grey band, $\pm 1.96 / \sqrt{n}$
# for $n$ years. The QQ plot sets the sorted values against those of a normal sample, and should be
# a straight line.

# %% tags=["display"]
def plot_correlograms(years: list[int], title: str) -> Figure:
    figure, axes = plt.subplots(2, 3, figsize=(theme.WIDTH, 5.6))
    lags = np.arange(1, 11)
    for row, (name, data) in zip(
        axes, {"Imbalance": imbalance, "Residuals": residuals}.items(), strict=True
    ):
        for place, year in enumerate(years):
            series, colour = data[year], theme.release_colour(year)
            at = lags + 0.8 * ((place + 0.5) / len(years) - 0.5)
            for ax, function in zip(row, (acf, pacf), strict=False):
                ax.bar(at, function(series, nlags=10)[1:], 0.8 / len(years), color=colour, lw=0)
            quantiles, _ = stats.probplot(stats.zscore(series, ddof=1))
            row[2].plot(*quantiles, ".", color=colour, label=year if data is imbalance else None)
        band = 1.96 / np.sqrt(len(series))
        for ax, kind in zip(row, ("ACF", "PACF"), strict=False):
            ax.axhspan(-band, band, color=theme.GREY, alpha=0.15, linewidth=0, zorder=0)
            ax.set(title=f"{name}: {kind}", xlabel="Lag (years)", ylim=(-0.5, 0.55))
            ax.set(ylabel="Correlation", xticks=lags[::2])
        row[2].axline((0, 0), slope=1, color=theme.GREY, linewidth=0.8)
        row[2].set(title=f"{name}: QQ", xlabel="Normal quantile", ylabel="Standardised value")
    figure.legend(loc="outside lower center", ncols=len(years), title="Release", markerscale=2.5)
    figure.suptitle(title)
    return figure


for name, years in (("paper", paper), ("later", later)):
    before, after = (np.mean([acf(data[y])[1] for y in years]) for data in (imbalance, residuals))
    finding = (
        f"The correlation at lag 1 is {before:.1f}, and {phrases.fixed(after, 1)} in the residuals."
    )
    title = f"Correlation and shape in {phrases.named_releases(years)}"
    show.figure(plot_correlograms(years, title), f"acf_{name}", finding)

# %% [markdown]
# In releases 2017 to 2020 the first lags look like an AR(1); releases 2025 and 2026 have a mean
# well above zero, an *offset*, and that leaves a negative first lag in the residuals. Most releases
# up to 2026 also leave the band at lag 7, and many at lag 10. That is beyond the reach of the
# paper's `q5`, so we also test ten lags at once, and again with each release's mean removed.

# %% tags=["display"]
demeaned = {y: fitting.fit_model(b, removes_mean=True).innovations(b) for y, b in imbalance.items()}
for case, errors in {"As published": residuals, "With the mean removed": demeaned}.items():
    q10 = pd.Series({year: diagnostics.ljung_box(e, 10, 1).p_value for year, e in errors.items()})
    say(
        f"{case}, Ljung-Box at ten lags has p-values from {q10.min():.2f} to {q10.max():.2f}, and "
        f"rejects at 5% in {among(q10.rename_axis('release') < 0.05)}."
    )

# %% [markdown]
# We chose those ten lags after seeing the plot, and the releases share most of their data, so this
# is one hint at most. Still, the AR(1) is an approximation, and the test's level with it.
#
# ## Stationarity
#
# The opposite of a stationary series is a random walk, $\phi = 1$, which never has to return to its
# mean. We use two tests with opposite null hypotheses, each allowing for correlation at lags 0
# to 5. A stationary series should pass KPSS, which rejects at 5% above 0.463. And the augmented
# Dickey-Fuller test (ADF, with no constant) should reject the random walk, below about −1.95.

# %% tags=["folded"]
# Details: click to unfold.
stationarity = pd.DataFrame(
    {"test": test, "series": name, "release": year, "lag": lag, **function(series, lag)._asdict()}
    for test, function in {"KPSS": diagnostics.kpss_level, "ADF": diagnostics.dickey_fuller}.items()
    for name, data in {"imbalance": imbalance, "residuals": residuals}.items()
    for year, series in data.items()
    for lag in range(6)
).set_index(["test", "series", "release", "lag"])
show.save(stationarity, "stationarity")

raw = stationarity.xs("imbalance", level="series")
wide = raw["statistic"].unstack(["test", "lag"])
show.table(wide, "stationarity_imbalance")

# %% tags=["display"]
doubts = stationarity.reset_index("lag").query("test == 'ADF' or lag > 0").sort_index()
doubts = (doubts.p_value < 0.05) ^ (doubts.index.get_level_values("test") == "ADF")
by_test = {
    f"{test} on the {name}": doubts[test, name]
    for test in ("KPSS", "ADF")
    for name in ("imbalance", "residuals")
}
say(f"Of KPSS (lags 1 to 5) and ADF, on the imbalance and the residuals, {objections(by_test)}")


# %% [markdown]
# ## Is the mean zero?
#
# The usual $t$ statistic of the mean $\hat\mu$ is $\hat\mu / (s / \sqrt{n})$. It takes the years as
# independent. They are not, since a shock of size $\sigma$ lives on, and adds
# $\sigma (1 + \phi + \phi^2 + \dots)$ to a long sum. That total is the long-run standard deviation
# $\omega = \sigma / (1 - \phi)$. We estimate it from an AR(1) *with* an intercept, and use
# $t = \hat\mu \sqrt{n} / \omega$. Either $t$ rejects at 5% beyond $\pm 1.96$.
#
# Would the test have noticed cheating? The counterfactual columns hide a share $h$ of fossil
# emissions in every year. (The supplement and the saved tables call it $m$. We keep that letter for
# the share of promised *cuts* in [*The algebra of misreporting*](03_misreporting.ipynb).)

# %%
def counterfactual(year: int, h: float, tau: int = 0) -> np.ndarray:
    """The imbalance, had a share h of fossil emissions gone unreported after tau years."""
    fossil = releases[year].fluxes["fossil"].to_numpy()
    return imbalance[year] - h * fossil * (np.arange(len(fossil)) >= tau)


# %% tags=["display"]
means = pd.DataFrame(
    {
        "release": year,
        "mean": imbalance[year].mean(),
        **{
            f"t {kind}, m = {m:g}": diagnostics.zero_mean(counterfactual(year, m), long).statistic
            for m in (0, 0.05, 0.10)
            for kind, long in (("iid", False), ("long-run", True))
        },
    }
    for year in releases
).set_index("release")
show.save(means, "zero_mean")
show.table(means.rename(columns=lambda label: label.replace("m =", "h =")), "zero_mean_by_h")
rejected = means.abs() > 1.96
say(
    f"By the long-run test the mean differs from zero in {among(rejected['t long-run, m = 0'])}. "
    f"Hiding 10% of fossil emissions would have shown in {among(rejected['t long-run, m = 0.1'])}."
)

# %% [markdown]
# In releases 2025 and 2026 the mean is well above zero. A model with no intercept reads that offset
# as persistence, so $\hat\phi$ jumps. And the offset can conceal under-reporting, which would bring
# those releases *closer* to zero. In [*Mending the test*](07_beyond_the_paper.ipynb) we measure
# what this costs the monitor.
#
# The next two sections go beyond a first course, and a first reading can skip them.

# %% [markdown]
# ## Optional: which ARMA model?
#
# Would more lags do better? The general model, ARMA($p$, $q$), has $p$ autoregressive terms and $q$
# *moving-average* ones, in which past shocks echo (equation 3.1):
#
# $$
# B_t = \sum_{i=1}^{p} \phi_i B_{t-i} + \sigma \varepsilon_t
#     + \sigma \sum_{j=1}^{q} \psi_j \varepsilon_{t-j} .
# $$
#
# We fit each by exact maximum likelihood, with mean zero, and compare the Bayesian information
# criterion, $BIC = -2 \log L + (p + q + 1) \log n$. It rewards the likelihood $L$ and charges for
# each parameter, and the lowest wins. On some sixty years the likelihood of a large model has
# several peaks, so the far corner of each grid is only approximate.

# %% tags=["folded"]
# Details: click to unfold.
grids = {year: fitting.bic_grid(series, largest_order) for year, series in imbalance.items()}
orders = pd.Series({year: fitting.best_order(grid) for year, grid in grids.items()}).rename_axis(
    "release"
)
is_ar1 = orders.map(lambda order: order == (1, 0))
bic_finding = (
    f"Among orders up to {largest_order}, BIC chooses AR(1) in {among(is_ar1)}, and another model "
    f"in {among(~is_ar1)}."
)
excess = {year: pd.DataFrame(grid - np.nanmin(grid)) for year, grid in grids.items()}
show.save(pd.concat(excess, names=["release", "p"]).add_prefix("q="), "bic_above_best")

figure, axes = plt.subplots(-(-len(grids) // 4), 4, figsize=(theme.WIDTH, 6.6), squeeze=False)
for ax, (year, grid) in zip(axes.flat, excess.items(), strict=False):
    labels = {"annot": True, "fmt": ".0f", "annot_kws": {"size": 7.5}}
    sns.heatmap(grid, vmin=0, vmax=20, cmap="Blues_r", cbar=False, ax=ax, **labels)
    ax.add_patch(plt.Rectangle(orders[year][::-1], 1, 1, fill=False, color="#E69F00", lw=2.5))
    ax.set(title=f"{year}: ARMA{orders[year]}", xlabel="q", ylabel="p")
    ax.tick_params(labelrotation=0, pad=-2)
for ax in axes.flat[len(grids) :]:
    ax.remove()
figure.suptitle("BIC above that of the best model (boxed), by release")
show.figure(figure, "bic_grid", bic_finding)

# %% tags=["display"]
say(bic_finding)


# %% [markdown]
# ## Optional: was there a break in the past?
#
# An *off-line* CUSUM looks back once at a finished series. If the mean is zero, the partial sums
# $z_k = (B_1 + \dots + B_k) / \sqrt{n \omega^2}$ behave like a Brownian motion, which reaches a
# depth $z < 0$ with probability $2\Phi(z)$; here $\Phi$ is the normal distribution function. That
# is the p-value. A late break is easier to see with time reversed. The counterfactuals hide a share
# $h$ after the first $\tau$ years.

# %%
def cusum_path(series: np.ndarray, reverse: bool) -> np.ndarray:
    scale = np.sqrt(len(series) * diagnostics.long_run_variance(series))
    return np.cumsum(series[::-1] if reverse else series) / scale


def offline_cusum(series: np.ndarray, reverse: bool) -> dict[str, float]:
    lowest = cusum_path(series, reverse).min()
    return {"statistic": lowest, "p_value": min(1.0, 2 * stats.norm.cdf(lowest))}


# %% tags=["folded"]
# Details: click to unfold.
cases = [(0, 0), (0.05, 30), (0.05, 45), (0.10, 30), (0.10, 45)]
cusum = pd.DataFrame(
    {"direction": direction, "release": year, "m": m, "tau": tau}
    | offline_cusum(counterfactual(year, m, tau), direction == "reversed")
    for direction in ("forward", "reversed")
    for year in releases
    for m, tau in cases
)
show.save(cusum, "offline_cusum")
cusum["case"] = [f"h = {r.m:g}, τ = {r.tau}" if r.m else "as published" for r in cusum.itertuples()]
p_values = cusum.pivot(index=["direction", "release"], columns="case", values="p_value")
show.table(p_values, "offline_cusum_p_values", decimals=3)
has_break = p_values["as published"] < 0.05
break_finding = f"As published, the test finds a fall in {among(has_break)}."

figure, axes = plt.subplots(2, 2, figsize=(theme.WIDTH, 6), sharex="col", sharey="row")
for column, direction in zip(axes.T, ("forward", "reversed"), strict=True):
    reverse = direction == "reversed"
    for year, series in imbalance.items():
        path = cusum_path(series, reverse)
        column[0].plot(np.arange(len(path)) + 1, path, color=theme.release_colour(year), label=year)
    for (m, tau), dashes in zip(cases, ("-", "--", ":", "--", ":"), strict=True):
        path = cusum_path(counterfactual(paper[-1], m, tau), reverse)
        colour = {0: theme.release_colour(paper[-1]), 0.05: "#0072B2", 0.10: "#D55E00"}[m]
        label = f"h = {m:g}, τ = {tau}" if m else "as published"
        column[1].plot(np.arange(len(path)) + 1, path, dashes, color=colour, label=label)
    column[0].set_title(f"As published, {direction}")
    column[1].set(title=f"Release {paper[-1]} with cheating, {direction}", xlabel="Years summed")
    for ax in column:
        ax.axhline(-1.96, color=theme.INK, linewidth=0.8)
for row in axes:
    row[0].set_ylabel("Scaled partial sum")
    row[1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
figure.suptitle("The off-line CUSUM rejects at 5% below the line at −1.96")
show.figure(figure, "offline_cusum", break_finding)

# %% [markdown]
# That test looks only for a fall below zero, so under a positive offset it says little. We
# therefore also remove each release's mean, and look both ways. The sums then end at zero, and the
# largest $|z_k|$ follows Kolmogorov's distribution.

# %% tags=["display"]
either_way = pd.DataFrame(
    {
        case: {
            year: stats.kstwobign.sf(np.abs(cusum_path(b - b.mean(), False)).max())
            for year in releases
            for b in [counterfactual(year, *case)]
        }
        for case in (cases[0], cases[-1])
    }
).rename_axis("release")
as_published, with_cheating = (column for _, column in either_way.items())
say(
    f"{break_finding} With the mean removed, the p-values run from {as_published.min():.2f} to "
    f"{as_published.max():.2f}, and a break shows in {among(as_published < 0.05)}. Hiding "
    f"{cases[-1][0]:.0%} after {cases[-1][1]} years would then show in "
    f"{among(with_cheating < 0.05)}."
    + ("" if (with_cheating < 0.05).all() else " So passing these tests is little comfort.")
)

# %% [markdown]
# ## Exercises
#
# **1.** In release 2025, BIC prefers a model whose shocks last almost for ever. Remove the mean
# first. Does it go back to AR(1)?

# %% tags=["solution"]
# Solution: click to unfold.
series = load_release(2025).imbalance.to_numpy()
raw, centred = (
    fitting.best_order(fitting.bic_grid(y, 2)) for y in (series, series - series.mean())
)
say(
    f"BIC chooses ARMA{raw} as published, and ARMA{centred} with the mean removed"
    + (". " if centred == (1, 0) else ", so not quite, but the long memory is gone. ")
    + "A model that must have mean zero can imitate an offset only by a shock that hardly fades."
)

# %% [markdown]
# **2.** Sixty correlated years are worth how many independent ones, for estimating a mean?

# %% tags=["solution"]
# Solution: click to unfold.
series = imbalance[paper[-1]]
worth = len(series) * series.var(ddof=1) / diagnostics.long_run_variance(series)
say(
    f"The variance of the mean is ω²/n and not s²/n, so the {len(series)} years of release "
    f"{paper[-1]} are worth {worth:.0f}. For an AR(1) the factor is (1 − φ)/(1 + φ)."
)

# %% [markdown]
# ## Where next
#
# With a model of honest years, we can work out what a fraud would do to them.
#
# Go on to [The algebra of misreporting](03_misreporting.ipynb).
