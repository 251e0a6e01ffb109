PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

# With this set, each of the tests' many commands would compile the project again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run quick test check bench fuzz validation

run: .venv/runs
	$(BIN)/soilweb serve $(ARGS)

quick: .venv/tests
	$(PYTEST) -m "not slow" $(ARGS)

test: .venv/tests
	$(PYTEST) $(ARGS)

check: export SOILWEB_DATA := $(CURDIR)/.venv/check-data
check: .venv/tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/oxlint --deny-warnings static/js
	$(BIN)/djlint templates --lint --check --quiet
	$(BIN)/lint-imports
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml
	$(BIN)/soilweb makemigrations --check --dry-run

bench: .venv/tests
	$(BIN)/python -m tests.benchmarks $(ARGS)

fuzz: .venv/tests
	$(PIP) atheris==3.0.0
	$(BIN)/python -m tests.fuzzing $(ARGS)

validation: .venv/tests
	$(BIN)/python -m tests.validation

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("SoilWeb needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/runs: pyproject.toml requirements.txt | $(BIN)/python
	$(PIP) -r requirements.txt -e .
	touch $@

.venv/tests: pyproject.toml requirements.txt | $(BIN)/python
	$(PIP) --no-compile -r requirements.txt -e '.[dev]'
	@# Its pin of rich clashes with import-linter's, and its checker runs with either.
	$(PIP) --no-deps python-ags4==1.2.0
	touch $@ .venv/runs
