# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The algebra of misreporting
#
# *Sections 2.3, 3 and 3.2 of the paper.*
#
# What does under-reporting do to the imbalance, and how much of it survives the model's filter?
# By *filter* we mean the step from imbalances to innovations. The answer tells us what the test can
# hope to see. We derive each step, and check it on real data with a made-up fraud. Each
# `confirm` stops the notebook unless its two sides agree to ten decimals.

# %% tags=["parameters"]
release = 2020  # that we lay the fraud on: any stored one up to 2030
m = 0.2  # the share of the promised cuts that is not made: usually 0 to 1
onset = 2005  # of the made-up fraud: before `release`, from 1962, and best from 1966
horizon = 30  # the years of the scenario: 1 to 1000
latest_release = 2026  # for the emissions that were really reported: `release` to the newest
output_dir = None  # where to save the tables and figures: a folder, or None

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from gcbmonitor import Release, boundary_constant, load_release
from gcbmonitor.display import notebook, parameters, theme
from gcbmonitor.maths import fitting
from gcbmonitor.worlds import abatement

show, say = notebook.start(output_dir), notebook.say
release = parameters.release("release", release, last=2030)
m = parameters.share("m", m)
onset = parameters.whole("onset", onset, 1962, release - 1)
horizon = parameters.whole("horizon", horizon, 1, 1000)
latest_release = parameters.release("latest_release", latest_release)
latest_release = parameters.whole("latest_release", latest_release, release, default=2026)

honest = load_release(release)
fossil = honest.fluxes["fossil"]
if abs(fitting.fit_model(honest.imbalance.loc[: onset - 1].to_numpy()).phi) >= 1:
    say(f"**The years before {onset} give an unstable fit.** The text assumes φ between -1 and 1.")


def confirm(identity: str, left: np.ndarray, right: np.ndarray) -> None:
    np.testing.assert_allclose(left, right, rtol=0, atol=1e-10, err_msg=identity)


# %% [markdown]
# ## A break in the imbalance
#
# From some year $\tau$ on, the reports say $E_t^*$ while $E_t$ is emitted. Write
# $\xi_t = E_t^* - E_t$, which is negative for under-reporting and zero before $\tau$. The sinks
# respond to what is really emitted, so only the first term of the budget changes. If $u_t$ is the
# honest imbalance, we observe (equation 2.2)
#
# $$
# B_t^* = u_t + \xi_t .
# $$
#
# Our fraud hides 0.1 GtC more each year.

# %%
xi = pd.Series(-0.1 * np.maximum(fossil.index - onset + 1, 0), index=fossil.index)
cheating = Release(honest.year, honest.fluxes.assign(fossil=fossil + xi))
confirm("the imbalance moves by the misreporting", cheating.imbalance, honest.imbalance + xi)

# %% [markdown]
# ## Through the filter
#
# The monitor does not add up imbalances, whose persistence and size differ between releases. It
# adds up standardised forecast errors, or *innovations* (equation 3.5). The filter is linear, and
# its parameters come from years before the break, so the misreporting passes through by itself:
#
# $$
# \hat\varepsilon_t = \frac{B_t^* - \hat\phi B_{t-1}^*}{\hat\sigma}
# = \frac{u_t - \hat\phi u_{t-1}}{\hat\sigma} + \frac{\xi_t - \hat\phi \xi_{t-1}}{\hat\sigma} .
# $$
#
# The first term is close to a standard normal. The second is negative as long as under-reporting
# does not shrink and $\hat\phi < 1$. Summed over the years from $\tau$ to $n$, it telescopes into
# the drift of the statistic $Z$ (equation 3.4):
#
# $$
# Z_n^* - Z_n = \frac{(1 - \hat\phi)(\xi_\tau + \dots + \xi_n) + \hat\phi \xi_n}{\hat\sigma} .
# $$

# %%
model = fitting.fit_model(cheating.imbalance.loc[: onset - 1].to_numpy())
phi, sigma = model.phi, model.sigma
clean, dirty = (
    pd.Series(model.innovations(each.imbalance.to_numpy()), index=fossil.index[1:]).loc[onset:]
    for each in (honest, cheating)
)
passed = ((xi - phi * xi.shift()) / sigma).loc[onset:]
drift = (((1 - phi) * xi.cumsum() + phi * xi) / sigma).loc[onset:]
confirm("each innovation moves by the filtered misreporting", dirty, clean + passed)
confirm("the statistic moves by the telescoped sum", dirty.cumsum() - clean.cumsum(), drift)

# %% tags=["display"]
figure, (left, right) = plt.subplots(1, 2, figsize=(theme.WIDTH, 3.4))
left.plot(cheating.imbalance, color=theme.VERMILION, label="with the fraud")
left.plot(honest.imbalance, color=theme.BLUE, label="as published")
left.set(title="The imbalance", xlabel="Year", ylabel="GtC/yr")
right.plot(dirty.cumsum(), ".-", color=theme.VERMILION)
right.plot(clean.cumsum(), ".-", color=theme.BLUE)
right.fill_between(
    drift.index,
    clean.cumsum(),
    clean.cumsum() + drift,
    color=theme.VERMILION,
    alpha=0.15,
    linewidth=0,
    label="the gap, by the formula",
)
right.set(title="The sum of its innovations", xlabel="Year", ylabel="Z")
right.locator_params(axis="x", integer=True, nbins=5, min_n_ticks=1)
figure.legend(loc="outside lower center", ncols=3)
figure.suptitle("A growing fraud, in the imbalance and in the statistic")
show.figure(
    figure, "break_through_the_filter", f"The fraud lowers Z by {-drift.iloc[-1]:.1f} in all."
)

# %% [markdown]
# The shaded gap is the formula's drift. It comes on top of whatever the honest sum does by chance.
#
# ## The roles of $\phi$ and $\sigma$
#
# A constant $\xi$ counts in full only in its first year. After that the model expects part of it,
# and each year adds $(1 - \phi)\,\xi / \sigma$. Halving $\sigma$ doubles the signal; unless $\phi$
# is above two thirds, halving it helps less. The table gives the yearly drift for 1 GtC/yr of
# under-reporting.

# %%
step = np.array([0.0, -1.0, -1.0])  # an honest year, the first of the fraud, and a later one
confirm("a constant adds the same each year", model.innovations(step)[-1], -(1 - phi) / sigma)
choices = {"as fitted": (phi, sigma), "half phi": (phi / 2, sigma), "half sigma": (phi, sigma / 2)}
roles = pd.DataFrame(choices, index=["phi", "sigma"]).T.rename_axis("case")
show.table(roles.assign(drift=-(1 - roles.phi) / roles.sigma), "roles_of_phi_and_sigma")

# %% [markdown]
# ## A scenario: promised cuts that are not made
#
# The paper lets *reported* emissions follow the Paris goal, read as half of the 2010 level by 2030.
# Start from $E_0$, the release's last fossil figure (before carbonation), $N$ years before 2030.
# A fixed percentage cut, $E_t^* = E_0 (1 - g)^t$ (equation 3.8), gets there if
#
# $$
# E_0 (1 - g)^N = \frac{E_{2010}}{2}, \qquad
# g = 1 - \left( \frac{E_{2010}}{2 E_0} \right)^{1/N} .
# $$
#
# A fixed absolute cut, $E_t^* = \max(E_0 - b t, 0)$, needs $b = (E_0 - E_{2010} / 2) / N$.

# %%
e_0, target, n = fossil.iloc[-1], fossil[2010] / 2, 2030 - honest.last_year
g, b = 1 - (target / e_0) ** (1 / n), (e_0 - target) / n
say(f"From {e_0:.4f} to {target:.4f} GtC/yr in {n} years: g = {g:.4f}, and b = {b:.4f} GtC/yr.")

paris = abatement.Abatement.paris(honest)
confirm("the simulations use these values", [paris.rate, paris.slope], [g, b])
confirm(
    "both paths meet the target",
    [paris.reported(shape, n)[-1] for shape in abatement.SHAPES],
    target,
)

# %% [markdown]
# Now let countries with a share $m$ of emissions report those cuts and make none. Actual emissions
# are $E_t = (1 - m) E_t^* + m E_0$ (equation 3.9), and so
#
# $$
# \xi_t = -m\,(E_0 - E_t^*) .
# $$
#
# The gap starts near zero and opens slowly. That is why detection takes years.

# %%
reported = {shape: paris.reported(shape, horizon) for shape in abatement.SHAPES}
confirm(
    "misreporting is reported minus actual emissions",
    [paris.misreporting(m, shape, horizon) for shape in abatement.SHAPES],
    [path - ((1 - m) * path + m * e_0) for path in reported.values()],
)

# %% tags=["display"]
real = load_release(latest_release).fluxes["fossil"].loc[honest.last_year :]
years = honest.last_year + np.arange(horizon + 1)
shares = (m / 2, m, min(2 * m, 1))
figure, axes = plt.subplots(2, len(shares), figsize=(theme.WIDTH, 5), sharex=True, sharey=True)
for row, shape in zip(axes, abatement.SHAPES, strict=True):
    said = np.r_[e_0, reported[shape]]
    for ax, share in zip(row, shares, strict=True):
        actual = (1 - share) * said + share * e_0
        ax.plot(fossil.loc[2000:], color=theme.GREY, label="history")
        ax.plot(years, actual, color=theme.BLUE, label="scenario: actual")
        ax.plot(years, said, "--", color=theme.VERMILION, label="scenario: reported")
        ax.plot(
            real, color=theme.INK, linewidth=2, label=f"really reported (release {latest_release})"
        )
        ax.fill_between(years, said, actual, color=theme.VERMILION, alpha=0.15, linewidth=0)
        ax.set_title(f"{shape.capitalize()}, m = {share:g}")
    row[0].set_ylabel("Fossil emissions (GtC/yr)")
plt.setp(axes[-1], xlabel="Year")
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
figure.suptitle("Figure 3. Reported and actual emissions when a share m of the cuts is not made")
show.figure(figure, "figure3", "The hidden amount starts at zero and opens slowly.")

since = real.index[-1] - honest.last_year
if since > 0:
    promised = paris.reported("exponential", since)[-1]
    say(
        f"For {real.index[-1]} the exponential scenario has {promised:.1f} GtC reported, and "
        f"release {latest_release} has {real.iloc[-1]:.1f}. "
        + (
            "The world has not reported these cuts, so the scenario has not come about. "
            if real.iloc[-1] > (promised + e_0) / 2
            else ""
        )
        + f"At m = {m:g} the scenario would by then hide {m * (e_0 - promised):.1f} GtC a year."
    )

# %% [markdown]
# So detection times, such as the "12 years at $m = 0.2$" of [*Simulations*](05_simulations.ipynb),
# count from the day when steep cuts begin to be *reported*. They are no countdown from 2020. A
# later start is slower, since the boundary has moved away by then
# ([*Mending the test*](07_beyond_the_paper.ipynb)).
#
# ## Exercises
#
# **1.** Hide 1 GtC in a single year, and report honestly after. What is left of it in $Z$?

# %% tags=["solution"]
# Solution: click to unfold.
blip = np.where(fossil.index == onset, -1.0, 0.0)
effect = model.innovations(np.append(blip, 0)).cumsum()
confirm("the formula holds for a one-off too", effect[-1], -(1 - phi) / sigma)
say(
    f"Z falls by 1/σ = {1 / sigma:.2f} at once. The model then expects a share φ = {phi:.2f} of "
    f"the fall to last, and is surprised when it does not. So (1 − φ)/σ = {-effect[-1]:.2f} "
    "remains for good, while the boundary moves away. The test is built for lasting frauds."
)

# %% [markdown]
# **2.** Ignore the noise. In which year would the scenario's drift alone reach the 5% boundary?

# %% tags=["solution"]
# Solution: click to unfold.
gap = paris.misreporting(m, "exponential", horizon)
depth = -((1 - phi) * gap.cumsum() + phi * gap) / sigma
reached = depth >= boundary_constant(0.05, horizon) * np.sqrt(np.arange(1, horizon + 1))
say(
    (f"In year {reached.argmax() + 1}" if reached.any() else f"Not within {horizon} years")
    + f", with this notebook's φ = {phi:.2f} and σ = {sigma:.2f}. Noise brings some paths there "
    "sooner and some later, as we shall see in [*Simulations*](05_simulations.ipynb)."
)

# %% [markdown]
# ## Where next
#
# A fraud drags $Z$ down. How far must it fall before we believe it?
#
# Go on to [The boundary](04_boundary.ipynb).
