"""A table in Python: every way but the manual's says what to do."""

import pandas as pd
import pytest
from support import bundled

import gcbmonitor as g
from gcbmonitor.display import parameters
from gcbmonitor.maths.simulation import batches

pytestmark = pytest.mark.usefixtures("as_fitted")
RELEASE = bundled(2026)
FRAME = RELEASE.fluxes


@pytest.mark.parametrize(
    "table", [FRAME, FRAME.to_dict(), {2026: FRAME}], ids=["frame", "dict", "years"]
)
@pytest.mark.parametrize(
    "call",
    [
        *(g.monitor, g.load_release, g.read_release, g.add_release, g.write_report),
        *(g.examine, g.compare_methods),
        lambda table: g.monitor(releases=table),
        lambda table: g.monitor(releases=[RELEASE, table]),
        lambda table: g.monitor(data_dir=table),
        lambda table: g.monitor(method=table),
        lambda table: g.write_report("out", table),
        lambda table: g.Release(table, 2026),
        lambda table: g.boundary_constant(table, 30),
    ],
)
def test_a_table_in_the_wrong_place(call, table):
    with pytest.raises(g.MonitorError, match=r"^a \w+ cannot be [^\n]*Release\(year, frame\)"):
        call(table)


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: g.Release(2026, FRAME.to_dict("list")), "DataFrame"),
        (lambda: g.Release(2026, FRAME.reset_index()), r"set_index\('year'\)"),
        (lambda: g.Release(2026, FRAME.astype(str)), "column of numbers"),
        (lambda: g.Release(2026, FRAME.drop(columns="carbonation")), "the columns are"),
        (lambda: g.monitor(releases={2026: RELEASE}), r"\.values\(\)"),
        (lambda: g.monitor(releases=[2025, 2026]), "load_release"),
        (lambda: g.monitor(RELEASE), r"releases=\["),
        (lambda: g.write_report("out", releases=[2026]), "load_release"),
    ],
)
def test_other_slips(call, advice):
    with pytest.raises(g.MonitorError, match=advice):
        call()


def test_forms_that_earlier_versions_took():
    assert g.Release(2026, FRAME.astype("Float64")).last_year == 2025
    assert g.monitor(releases=pd.Series([bundled(2020)])).release == 2020
    assert g.monitor(2020, releases=iter([bundled(2020)])).release == 2020


def with_newest(release):
    return g.monitor(releases=[*map(bundled, range(2020, 2026)), release])


def test_what_ifs_made_in_a_loop_each_keep_their_figures():
    frame, releases = FRAME.copy(), []
    for extra in (0, 1, 2):
        frame.loc[2025, "land"] = FRAME.land[2025] + extra
        releases.append(g.Release(2026, frame))
    real = g.monitor(2026).steps[-1]
    expected = [real.statistic - extra / real.sigma for extra in (0, 1, 2)]
    assert [with_newest(each).steps[-1].statistic for each in releases] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("column", "cause"),
    [("imbalance", "2025 add up to"), ("land_sink", "'land_sink', which would not count")],
)
def test_an_edit_that_would_not_count_is_refused(column, cause):
    table = RELEASE.table()
    table.loc[2025, column] = RELEASE.imbalance[2025] + 0.02
    with pytest.raises(g.MonitorError, match=cause):
        g.Release(2026, table)
    in_place = bundled(2026)
    in_place.fluxes[column] = table[column]
    with pytest.raises(g.MonitorError, match=cause):
        with_newest(in_place)


@pytest.mark.parametrize("decimals", [1, 2, 4, 12])
def test_an_imbalance_that_is_the_sum_to_its_rounding_is_taken(decimals):
    assert list(g.Release(2026, RELEASE.table().round(decimals)).fluxes) == list(FRAME)


@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (lambda: g.Release(20261110, FRAME), "from 1960 to 9999"),
        (lambda: g.Release(10**12, FRAME), "from 1960 to 9999"),
        (lambda: g.monte_carlo_constant(0.05, 30, replications=10**12), "to 10,000,000"),
        (lambda: parameters.simulation(10**12, 0), "to 1000000"),
        (lambda: next(batches(10**12, 0, 0)), "to 10,000,000"),
    ],
)
def test_a_limit_is_named_before_anything_is_allocated(call, limit):
    with pytest.raises(g.MonitorError, match=limit):
        call()
