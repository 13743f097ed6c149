"""Run each twin's cells, then each one again, and print those that show something else.

Each second run is in a fork, so it starts from just where Run All ended. A cell that shows nothing
is followed on to the next one that does. Each twin has a fork too, which spares it the imports.
"""

import multiprocessing
import os
import re
import sys
from pathlib import Path

import jupytext
import statsmodels.tsa.stattools  # noqa: F401 (imported once, for every twin)
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from gcbmonitor.display import notebook

# They make the work smaller, and leave out no cell.
QUICK = {
    r"replications = \S+": "replications = 200",
    r"largest_order = \S+": "largest_order = 1",
    r"paper_releases = \[.*\]": "paper_releases = [2019, 2020]",
    r"later_releases = \[.*\]": "later_releases = [2025, 2026]",
    r"releases = \[.*2026\]": "releases = [2023, 2024, 2025, 2026]",
}


def shown(shell, source):
    with capture_output() as captured:
        outcome = shell.run_cell(source)
    return [output.data for output in captured.outputs], captured.stdout, outcome.success


def changed_cells(sources):
    shell = InteractiveShell.instance()
    first = [shown(shell, source) for source in sources]
    assert all(success for *_, success in first), [text for _, text, _ in first]
    for start, source in enumerate(sources):
        if (child := os.fork()) == 0:
            for number in range(start, len(sources)):
                again = shown(shell, sources[number])
                if again != first[number] or again[0]:
                    break
            os._exit(again != first[number])
        if os.waitpid(child, 0)[1]:
            yield source


def check(twin):
    cells = [cell.source for cell in jupytext.read(twin).cells if cell.cell_type == "code"]
    for default, quick in QUICK.items():
        cells[0] = re.sub(f"(?m)^{default}", quick, cells[0])
    for cell in changed_cells(cells):
        print(twin.stem, cell.partition("\n")[0], flush=True)


if __name__ == "__main__":
    notebook._SCREEN_DPI = 40  # enough to tell two pictures apart
    for twin in map(Path, sys.argv[1:]):
        (process := multiprocessing.get_context("fork").Process(target=check, args=[twin])).start()
        process.join()
        if process.exitcode:
            sys.exit(f"{twin.name} failed")
