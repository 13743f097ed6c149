"""The README, the environment files and the citation stay true to the project."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions, requires, version
from pathlib import Path

import build_site
import check_binder
import pytest
import update_readme
import yaml
from binder_links import public_address
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT, bundled

import gcbmonitor
from gcbmonitor.maths.options import METHOD_NAMES

PINS = [Requirement(line) for line in (ROOT / "binder/requirements.txt").read_text().splitlines()]
PINNED = {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in PINS}
README = (ROOT / "README.md").read_text(encoding="utf-8")


def load(name):
    return yaml.safe_load((ROOT / name).read_text(encoding="utf-8"))


@pytest.mark.slow
def test_the_readme_verdict_is_true_to_the_data():
    result = gcbmonitor.monitor()
    assert update_readme.updated(README, result, public_address()) == README, "run `make refresh`"


def test_empty_blocks_of_the_readme_are_filled_and_nothing_else_is_lost():
    emptied = re.sub(r"(?s)(<!-- (\w+) -->\n)[^<]+(<!-- end of \2)", r"\1\3", README)
    assert len(emptied) < len(README)
    result = gcbmonitor.monitor(data_dir=ROOT / "data")
    assert update_readme.updated(emptied, result, public_address()) == README


def test_the_readmes_first_screen_has_the_paper_the_commands_and_the_three_uses():
    first_screen = README.partition("\n## ")[0]
    for words in ("Jupyter", "Bennedsen", "make report", "make test", "make lab", "papermill"):
        assert words in first_screen


def test_the_readme_doubts_a_release_for_as_long_as_its_provenance_does():
    releases = [bundled(year) for year in range(2020, 2027)]
    said = update_readme.basis(gcbmonitor.monitor(releases=releases))
    assert "2026 release, which is preliminary and was taken from" in said
    assert update_readme.basis(gcbmonitor.monitor(releases=releases[:-1])).endswith("2025 release.")


def test_the_pins_are_exact_name_no_host_and_meet_every_requirement():
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) and not pin.url for pin in PINS)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for group in [project["dependencies"], *project["optional-dependencies"].values()]:
        for needed in map(Requirement, group):
            assert PINNED[canonicalize_name(needed.name)] in needed.specifier


def test_the_tests_run_in_the_pinned_environment():
    for pin in PINS:
        if pin.marker is None:
            assert version(pin.name) in pin.specifier, pin.name


def test_conda_and_binder_share_one_python_and_the_pins():
    (*conda, conda_pip), (*binder, binder_pip) = (
        load(name)["dependencies"] for name in ("environment.yml", "binder/environment.yml")
    )
    assert conda == binder
    # With a patch version, Binder would downgrade the Python of its ready-made environment.
    assert re.fullmatch(r"python=\d+\.\d+", binder[0])
    constraints, *for_a_reader = binder_pip["pip"]
    assert constraints == "-c requirements.txt"
    assert {"jupyterlab", "jupytext", "notebook", "nbval"} <= set(for_a_reader) <= set(PINNED)
    pins, *stack, package = conda_pip["pip"]
    assert (pins, package) == ("-r binder/requirements.txt", "-e .")
    assert set(stack) <= set(PINNED)


def test_the_pinned_notebook_accepts_the_pinned_jupyterlab():
    [needed] = [r for r in map(Requirement, requires("notebook")) if r.name == "jupyterlab"]
    assert PINNED["jupyterlab"] in needed.specifier


def test_a_checkout_with_autocrlf_has_the_committed_bytes():
    kept = [*ROOT.glob("data/second-watch*.json"), ROOT / "binder/postBuild", ROOT / "Makefile"]
    for path in (*kept, ROOT / ".gitattributes"):
        shutil.copy(path, ".")
    for step in ("init -q", "add .", "checkout-index --all --prefix=out/"):
        subprocess.run(["git", "-c", "core.autocrlf=true", *step.split()], check=True)
    assert [Path("out", path.name).read_bytes() for path in kept] == [p.read_bytes() for p in kept]


def test_the_check_of_binder_skips_with_its_reason_where_there_is_no_conda(monkeypatch, capsys):
    monkeypatch.setenv("PATH", "")
    check_binder.main()
    assert "there is no micromamba, mamba or conda" in capsys.readouterr().out


def test_the_citation_and_the_committed_report_have_this_version():
    report = (ROOT / "notebooks/yearly_report.ipynb").read_text(encoding="utf-8")
    assert f"gcbmonitor {gcbmonitor.__version__}," in report, "run `make refresh`"
    assert load("CITATION.cff")["version"] == gcbmonitor.__version__


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/*.md")), ids=lambda page: page.name)
def test_the_readme_lists_every_page(page):
    assert f"(docs/{page.name})" in README


@pytest.mark.parametrize(
    ("address", "source"),
    [
        ("OWNER/NAME", "gh/OWNER/NAME"),
        ("https://github.com/OWNER/NAME.git", "gh/OWNER/NAME"),
        ("https://example.org/a/b", "git/https%3A%2F%2Fexample.org%2Fa%2Fb"),
    ],
)
def test_the_badge_and_the_buttons_come_with_an_address_and_go_without(address, source):
    Path("CITATION.cff").write_text(f"repository-code: {address}")
    address, result = public_address(Path("CITATION.cff")), gcbmonitor.monitor(2021)
    link = f"https://mybinder.org/v2/{source}/HEAD?urlpath=lab/tree/notebooks/00_overview.ipynb"
    with_badge = update_readme.updated(README, result, address)
    assert f"badge_logo.svg)]({link})" in with_badge
    assert link in build_site.buttons("00_overview.ipynb", address)
    assert "mybinder" not in update_readme.updated(with_badge, result, "")
    assert "Binder" not in build_site.buttons("00_overview.ipynb", "")


def test_an_address_that_is_none_is_refused():
    with pytest.raises(SystemExit, match="OWNER/NAME"):
        build_site.buttons("a.ipynb", "a name")


def test_the_manual_has_every_method():
    manual = (ROOT / "docs/methods.md").read_text(encoding="utf-8")
    assert [name for name in METHOD_NAMES if f"| `{name}` |" not in manual] == []


SOURCES = sorted((ROOT / "src/gcbmonitor").rglob("*.py"))


def test_the_mathematics_knows_no_carbon_files_or_pictures():
    foreign = r"(?i)carbon|GtC|budget|imbalance|emission|matplotlib|pathlib|open\("
    maths = [path for path in SOURCES if path.parent.name == "maths"]
    assert maths
    assert [path.name for path in maths if re.search(foreign, path.read_text("utf-8"))] == []


def test_no_two_modules_share_a_name_and_none_imports_a_private_one():
    names = [path.name for path in SOURCES if path.name != "__init__.py"]
    assert len(names) == len(set(names))
    nodes = (node for path in SOURCES for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    imported = [each.name for n in nodes if isinstance(n, ast.ImportFrom) for each in n.names]
    assert [name for name in imported if re.match("_[^_]", name)] == []


def test_every_library_that_the_package_imports_is_declared():
    text = "\n".join(path.read_text("utf-8") for path in SOURCES)
    imported = set(re.findall(r"(?m)^ *(?:import (\w+)[\w. ]*$|from (\w+)[\w.]* import)", text))
    libraries = {"".join(pair) for pair in imported} - {"gcbmonitor", *sys.stdlib_module_names}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {canonicalize_name(Requirement(each).name) for each in project["dependencies"]}
    makers = packages_distributions()
    assert {canonicalize_name(makers[name][0]) for name in libraries} <= declared


@pytest.mark.slow
def test_in_jupyter_bad_input_shows_as_one_line():
    cell = "import gcbmonitor; gcbmonitor.monitor(horizon=0)"
    run = subprocess.run(
        [sys.executable, "-m", "IPython", "-c", cell], capture_output=True, text=True
    )
    [line] = run.stdout.strip().splitlines()
    assert "MonitorError: the horizon must be" in line
