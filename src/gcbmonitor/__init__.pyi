from .api import Examination as Examination
from .api import Result as Result
from .api import compare_methods as compare_methods
from .api import examine as examine
from .api import monitor as monitor
from .data.reading import read_release as read_release
from .data.release import Release as Release
from .data.store import add_release as add_release
from .data.store import load_release as load_release
from .errors import MonitorError as MonitorError
from .maths.boundaries import boundary_constant as boundary_constant
from .maths.boundaries import monte_carlo_constant as monte_carlo_constant
from .report.build import write_report as write_report
from .series import SeriesResult as SeriesResult
from .series import monitor_series as monitor_series

__version__: str
