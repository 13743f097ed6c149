"""The Makefile's care of .venv. Each run is real, but for pip, so that none needs the network."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.upkeep
CHECKOUT = Path("a folder")
VENV = CHECKOUT / ".venv"
STAMP, MARK = VENV / "report-ready", VENV / "a mark"


@pytest.fixture(autouse=True)
def checkout(empty_folder, monkeypatch):
    for name in ("Makefile", "pyproject.toml", "binder/requirements.txt"):
        (CHECKOUT / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, CHECKOUT / name)
    # In place of pip: it notes its surroundings, and installs an empty matplotlib.
    script(
        "pip",
        "env > ../pip-saw; cd .venv/lib/*/site-packages; mkdir -p matplotlib; "
        "touch matplotlib/pyplot.py",
    )
    for name in ("MAKEFLAGS", "PYTHON"):  # of the make that runs these tests
        monkeypatch.delenv(name, raising=False)


def make(*arguments):
    return subprocess.run(["make", *arguments], cwd=CHECKOUT, capture_output=True, text=True)


def install(*arguments):
    return make(".venv/report-ready", "PIP=../pip", *arguments)


def script(name, line):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(f"#!/bin/sh\n{line}\n")
    Path(name).chmod(0o755)


def python_of_another_age(name, minor=10):
    script(name, f'"{sys.executable}" -c "import sys; sys.version_info = 3, {minor}; $2"')


def is_working():
    return subprocess.run([VENV / "bin/python", "-c", "import pip"]).returncode == 0


@pytest.fixture
def installed(checkout):
    assert install(f"PYTHON={sys.executable}").returncode == 0
    MARK.touch()


@pytest.mark.parametrize("minor", [10, 15])
def test_a_python_that_the_pins_do_not_support_is_refused_before_anything_is_deleted(minor):
    python_of_another_age("python", minor)
    VENV.mkdir()
    STAMP.touch()
    assert f"3.11 to 3.14, and this is 3.{minor}" in install("PYTHON=../python").stderr
    assert STAMP.exists()


def test_so_is_a_good_one_with_such_a_python_behind_it():
    python_of_another_age("old")
    script("python", f'echo "{Path("old").resolve()}"')
    VENV.mkdir()
    assert "this is 3.10" in install("PYTHON=../python").stderr
    assert VENV.exists()


@pytest.mark.parametrize("stamp", ["", "/the original\n"], ids=["as 1.2.0 left it", "copied"])
def test_an_activated_venv_is_rebuilt_with_its_own_python(installed, monkeypatch, stamp):
    STAMP.write_text(stamp)
    python_of_another_age("system/python3")
    first = [str((VENV / "bin").resolve()), str(Path("system").resolve())]
    monkeypatch.setenv("PATH", os.pathsep.join([*first, os.environ["PATH"]]))
    assert install().returncode == 0
    assert (is_working(), MARK.exists()) == (True, False)
    assert STAMP.read_text() == f"{CHECKOUT.resolve()}\n"


def test_new_pins_are_installed_in_place_and_a_failed_install_starts_afresh(installed):
    python_of_another_age("python")
    os.utime(STAMP, (0, 0))
    assert install("PYTHON=../python").returncode == 0
    assert MARK.exists()
    os.utime(STAMP, (0, 0))
    assert install("PIP=false").returncode != 0
    assert install(f"PYTHON={sys.executable}").returncode == 0
    assert (is_working(), MARK.exists()) == (True, False)


def test_a_venv_that_was_left_with_an_old_python_is_rebuilt():
    python_of_another_age(VENV / "bin/python")
    assert install(f"PYTHON={sys.executable}").returncode == 0
    assert is_working()


def test_a_python_without_ensurepip_names_debians_package():
    script("bare", f'"{sys.executable}" -c "import sys; sys.modules[\'ensurepip\'] = None; $2"')
    script("python", f'echo "{Path("bare").resolve()}"')
    said = install("PYTHON=../python").stderr
    assert ("install python3-venv" in said, "Traceback" in said) == (True, False)


def test_a_venv_whose_python_has_gone_is_rebuilt_and_a_sound_one_is_left(installed):
    assert "up to date" in install().stdout
    for python in VENV.glob("bin/python*"):
        python.unlink()
        python.symlink_to("gone")
    assert install(f"PYTHON={sys.executable}").returncode == 0
    assert (is_working(), MARK.exists()) == (True, False)


def test_the_users_settings_cannot_lead_pip_outside_the_venv(monkeypatch):
    astray = ("PYTHONPATH", "PYTHONHOME", "PIP_TARGET", "PIP_PREFIX", "PIP_ROOT")
    for name in astray:
        monkeypatch.setenv(name, "elsewhere")
    monkeypatch.setenv("PIP_USER", "1")
    assert install(f"PYTHON={sys.executable}").returncode == 0
    seen = Path("pip-saw").read_text().splitlines()
    assert "PIP_USER=0" in seen
    assert [line for line in seen if line.startswith(astray)] == []
    assert "up to date" in install().stdout


def test_make_lab_passes_a_path_with_a_space_whole():
    script("jupyter", 'printf "%s\\n" "$@"')
    lines = make("lab", "BIN=..", "READY=").stdout.splitlines()
    assert str((CHECKOUT / "binder/jupyter_lab_config.json").resolve()) in lines
