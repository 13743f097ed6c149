"""Each parameter says what it is and its range, and a value outside that is refused by name."""

import math
import re
from pathlib import Path

import book
import jupytext
import pytest
from compatibility import interface

from gcbmonitor import MonitorError
from gcbmonitor.display import parameters

pytestmark = pytest.mark.usefixtures("as_fitted")
EVERY = [(name, each) for name, found in interface.notebook_parameters().items() for each in found]
CHAPTERS = {name[:2]: name for name in book.NAMES}
LISTS = ["2020, x", [2016, 2017, 2018], [2020.5, 2021.5, 2022.5]]
NEVER = {
    "release": [2016, 2020.5, "newest", [2021]],
    "latest_release": [2016, 2019],
    "control_release": [2020, 1999],
    "paper_releases": [[], *LISTS],
    "later_releases": LISTS,
    "releases": [[], *LISTS],
    "alphas": [0, 5, [], "0.05,x", [0.05, 0.6]],
    "alpha": [0, 5, [0.05, 0.1], "5%"],
    "horizon": [0, 2.5, 1001, "long"],
    "baseline_end": [1960, 2019.5, 3000],
    "model": ["ar9", "6,0"],
    "method": ["best"],
    "data_dir": ["absent", 5],
    "output_dir": [["a"], __file__],
    "replications": [0, -1, 1000.5, "many", True],
    "seed": [-1, 0.5, None],
    "m": [20, -20, math.nan, "20%"],
    "hidden_share": [10],
    "onset": [1959, 2056, 2005.5],
    "late_onset": [0, 2.5],
    "offset": [math.inf, math.nan, "high"],
    "worked_year": [],
    "worked_estimate": [],
    "country": ["Atlantis", None],
    "block": [0, 2.5],
    "largest_order": [-1, 0.5],
    "phi": [1, -1, None],
    "sigma": [0, -1, math.inf],
    "baseline": [4, 2019],
}


@pytest.mark.parametrize(("name", "parameter"), EVERY)
def test_it_is_described_and_refuses_what_lies_outside_its_range(run, name, parameter):
    cells = jupytext.read(book.FOLDER / f"{name}.py").cells
    source = next(cell.source for cell in cells if "parameters" in cell.metadata.get("tags", []))
    assert re.search(rf"(?m)^# .+: .+\n{parameter} = |^{parameter} = .*# .+: .+", source)
    for value in NEVER[parameter]:
        with pytest.raises(MonitorError, match=rf"^parameter {parameter}\b"):
            run(name, cells=1, **{parameter: value})


@pytest.mark.parametrize(
    ("chapter", "parameter", "chosen"),
    [
        ("00", "horizon", {"horizon": math.inf}),
        ("01", "later_releases", {"later_releases": [2019, 2021]}),
        ("01", "paper_releases", {"paper_releases": [2020], "later_releases": []}),
        ("03", "onset", {"onset": 2020}),
        ("04", "replications", {"replications": 1000, "alphas": 0.001}),
        ("06", "horizon", {"horizon": "inf"}),
        ("06", "release", {"release": 2020}),
        ("07", "horizon", {"horizon": 121}),
        ("08", "releases", {"releases": [2020, 2021]}),
        ("10", "releases", {"releases": [2017, 2018]}),
        ("10", "releases", {"releases": [2017, 2019, 2020]}),
        ("12", "alphas", {"alphas": 0.0005}),
        ("14", "alpha", {"alpha": 0.0001, "horizon": 1000}),
        ("12", "replications", {"replications": 3}),
        ("15", "replications", {"replications": 1}),
        ("15", "alpha", {"alpha": 0.00001}),
    ],
)
def test_a_range_that_is_a_chapters_own(run, chapter, parameter, chosen):
    with pytest.raises(MonitorError, match=rf"\b{parameter}\b.* must"):
        run(CHAPTERS[chapter], cells=1, **chosen)


@pytest.mark.parametrize(
    ("chapter", "chosen", "notice"),
    [
        ("06", {"release": 2023}, "`worked_year` runs from 2020 to 2022, so this page takes 2022"),
        ("07", {"horizon": 5}, "`late_onset` runs from 1 to 5, so this page takes 5 for 11"),
        ("12", {"horizon": 5}, "`late_onset` runs from 1 to 5, so this page takes 5 for 11"),
        ("09", {"release": 2023}, "Release 2023 lacks GRESO, so this page takes "),
        ("13", {"replications": 500}, "With only 500 replications"),
    ],
)
@pytest.mark.slow
def test_a_default_that_gives_way_is_named_on_the_page(run, chapter, chosen, notice):
    assert notice in run(CHAPTERS[chapter], cells=3 if chapter == "09" else 1, **chosen)


def test_the_forms_that_papermill_delivers():
    assert parameters.levels("alphas", "(0.1, 0.05)") == (0.05, 0.1)
    assert parameters.releases("releases", "[2017,2018]") == [2017, 2018]
    assert parameters.whole("horizon", "30", 1, 120) == parameters.whole("horizon", 30.0, 1) == 30
    assert parameters.whole("seed", 2**70 + 1, 0) == 2**70 + 1


@pytest.mark.slow
def test_the_overviews_verdict_follows_the_readers_own_statistic(run):
    edit = "z += (imbalance[year]", "z += 3 * (imbalance[year]"
    page = run(CHAPTERS["00"], edit=edit, replications=10)
    assert "differs from the package.** At 5%: an alarm in 2020." in page


@pytest.mark.upkeep
def test_a_boundary_that_the_reader_adds_reaches_the_real_data(run):
    edit = "functions = {", 'functions = {"mine": lambda t: t**0.25,'
    run(CHAPTERS["04"], edit=edit, replications=1000, horizon=8, output_dir="out")
    assert "\nmine," in Path("out/tables/shapes_on_the_record.csv").read_text("utf-8")
