PYTHON ?= python3
BIN := .venv/bin
PINS := binder/requirements.txt
PIP := $(BIN)/python -m pip install --quiet
# A report needs only the package's own dependencies. Every other target needs all the pins.
REPORT_READY := .venv/report-ready
READY := .venv/ready
# The book is what its sidebar lists. Anything else in notebooks/ is a reader's own.
BOOK = $(shell grep '^notebooks/' docs/site/index.md)

# pip would take a package on another path as installed, or put ours outside .venv.
unexport PYTHONPATH PYTHONHOME PIP_TARGET PIP_PREFIX PIP_ROOT
export PIP_USER := 0

.PHONY: report install test test-quick lint paper lab site refresh benchmark error-rates check-wheel check-site check-sweep check-upkeep check-binder pins

report: $(REPORT_READY)  ## the newest report, in build/report; pass options as ARGS="--release 2024"
	$(BIN)/gcb-monitor report $(ARGS)

install: $(READY)

CHECK_PYTHON := import sys; (3, 11) <= sys.version_info[:2] <= (3, 14) or sys.exit("The pinned packages need Python 3.11 to 3.14, and this is %d.%d; name another with make PYTHON=python3.13" % sys.version_info[:2])
# PYTHON may be the very .venv that is about to go, so build with the interpreter behind it.
FIND_BASE := $(CHECK_PYTHON); import os; print(os.path.realpath(sys._base_executable))
CHECK_BASE := $(CHECK_PYTHON); import importlib.util, os; importlib.util.find_spec("ensurepip") or sys.exit("This Python cannot build a .venv; on Debian or Ubuntu, install python3-venv"); sys.executable.startswith(os.path.realpath(".venv") + os.sep) and sys.exit("This Python lives in .venv; name another with make PYTHON=...")

# The stamp names the checkout that .venv was finished in. In a copy it would run the original's
# code and data, and after a failed install it may hold anything. Its Python may be gone, too.
IS_SOUND := $(BIN)/python -c '$(CHECK_PYTHON); import pip' 2>/dev/null
ifneq ($(shell cat $(REPORT_READY) 2>/dev/null || pwd -P),$(shell pwd -P))
IS_SOUND := false
endif
ifneq ($(shell unset PYTHONPATH PYTHONHOME; $(IS_SOUND) && echo yes),yes)
.PHONY: $(REPORT_READY)
endif

.PRECIOUS: $(REPORT_READY)
$(REPORT_READY): $(PINS) pyproject.toml
	@$(IS_SOUND) || { \
		python=$$($(PYTHON) -c '$(FIND_BASE)') && "$$python" -c '$(CHECK_BASE)' && \
		echo "Building .venv afresh with $$python" && rm -rf .venv && "$$python" -m venv .venv; }
	@echo unfinished > $@
	$(PIP) --constraint $(PINS) hatchling editables
	$(PIP) --constraint $(PINS) --no-build-isolation --editable .
	@# Build the font cache now: its message would count as a notebook's output.
	@$(BIN)/python -c 'import matplotlib.pyplot'
	@pwd -P > $@

$(READY): $(REPORT_READY)
	$(PIP) --requirement $(PINS)
	@touch $@

# A notebook's cells share a kernel, so each file stays with one worker.
test: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --nbval --nbval-kernel-name python3 -n 2 --dist loadfile tests $(BOOK:=.ipynb)

test-quick: $(READY)  ## without the notebooks and the slow tests
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -m "not slow and not site and not sweep and not upkeep" -n 2 tests

lint: $(READY)
	$(BIN)/ruff check . $(BOOK:=.py)
	@# Between cells, jupytext decides the blank lines. So the format is checked cell by cell.
	$(BIN)/ruff format --check . $(BOOK:=.ipynb)
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

paper: $(READY)  ## every table and figure, in build/tables and build/figures
	$(BIN)/python scripts/run_notebooks.py

lab: $(READY)
	$(BIN)/jupyter lab --config "$$PWD/binder/jupyter_lab_config.json" $(ARGS)

site: $(READY)  ## the book, in build/site
	$(BIN)/python scripts/build_site.py

refresh: $(READY)  ## rebuild each pair from its .py file, and the README's verdict
	$(BIN)/python scripts/run_notebooks.py --in-place $(ARGS)
	$(BIN)/python scripts/update_readme.py

benchmark: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/run.py
	OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/series_time.py

error-rates: $(READY)  ## the sizes and powers in docs/methods.md and docs/second-watch.md
	$(BIN)/python benchmarks/error_rates.py
	$(BIN)/python benchmarks/series_rates.py
	$(BIN)/python benchmarks/stretch_rates.py
	$(BIN)/python benchmarks/second_watch_rates.py
	$(BIN)/python benchmarks/second_watch_limits.py

check-wheel: $(READY)
	$(BIN)/python scripts/check_wheel.py

check-site: site
	$(BIN)/python -m pytest -m site tests/test_site.py

check-sweep: $(READY)  ## the chapters with other parameters and later releases; more with ROUNDS=10
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -m sweep -n 2 tests/chapters

check-upkeep: $(READY)  ## slow checks that matter only after a change to the code
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -m upkeep -n 2 tests

check-binder: $(READY)  ## Binder's steps and a reader's first ones, on the last commit
	$(BIN)/python scripts/check_binder.py

pins:  ## needs uv; pass ARGS=--upgrade to move to newer versions
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --no-header --no-annotate --quiet --output-file $(PINS) $(ARGS)
