import html
import json
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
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
    two_cells,
    with_figure,
    write,
)

from gcbmonitor import MonitorError, load_release, monitor, write_report
from gcbmonitor.display import verdict, watch_words
from gcbmonitor.locations import BUNDLED_DATA, REPORT_NOTEBOOK
from gcbmonitor.report import build, prose

pytestmark = [pytest.mark.usefixtures("as_fitted"), pytest.mark.slow]


def text_of(page):
    body = Path(page).read_text(encoding="utf-8").split("<main>")[1]
    return " ".join(re.sub(r"<[^>]+>", " ", body).split())


@pytest.fixture
def earlier_report():
    Path("out").mkdir()
    exhibits = "figures/report_monitor.png", "tables/report_second_watch.csv", "tables/mine.csv"
    for name in ("report.html", "report.ipynb", "result.json", *exhibits):
        Path("out", name).parent.mkdir(exist_ok=True)
        Path("out", name).write_text(f"last year's {name}")
    return contents("out")


def notebook_of(*sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    notebook = nbformat.read(REPORT_NOTEBOOK, 4)
    notebook.cells = [notebook.cells[1], *cells]
    nbformat.write(notebook, "stand-in.ipynb")
    return Path("stand-in.ipynb").resolve()


@pytest.fixture
def brief(monkeypatch):
    """The report without its simulations, for tests of what goes on around it."""
    calls = (f"report.{each}()" for each in ("lead", "chart", "assumptions", "sources"))
    monkeypatch.setattr(build, "REPORT_NOTEBOOK", two_cells(*calls))


@pytest.mark.parametrize(
    ("release", "headline"),
    [(2020, "Too early to say"), (2023, "No sign of under-reporting")],
)
def test_an_earlier_report_knows_nothing_of_later_releases(release, headline, words_only):
    write_report("out", release)
    text = text_of("out/report.html")
    assert headline in text
    assert "can mask" not in text  # the offset of releases 2025 and 2026
    text = re.sub(r"newer release \d+", "", text)
    years = {int(year) for year in re.findall(r"\b20\d\d\b", text)}
    assert max(years - {2049}) <= max(release, 2021)


def test_names_stay_text_and_the_data_folder_is_named_as_the_source(brief, monkeypatch):
    name = "<img src=x onerror=alert(1)> *a* $b$ [c](d) {e}.csv"
    folder = 'my "data" {x}\\ \n'
    newest = load_release(data_dir=BUNDLED_DATA)
    add_confirmed(write(name, [HEADER, *rows_of(following(newest, 0.5))]), data_dir=folder)
    Path("{temporary} {").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(Path("{temporary} {").resolve()))
    write_report("{out}", data_dir=folder, horizon="inf")
    page = Path("{out}/report.html").read_text(encoding="utf-8")
    assert "<img src=x" not in page
    assert f"data folder,{name}" in Path("{out}/tables/report_provenance.csv").read_text("utf-8")
    assert json.loads(Path("{out}/result.json").read_text())["release"] == newest.year + 1


def test_a_fault_in_writing_leaves_the_earlier_report_and_its_exhibits(
    brief, no_kernel, earlier_report
):
    Path("out/tables/report_checks.csv").mkdir()
    with pytest.raises(MonitorError, match=r"cannot write .*report_checks"):
        write_report("out", 2020)
    assert contents("out") == earlier_report


def test_a_file_in_the_place_of_the_figures_is_refused():
    Path("out").mkdir()
    Path("out/figures").write_text("mine")
    with pytest.raises(MonitorError, match="figures is a file"):
        write_report("out")


def test_a_failed_report_leaves_the_earlier_one(earlier_report, monkeypatch):
    monkeypatch.setattr(build, "REPORT_NOTEBOOK", notebook_of("1 / 0"))
    with pytest.raises(MonitorError, match=r"ZeroDivisionError.*in the cell that starts '1 / 0'"):
        write_report("out")
    assert contents("out") == earlier_report


@pytest.mark.upkeep
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("raise MemoryError", "ran out of memory"),
        ("import os; os.kill(os.getpid(), 9)", "lack of memory"),
    ],
)
def test_a_lack_of_memory_is_named(monkeypatch, source, cause):
    monkeypatch.setattr(build, "REPORT_NOTEBOOK", notebook_of(source))
    with pytest.raises(MonitorError, match=cause):
        write_report("out")


@pytest.mark.upkeep
@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupted_report_leaves_the_earlier_one(earlier_report, interruption):
    slow = notebook_of(
        f"open({str(Path('running').resolve())!r}, 'w'); import time; time.sleep(60)", "1"
    )
    program = (
        # A background job starts with Ctrl-C ignored, so restore it as a terminal would have it.
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "signal.signal(signal.SIGHUP, signal.SIG_DFL);"
        "import pathlib; from gcbmonitor import cli; from gcbmonitor.report import build;"
        f"build.REPORT_NOTEBOOK = pathlib.Path({str(slow)!r}); cli.main()"
    )
    process = subprocess.Popen(
        [sys.executable, "-c", program, "report", "--out", "out"], stderr=subprocess.PIPE, text=True
    )
    while not Path("running").exists() and process.poll() is None:
        time.sleep(0.1)
    process.send_signal(interruption)
    errors = process.communicate()[1]
    assert Path("running").exists()
    assert process.returncode != 0
    assert "Traceback" not in errors
    assert contents("out") == earlier_report


def test_sentences_follow_the_result():
    real = [bundled(year) for year in range(2020, 2025)]
    crash = monitor(releases=[*real, following(real[-1], -9)])
    assert watch_words.headline(crash) == "Alarm at the 32%, 10% and 5% levels"
    assert "strong evidence" in verdict.evidence(crash)
    assert prose.drivers(crash.releases[2025], 2024).endswith("in 2023 to -9.00 in 2024.")
    assert "by 0.000 GtC/yr" in prose.revisions(crash.releases[2025], real[-1])


def test_another_design_is_labelled_and_the_papers_verdict_comes_with_it(words_only):
    write_report("out", 2026, method="page", baseline_end=2023, horizon=1)
    first_screen, rest = text_of("out/report.html").split("Contents:")
    assert "That test gives a weak alarm in 2024" in first_screen
    assert "not the design that the paper fixed" in rest
    assert "is not that test" in rest


@pytest.mark.upkeep
def test_the_users_profile_folder_and_plot_settings_do_not_reach_the_report(brief, monkeypatch):
    add_confirmed(write("a.csv", [HEADER, *rows_of(following(bundled(2024), -6))]), replace=True)
    startup = Path("ipython/profile_default/startup")
    startup.mkdir(parents=True)
    (startup / "move.py").write_text("import os; os.chdir('/')")
    for name in ("seaborn.py", "papermill.py", "startup.py"):
        Path(name).write_text("import os; os._exit(1)")
    Path("matplotlibrc").write_text("text.usetex: True")
    for name, value in {
        "IPYTHONDIR": Path("ipython").resolve(),
        "MATPLOTLIBRC": Path("matplotlibrc").resolve(),
        "PYTHONSTARTUP": Path("startup.py").resolve(),
        "PYTHONPATH": ".",
        "MPLBACKEND": "TkAgg",
    }.items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.setattr("gcbmonitor.analysis.monitoring.run", None)  # only the kernel may fit

    result = write_report("out", 2025)
    assert "not a real result. Unknown version of release 2025. Strong alarm" in text_of(
        "out/report.html"
    )
    assert Path("out/result.json").read_text() == result.to_json()
    assert all(test.rejected for test in result.tests)
    assert str(Path.cwd()) not in Path("out/report.ipynb").read_text(encoding="utf-8")


def test_a_fault_that_only_the_kernel_finds_is_one_plain_line():
    with pytest.raises(MonitorError, match=r"^release 2012 is missing: year 2011"):
        write_report("out", baseline_end=2010)
    assert not Path("out").exists()


def test_the_earlier_result_is_reported_with_a_replacement_as_the_manual_says(
    brief, command, no_kernel
):
    first = revised(following(load_release(), -1))
    mended = with_figure(first, "land", first.last_year, first.fluxes.land.iloc[-1] - 1)
    add_confirmed(file_of(first), version="1.0")
    printed = command(
        "add", file_of(mended, "mended.csv"), "--replace", "--version", "1.0", "--confirm"
    ).stdout
    verdicts = " ".join(printed[printed.index("The verdict before") :].split())
    sidecar = Path(f"data/release-{first.year}.json")
    head, _, tail = sidecar.read_text().rpartition("Not compared with the official download.")
    sidecar.write_text(head + verdicts + tail)
    add_confirmed(file_of(revised(mended)), replace=True, version="1.1")
    write_report("out")
    assert verdicts in html.unescape(text_of("out/report.html"))


@pytest.mark.upkeep
def test_a_terminal_that_closes_while_files_are_written_leaves_none_half_done(earlier_report):
    program = """
import os, pathlib, signal
from gcbmonitor import atomic, cli
signal.signal(signal.SIGHUP, signal.SIG_DFL)
unlink = pathlib.Path.unlink
def hang_up(*_): os.kill(os.getpid(), signal.SIGHUP)
os.fsync, pathlib.Path.unlink = hang_up, lambda path: (hang_up(), unlink(path))
cli.cli = lambda **_: atomic.write_together({pathlib.Path("out/report.html"): b"new"})
cli.main()
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode
    assert contents("out") == earlier_report
