from .analysis.comparison import compare_methods as compare_methods
from .analysis.examination import Examination as Examination
from .analysis.examination import examine as examine
from .analysis.monitoring import monitor as monitor
from .analysis.result import Result as Result
from .data.reading import read_release as read_release
from .data.release import Release as Release
from .data.store import add_release as add_release
from .data.store import load_release as load_release
from .errors import MonitorError as MonitorError
from .report.build import write_report as write_report
from .sequential.boundary import boundary_constant as boundary_constant
from .sequential.boundary import monte_carlo_constant as monte_carlo_constant

__version__: str
