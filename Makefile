# Every target creates the environment that it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint wheel benchmark install pango

demo: install
	@$(BIN)/wind-reporter demo

test: .venv/.test pango
	$(BIN)/pytest -q -n auto

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: .venv/.lint pango
	sh scripts/check-wheel.sh $(BIN)/python

benchmark: .venv/.benchmark pango
	$(BIN)/python benchmarks/fitting.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/report.py
	$(BIN)/python benchmarks/network.py
	$(BIN)/python benchmarks/many_files.py

install: .venv/.core pango

pango: .venv/.core
	@sh scripts/ensure-pango.sh $(BIN)/python

$(BIN)/pip:
	@sh scripts/make-venv.sh $(PYTHON)

.venv/.core: pyproject.toml | $(BIN)/pip
	@echo "Installing wind-reporter into .venv"
	@$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.test .venv/.lint .venv/.benchmark: .venv/.%: .venv/.core
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
