PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SPECS := $(basename $(notdir $(wildcard configs/*.yaml)))
OPTIONS := $(if $(REPLICATIONS),--replications $(REPLICATIONS)) $(if $(OUT),--out "$(OUT)") $(if $(JOBS),--jobs $(JOBS))
OPTIONS += $(if $(DATA),--data "$(DATA)") $(if $(CACHE),--cache "$(CACHE)")

.PHONY: table3 tables test lint bench accuracy

table3: $(VENV)/installed
	$(BIN)/mcrep run configs/a_hyegarch_table3.yaml $(OPTIONS)

tables: $(VENV)/installed-data
	$(BIN)/mcrep run $(SPECS) --reading all $(OPTIONS)
	$(BIN)/mcrep report $(if $(OUT),--out "$(OUT)")

test: $(VENV)/installed-dev
	$(BIN)/pytest

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/installed-dev
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/scale.py

accuracy: $(VENV)/installed-dev
	$(BIN)/python benchmarks/optima.py

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/installed-data: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[data]"
	touch $@ $(VENV)/installed

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/installed $(VENV)/installed-data
