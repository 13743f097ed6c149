"""Run the notebooks through papermill, two at a time.

By default the executed copies, tables and figures go to build/. With --in-place the committed
.ipynb files are rebuilt from their .py twins instead.
"""

import os
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import click
import jupytext
import nbformat

from gcbmonitor import MonitorError
from gcbmonitor.report.execute import execute

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"


def run(source: Path, in_place: bool) -> float:
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as scratch:
        notebook = Path(scratch) / f"{source.stem}.ipynb"
        nbformat.write(jupytext.read(source), notebook)
        executed = execute(notebook, {} if in_place else {"output_dir": "build"})
    folder = source.parent if in_place else BUILD / "notebooks"
    folder.mkdir(parents=True, exist_ok=True)
    nbformat.write(executed, folder / notebook.name)
    if in_place:
        source.touch()  # jupytext will not open a pair whose .py looks older than its .ipynb
    return time.perf_counter() - started


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
@click.option("--in-place", is_flag=True)
def main(names: tuple[str, ...], in_place: bool) -> None:
    os.chdir(ROOT)
    sources = [
        path
        for path in sorted(ROOT.glob("notebooks/*.py"))
        if not names or path.name.startswith(names)
    ]
    if not sources:
        raise click.ClickException(f"no notebook's name starts with {' or '.join(names)}")
    click.echo(f"Running {len(sources)} notebooks")
    failures = 0
    with ThreadPoolExecutor(2) as pool:
        jobs = {pool.submit(run, source, in_place): source.stem for source in sources}
        try:
            for done, job in enumerate(as_completed(jobs), start=1):
                try:
                    click.echo(f"[{done}/{len(jobs)}] {jobs[job]} ({job.result():.0f} s)")
                except MonitorError as error:
                    failures += 1
                    click.echo(f"[{done}/{len(jobs)}] {jobs[job]}: {error}", err=True)
        finally:
            pool.shutdown(cancel_futures=True)
    if failures:
        raise click.ClickException(f"{failures} of the notebooks failed")


if __name__ == "__main__":
    main()
