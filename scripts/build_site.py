"""Build the book in build/site: the notebooks, the manual, the API and each year's report.

Each chapter gets a Binder button once CITATION.cff, or REPOSITORY, has the project's address.
"""

import base64
import html
import os
import re
import shutil
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import book
import explore_data
import nbformat
import site_reports
from binder_links import launch_link, public_address
from plotly.offline import get_plotlyjs

from gcbmonitor import Result, load_release, write_report
from gcbmonitor.design import BASELINE_END

ROOT = book.ROOT
SOURCE, SITE = ROOT / "build/site-source", ROOT / "build/site"
# A cell's tag in the notebook, what the book folds away for it, and what the fold is called.
_FOLDS = {
    "solution": ("hide-cell", "the solution"),
    "folded": ("hide-cell", "the details"),
    "display": ("hide-input", "the code"),
}


def report(release: int, releases: range) -> Result:
    folder = SOURCE / f"extra/reports/{release}"
    result = write_report(folder, release)
    site_reports.add_links(folder, release, releases)
    print(f"Report for release {release}")
    return result


def buttons(name: str, repository: str) -> str:
    links = f'<a href="../downloads/{name}" download>Download the notebook</a>'
    if repository:
        links += f'<a href="{launch_link(repository, name)}">Run it on Binder</a>'
    return f'<p class="launch">{links}</p>'


def adapt_output(output: nbformat.NotebookNode, name: str) -> None:
    """The book resolves no link in an output, and has no alternative text for each figure."""
    data = output.get("data", {})
    if "text/markdown" in data:
        data["text/markdown"] = data["text/markdown"].replace(".ipynb)", ".html)")
    if "image/png" in data and "alt" in output.metadata.get("image/png", {}):
        (SOURCE / "extra/figures" / name).write_bytes(base64.b64decode(data.pop("image/png")))
        shown = output.metadata.pop("image/png")
        alt, width = html.escape(shown["alt"]), shown["width"]
        data["text/html"] = f'<img src="../figures/{name}" alt="{alt}" width="{width}">'


def copy_notebook(path: Path, repository: str) -> None:
    """Add the buttons, and fold away what a first reading can do without."""
    notebook = book.for_the_site(path)
    shutil.copy(path, SOURCE / "extra/downloads")
    title, _, rest = notebook.cells[0].source.partition("\n")
    notebook.cells[0].source = f"{title}\n\n{buttons(path.name, repository)}\n{rest}"
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        tags = cell.metadata.setdefault("tags", [])
        for number, output in enumerate(cell.outputs):
            adapt_output(output, f"{path.stem}-{cell.id}-{number}.png")
        by_default = "display" if "from gcbmonitor" in cell.source else None
        if kind := next((tag for tag in tags if tag in _FOLDS), by_default):
            fold, what = _FOLDS[kind]
            tags.append(fold)
            prompts = {"code_prompt_show": f"Show {what}", "code_prompt_hide": "Hide"}
            cell.metadata["mystnb"] = prompts
    nbformat.write(notebook, SOURCE / "notebooks" / path.name)


def home_page(newest: int) -> str:
    """The README, with links to the pages that only the site has."""
    links = (
        f'<a href="reports/{newest}/report.html">Read the {newest} report</a>'
        '<a href="explore.html">Explore what would raise an alarm</a>'
        '<a href="notebooks/00_overview.html">Learn the test</a>'
        '<a href="archive.html">See every report</a>'
    )
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    readme = re.sub(r"\[!\[([^]]*)\]\(https:[^)]*\)\]", r"[\1]", readme)  # no picture from outside
    return readme.replace("<!-- links -->", f'<p class="launch">{links}</p>') + "\n"


def build(source: Path, site: Path) -> None:
    """The old site stays until the new one is whole."""
    new = site.with_name(f"{site.name}-new")
    shutil.rmtree(new, ignore_errors=True)
    sphinx = [sys.executable, "-m", "sphinx", "--fail-on-warning", "--quiet"]
    if subprocess.run([*sphinx, "--doctree-dir", source / ".doctrees", source, new]).returncode:
        sys.exit("The book has the faults above, so the site was left as it was.")
    shutil.rmtree(site, ignore_errors=True)
    new.rename(site)


def main() -> None:
    repository = os.environ.get("REPOSITORY") or public_address()
    os.chdir(ROOT)  # the reports then find data/ with no path in their parameters
    # The pages are gathered in the repository's own layout, so that their links work in both.
    shutil.rmtree(SOURCE, ignore_errors=True)
    shutil.copytree(ROOT / "docs/site", SOURCE)
    shutil.copytree(ROOT / "docs", SOURCE / "docs", ignore=shutil.ignore_patterns("site"))
    shutil.copy(ROOT / "CHANGELOG.md", SOURCE)
    (SOURCE / "notebooks").mkdir()
    for folder in ("downloads", "figures"):
        (SOURCE / "extra" / folder).mkdir(parents=True)
    for name in book.NAMES:
        copy_notebook(book.FOLDER / f"{name}.ipynb", repository)
    (SOURCE / "static/plotly.min.js").write_text(get_plotlyjs(), encoding="utf-8")
    (SOURCE / "static/explore-data.js").write_text(explore_data.script(), encoding="utf-8")
    newest, index = load_release().year, SOURCE / "index.md"
    index.write_text(home_page(newest) + index.read_text(encoding="utf-8"), encoding="utf-8")

    forward = SOURCE / "report.md"
    forward.write_text(forward.read_text("utf-8").replace("NEWEST", str(newest)), "utf-8")

    warnings.filterwarnings("ignore", "This report is of release")  # the archive says so
    releases = range(newest, BASELINE_END + 1, -1)
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda release: report(release, releases), releases))
    with (SOURCE / "archive.md").open("a", encoding="utf-8") as page:
        page.writelines(map(site_reports.archive_row, results))

    build(SOURCE, SITE)
    print(f"Open {SITE.relative_to(ROOT) / 'index.html'}")


if __name__ == "__main__":
    main()
