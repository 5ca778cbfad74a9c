PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
FOLDERS = cli combinatorial compare instances models

.PHONY: demo test lint types

demo: $(VENV)/.installed
	$(BIN)/dialaride compare examples/three-riders.json

# The comparison compiles the kernels once, for all the tests' processes.
test: $(VENV)/.installed-test
	$(BIN)/dialaride compare examples/eight-riders.json --methods psaraftis,tstar,bounded-dp
	$(BIN)/pytest -q -n 2

lint: $(VENV)/.installed-dev types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy needs the folders where they are installed: inside the package.
types: $(VENV)/.installed-dev
	mkdir -p build/types/dialaride
	ln -sfn $(abspath $(wildcard dialaride/*.py) $(FOLDERS)) build/types/dialaride/
	cd build/types && $(abspath $(BIN))/mypy --config-file ../../pyproject.toml -p dialaride

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
