"""Paths, flags and years mean the same to every public function."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import bundled, file_of, made_up_future, two_cells, with_figure

import gcbmonitor as g
from gcbmonitor.display.notebook import start
from gcbmonitor.maths.boundaries import SquareRootBoundary

[NEXT] = made_up_future(2027)


def test_a_tilde_is_the_home_folder_in_every_path(monkeypatch, no_kernel):
    Path("home").mkdir()
    monkeypatch.setenv("HOME", str(Path("home").resolve()))
    file_of(NEXT, "home/2027_v9.0.csv")
    two_cells(path="home/mine.ipynb")
    assert g.read_release("~/2027_v9.0.csv").year == 2027
    g.add_release("~/2027_v9.0.csv", data_dir="~/mine", replace=True, confirm=True)
    g.write_report("~/out", data_dir="~/mine", notebook="~/mine.ipynb")
    assert Path("home/out/report.html").is_file()
    assert start("~/exhibits").folder == Path("home/exhibits").resolve()
    assert not Path("~").exists()


@pytest.mark.parametrize("value", ["no", "False", None, 2, [False]])
def test_only_true_or_false_is_a_flag(value):
    for call in (
        lambda: g.add_release(file_of(NEXT), confirm=value),
        lambda: g.add_release(file_of(NEXT), replace=value, confirm=True),
        lambda: g.boundary_constant(0.05, 30, two_sided=value),
        lambda: g.monte_carlo_constant(0.05, 30, two_sided=value),
    ):
        with pytest.raises(g.MonitorError, match="must be True or False"):
            call()
    assert not Path("data").exists()


@pytest.mark.parametrize("value", [5, "", b"a", ["a"]])
def test_only_a_path_is_a_path(value):
    for call in (g.read_release, g.add_release, g.write_report, lambda v: g.monitor(data_dir=v)):
        with pytest.raises(g.MonitorError, match="must be a path"):
            call(value)


def test_numpys_integers_give_the_same_json():
    releases = [g.Release(year, bundled(year).fluxes) for year in np.arange(2020, 2023)]
    result = g.monitor(np.int64(2022), releases=releases, baseline_end=np.int32(2019))
    assert json.loads(result.to_json())["steps"][-1]["release"] == 2022


def test_a_very_low_value_has_a_p_value_of_zero_and_needs_no_grid():
    far = with_figure(bundled(2021), "land", 2020, 9999.0)
    assert g.monitor(releases=[bundled(2020), far]).p_value == 0
    p_values = [SquareRootBoundary(30).p_value(np.array([z])) for z in (-30.0, -1e12, 1e12)]
    assert (0 < p_values[0] < 1e-190, *p_values[1:]) == (True, 0, 1)
