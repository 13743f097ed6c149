import subprocess
import sys
from dataclasses import replace

import in_process
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings
from support import SHARED, bundled, store_unchecked

from gcbmonitor import cli
from gcbmonitor.analysis import findings
from gcbmonitor.data.doubts import doubts_about
from gcbmonitor.data.fluxes import fingerprint
from gcbmonitor.data.release import Provenance
from gcbmonitor.locations import BUNDLED_DATA
from gcbmonitor.worlds.observed import FITTED_VERSIONS

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
# For a long search on new examples: pytest --hypothesis-profile long
settings.register_profile("long", max_examples=10_000, deadline=None, database=None)
settings.load_profile("seeded")
# A test runs this notebook, which has no outputs for nbval to compare.
collect_ignore = ["compatibility/report-2.0.0.ipynb"]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    """Every test starts in an empty folder, so no default path reaches the checkout."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def as_fitted(empty_folder):
    """Lays the versions that the tests' figures come from over any that have displaced them."""
    for year, version in FITTED_VERSIONS.items():
        if (BUNDLED_DATA / f"release-{year}.v{version}.csv").exists():
            store_unchecked(bundled(year))


@pytest.fixture
def as_if_stored(monkeypatch):
    """The made-up records stand for releases that were published and added."""

    def twin(release, _):
        if release.provenance.version != "unknown":
            return release
        return replace(release, provenance=Provenance("1.0"))

    monkeypatch.setattr("gcbmonitor.data.given._stored_twin", twin)


_checked = {}


@pytest.fixture
def checked_once(monkeypatch):
    """For long records: their editions share the checks of each release."""

    def once(release, others):
        others = [each for each in others if each.year <= release.year + 1]
        key = tuple((fingerprint(r.fluxes), r.provenance) for r in (release, *others[-3:]))
        if key not in _checked:
            _checked[key] = doubts_about(release, others)
        return _checked[key]

    monkeypatch.setattr(findings, "doubts_about", once)


@pytest.fixture
def shared():
    if not (SHARED / "gcb").is_dir():
        pytest.skip("the source workbooks and reference figures (../shared) are not here")
    return SHARED


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs `gcb-monitor` in this process, which spares each call two seconds of imports."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["gcb-monitor", *map(str, arguments)])
        monkeypatch.setattr(cli, "_ENDINGS", [])  # the signals stay pytest's
        capsys.readouterr()
        code = 0
        try:
            cli.main()
        except SystemExit as stop:
            code = stop.code
        return subprocess.CompletedProcess(arguments, code, *capsys.readouterr())

    return run


@pytest.fixture
def no_kernel(monkeypatch):
    """A report's cells run in this process, which spares each test the start of a kernel."""
    monkeypatch.setattr("gcbmonitor.report.kernel.execute", in_process.execute)


@pytest.fixture
def words_only(no_kernel, monkeypatch):
    """As `no_kernel`, and the charts are built but not drawn, which takes most of their time."""
    monkeypatch.setattr(
        "gcbmonitor.display.notebook.Exhibits.labelled_figure",
        lambda _, figure, *__: plt.close(figure),
    )
