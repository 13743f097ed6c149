# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 0. Overview
#
# Countries report their own CO₂ emissions, and nobody can measure them from outside. But emitted
# carbon has to end up in the air, the ocean or the land, and those three are estimated without the
# reports. If the world under-reports, more carbon turns up than was said to be emitted.
#
# Bennedsen (2021) made a statistical test of this, to be repeated as each year's Global Carbon
# Budget comes out. These notebooks rebuild the paper from its data, recompute every table and
# figure, and carry the test through the years that have come since. They are an independent
# implementation. Section and equation numbers point to the paper: *Designing a statistical
# procedure for monitoring global carbon dioxide emissions*, Climatic Change,
# doi:10.1007/s10584-021-03123-y.

# %% tags=["parameters"]
release = 2026
alphas = [0.05, 0.10, 0.32]
horizon = 30
output_dir = None  # where to save the tables and figures

# %%
from gcbmonitor import monitor
from gcbmonitor.display import verdict
from gcbmonitor.display.notebook import say, start
from gcbmonitor.report import prose

show = start(output_dir)

# %% [markdown]
# ## The answer so far
#
# The gap between reported emissions and the carbon that turns up is the *budget imbalance*. Each
# year the test asks how far the newest imbalance fell from its forecast, and adds that surprise to
# a running sum $Z$. Under-reporting drives $Z$ down. An alarm is raised when it meets a boundary.

# %%
result = monitor(release, alphas=alphas, horizon=horizon)
say(*prose.verdict_block(result))
show.figure(result.plot().figure, "overview_monitor")
say(*prose.caution_block(result, comparison=None), verdict.MEANING)

# %% [markdown]
# ## The notebooks
#
# Each stands alone: change the parameters in its first code cell, and run all cells.
#
# | Notebook | In the paper | What it makes |
# |---|---|---|
# | [1. Data](01_data.ipynb) | 2.1, 2.4 | Figure 1; how releases revise each other |
# | [2. Diagnostics](02_diagnostics.ipynb) | 2.2 | Table 1; the tests on the history |
# | [3. Misreporting](03_misreporting.ipynb) | 2.3, 3, 3.2 | The algebra of a break; Figure 3 |
# | [4. The boundary](04_boundary.ipynb) | 3 | Figure 2 and Table 2, exactly |
# | [5. Simulations](05_simulations.ipynb) | 3.2 | Size, power and detection time |
# | [6. Monitoring](06_monitoring.ipynb) | 4, 4.1 | One year by hand; the real record |
# | [7. Beyond the paper](07_beyond_the_paper.ipynb) | | Three more methods, compared |
# | [8. Replication ledger](08_ledger.ipynb) | All | Each published number beside ours |
# | [The yearly report](yearly_report.ipynb) | 4.1 | The newest verdict, for an analyst |
#
# ## Try it
#
# Set `release = 2024` to see the verdict as it stood before the alarm. Then set `horizon = 10`:
# a shorter watch has fewer chances of a false alarm, so its boundaries lie closer to zero.
