"""Several versions of one release: the paper's test takes the last, the second watch the first."""

import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import permutations
from pathlib import Path

import pytest
from support import (
    HEADER,
    add_confirmed,
    bundled,
    contents,
    file_of,
    following,
    revised,
    rows_of,
    store_unchecked,
    with_figure,
    write,
)

from gcbmonitor import MonitorError, Release, load_release, monitor, read_release
from gcbmonitor.analysis.second_watch import registration
from gcbmonitor.atomic import only_writer, write_together
from gcbmonitor.data.estimates import records
from gcbmonitor.data.release import Provenance
from gcbmonitor.data.stored_format import table_files, table_path
from gcbmonitor.display.alarms import standing
from gcbmonitor.display.receipt import receipt
from gcbmonitor.locations import BUNDLED_DATA
from gcbmonitor.report.slides import first_warning

NEWEST = load_release(data_dir=BUNDLED_DATA)
YEAR = NEWEST.year + 1
NUMBERS = ["0.1", "0.2", "1.0", "1.1", "1.9", "1.10", "1.02", "1.0.1", "other"]
TABLES = {name: revised(following(NEWEST, -0.2 * n), n) for n, name in enumerate(NUMBERS)}


def add(named, figures=None, **options):
    name = "budget.csv" if named is None else f"budget_v{named}.csv"
    return add_confirmed(file_of(figures or TABLES[named], name), replace=True, **options)


def assert_uses(papers, second, year=YEAR):
    result = monitor(year)
    assert result.steps[-1].imbalance == pytest.approx(papers.imbalance.iloc[-1])
    term = registration().rule.term(second.imbalance.to_numpy())
    assert result.second_watch.steps[-1].term == pytest.approx(term)
    return {w.code: w.message for w in result.warnings if w.release == year}


@pytest.mark.slow
@pytest.mark.parametrize("order", list(permutations(["0.1", "1.0", "1.1"])), ids="-".join)
def test_the_first_final_version_counts_in_any_order(order):
    for version in order:
        add(version)
    shutil.rmtree("data/replaced")  # as in a clone
    said = assert_uses(TABLES[order[-1]], TABLES["1.0"])
    assert ("other-version" in said) == (order[-1] != "1.0")
    assert monitor().to_dict()["second_watch"]["steps"][-1]["version"] == "1.0"
    for version in order:
        assert load_release(version=version).to_csv() == TABLES[version].to_csv()


@pytest.mark.parametrize(
    ("order", "counts"),
    [
        (["0.2", "0.1"], "0.2"),
        (["1.9", "1.10"], "1.9"),
        (["1.02", "1.1"], "1.02"),
        (["1.0", "1.0.1"], "1.0"),
    ],
)
def test_versions_are_ordered_as_numbers_and_the_newest_preliminary_one_counts(order, counts):
    for version in order:
        add(version)
    said = assert_uses(TABLES[order[-1]], TABLES[counts])["other-version"]
    assert f"counts version {counts}, and the paper's test takes version {order[-1]}." in said


@pytest.mark.parametrize("between", [[], ["1.1"]])
def test_a_corrected_copy_replaces_its_version_for_good(between):
    for version in ["1.0", *between]:
        add(version)
    add(None, TABLES["other"], version="1.0")
    assert "other-version" not in assert_uses(TABLES["other"], TABLES["other"])
    add("1.9")
    assert_uses(TABLES["1.9"], TABLES["other"])


def test_versions_with_the_same_figures_stay_apart():
    for version, figures in (("1.0", "1.0"), ("1.9", "1.0"), ("0.1", "1.0"), ("1.1", "1.1")):
        add(version, TABLES[figures])
    assert_uses(TABLES["1.1"], TABLES["1.0"])


@pytest.mark.parametrize("copy", [TABLES["other"], Release(YEAR, TABLES["1.0"].fluxes.round(1))])
def test_a_copy_with_no_version_never_displaces_a_final_one(copy):
    add("1.0")
    add(None, copy)
    assert {"other-version", "unknown-version"} <= set(assert_uses(copy, TABLES["1.0"]))


def test_but_it_does_displace_a_preliminary_one():
    add("0.1")
    add(None, TABLES["other"])
    assert_uses(TABLES["other"], TABLES["other"])


def test_a_fault_of_the_counted_version_stays_with_the_verdict():
    slip = with_figure(TABLES["1.0"], "ocean", 2000, 3.5)
    add("1.0", slip)
    add("1.1")
    said = assert_uses(TABLES["1.1"], slip)["doubtful-figure"]
    assert "version 1.0, the second watch's" in said


def test_a_damaged_version_stops_the_second_watch_and_is_not_passed_over():
    add("1.0")
    add("1.1")
    Path(f"data/release-{YEAR}.v1.0.csv").write_text("year")
    assert f"release-{YEAR}.v1.0.csv does not match" in monitor().second_watch_fault
    assert standing(monitor())[1].endswith("It has stopped.")
    add("1.0")
    assert_uses(TABLES["1.0"], TABLES["1.0"])


@pytest.mark.upkeep
@pytest.mark.skipif(os.name != "posix", reason="it needs fork")
@pytest.mark.parametrize("renames", range(7))
def test_a_killed_add_keeps_the_version_that_counts(renames):
    add("1.0")
    if (child := os.fork()) == 0:
        calls, rename = iter(range(99)), Path.replace
        Path.replace = lambda *both: os._exit(9) if next(calls) == renames else rename(*both)
        try:
            add("1.1")
        finally:
            os._exit(0)
    is_done = os.waitpid(child, 0)[1] == 0
    assert is_done == (renames == 6)
    assert_uses(TABLES["1.1" if is_done else "1.0"], TABLES["1.0"])
    add("1.1")
    shutil.rmtree("data/replaced")
    assert_uses(TABLES["1.1"], TABLES["1.0"])


def test_a_corrected_copy_never_comes_back_for_its_damaged_correction():
    add("1.0", TABLES["other"])
    add("1.0").path.write_text("year")
    add("1.1")
    assert "lost-version" in assert_uses(TABLES["1.1"], TABLES["1.1"])


def test_of_several_copies_in_replaced_the_last_one_counts():
    """As 1.2.0 stored them, with no file for a displaced version."""
    for second, (name, version) in enumerate(
        [("1.0", "1.0"), ("other", "1.0"), ("1.0", "1.0"), ("1.1", "1.1")]
    ):
        files = table_files(
            replace(TABLES[name], provenance=Provenance(version)), table_path(Path("data"), YEAR)
        )
        write_together(files)
        for path in files:
            os.utime(path, (second, second))
    assert_uses(TABLES["1.1"], TABLES["1.0"])


def test_deleting_a_releases_files_forgets_its_versions():
    add("1.0")
    add("1.9")
    for path in Path("data").glob(f"release-{YEAR}.*"):
        path.unlink()
    add("1.1")
    assert "lost-version" not in assert_uses(TABLES["1.1"], TABLES["1.1"])


def test_a_displaced_version_keeps_its_estimates_and_hands_on_its_credit():
    old = load_release(2025)
    new = add("9.0", revised(old)).release.provenance
    assert (new.citation, new.licence) == (old.provenance.citation, old.provenance.licence)
    assert new.verification == "Not compared with the official download."
    kept = load_release(2025, version=old.provenance.version)
    assert (kept.provenance, records(kept.estimates)) == (old.provenance, records(old.estimates))
    with pytest.raises(MonitorError, match=r"no version 8\.0; it has 1\.0.*9\.0"):
        load_release(2025, version="8.0")


@pytest.mark.usefixtures("as_fitted")
def test_a_replacing_add_says_what_it_changed(command):
    in_ppm = with_figure(Release(2025, bundled(2025).fluxes.round(2)), "atmosphere", 2024, 3.73)
    said = command("add", file_of(in_ppm, "gcb2025_v1.1.csv"), "--replace", "--confirm").stdout
    assert "Version 1.1 replaces version 1.0. 1 figure differs" in said
    assert "atmospheric growth of 2024: from 7.923 to 3.730" in said
    before, after = said.split("The verdict before")[1].split("The verdict after")
    assert ("32% in 2024" in before, "32% in 2024" in after) == (True, False)
    assert "The second watch" in before
    assert "The second watch" in after


@pytest.mark.slow
def test_a_refusal_is_short_and_a_new_folder_is_named(command):
    assert (
        f"Made a new data folder, {Path('data').resolve()}"
        in command("add", file_of(TABLES["1.0"], f"{YEAR}_v1.0.csv")).stdout
    )
    refusal = command("add", file_of(Release(YEAR, TABLES["1.1"].fluxes.round(2)))).stderr
    assert "--replace" in refusal
    assert len(refusal) < 300


@pytest.mark.slow
def test_status_says_what_stood_before_a_missing_release(command):
    add("1.0")
    add(None, revised(following(following(TABLES["1.0"], 0), 0), 9))
    run = command("status")
    assert (run.returncode, len(run.stderr.splitlines())) == (1, 1)
    assert f"release {YEAR + 1} is missing" in run.stderr
    assert f"verdict of release {YEAR}. The paper's test: " in run.stderr
    assert "The second watch: " in run.stderr


def test_the_manuals_way_with_a_new_flux():
    table = [[*row[:7], 0.3, row[7] - 0.3] for row in rows_of(TABLES["1.0"])]
    with pytest.raises(MonitorError, match="'removal'"):
        add_confirmed(write("a.csv", [[*HEADER[:7], "removal", HEADER[7]], *table]))
    folded = [[*row[:5], row[5] + row[7], row[6], row[8]] for row in table]
    stored = add_confirmed(write("a.csv", [HEADER, *folded])).release
    assert list(stored.imbalance) == pytest.approx([row[8] for row in table])


@pytest.mark.parametrize(
    ("added", "is_doubted"),
    [
        (["1.1"], True),
        (["0.1", "1.0.1"], True),
        (["1.1", "1.0"], False),
        (["1.0", "1.1"], False),
        (["0.2"], False),
    ],
    ids=str,
)
def test_a_version_above_1_0_is_doubted_but_not_on_the_first_screen(added, is_doubted):
    for version in added:
        add(version)
    result = monitor()
    said = [w.message for w in result.warnings if (w.code, w.release) == ("missing-version", YEAR)]
    assert ["add FILE --replace --version 1.0" in each for each in said] == [True] * is_doubted
    if is_doubted:
        assert "missing" not in first_warning(result)


@pytest.mark.slow
def test_a_table_of_unknown_version_is_kept_and_can_be_made_version_1_0(command):
    add(None, TABLES["1.0"])
    run = command("add", file_of(TABLES["1.1"], f"{YEAR}_v1.1.csv"), "--replace")
    shutil.rmtree("data/replaced")
    [kept] = Path("data").glob("*.kept-*.csv")
    assert (str(kept) in run.stdout, "WARNING (missing-version)" in run.stderr) == (True, True)
    assert "missing-version" in assert_uses(TABLES["1.1"], TABLES["1.1"])
    assert "WARNING" not in command("add", kept, "--replace", "--version", "1.0").stderr
    add("1.1")
    assert "missing-version" not in assert_uses(TABLES["1.1"], TABLES["1.0"])


@pytest.mark.upkeep
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"the official", b'the "official"', "not valid JSON at line 12"),
        (b'download.",', b'download."', "not valid JSON at line 13"),
        (b"official", "offici\u00eble".encode("cp1252"), "UTF-8, as line 12"),
        (b'"licence"', b'"license"', 'lacks "licence"'),
        (b'"tables"', b'"table"', 'its "tables"'),
    ],
)
def test_a_slip_in_the_provenance_is_named_and_costs_no_version(old, new, cause):
    sidecar = add("1.0").path.with_suffix(".json")
    sound = sidecar.read_bytes()
    sidecar.write_bytes(sound.replace(old, new))
    before = contents("data")
    for attempt in (
        monitor,
        lambda: load_release(version="1.0"),
        *(partial(add, v) for v in ("1.0", "1.1")),
    ):
        with pytest.raises(MonitorError, match=rf"{sidecar.name} .*{cause}.*Mend it"):
            attempt()
    assert contents("data") == before
    sidecar.write_bytes(sound)
    add("1.1")
    assert_uses(TABLES["1.1"], TABLES["1.0"])


def test_the_same_source_restores_a_deleted_provenance_and_corrections_still_count():
    corrected = revised(bundled(2025))
    add("1.0", corrected)
    add("9.0", revised(corrected)).path.with_suffix(".json").unlink()
    add("9.0", revised(corrected))
    assert load_release(2025, version="1.0").to_csv() == corrected.to_csv()
    assert load_release(2025).provenance.version == "9.0"


def test_a_table_that_does_not_open_is_kept_as_it_is():
    table = add("1.0").path
    table.with_suffix(".json").unlink()
    add("1.1")
    [kept] = Path("data").glob("*.kept-*.csv")
    assert kept.read_text() == TABLES["1.0"].to_csv()
    assert "missing-version" in assert_uses(TABLES["1.1"], TABLES["1.1"])


def test_a_stored_file_that_is_added_again_keeps_its_provenance_and_estimates():
    old = bundled(2025)
    store_unchecked(old)
    add("9.0", revised(old))
    add_confirmed("data/release-2025.v1.0.csv", replace=True)
    back = load_release(2025)
    assert (back.provenance, records(back.estimates)) == (old.provenance, records(old.estimates))


def test_a_folder_that_cannot_be_made_is_named():
    Path("loop").symlink_to("loop")
    with pytest.raises(MonitorError, match="cannot write in loop"):
        add("1.0", data_dir="loop")


def test_a_verification_comes_back_with_its_file():
    sidecar = add("1.1").path.with_suffix(".json")
    sidecar.write_text(sidecar.read_text().replace("Not compared", "Compared"))
    assert add("1.0").release.provenance.verification.startswith("Not compared")
    assert add("1.1").release.provenance.verification.startswith("Compared")


def test_a_guess_about_carbonation_is_mended_by_the_step_that_its_warning_advises():
    gross = TABLES["1.0"]
    rows = [[y, fossil - rest[4], *rest[:5]] for y, fossil, *rest in rows_of(gross)]
    unclear = write("unclear.csv", [["year", "fossil emissions", *HEADER[2:7]], *rows])
    net = write(
        "net.csv", [["year", "fossil emissions including carbonation", *HEADER[2:7]], *rows]
    )
    faulty = add_confirmed(unclear, version="1.0").release
    add_confirmed(net, replace=True)
    assert "Label that column" in assert_uses(gross, faulty)["carbonation-guessed"]
    assert "--replace stores this version" in receipt(add_confirmed(net, version="1.0"))
    add_confirmed(net, replace=True, version="1.0")
    assert not {"carbonation-guessed", "other-version"} & set(assert_uses(gross, gross))
    assert add_confirmed(net, replace=True, version="1.0").path is None


def test_two_adds_at_once_keep_both_versions(monkeypatch):
    def slowly(files):
        time.sleep(0.3)  # so that the other has time to plan
        write_together(files)

    monkeypatch.setattr("gcbmonitor.data.store.write_together", slowly)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(add, ["1.0", "1.1"]))
    for version in ("1.0", "1.1"):
        assert load_release(version=version).to_csv() == TABLES[version].to_csv()
    assert list(Path("data").glob(".*")) == []


def test_an_add_gives_up_on_one_that_hangs(monkeypatch):
    monkeypatch.setattr("gcbmonitor.atomic._PATIENCE", 0)
    with (
        only_writer(Path("data")),
        pytest.raises(MonitorError, match="another gcb-monitor is writing"),
    ):
        add("1.0")
    assert contents("data") == {}


@pytest.mark.parametrize(
    ("ending", "version"),
    [
        *((f"v1.0{rest}", "1.0") for rest in ("", "_main", "a", " (1)", "_1", "_1959-2025")),
        *((f"v1.0.{date}", "1.0") for date in ("2026", "20261115", "15.11.2026", "15Nov2026")),
        *((f"V1_0_{rest}", "1.0") for rest in ("2026-11-15", "15_Nov_2026", "5-11-2026", "2dp")),
        *((f"v1.10{rest}", "1.10") for rest in ("_Nov_2026", "_15_11_2026", "-2026")),
        *((f"v{each}_main", each) for each in ("1.0.1", "1.0.10", "1.0.1.2", "1.01", "0.6")),
        ("v1.0.1_Nov_2026", "1.0.1"),
        ("v1_0_1", "1.0.1"),
        ("v1.0.11.2026", "unknown"),
        *((each, "1.0") for each in ("v1.0.5.11.2026", "v1_0_5_11_2026", "v1.0.15Nov")),
        ("v11_1959-2025_v1.1", "1.1"),
        *((each, "unknown") for each in ("v11_1959-2025", "v2026.1", "v15", "Nov1.2", "v1_2026")),
        *((f"v1_{date}", "unknown") for date in ("15-11-2026", "26-11-15", "15Nov2026")),
    ],
)
def test_the_version_in_a_name(ending, version):
    path = file_of(bundled(2026), f"GCB2026{ending}.csv")
    assert read_release(path).provenance.version == version


def digits(count):
    return lambda table: table.map(lambda value: float(f"{value:.{count}g}"))


@pytest.mark.upkeep
@pytest.mark.parametrize(
    "rounded",
    [
        *map(digits, (2, 3, 4, 6)),
        lambda table: digits(3)(3.664 * table) / 3.664,
        lambda t: digits(3)(t).pipe(
            lambda r: r.assign(fossil=digits(3)(t.fossil - t.carbonation) + r.carbonation)
        ),
    ],
    ids=["2", "3", "4", "6", "as CO2", "net"],
)
def test_significant_digits_are_a_rounding_and_hide_no_slip(rounded):
    add("1.0")
    copy = Release(YEAR, rounded(TABLES["1.0"].fluxes))
    said = receipt(add(None, copy, version="1.0"))
    assert "Version 1.0 replaces version 1.0. No figure differs by more than rounding." in said
    slip = with_figure(TABLES["1.0"], "ocean", 2000, TABLES["1.0"].fluxes.ocean[2000] + 0.15)
    assert "1 figure differs" in receipt(add("1.0", slip))
