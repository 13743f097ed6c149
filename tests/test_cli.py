import json
import subprocess
import sys

import pytest
from support import HEADER, bundled, following, rows_of, write

import gcbmonitor
from gcbmonitor import Release, load_release, monitor
from gcbmonitor.locations import BUNDLED_DATA
from gcbmonitor.maths.methods import METHODS
from gcbmonitor.maths.options import METHOD_NAMES

pytestmark = pytest.mark.usefixtures("as_fitted")


def test_status_json_keeps_its_promised_fields(command):
    document = json.loads(command("status", "--release", 2026, "--json").stdout)
    head = {"schema": 1, "release": 2026, "baseline_end": 2019, "horizon": 30}
    assert head.items() <= document.items()
    assert document["p_value"] == pytest.approx(0.21, abs=0.005)
    assert {"year", "release", "phi", "sigma", "innovation", "statistic"} <= {*document["steps"][0]}
    loosest = document["tests"][-1]
    assert (loosest["alpha"], loosest["rejected"], loosest["first_crossing"]) == (0.32, True, 2024)
    assert loosest["constant"] == pytest.approx(1.44009, abs=1e-5)
    assert {"code": "baseline-mean", "release": 2025}.items() <= document["warnings"][0].items()


def test_every_design_option_reaches_the_monitor(command):
    options = "--release 2024 --alpha 0.2 --alpha 0.01 --horizon 4 --baseline-end 2017 --model 2,0"
    expected = monitor(2024, alphas=[0.01, 0.2], horizon=4, baseline_end=2017, model=(2, 0))
    assert command("status", *options.split()).stdout == expected.summary() + "\n"


def test_boundary(command):
    run = command("boundary", "--alpha", 0.05, "--horizon", 5, "--two-sided", "--json")
    assert json.loads(run.stdout)["constant"] == pytest.approx(2.413, abs=5e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("status --release 1999", "unknown release"),
        ("status --alpha five", "--alpha"),
        ("report --baseline-end 1960", "too short"),
        ("status --baseline-end -1000000000000", "too short"),
        ("boundary --alpha 0.7 --horizon 30", "alpha"),
        ("add absent.xlsx", "cannot be opened"),
    ],
)
def test_bad_input_gets_one_line(command, arguments, cause):
    run = command(*arguments.split())
    assert (run.returncode != 0, run.stdout) == (True, "")
    [line] = run.stderr.splitlines()
    assert cause in line


def test_read_prints_the_table_and_keeps_notes_apart(command):
    run = command("read", write("a.csv", [HEADER, *rows_of(bundled(2024)), [2024, 10.4]]))
    assert run.stdout.startswith("year,fossil,land_use,atmosphere,ocean,land,carbonation,imbalance")
    assert run.stdout == bundled(2024).to_csv()
    assert "Dropped the row for 2024" in run.stderr


def with_a_collapse(newest):
    """The next release, with so much more carbon in the air that any record has an alarm."""
    fluxes = following(newest, 0).fluxes
    fluxes.loc[newest.year, ["fossil", "atmosphere"]] += [-3.5, 7]
    return Release(newest.year + 1, fluxes)


@pytest.mark.slow
def test_the_yearly_routine(command):
    newest = load_release(data_dir=BUNDLED_DATA)
    path = write("next.xlsx", [HEADER, *rows_of(with_a_collapse(newest))])
    added = command("add", path, "--data-dir", "mine", "--confirm")
    assert f"Found release {newest.year + 1}" in added.stdout
    assert f"How it revises release {newest.year}" in added.stdout
    status = json.loads(command("status", "--data-dir", "mine", "--json").stdout)
    assert (status["release"], status["tests"][0]["rejected"]) == (newest.year + 1, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "pandas", "scipy"}),
        (["status"], {"matplotlib", "seaborn", "IPython", "nbformat", "papermill", "ipykernel"}),
    ],
)
def test_light_commands_import_nothing_heavy(arguments, unwanted):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "gcbmonitor", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "click" in imported
    assert not imported & unwanted


def test_the_public_names_resolve_and_the_help_knows_every_method():
    assert [getattr(gcbmonitor, name).__name__ for name in gcbmonitor.__all__] == gcbmonitor.__all__
    assert tuple(METHODS) == METHOD_NAMES


def test_add_warns_loudly_of_a_pasted_row_and_survives_an_old_console(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    path = write("CO₂.csv", [HEADER, *rows_of(following(load_release(data_dir=BUNDLED_DATA), 0.3))])
    arguments = "-m", "gcbmonitor", "add", path, "--data-dir", "CO₂", "--confirm"
    run = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert (run.returncode, "Stored it as CO\\u2082" in run.stdout) == (0, True)
    assert "WARNING (unrevised-release)" in run.stderr
