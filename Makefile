PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
PINS := binder/requirements.txt

.PHONY: report install test lint paper lab site refresh benchmark check-wheel pins

report: $(READY)  ## the newest report, in build/report; pass options as ARGS="--release 2024"
	$(BIN)/gcb-monitor report $(ARGS)

install: $(READY)

$(READY): $(PINS) pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "Python 3.11 or later is needed; name it with make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement $(PINS)
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	@# Build the font cache now: its message would count as a notebook's output.
	@$(BIN)/python -c 'import matplotlib.pyplot'
	@touch $@

# A notebook's cells share a kernel, so each file stays with one worker.
test: $(READY)
	$(BIN)/python -m pytest --nbval --nbval-kernel-name python3 -n 2 --dist loadfile tests notebooks/*.ipynb

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

paper: $(READY)  ## every table and figure, in build/tables and build/figures
	$(BIN)/python scripts/run_notebooks.py

lab: $(READY)
	$(BIN)/jupyter lab --config $(CURDIR)/binder/jupyter_lab_config.json $(ARGS)

site: $(READY)  ## the book, in build/site
	$(BIN)/python scripts/build_site.py

refresh: $(READY)  ## rewrite the committed notebooks from their .py twins, and the README's verdict
	$(BIN)/python scripts/run_notebooks.py --in-place $(ARGS)
	$(BIN)/python scripts/update_readme.py

benchmark: $(READY)
	$(BIN)/python benchmarks/run.py

check-wheel: $(READY)
	$(BIN)/python scripts/check_wheel.py

pins:  ## needs uv; pass ARGS=--upgrade to move to newer versions
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --no-header --no-annotate --quiet --output-file $(PINS) $(ARGS)
