"""A pytest plugin that shuts out the user's IPython, Jupyter and matplotlib settings.

It loads before any test imports matplotlib, and nbval's kernels inherit its environment.
"""

import os
import tempfile
from pathlib import Path

from gcbmonitor.report.execute import clean_environment

_SCRATCH = tempfile.TemporaryDirectory()
_clean = clean_environment(Path(_SCRATCH.name))
os.environ.clear()
os.environ.update(_clean)


def pytest_unconfigure():
    _SCRATCH.cleanup()
