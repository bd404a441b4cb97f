# Needs only make and Python 3.11 or later. To choose the interpreter: make PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
RUNNABLE := .venv/.runnable
WARM_UP := $(BIN)/python -c 'from tocsin.monitoring import warm_up; warm_up()'

# Tests and benchmarks run one process a core, so BLAS threads would only compete.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1
PYTEST := $(ONE_THREAD) $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

.PHONY: setup run test quick lint bench check-install lock

setup: $(READY)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo 'Tocsin needs Python 3.11 or later. Name one with: make PYTHON=python3.11'; exit 1; }
	$(PYTHON) -m venv .venv

$(READY): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --editable '.[dev]'
	$(WARM_UP)
	touch $@ $(RUNNABLE)

# Without the tools for tests and checks.
$(RUNNABLE): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --editable .
	$(WARM_UP)
	touch $@

run: $(RUNNABLE)
	$(BIN)/tocsin

# Tests that need R, Chromium or ../shared are skipped without them, and listed at the end.
test: setup
	$(PYTEST) $(ARGS)

# Within a minute, for use between commits: the quicker tests of each layer, and the public surface.
QUICK := surface store cli/test_read_command.py cli/test_saved_commands.py server/test_server.py \
	reading/test_dates.py reading/test_layouts.py reading/test_values.py baseline/test_fit.py \
	charts/test_scores.py charts/test_recursion.py thresholds/test_paper_table3.py test_examples.py \
	monitors/test_mistakes.py dashboard/test_visits.py dashboard/test_monitor_page.py
quick: setup
	$(PYTEST) $(addprefix tests/,$(QUICK)) $(ARGS)

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile

bench: setup
	$(ONE_THREAD) $(BIN)/python -m benchmarks

# Apart from `test` because these download every dependency again, and need root.
check-install: setup
	$(PYTEST) tests/install/check_*.py

# Keeps the pins that still fit; ARGS=--upgrade moves them all.
# The build backend is pinned too, so that the image installs nothing without a hash.
lock: | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	echo hatchling | $(BIN)/uv pip compile pyproject.toml - --quiet --universal --extra datasus \
		--python-version 3.11 --generate-hashes --no-annotate \
		--custom-compile-command 'make lock' --output-file requirements.txt $(ARGS)
