"""Build the book in build/site: the notebooks, the manual, the API and each year's report."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat

from gcbmonitor import Result, load_release, write_report
from gcbmonitor.analysis.findings import failed_assumptions
from gcbmonitor.design import BASELINE_END
from gcbmonitor.display.phrases import p_value_text
from gcbmonitor.display.verdict import headline
from gcbmonitor.models.assumptions import ASSUMPTIONS

ROOT = Path(__file__).resolve().parents[1]
SOURCE, SITE = ROOT / "build/site-source", ROOT / "build/site"
_ROUTINE = ("from gcbmonitor", "plt.subplot")


def report(release: int) -> Result:
    result = write_report(SOURCE / f"extra/reports/{release}", release)
    print(f"Report for release {release}")
    return result


def archive_row(result: Result) -> str:
    year = result.release
    failed = [ASSUMPTIONS[code] for code in failed_assumptions(result)]
    return (
        f'| <a href="reports/{year}/report.html">{year}</a> | {headline(result)} '
        f"| {p_value_text(result.p_value)} | {', '.join(sorted(failed)) or 'none'} "
        f'| <a href="reports/{year}/result.json">JSON</a> |\n'
    )


def copy_notebook(path: Path) -> None:
    """Fold away the imports and the drawing, which a reader of the book can do without."""
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "code" and any(mark in cell.source for mark in _ROUTINE):
            cell.metadata.setdefault("tags", []).append("hide-input")
    nbformat.write(notebook, SOURCE / "notebooks" / path.name)


def main() -> None:
    os.chdir(ROOT)  # the reports then find data/ with no path in their parameters
    # The pages are gathered in the repository's own layout, so that their links work in both.
    shutil.rmtree(SOURCE, ignore_errors=True)
    shutil.copytree(ROOT / "docs/site", SOURCE)
    shutil.copytree(ROOT / "docs", SOURCE / "docs", ignore=shutil.ignore_patterns("site"))
    (SOURCE / "notebooks").mkdir()
    for path in ROOT.glob("notebooks/*.ipynb"):
        copy_notebook(path)
    index = SOURCE / "index.md"
    index.write_bytes((ROOT / "README.md").read_bytes() + b"\n" + index.read_bytes())

    newest = load_release().year
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(report, range(newest, BASELINE_END + 1, -1)))
    with (SOURCE / "archive.md").open("a", encoding="utf-8") as page:
        page.writelines(map(archive_row, results))

    shutil.rmtree(SITE, ignore_errors=True)
    sphinx = [sys.executable, "-m", "sphinx", "--fail-on-warning", "--quiet"]
    subprocess.run([*sphinx, "--doctree-dir", SOURCE / ".doctrees", SOURCE, SITE], check=True)
    print(f"Open {SITE.relative_to(ROOT) / 'index.html'}")


if __name__ == "__main__":
    main()
