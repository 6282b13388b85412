PYTHON ?= $(if $(filter Windows_NT,$(OS)),python,python3)
VENV ?= .venv
TORCHRL_VENV ?= .venv-torchrl
# Windows calls the folder Scripts. Each recipe looks afresh, because an earlier one may make it.
BIN = $(VENV)/$(shell test -d "$(VENV)/Scripts" && echo Scripts || echo bin)
INSTALL = $(BIN)/python -m pip install -q --disable-pip-version-check
NEW_ENOUGH := -c "import sys; sys.exit(sys.version_info < (3, 11))"

.PHONY: demo test lint docs bench soak mutations install-check lowest torchrl
.PHONY: venv test-lowest test-torchrl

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

# These two have environments of their own: one holds old versions, and the other PyTorch.
lowest:
	$(MAKE) test-lowest VENV=.venv-lowest

torchrl:
	$(MAKE) test-torchrl VENV=$(TORCHRL_VENV)

test-lowest: venv
	$(BIN)/python .ci/lowest.py > $(VENV)/pins.txt
	$(INSTALL) -c $(VENV)/pins.txt -e ".[test]"
	$(BIN)/pytest -q -n 2

test-torchrl: venv
	$(INSTALL) ".[rl]" pytest torchrl
	$(BIN)/pytest -q tests/envs/test_torchrl.py

# An environment without pip was left half made, so it is made again.
venv:
	@if test -f "$(VENV)/pyvenv.cfg" && ! $(BIN)/python $(NEW_ENOUGH); then \
	    echo "error: $(VENV) was made by a Python that is older than 3.11, or is gone." >&2; \
	    echo "Delete that folder, and run make again." >&2; \
	    exit 1; \
	elif ! test -f "$(BIN)/pip" && ! test -f "$(BIN)/pip.exe"; then \
	    if ! $(PYTHON) $(NEW_ENOUGH); then \
	        echo "error: perigame needs Python 3.11 or later, and $(PYTHON) is not one." >&2; \
	        echo "Name one, as in: make demo PYTHON=python3.12" >&2; \
	        exit 1; \
	    fi; \
	    $(PYTHON) -m venv "$(VENV)"; \
	fi

$(VENV)/.core: pyproject.toml | venv
	$(INSTALL) -e .
	@touch $@

$(VENV)/.test $(VENV)/.dev: $(VENV)/.%: pyproject.toml | venv
	$(INSTALL) -e ".[$*]"
	@touch $@ $(VENV)/.core $(VENV)/.test
