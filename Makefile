PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: demo test lint format generate wheel clean

demo: $(READY)  ## Replay the sample trading day
	$(BIN)/curbside replay --sample

test: $(READY)  ## Run the tests
	$(BIN)/pytest $(PYTEST_ARGS)

lint: $(READY)  ## Check style, types and the import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p curbside -p curbside_schemas
	$(BIN)/lint-imports --no-logo

format: $(READY)  ## Fix what ruff can
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

generate: $(READY)  ## Rewrite the JSON Schemas, the tables in docs/ and the sample day
	$(BIN)/python -m infra.generate

wheel: $(READY)  ## Build a wheel in dist/, compiled if there is a C compiler
	rm -rf build dist
	$(BIN)/python -m build --wheel --no-isolation

clean:
	rm -rf .venv build dist

$(READY): pyproject.toml infra/requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Curbside needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r infra/requirements.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	touch $@
