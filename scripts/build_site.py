"""Build the book in build/site: the notebooks, the manual, the API and each year's report."""

import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from gcbmonitor import Result, load_release, write_report
from gcbmonitor.assumptions import ASSUMPTIONS
from gcbmonitor.design import BASELINE_END
from gcbmonitor.phrases import p_value_text
from gcbmonitor.verdict import headline

ROOT = Path(__file__).resolve().parents[1]
SOURCE, SITE = ROOT / "build/site-source", ROOT / "build/site"


def report(release: int) -> Result:
    result = write_report(SOURCE / f"extra/reports/{release}", release, data_dir=ROOT / "data")
    print(f"Report for release {release}")
    return result


def archive_row(result: Result) -> str:
    year = result.release
    failed = {ASSUMPTIONS[check.code] for check in result.checks if not check.passed}
    return (
        f'| <a href="reports/{year}/report.html">{year}</a> | {headline(result)} '
        f"| {p_value_text(result.p_value)} | {', '.join(sorted(failed)) or 'none'} "
        f'| <a href="reports/{year}/result.json">JSON</a> |\n'
    )


def main() -> None:
    # The pages are gathered in the repository's own layout, so that their links work in both.
    shutil.rmtree(SOURCE, ignore_errors=True)
    shutil.copytree(ROOT / "docs/site", SOURCE)
    shutil.copytree(ROOT / "docs", SOURCE / "docs", ignore=shutil.ignore_patterns("site"))
    shutil.copytree(
        ROOT / "notebooks", SOURCE / "notebooks", ignore=shutil.ignore_patterns("*.py", ".*")
    )
    index = SOURCE / "index.md"
    index.write_bytes((ROOT / "README.md").read_bytes() + b"\n" + index.read_bytes())

    newest = load_release(data_dir=ROOT / "data").year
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
