# Every target creates the environment that it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
# A test that hangs fails after ten minutes.
PYTEST := -m pytest -q -n auto --dist worksteal --timeout 600

.PHONY: demo test test-slow test-lowest test-newest lint wheel benchmark install pango

demo: install
	@$(BIN)/wind-reporter demo

test: .venv/.test pango
	$(BIN)/python $(PYTEST) -m 'not slow'

test-slow: .venv/.test pango
	$(BIN)/python $(PYTEST) -m slow

test-lowest test-newest: test-%: pango
	@sh scripts/make-other-venv.sh $* build/$* $(BIN)/python
	build/$*/venv/bin/python $(PYTEST) -m 'not slow'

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
	$(BIN)/python benchmarks/mast.py

install: .venv/.core pango

pango: .venv/.core
	@sh scripts/ensure-pango.sh $(BIN)/python

$(BIN)/pip:
	@sh scripts/make-venv.sh $(PYTHON)

# pip compiles a wheel's bytecode, but not a checkout's.
.venv/.core: pyproject.toml | $(BIN)/pip
	@echo "Installing wind-reporter into .venv"
	@$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@$(BIN)/python -m compileall -q reporter
	@touch $@

.venv/.test .venv/.lint .venv/.benchmark: .venv/.%: .venv/.core
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
