# Each target makes the virtual environment it needs, in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadfile
METADATA := settings.ini setup.py pyproject.toml

.PHONY: demo test touched lint lab export refresh site docs bench

demo: $(VENV)/has-core
	@$(BIN)/cmlit demo

# Everything, or make test ONLY="nbs/10_aakr.ipynb tests/test_aakr.py"
test: $(VENV)/has-dev
	$(PYTEST) $(ONLY)

# The tests that your uncommitted work touches, or all your work: make touched SINCE=main
touched: export
	$(PYTEST) $$($(BIN)/python .ci/touched.py $(SINCE))

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --exclude 'cmlit/**/*.py' .
	$(BIN)/mypy

lab: $(VENV)/has-lab
	$(BIN)/cmlit lab

export: $(VENV)/has-dev
	$(BIN)/nbdev-export

# Run notebooks and store their outputs: all of them, or make refresh NB=nbs/10_aakr.ipynb
refresh: export
	$(BIN)/python .ci/refresh.py $(NB)

# nbdev's half of the site, into _proc. Its own commands would try to download Quarto.
site: $(VENV)/has-dev
	$(BIN)/python .ci/pages.py

docs:
	@command -v quarto >/dev/null || { echo "The site needs Quarto. Install it from https://quarto.org/docs/get-started/ and run make docs again."; exit 1; }
	$(MAKE) site
	quarto render _proc
	@echo "The site is in _proc/_docs."

# All the figures of the results page, or make bench TOPIC=monitoring
bench: $(VENV)/has-dev
	$(BIN)/python -m pip install -q --upgrade --no-deps --target $(VENV)/peers -r benchmarks/requirements.txt
	PYTHONPATH=$(VENV)/peers $(BIN)/python -m benchmarks $(TOPIC)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-core: $(METADATA) | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	@touch $@

$(VENV)/has-%: $(METADATA) | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	@touch $@
