PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := install -q --disable-pip-version-check

.PHONY: demo test lint docs bench soak mutations install-check lowest

demo: $(VENV)/.core
	$(BIN)/perigame demo

test: $(VENV)/.test
	$(BIN)/pytest -q -n 2

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: $(VENV)/.dev
	$(BIN)/mkdocs build --strict

bench: $(VENV)/.test
	$(BIN)/python -m benchmarks

soak: $(VENV)/.test
	$(BIN)/pytest -q -n 2 --full -k soak

mutations: $(VENV)/.test
	$(BIN)/python -m tests.mutations

install-check: $(VENV)/.dev
	$(BIN)/python .ci/install_check.py

lowest:
	$(PYTHON) -m venv .venv-lowest
	$(PYTHON) .ci/lowest.py > .venv-lowest/pins.txt
	.venv-lowest/bin/pip $(INSTALL) -c .venv-lowest/pins.txt -e ".[test]"
	.venv-lowest/bin/pytest -q -n 2

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip $(INSTALL) -e .
	@touch $@

$(VENV)/.test $(VENV)/.dev: $(VENV)/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip $(INSTALL) -e ".[$*]"
	@touch $@ $(VENV)/.core $(VENV)/.test
