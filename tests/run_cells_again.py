"""Run a twin's cells, then each one again, and print those that show something else.

Each second run is in a fork, so it starts from just where Run All ended. A cell that shows nothing
is followed on to the next one that does.
"""

import os
import re
import sys

import jupytext
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from gcbmonitor.display import notebook

QUICK = {"replications": 200, "largest_order": 1}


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


if __name__ == "__main__":
    notebook._SCREEN_DPI = 40  # enough to tell two pictures apart
    cells = [cell.source for cell in jupytext.read(sys.argv[1]).cells if cell.cell_type == "code"]
    for name, value in QUICK.items():
        cells[0] = re.sub(rf"(?m)^{name} = \S+", f"{name} = {value}", cells[0])
    for cell in changed_cells(cells):
        print(cell.partition("\n")[0])
