"""The chapters as a reader changes them: seeded choices of parameters, and a later record.

`make check-sweep` runs these. With ROUNDS=10 it draws ten choices for each chapter.
"""

import os
import random
import re
from dataclasses import replace
from pathlib import Path

import book
import pandas as pd
import pytest
import update_readme
from compatibility import interface
from support import (
    ROOT,
    add_confirmed,
    bundled,
    bundled_up_to_2026,
    file_of,
    made_up_future,
    revised,
    store_unchecked,
)

from gcbmonitor import monitor
from gcbmonitor.data.release import Provenance

pytestmark = pytest.mark.sweep
PARAMETERS = interface.notebook_parameters()
CHAPTERS = {name[:2]: name for name in book.NAMES if name[0].isdigit()}
FIRST_RELEASE = {"03": 2017, "05": 2017, "00": 2020, "07": 2020, "12": 2020, "14": 2020}
WITH_A_VERDICT = ("00", "04", "06", "09", "11", "12", "13", "14")
LAST = 2029


@pytest.fixture(autouse=True)
def up_to_2026(monkeypatch, as_fitted):
    monkeypatch.setattr("gcbmonitor.data.store.BUNDLED_DATA", bundled_up_to_2026())


@pytest.fixture
def later_record():
    """The offset goes, and a large fraud begins."""
    for release in made_up_future(LAST, lambda years: 3.0 * (years > 2025), offset=0):
        add_confirmed(file_of(release), version="1.0")
    assert monitor().tests[0].rejected


def with_estimates_for_2026(air_in_2025):
    """A final release 2026. It has 2025's estimates, whose atmospheric gap in 2025 is this."""
    final, estimates = revised(bundled(2026)), []
    for old in bundled(2025).estimates:
        gap = (old.values - old.adopted).reindex(final.fluxes.index)
        gap[2025] = gap.loc[:2019].mean() + air_in_2025 * (old.flux == "atmosphere")
        adopted = final.fluxes[old.flux]
        estimates.append(replace(old, values=adopted + gap, adopted=adopted))
    final = replace(final, provenance=Provenance(version="1.0"), estimates=tuple(estimates))
    store_unchecked(final)


def choices(chapter, draw):
    """Values within each range, and often at its ends."""

    def between(low, high):
        return draw.choice([low, high, draw.randint(low, high), draw.randint(low, high)])

    release = between(FIRST_RELEASE.get(chapter, 2021), LAST)
    horizon = draw.choice([1, 2, 5, 10, 24, 40])
    alphas = draw.choice([[0.5], "0.1,0.01", [0.001, 0.2, 0.32, 0.5], [0.32], [0.05, 0.1]])
    split, first = between(2017, LAST - 1), between(2017, LAST - 2)
    chosen = {
        "release": release,
        "latest_release": between(release, LAST),
        "control_release": between(2021, LAST),
        "paper_releases": [*range(max(2017, split - 2), split + 1)],
        "later_releases": [*range(split + 1, between(split + 1, LAST) + 1, 2)],
        "releases": [*range(first, between(first + 2, min(first + 5, LAST)) + 1)],
        "alphas": alphas,
        "alpha": draw.choice([0.001, 0.01, 0.32, 0.5]),
        "horizon": horizon,
        "replications": draw.choice([20, 150, 1001]),
        "seed": draw.randrange(1000),
        "m": draw.choice([0, 0.05, 0.6, 1]),
        "hidden_share": draw.choice([0, 0.3, 1]),
        "onset": between(2026, 2055) if chapter == "15" else between(1966, release - 1),
        "late_onset": between(1, horizon),
        "offset": draw.choice([0, -0.5, 3]),
        "worked_year": between(2020, max(2020, min(release - 1, 2019 + horizon))),
        "block": between(1, 30),
        "largest_order": between(1, 2),
        "phi": draw.choice([-0.9, 0, 0.99]),
        "sigma": draw.choice([0.001, 50]),
        "baseline": between(5, 150),
        "output_dir": draw.choice([None, None, None, "out"]),
    }
    if chapter == "04":
        chosen["replications"] = 10_001
    if chapter == "08":
        chosen |= {"releases": draw.sample(range(2017, 2021), between(1, 2)), "replications": 100}
    return {name: value for name, value in chosen.items() if name in PARAMETERS[CHAPTERS[chapter]]}


def assert_is_sound(page):
    assert not re.findall(r".{0,80}(?:\b(?:nan|NaN|inf|None\b(?! \())\b|<NA>|np\.).{0,40}", page)


@pytest.mark.parametrize("round_", range(int(os.environ.get("ROUNDS", 3))))
@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_runs_with_other_parameters(run, later_record, chapter, round_):
    chosen = choices(chapter, random.Random(f"{chapter} {round_}"))
    print(chosen)
    page = run(CHAPTERS[chapter], **chosen)
    print(page)
    assert_is_sound(page)
    if chapter in WITH_A_VERDICT:
        assert f"pinned to release {chosen['release']}" in page


@pytest.mark.parametrize("chapter", ["00", "14"])
def test_a_pinned_verdict_says_so_beside_it(run, later_record, chapter):
    page = run(CHAPTERS[chapter], replications=100)
    [verdict] = (line for line in page.splitlines() if "No clear sign" in line)
    assert "pinned to release 2026, though release 2029 is out" in verdict
    assert "(yearly_report.ipynb)" in verdict


def test_the_readme_follows_the_offset(later_record):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert "can mask" in " ".join(update_readme.updated(readme, monitor(2026), "").split())
    assert "Strong alarm" in update_readme.updated(readme, monitor(), "")


def test_the_climate_indices_may_end_before_the_record(run, later_record):
    page = run(CHAPTERS["09"], release=LAST)
    assert "The climate indices end in" in page
    assert re.search(r"The alarm of 202\d came after release 2025", page)


@pytest.mark.parametrize(("gap", "reading"), [(0.9, "back 105% of"), (-0.2, "back -23% of")])
def test_timing_is_asked_of_the_alarms_year_once_a_later_one_can_answer(run, gap, reading):
    with_estimates_for_2026(gap)
    page = run(CHAPTERS["09"], cells=9)
    assert "and 2024 has -0.86" in page
    assert re.search(rf"After 2024 and up to 2025, .*{re.escape(f'{gap:+.2f}')}.*{reading}", page)


def test_the_last_year_can_be_the_onset(run):
    assert "The fraud lowers Z by 0.1 in all" in run(CHAPTERS["03"], onset=2019)


def test_a_short_watch_is_not_taken_for_a_short_wait(run):
    page = run(CHAPTERS["14"], horizon=6, alpha=0.32, m=0.05, replications=1000)
    assert "σ = 0.72 brings" not in page


def test_a_control_without_estimates_is_not_quietly_another(run):
    page = run(CHAPTERS["09"], cells=12, control_release=2026, alphas=0.05)
    assert "Release 2026 has no estimates, so we take 2025" in page
    assert "control: release 2025" not in page


def test_the_first_three_releases_can_be_fitted(run):
    page = run(CHAPTERS["10"], releases=[2017, 2018, 2019], replications=100)
    assert_is_sound(page)
    assert "of 3 releases" in page


def test_ones_own_process_agrees_with_a_separate_prototype(run):
    chosen = {"phi": 0.7, "sigma": 1, "baseline": 40, "alphas": 0.05, "replications": 10_000}
    run(CHAPTERS["05"], output_dir="out", **chosen)
    own = pd.read_csv("out/tables/own_process.csv")
    assert list(own) == ["m", "alpha", "power", "detection_time", "power_se", "detection_time_se"]
    assert Path("out/figures/own_process.pdf").exists()
    assert own.power_se[0] == pytest.approx((own.power[0] * (1 - own.power[0]) / 10_000) ** 0.5)
    found = own.set_index("m").loc[[0, 0.2, 0.5]]
    # Three standard errors of the gap between 10,000 paths and the prototype's 40,000.
    assert all(abs(found.power - [0.085, 0.563, 0.997]) < [0.0094, 0.017, 0.0019])
    assert all(abs(found.detection_time[0.2:] - [17.1, 11.5]) < [0.35, 0.2])
