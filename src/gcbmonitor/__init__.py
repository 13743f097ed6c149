"""Watch the Global Carbon Budget's imbalance for under-reported CO2 emissions.

An independent implementation of Bennedsen (2021). The names in ``__all__`` are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._legacy import paths as former_paths

if TYPE_CHECKING:
    from .analysis.comparison import compare_methods
    from .analysis.examination import Examination, examine
    from .analysis.monitoring import monitor
    from .analysis.result import Result
    from .data.reading import read_release
    from .data.release import Release
    from .data.store import add_release, load_release
    from .errors import MonitorError
    from .report.build import write_report
    from .sequential.boundary import boundary_constant, monte_carlo_constant

__version__ = "1.6.0"

former_paths.install()

__all__ = [
    "Examination",
    "MonitorError",
    "Release",
    "Result",
    "add_release",
    "boundary_constant",
    "compare_methods",
    "examine",
    "load_release",
    "monitor",
    "monte_carlo_constant",
    "read_release",
    "write_report",
]

# Imported on first use, so that `gcb-monitor --help` does not wait for SciPy.
_HOMES = {
    "Examination": "analysis.examination",
    "MonitorError": "errors",
    "Release": "data.release",
    "Result": "analysis.result",
    "add_release": "data.store",
    "boundary_constant": "sequential.boundary",
    "compare_methods": "analysis.comparison",
    "examine": "analysis.examination",
    "load_release": "data.store",
    "monitor": "analysis.monitoring",
    "monte_carlo_constant": "sequential.boundary",
    "read_release": "data.reading",
    "write_report": "report.build",
}


def __getattr__(name: str) -> Any:
    if name in former_paths.MOVED_TO:
        return import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
