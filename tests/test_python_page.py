"""The recipes of docs/python.md run as they stand, and give what the page says."""

import re
import shutil
from pathlib import Path

import pytest
from support import ROOT, bundled, file_of, made_up_future

from gcbmonitor import examine, monitor
from gcbmonitor.maths.options import METHOD_NAMES

pytestmark = pytest.mark.usefixtures("as_fitted")
PAGE = (ROOT / "docs/python.md").read_text(encoding="utf-8")
*RECIPES, SWEEP = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
[COMPARISON] = [each for each in RECIPES if "compare_methods(" in each]
# report/test_own.py runs the recipe that writes a report.
RECIPES = [each for each in RECIPES if each != COMPARISON and "write_report(" not in each]


@pytest.fixture
def made(as_fitted):
    for name, hidden in {"low": -1, "middle": 0, "high": 2}.items():
        [draft] = made_up_future(2027, lambda years, amount=hidden: amount * (years > 2025))
        file_of(draft, f"draft-{name}.csv")
    names = {}
    for recipe in RECIPES:
        exec(recipe, names)
    return names


def last_z(result):
    return result.steps[-1].statistic


def test_the_api_pages_example():
    [example] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/site/api.md").read_text(), re.S)
    exec(example.replace("result.plot()", ""), names := {})
    assert names["result"].to_json() == monitor().to_json()


def test_the_what_if_moves_one_term_and_says_what_it_is(made):
    published, what_if = made["published"], made["what_if"]
    assert last_z(what_if) - last_z(published) == pytest.approx(-3.3 / published.steps[-1].sigma)
    assert what_if.summary().startswith("Your own figures, not a stored release. Strong alarm")
    assert published.summary() == monitor(2026).summary()


def test_another_estimate_is_the_examinations_swap(made):
    record = monitor(releases=map(bundled, range(2020, 2026)))
    [swap] = (each for each in examine(record).swaps if each.name == "GRESO")
    assert last_z(made["throughout"]) == pytest.approx(swap.statistic)
    assert made["newest_only"].steps[:-1] == record.steps[:-1]
    quoted = re.findall(r"−(\d\.\d\d)", PAGE)
    assert quoted == [
        f"{-last_z(r):.2f}" for r in (record, made["throughout"], made["newest_only"])
    ]


def test_other_boundaries_agree_with_a_separate_prototype(made):
    assert (made["flat"], made["linear"]) == (None, 2020)


@pytest.mark.slow
def test_the_methods_are_compared_at_one_level(made):
    exec(COMPARISON, made)
    compared = made["compared"].set_index("method")
    assert tuple(compared.index) == METHOD_NAMES
    assert compared.p_value["paper"] == made["published"].p_value


def test_the_drafts_are_drawn_and_not_stored(made):
    labels = [text.get_text() for text in made["ax"].get_legend().get_texts()]
    assert (labels[:3], Path("drafts.pdf").exists()) == (["low", "middle", "high"], True)
    assert list(Path().glob("data/release-2027*")) == []


@pytest.mark.upkeep
def test_the_sweep_gathers_one_table():
    Path("notebooks").mkdir()
    shutil.copy(ROOT / "notebooks/05_simulations.ipynb", "notebooks")
    exec(RECIPES[0] + SWEEP, names := {})
    power = names["power"]
    assert list(power) == [0.36, 0.72, 1.44]
    assert power.loc[0].nunique() == 1  # the size does not depend on the scale
    # Only the fraud's size in standard deviations counts.
    assert power.loc[0.05, 0.36] == power.loc[0.1, 0.72] == power.loc[0.2, 1.44]
    assert power.loc[0.1, 0.72] == pytest.approx(0.77, abs=0.03)  # the author's own runs
