"""The second watch against its written definition, a separate prototype, and its registration."""

import hashlib
import json
import runpy
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats
from support import ROOT, bundled, following, made_up_future, shifted, with_imbalance

from gcbmonitor import monitor
from gcbmonitor.analysis.second_watch import registration
from gcbmonitor.data.release import Provenance
from gcbmonitor.display.watches import second_verdict
from gcbmonitor.locations import REGISTRATION

pytestmark = pytest.mark.usefixtures("checked_once")
RULE, THRESHOLDS = registration().rule, registration().thresholds
REAL = [bundled(year) for year in range(2019, 2027)]
FUTURE = list(made_up_future(2060))
CHEATING = list(made_up_future(2060, lambda years: 0.15 * np.clip(years - 2032, 0, 20)))


def block(releases, release=None, **design):
    return monitor(release, releases=[*REAL, *releases], **design).to_dict()["second_watch"]


def test_the_registration_never_changes():
    text = REGISTRATION.read_text(encoding="utf-8")
    assert (
        hashlib.sha256(text.encode()).hexdigest()
        == "e7543be5f4e455fbc77ccfd0ea9ee7795b9b30be34a6cbe0c9b507cb673f20de"
    )
    document = json.loads(text)
    assert document["calibration"]["paths"] >= 1_000_000
    assert all(test["threshold"] == THRESHOLDS.at(test["alpha"]) for test in document["tests"])
    assert np.all(np.diff(THRESHOLDS.heights) > 0)


def test_nor_does_its_addendum():
    text = REGISTRATION.with_name("second-watch-addendum.json").read_text(encoding="utf-8")
    assert (
        hashlib.sha256(text.encode()).hexdigest()
        == "4ad6c7cad36a8f01507508dcf2fd91525a2a956e5f8ac60ac72882270629af36"
    )
    registered = REGISTRATION.read_text(encoding="utf-8").encode()
    assert json.loads(text)["adds_to"]["sha256"] == hashlib.sha256(registered).hexdigest()


def test_nor_does_its_amendment():
    def sha256(name):
        text = REGISTRATION.with_name(name).read_text(encoding="utf-8")
        return hashlib.sha256(text.encode()).hexdigest()

    name = "second-watch-amendment.json"
    assert sha256(name) == "1e2e063b410d364069278986ff551511e0a4ede0ff2f00071389772873a80ad8"
    earlier = json.loads(REGISTRATION.with_name(name).read_text(encoding="utf-8"))["adds_to"]
    assert [each["sha256"] == sha256(each["file"]) for each in earlier] == [True, True]


@pytest.mark.upkeep
def test_the_thresholds_come_out_again_on_other_paths():
    script = runpy.run_path(ROOT / "scripts/register_second_watch.py")
    assert script["RULE"] == RULE
    paths = 100_000
    highest = script["highest_statistics"](paths, seed=1)
    for share in (0.001, 0.01, 0.05, 0.10, 0.32, 0.5, 0.9):
        error = np.sqrt(share * (1 - share) * (1 / paths + 1 / script["CALIBRATION"]["paths"]))
        assert np.mean(highest >= THRESHOLDS.at(share)) == pytest.approx(share, abs=3.5 * error)


def test_a_separate_prototype_on_the_real_releases_from_2020():
    rule = replace(RULE, first_year=2020)
    terms = np.array([rule.term(release.imbalance.to_numpy()) for release in REAL[2:]])
    assert terms == pytest.approx([-0.8739, -0.4051, 0.3006, 0.3228, -3, 0.9454], abs=5e-5)
    expected = [0.1208, 0.8033, 1.0062, 1.1364, 2.6733, 1.8774]
    assert rule.statistic(terms) == pytest.approx(expected, abs=5e-5)
    uncapped = replace(rule, cap=9).term(REAL[-2].imbalance.to_numpy())
    assert uncapped == pytest.approx(-3.1193, abs=5e-5)


def residual(values):
    """By least squares on rows that include the penalty, and in calendar years."""
    x = np.column_stack([np.ones(len(values)), (1960 + np.arange(len(values))) / 10])
    inverse = np.linalg.pinv(np.vstack([x[:-1], [0, 1 / 0.06]]))
    forecast = x[-1] @ inverse @ np.append(values[:-1], 0)
    return (values[-1] - forecast) / np.sqrt(1 + np.sum((x[-1] @ inverse) ** 2))


def test_all_thirty_years_follow_the_definition_word_for_word():
    terms = {}
    for release in CHEATING[:30]:
        y = (release.imbalance - release.imbalance.loc[:2019].mean()).to_numpy()
        [phi], [squares], *_ = np.linalg.lstsq(y[:60, None], y[1:61])
        e = (y[1:] - phi * y[:-1]) / np.sqrt(squares / 59)
        terms[release.last_year] = np.clip(residual(e), -3, 3)

    def ratio(start, now):
        years = range(start, now + 1)
        g = np.array([residual(np.maximum(np.arange(1960, s + 1) - start + 1, 0)) for s in years])
        evidence, information = -g @ [terms[s] for s in years], g @ g
        sizes = np.linspace(0, 2, 4001)
        ratios = np.exp(sizes * evidence - sizes**2 * information / 2)
        return integrate.simpson(ratios * stats.halfnorm.pdf(sizes, scale=0.2), x=sizes)

    steps = {step["year"]: step for step in block(CHEATING)["steps"]}
    assert {year: step["term"] for year, step in steps.items()} == pytest.approx(terms)
    for now in (2026, 2027, 2040, 2055):
        expected = np.log(sum(ratio(start, now) for start in range(2026, now + 1)))
        assert steps[now]["statistic"] == pytest.approx(expected, abs=1e-6)


def test_the_block_is_null_before_2026_and_empty_then():
    assert block([], 2025) is None
    assert second_verdict(monitor(2025)) == ""
    quiet = {"rejected": False, "first_crossing": None}
    assert block([]) == {
        "first_year": 2026,
        "last_year": 2055,
        "p_value": None,
        "steps": [],
        "tests": [
            {"alpha": alpha, "threshold": pytest.approx(prototype, abs=0.01), **quiet}
            for alpha, prototype in ((0.05, 5.501), (0.10, 4.782), (0.32, 3.668))
        ],
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    [{"alphas": 0.2}, {"horizon": 2}, {"baseline_end": 2030}, {"model": "2,0"}, {"method": "page"}],
)
def test_no_option_changes_it(design):
    assert block(CHEATING, 2045, **design) == block(CHEATING, 2045)


@pytest.mark.slow
def test_each_release_may_have_any_offset():
    moved = [shifted(release, release.year % 3 - 1) for release in CHEATING]
    for ours, theirs in zip(block(moved)["steps"], block(CHEATING)["steps"], strict=True):
        assert ours == pytest.approx(theirs)


def test_early_quiet_is_said_to_mean_little():
    said = [second_verdict(monitor(year, releases=[*REAL, *FUTURE])) for year in (2029, 2030)]
    assert ["before 2029" in each for each in said] == [True, False]


@pytest.mark.slow
def test_it_outlasts_the_papers_test_and_then_ends():
    result = monitor(releases=[*REAL, *FUTURE])
    assert (result.steps[-1].year, result.second_watch.steps[-1].year) == (2049, 2055)
    assert block(FUTURE, 2056) == block(FUTURE)
    assert "It has ended." in second_verdict(result)
    assert "The second watch has tested 2050-2055" in " ".join(result.summary().split())


@pytest.mark.upkeep
def test_the_p_value_and_the_alarms_agree_in_every_year():
    found = [block(CHEATING, year) for year in range(2027, 2050)]
    for each in found:
        for test in each["tests"]:
            assert test["rejected"] == (each["p_value"] <= test["alpha"])
    assert np.all(np.diff([each["p_value"] for each in found]) <= 0)
    assert (found[0]["p_value"], found[-1]["tests"][0]["rejected"]) == (1, True)
    assert THRESHOLDS.p_value(np.array([THRESHOLDS.at(0.05)])) == 0.05


def test_a_release_that_it_cannot_use_never_blocks_the_verdict():
    missing = monitor(releases=[*REAL, FUTURE[0], FUTURE[2]], horizon=6)
    assert (missing.second_watch, len(missing.steps)) == (None, 6)
    assert "since release 2028 is missing" in second_verdict(missing)
    gap = monitor(releases=[*REAL, *CHEATING[:25], CHEATING[26]])
    year = block(CHEATING)["tests"][0]["first_crossing"]
    assert f"5% in {year} (" in second_verdict(gap)
    assert "stopped, since release 2052 is missing" in second_verdict(gap)
    flat = monitor(releases=[with_imbalance(np.zeros(68)), *FUTURE[1:4]], baseline_end=2027)
    assert "release 2027 cannot be used" in second_verdict(flat)


@pytest.mark.parametrize("design", [{"horizon": 3}, {"baseline_end": 2028}])
def test_a_releases_warnings_reach_it_outside_the_first_watch(design):
    copy = replace(following(REAL[-1], 0.3), provenance=Provenance(version="0.1"))
    result = monitor(releases=[*REAL, copy, *FUTURE[1:4]], **design)
    said = {w.code: w.message for w in result.warnings if w.release == 2027}
    assert "repeats the figures of release 2026" in said["unrevised-release"]
    assert "can change the result" in said["preliminary-data"]
    assert 2027 in [source["release"] for source in result.to_dict()["sources"]]
