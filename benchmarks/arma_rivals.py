"""The same BIC grid by statsmodels and by R, each timed without its start-up."""

import shutil
import subprocess
import time
import warnings
from itertools import product

import numpy as np
from statsmodels.tsa.arima.model import ARIMA

from gcbmonitor.maths.arrays import Floats
from gcbmonitor.maths.options import LARGEST_ORDER

ORDERS = list(product(range(LARGEST_ORDER + 1), repeat=2))
_R_GRID = f"""\
largest <- {LARGEST_ORDER}
y <- scan(file("stdin"), quiet = TRUE)
fit <- function(p, q) tryCatch(
  suppressWarnings(arima(y, c(p, 0, q), include.mean = FALSE, method = "ML"))$loglik,
  error = function(e) NaN)
grid <- function() mapply(fit, rep(0:largest, each = largest + 1), 0:largest)
seconds <- system.time(heights <- grid())[["elapsed"]]
cat(min(seconds, system.time(grid())[["elapsed"]]), heights)
"""


def by_statsmodels(series: Floats, steps: int) -> tuple[float, Floats]:
    """Seconds, and the log likelihood of each order. Its default is 50 steps."""
    started = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        models = (ARIMA(series, order=(p, 0, q), trend="n") for p, q in ORDERS)
        fits = [model.fit(method_kwargs={"maxiter": steps}, cov_type="none") for model in models]
    return time.perf_counter() - started, np.array([fit.llf for fit in fits])


def by_r(series: Floats) -> tuple[float, Floats] | None:
    """Likewise, as the better of two runs; None where R is not installed."""
    if shutil.which("Rscript") is None:
        return None
    run = subprocess.run(
        ["Rscript", "--vanilla", "-e", _R_GRID],
        input=" ".join(map(str, series)),
        capture_output=True,
        text=True,
        check=True,
    )
    seconds, *heights = map(float, run.stdout.split())
    return seconds, np.array(heights)
