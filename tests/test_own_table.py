"""A table in Python: every way but the manual's says what to do."""

import pandas as pd
import pytest
from support import bundled

import gcbmonitor as g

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
