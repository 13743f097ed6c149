"""Run the report's cross-check, which is most of its work, in a process of its own.

A thread would not do: it would wait for the imports and the drawing, which hold the interpreter.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

from ..design import Design
from ..errors import MonitorError


def start_cross_check(release: Any, design: Design, data_dir: Any) -> Callable[[], Any]:
    """Returns what waits for `cross_check`'s table, or raises its MonitorError."""
    arguments = pickle.dumps((release, design, data_dir)).hex()
    command = [sys.executable, "-P", "-m", __name__, arguments]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    finished = cache(process.communicate)  # a reader may run the cell that waits a second time

    def wait() -> Any:
        output, log = finished()
        if process.returncode:
            raise RuntimeError(f"the cross-check failed: {log.decode(errors='replace')}")
        outcome = pickle.loads(output)
        if isinstance(outcome, MonitorError):
            raise outcome
        return outcome

    return wait


def _cross_check(release: Any, design: Design, data_dir: Any) -> Any:
    from ..analysis.comparison import cross_check
    from ..data.store import StoredReleases, choose_year

    try:
        at_hand = StoredReleases(data_dir)
        year = choose_year(at_hand, release)
        if year <= design.baseline_release:
            raise MonitorError("nothing has been monitored yet")
        return cross_check(at_hand, year, design)
    except MonitorError as error:
        return error


if __name__ == "__main__":
    pickle.dump(_cross_check(*pickle.loads(bytes.fromhex(sys.argv[1]))), sys.stdout.buffer)
