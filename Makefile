PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SPECS := $(filter-out $(SKIP),$(basename $(notdir $(wildcard configs/*.yaml))))
OPTIONS := $(if $(REPLICATIONS),--replications $(REPLICATIONS)) $(if $(OUT),--out "$(OUT)") $(if $(JOBS),--jobs $(JOBS))
OPTIONS += $(if $(DATA),--data "$(DATA)") $(if $(CACHE),--cache "$(CACHE)")

# Prints the version of a Python that is new enough, and nothing for another.
VERSION := -c 'import sys; v = sys.version_info[:2]; v < (3, 11) or print(v)' 2>/dev/null
HAS := $(shell $(BIN)/python $(VERSION))
WANTS := $(if $(filter file,$(origin PYTHON)),$(HAS),$(shell $(PYTHON) $(VERSION)))
ifneq ($(or $(HAS),none),$(WANTS))
NEW_VENV := new-venv
endif

.PHONY: table3 tables explain test lint lowest bench accuracy new-venv

table3: $(VENV)/installed
	$(BIN)/mcrep run configs/a_hyegarch_table3.yaml $(OPTIONS)

tables: $(VENV)/installed-data
	$(BIN)/mcrep run $(SPECS) --reading all $(OPTIONS)
	$(BIN)/mcrep report $(if $(OUT),--out "$(OUT)")

# A search needs fewer replications than a table. The finding is recorded in each spec, whose
# reading `searched` the target `tables` then runs at full size.
EXPLAIN = $(BIN)/mcrep explain $(if $(OUT)$(REPLICATIONS),,--record)
explain: $(VENV)/installed-data
	$(EXPLAIN) $(addprefix a_hyegarch_table,1 2 3 4 5) --replications 100 $(OPTIONS)
	$(EXPLAIN) $(addprefix a_figarch_table,1 2 3) $(OPTIONS)
	$(EXPLAIN) $(addprefix mrs_fiegarch_table,1 2 3 4 5 6 7 8 9 10 11 12) --replications 60 $(OPTIONS)
	$(EXPLAIN) rs_arfima_table4_1 rs_arfima_table4_2 --replications 18 $(OPTIONS)
	$(if $(DATA),$(EXPLAIN) a_figarch_table4 a_figarch_table5 $(OPTIONS))

test: $(VENV)/installed-dev
	$(BIN)/pytest -n auto

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

# The oldest dependencies that pyproject.toml allows must run specs, fits and the diagnostics.
lowest: | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(BIN)/uv venv --clear --python $(BIN)/python $(VENV)/lowest
	$(BIN)/uv pip install --python $(VENV)/lowest --resolution lowest-direct --editable ".[data]"
	$(BIN)/uv pip install --python $(VENV)/lowest pytest hypothesis
	$(VENV)/lowest/bin/mcrep --help
	$(VENV)/lowest/bin/pytest tests/promises -k "script or commands or specs or folder"

bench: $(VENV)/installed-dev
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/memory.py
	$(BIN)/python benchmarks/scale.py

accuracy: $(VENV)/installed-dev
	$(BIN)/python benchmarks/optima.py
	$(BIN)/python benchmarks/maxima.py
	$(BIN)/python benchmarks/verdicts.py

new-venv:
	@test -n "$$($(PYTHON) $(VERSION))" || { \
	  echo "mcrep needs Python 3.11 or later, and $(PYTHON) is not that. Try: make PYTHON=python3.11" >&2; exit 1; }
	@test "$(VENV)" = .venv || test ! -e "$(BIN)/python" || { \
	  echo "$(VENV) has another version of Python. Remove it, or name a new folder with VENV=." >&2; exit 1; }
	$(PYTHON) -m venv $(if $(filter .venv,$(VENV)),--clear) $(VENV)

$(BIN)/pip: | $(NEW_VENV)
	test -e $@ || $(BIN)/python -m ensurepip --default-pip

$(VENV)/installed: pyproject.toml $(NEW_VENV) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/installed-data: pyproject.toml $(NEW_VENV) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[data]"
	touch $@ $(VENV)/installed

$(VENV)/installed-dev: pyproject.toml $(NEW_VENV) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/installed $(VENV)/installed-data
