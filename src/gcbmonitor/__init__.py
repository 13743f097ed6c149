"""Watch the Global Carbon Budget's imbalance for under-reported CO2 emissions.

An independent implementation of Bennedsen (2021). The names in ``__all__`` are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .boundary import boundary_constant, monte_carlo_constant
    from .comparison import compare_methods
    from .errors import MonitorError
    from .monitoring import monitor
    from .reading import read_release
    from .release import Release
    from .report.build import write_report
    from .result import Result
    from .store import add_release, load_release

__version__ = "1.0.0"

__all__ = [
    "MonitorError",
    "Release",
    "Result",
    "add_release",
    "boundary_constant",
    "compare_methods",
    "load_release",
    "monitor",
    "monte_carlo_constant",
    "read_release",
    "write_report",
]

# Imported on first use, so that `gcb-monitor --help` does not wait for SciPy.
_HOMES = {
    "MonitorError": "errors",
    "Release": "release",
    "Result": "result",
    "add_release": "store",
    "boundary_constant": "boundary",
    "compare_methods": "comparison",
    "load_release": "store",
    "monitor": "monitoring",
    "monte_carlo_constant": "boundary",
    "read_release": "reading",
    "write_report": "report.build",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
