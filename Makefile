PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

COMPOSE := docker compose --file infra/compose.yaml
PIN := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml

.PHONY: demo test soak up down lint format generate pin wheel bench clean

demo: $(READY)  ## Run a live exchange with simulated members and the web console
	@$(BIN)/curbside demo

test: $(READY)  ## Run the tests
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(PYTEST_ARGS)

soak: $(READY)  ## Strike three brokers with real faults, and simulate more; takes FAULTS, MINUTES, SEEDS, SEED
	@$(BIN)/python -m tests.soak $(if $(FAULTS),--faults $(FAULTS)) $(if $(MINUTES),--minutes $(MINUTES)) \
		$(if $(SEEDS),--seeds $(SEEDS)) $(if $(SEED),--seed $(SEED))

up: infra/.env  ## Start Kafka, PostgreSQL and the services; MEMBERS=1 adds simulated members
	$(COMPOSE) $(if $(MEMBERS),--profile members) up --build --detach --wait

down: infra/.env  ## Stop them, and keep their data
	$(COMPOSE) --profile members down

infra/.env:
	umask 077 && $(PYTHON) -c 'import secrets; print("POSTGRES_PASSWORD=" + secrets.token_hex(20))' > $@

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

pin:  ## Rewrite the pinned requirements from pyproject.toml; needs uv
	$(PIN) --group dev --group checkers --group bench -o infra/requirements-all.txt
	$(PIN) --group dev --constraint infra/requirements-all.txt -o infra/requirements.txt

wheel: $(READY)  ## Build a wheel in dist/, compiled if there is a C compiler
	rm -rf build dist
	$(BIN)/python -m build --wheel --no-isolation

bench: wheel  ## Compare the compiled wheel with its peers and its targets; PARTS picks some
	$(PYTHON) -m venv build/bench
	build/bench/bin/pip install --quiet --disable-pip-version-check -r infra/requirements-all.txt dist/*.whl
	build/bench/bin/python -m tests.benchmarks $(PARTS)

clean:
	rm -rf .venv build dist

$(READY): pyproject.toml infra/requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Curbside needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r infra/requirements.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	touch $@
