PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-slow lint

demo: $(VENV)/.demo
	$(BIN)/ciqiao demo

test: $(VENV)/.dev
	$(BIN)/pytest -rs -m "not slow"

test-slow: $(VENV)/.dev
	$(BIN)/pytest -rs -m slow

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@mkdir -p build/mypy/ciqiao
	@for name in flows tasks sql; do ln -sfn ../../../$$name build/mypy/ciqiao/$$name; done
	$(BIN)/mypy
	@rm -rf build/layers && mkdir build/layers
	@cp -R ciqiao build/layers && cp -R flows tasks sql build/layers/ciqiao
	cd build/layers && $(abspath $(BIN))/lint-imports ../../pyproject.toml --no-cache --no-logo

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
