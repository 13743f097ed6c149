import json
import re
from dataclasses import replace

import pandas as pd
import pytest
from markdown_it import MarkdownIt
from support import bundled, following

from gcbmonitor import MonitorError, Release, examine, monitor
from gcbmonitor.analysis.what_if import what_if
from gcbmonitor.display import sensitivity
from gcbmonitor.maths.options import METHOD_NAMES
from gcbmonitor.phrases import literal

pytestmark = pytest.mark.usefixtures("as_fitted")
REAL = [bundled(year) for year in range(2020, 2027)]
EXAMINED = examine(monitor(2025, releases=REAL))
# Computed apart from this package: estimates, alarms at 32% and at 5%, and the range of Z.
REFERENCE = {
    "atmosphere": (15, 3, 0, -3.49, -1.32),
    "land": (23, 14, 3, -6.07, -0.41),
    "ocean": (20, 10, 2, -6.50, -1.92),
    "land_use": (25, 12, 0, -4.46, 0.64),
}


def bare(release):
    return Release(release.year, release.fluxes)


def test_the_alarm_of_2024_and_the_control():
    for flux, rows in EXAMINED.table().groupby("flux"):
        counts = rows[["name", "alarm 32%", "alarm 5%"]].count()
        found = (*counts, rows["statistic"].min(), rows["statistic"].max())
        assert found == pytest.approx(REFERENCE[flux], abs=0.005)
    control = examine(monitor(2023)).table()
    assert (len(control), control["alarm 32%"].count()) == (61, 9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "design", [*({"method": m} for m in METHOD_NAMES), {"model": "2,0"}], ids=str
)
def test_a_swap_is_the_monitor_on_changed_releases(design):
    [greso] = [each for each in REAL[5].estimates if each.name == "GRESO"]
    gap = greso.values - greso.adopted
    gap = (gap - gap.loc[2015:2019].mean()).fillna(0)
    changed = [
        Release(r.year, r.fluxes.assign(atmosphere=r.fluxes["atmosphere"] + gap)) for r in REAL[1:6]
    ]
    direct = monitor(releases=[REAL[0], *changed], **design)
    [swap] = examine(
        monitor(releases=[*REAL[:5], replace(REAL[5], estimates=(greso,))], **design)
    ).swaps
    assert swap.outcome.path == pytest.approx(list(direct.table()["statistic"]))
    assert swap.outcome.p_value == pytest.approx(direct.p_value)


@pytest.mark.slow
def test_the_command_uses_the_newest_estimates_and_nothing_later(command):
    document = json.loads(command("examine", "--release", 2026, "--json").stdout)
    assert document == EXAMINED.to_dict() | {"release": 2026}
    assert (document["schema"], document["examined_release"]) == (1, 2025)
    [greso] = [each for each in document["estimates"] if each["name"] == "GRESO"]
    assert (greso["flux"], greso["family"]) == ("atmosphere", "satellite")
    assert greso["statistic"] == pytest.approx(-1.318, abs=5e-4)
    assert greso["tests"][-1] == {"alpha": 0.32, "rejected": False, "first_crossing": None}
    assert examine(monitor(2024)).examined_release == 2024


def test_with_nothing_to_examine(monkeypatch):
    monkeypatch.setattr("gcbmonitor.data.given._stored_twin", lambda release, _: release)
    with pytest.raises(MonitorError, match=r"add its workbook.*Global_Carbon_Budget_2021"):
        examine(monitor(releases=[REAL[0], *map(bare, REAL[1:2])]))
    with pytest.raises(MonitorError, match="tested no year"):
        examine(monitor(2020))


def test_an_estimate_with_no_baseline_year_is_named_and_left_out():
    first, second, *_ = REAL[1].estimates
    late = replace(second, values=second.values.where(second.values.index > 2019))
    examination = examine(monitor(releases=[replace(REAL[1], estimates=(first, late))]))
    assert (len(examination.swaps), examination.unaligned) == (1, (second.name,))
    assert f"no baseline year: {second.name}" in sensitivity.limits(examination)


def test_an_alarm_is_never_described_by_an_earlier_releases_examination():
    later = monitor(releases=[*REAL, following(REAL[-1], -9)])
    assert "alarm of 2026 came after that" in sensitivity.scope(examine(later))


def test_the_chart_shows_every_estimate_against_the_last_boundaries():
    ax = EXAMINED.plot()
    drawn = sorted(ax.collections[0].get_offsets()[:, 0])
    assert drawn == pytest.approx(sorted(swap.statistic for swap in EXAMINED.swaps))
    lines = {line.get_label(): line.get_xdata() for line in ax.lines}
    assert lines["32% boundary"][0] == pytest.approx(-3.220, abs=5e-4)


def test_names_from_a_workbook_stay_text():
    name = r"$\bad{$ *a* <b> [c](d)"
    named = replace(REAL[1].estimates[0], name=name, family=name)
    named = replace(named, values=named.values.where(named.values.index > 2010))
    examination = examine(monitor(releases=[replace(REAL[1], estimates=(named,))]))
    page = MarkdownIt().render(sensitivity.limits(examination, literal))
    assert r"$\bad{$ *a* &lt;b&gt; [c](d)" in page
    examination.plot().figure.savefig("chart.png")


def test_family_means_agree_with_a_separate_prototype():
    families = EXAMINED.to_dict()["families"]
    found = {
        (each["flux"], each["family"]): (each["statistic"], each["p_value"]) for each in families
    }
    for family, expected in {
        ("atmosphere", "inversion"): (-2.70, 0.42),
        ("atmosphere", "satellite"): (-1.32, 0.70),
        ("land_use", "vegetation model"): (-3.02, 0.36),
        ("ocean", "model"): (-3.01, 0.36),
        ("ocean", "data product"): (-4.16, 0.17),
        ("land", "vegetation model"): (-4.52, 0.13),
    }.items():
        assert found[family] == pytest.approx(expected, abs=0.005)
    assert set(families[0]) == set(EXAMINED.to_dict()["estimates"][0]) - {"name"}
    air = pd.DataFrame([each.gap for each in EXAMINED.swaps if each.flux == "atmosphere"]).mean()
    statistic = what_if(EXAMINED.of_record, -air.fillna(0)).path[-1]
    assert (statistic, air[2024], air[2023]) == pytest.approx((-2.62, -0.86, 0.68), abs=0.005)


def test_the_finding_gives_both_sides_and_counts_only_distinct_alternatives():
    _, air, removing, stronger = sensitivity.finding(EXAMINED).split(". ")
    assert ("satellites" in air, "forest clearing and for the ocean" in removing) == (True, True)
    assert "for the ocean and for plants and soils" in stronger
    assert len(EXAMINED.to_dict()["families"]) == 9
    assert re.search(
        r"\(bookkeeping\) is the budget's own.*land sink \(vegetation model\).*'unadjusted'",
        sensitivity.repeated_families(EXAMINED),
    )
    [air] = (each for each in EXAMINED.families if each.family == "satellite")
    twins = replace(EXAMINED, families=(air, replace(air, family="twin")))
    assert "Some estimates" not in sensitivity.finding(twins)


def test_an_alarm_that_no_familys_mean_removes_is_not_called_independent_of_the_estimates():
    keeping = tuple(each for each in EXAMINED.families if each.outcome.strictest_alarm)
    removing = sum(each.outcome.strictest_alarm is None for each in EXAMINED.swaps)
    assert removing
    assert f"{removing} of the 83" in sensitivity.finding(replace(EXAMINED, families=keeping))
