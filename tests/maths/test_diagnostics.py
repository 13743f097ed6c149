import pandas as pd
import pytest
from support import bundled

from gcbmonitor import MonitorError
from gcbmonitor.data import published
from gcbmonitor.data.revisions import revision_summary, yearly_change
from gcbmonitor.maths import diagnostics
from gcbmonitor.maths.fitting import Model, fit_model


def test_table_1_to_its_printed_digits_but_for_the_misprint():
    ours = {}
    for year in range(2017, 2021):
        series = bundled(year).imbalance.to_numpy()
        ours["imbalance", year] = diagnostics.describe(series)
        ours["residuals", year] = diagnostics.describe(-fit_model(series).innovations(series))
    cells = published.table1()
    different = [
        (cell.series, cell.release, cell.statistic, round(value, 2))
        for cell in cells.itertuples()
        if abs((value := ours[cell.series, cell.release][cell.statistic]) - cell.published) > 0.005
    ]
    assert len(cells) == 104
    assert different == [("residuals", 2020, "mean", 0.02)]


def test_reference_tests_on_the_history(shared):
    for row in pd.read_csv(shared / "reference/historical_tests.csv").itertuples():
        release = bundled(row.release)
        series = release.imbalance.to_numpy(copy=True)
        series[row.tau :] -= row.m * release.fluxes["fossil"].to_numpy()[row.tau :]
        ours = (
            diagnostics.zero_mean(series, long_run=False).statistic,
            diagnostics.zero_mean(series).statistic,
        )
        assert ours == pytest.approx((row.t_iid, row.t_long_run), abs=6e-4)


def test_the_fall_of_2024_came_from_atmospheric_growth():
    effects = yearly_change(bundled(2025), 2024)["effect"]
    assert effects[["imbalance", "atmosphere"]].tolist() == pytest.approx([-2.13, -2.19], abs=0.005)
    assert effects.drop("imbalance").sum() == pytest.approx(effects["imbalance"])


def test_revisions_by_flux_add_up_to_the_change_in_the_mean():
    new, old = bundled(2025), bundled(2024)
    effects = revision_summary(new, old)["effect"]
    change = new.imbalance.loc[:2023].mean() - old.imbalance.mean()
    assert [effects["imbalance"], effects.drop("imbalance").sum()] == pytest.approx([change] * 2)


ON_A_SERIES = [
    *(diagnostics.describe, diagnostics.jarque_bera, diagnostics.long_run_variance),
    *(diagnostics.zero_mean, diagnostics.no_trend, fit_model),
    lambda series: diagnostics.ljung_box(series, 4),
    lambda series: diagnostics.kpss_level(series, 3),
    lambda series: diagnostics.dickey_fuller(series, 1),
    lambda series: Model((0.3,), (), 0.7).innovations(series).tolist(),
    lambda series: fit_model(series, removes_mean=True, removes_trend=True),
]


@pytest.mark.parametrize("statistic", ON_A_SERIES)
def test_a_pandas_series_counts_by_position_and_a_hole_is_refused(statistic):
    series = bundled(2025).imbalance
    assert statistic(series) == statistic(series.to_numpy()) == statistic(series.tolist())
    with pytest.raises(MonitorError, match="figure 32 of 66 is nan"):
        statistic(series.mask(series.index == 1990))
