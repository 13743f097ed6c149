"""Watch the Global Carbon Budget's imbalance for under-reported CO2 emissions.

An independent implementation of Bennedsen (2021). The names in ``__all__`` are the public API.
"""

import lazy_loader

from .version import __version__ as __version__

# The names are listed in __init__.pyi. Each is imported on first use, so that
# `gcb-monitor --help` does not wait for SciPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
