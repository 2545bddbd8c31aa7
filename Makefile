PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --disable-pip-version-check
PIN := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --fork-strategy fewest --no-annotate \
	--custom-compile-command 'make pins'

.PHONY: run test quick lint check-install benchmark pins

run: .venv/.app
	$(BIN)/bayesprobe serve $(ARGS)

# Many tests start Python afresh, and some machines keep no bytecode unless told to.
test: .venv/.dev
	$(BIN)/python -m compileall -q bayesprobe
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

# These start browsers, servers or many processes, or make long searches.
SLOW := browser ui/test_server.py ui/test_sign_in.py cases/test_faults.py cases/test_any_history.py \
	evaluation/test_estimates.py ingest/test_reading_properties.py policies/test_paper.py

quick:
	$(MAKE) test ARGS="-q -k 'not postgres' $(SLOW:%=--ignore=tests/%) $(ARGS)"

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check-install: .venv/.dev
	$(BIN)/python -m tests.check_install

benchmark: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

# ARGS=--upgrade takes the newest versions that pyproject.toml allows. Without it, pins change only where they must.
pins: | $(BIN)/python
	$(PIP) --quiet uv
	$(PIN) pyproject.toml --extra dev $(ARGS) --output-file requirements-dev.txt
	echo '-e .' | $(PIN) - --constraints requirements-dev.txt --output-file requirements.txt

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "BayesProbe needs Python 3.11 or newer: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml requirements.txt | $(BIN)/python
	$(PIP) -r requirements.txt
	touch $@

.venv/.dev: pyproject.toml requirements.txt requirements-dev.txt | $(BIN)/python
	$(PIP) -r requirements.txt -r requirements-dev.txt
	touch $@ .venv/.app
