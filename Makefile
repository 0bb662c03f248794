# Each target sets up what it needs in a virtual environment, so Python and make are enough.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: demo test lessons docs hooks picture schema

demo: $(VENV)/.installed
	$(BIN)/routeproof demo

test: $(VENV)/.installed-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 $(PYTEST_ARGS)

lessons: $(VENV)/.installed
	mkdir -p build/lessons
	for lesson in examples/[0-9]*.py; do \
		echo "$$lesson" && (cd build/lessons && "$(abspath $(BIN))/python" "../../$$lesson") || exit 1; \
	done

docs: | $(BIN)/pip
	$(INSTALL) '.[docs]'
	$(BIN)/mkdocs build --strict

hooks: | $(BIN)/pip
	$(INSTALL) '.[lint]' pre-commit
	$(BIN)/pre-commit install

picture: $(VENV)/.installed
	$(BIN)/routeproof demo robust-vrptw --plot docs/images/demo.png

schema: $(VENV)/.installed
	$(BIN)/python -m routeproof.instances.formats.schema > docs/instance.schema.json

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "routeproof needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	@touch $@

$(VENV)/.installed-test: pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[test]'
	@touch $@ $(VENV)/.installed
