"""Run the book's notebooks through papermill, two at a time.

By default the executed copies, tables and figures go to build/. With --in-place both files of
each pair are rebuilt instead, from the .py file.
"""

import os
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import book
import click
import nbformat
import refresh

from gcbmonitor import MonitorError
from gcbmonitor.atomic import write_together
from gcbmonitor.report.execute import execute


def run(plan: refresh.Plan, in_place: bool) -> str:
    """Returns the time that it took, and whatever the author should know."""
    started, name, notes = time.perf_counter(), f"{plan.twin.stem}.ipynb", []
    parameters = {} if in_place else {"output_dir": "../build"}
    executed = execute(plan.notebook, name, parameters, plan.twin.parent)
    if in_place:
        notes = refresh.write(plan, executed)
    else:
        write_together({Path("build/notebooks", name): f"{nbformat.writes(executed)}\n".encode()})
    return "\n  ".join([f"({time.perf_counter() - started:.0f} s)", *notes])


def plans_for(twins: list[Path], in_place: bool, keep: str | None) -> list[refresh.Plan]:
    """All or none, so that every refusal comes at once and before the wait."""
    plans, refusals = [], []
    for twin in twins:
        try:
            plans.append(refresh.plan(twin, keep if in_place else "py"))
        except MonitorError as error:
            refusals.append(str(error))
    if refusals:
        raise click.ClickException("\n".join([*refusals, "No notebook was changed."]))
    return plans


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
@click.option("--in-place", is_flag=True)
@click.option(
    "--keep",
    type=click.Choice(["py", "ipynb"]),
    help=f"Go on with this file of the pair. What is replaced is copied to {refresh.REPLACED}.",
)
def main(names: tuple[str, ...], in_place: bool, keep: str | None) -> None:
    os.chdir(book.ROOT)
    chosen = [name for name in sorted(book.NAMES) if not names or name.startswith(names)]
    if not chosen:
        raise click.ClickException(f"no notebook of the book starts with {' or '.join(names)}")
    if keep and not (names and in_place):
        raise click.ClickException(f'--keep needs a name: make refresh ARGS="03 --keep {keep}"')
    twins = [Path("notebooks", f"{name}.py") for name in chosen]
    if lost := [str(twin) for twin in twins if not twin.exists()]:
        raise click.ClickException(f"{' '.join(lost)} is missing; `git restore` brings it back")
    plans = plans_for(twins, in_place, keep)
    click.echo(f"Running {len(twins)} notebooks")
    failures = 0
    with ThreadPoolExecutor(2) as pool:
        jobs = {pool.submit(run, plan, in_place): plan.twin.stem for plan in plans}
        try:
            for done, job in enumerate(as_completed(jobs), start=1):
                try:
                    click.echo(f"[{done}/{len(jobs)}] {jobs[job]} {job.result()}")
                except MonitorError as error:
                    failures += 1
                    click.echo(f"[{done}/{len(jobs)}] {jobs[job]}: {error}", err=True)
        finally:
            pool.shutdown(cancel_futures=True)
    if failures:
        raise click.ClickException(f"{failures} of the notebooks failed")


if __name__ == "__main__":
    main()
