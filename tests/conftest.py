import subprocess
import sys
from functools import cache

import pytest
from hypothesis import settings
from support import SHARED, bundled

from gcbmonitor.analysis import findings
from gcbmonitor.atomic import write_together
from gcbmonitor.data import stored_format
from gcbmonitor.locations import BUNDLED_DATA, DEFAULT_DATA_DIR
from gcbmonitor.simulation.observed import FITTED_VERSIONS

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
# For a long search on new examples: pytest --hypothesis-profile long
settings.register_profile("long", max_examples=10_000, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    """Every test starts in an empty folder, so no default path reaches the checkout."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def as_fitted(empty_folder):
    """Lays the versions that the tests' figures come from over any that have displaced them."""
    for year, version in FITTED_VERSIONS.items():
        if (BUNDLED_DATA / f"release-{year}.v{version}.csv").exists():
            release = bundled(year)
            write_together(stored_format.files_for(release, DEFAULT_DATA_DIR))
            write_together(stored_format.estimate_files(release, release, DEFAULT_DATA_DIR))


@pytest.fixture
def as_if_stored(monkeypatch):
    """The made-up records stand for releases that were published and added."""
    monkeypatch.setattr("gcbmonitor.analysis._own_figures._is_stored", lambda *_: True)


_faults_of = cache(findings.faults_of)


@pytest.fixture
def checked_once(monkeypatch):
    """For long records that no test changes: their editions share each release's checks."""

    def faults_of(release, others):
        return _faults_of(release, tuple(each for each in others if each.year <= release.year + 1))

    monkeypatch.setattr(findings, "faults_of", faults_of)


@pytest.fixture
def shared():
    if not (SHARED / "gcb").is_dir():
        pytest.skip("the source workbooks and reference figures (../shared) are not here")
    return SHARED


@pytest.fixture
def command():
    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "gcbmonitor", *map(str, arguments)],
            capture_output=True,
            text=True,
            check=False,
        )

    return run
