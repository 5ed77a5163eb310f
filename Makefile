# Needs Python 3.11 or later, and make. Each target sets up what it needs.
PYTHON ?= python3
UV := $(or $(shell command -v uv 2>/dev/null),.uv/bin/uv)
BIN := .venv/bin
READY := .venv/.ready

.PHONY: book serve lab pdf bench test lint setup snapshots ledger api lock wheel-check floors

book: $(READY)
	$(BIN)/creditbook build

serve: book
	$(BIN)/creditbook serve

# In their own order the browser's long files start first, and no worker is left alone at the end.
test: $(READY)
	$(BIN)/pytest -q -n 2 --dist loadfile --no-loadscope-reorder

# Left to itself, JupyterLab looks online for extensions and updates.
lab: $(READY)
	$(BIN)/creditbook notebooks notebooks
	$(BIN)/jupyter lab notebooks --LabApp.extension_manager=readonly \
		--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate $(LAB_OPTIONS)

pdf: book
	$(BIN)/creditbook pdf

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

snapshots: $(READY)
	$(BIN)/python -m creditbook.publishing.running.snapshots $(PAGES)

ledger: $(READY)
	$(BIN)/python scripts/record_ledger.py $(CASES)

api: $(READY)
	$(BIN)/python scripts/record_api.py

# The peers get an environment of their own, on top of the locked versions.
bench: .venv-bench/.ready
	cd benchmarks && ../.venv-bench/bin/python run.py $(TOPICS)

.venv-bench/.ready: requirements.lock benchmarks/peers.txt | $(UV)
	$(UV) venv -q --allow-existing --python $(PYTHON) .venv-bench
	$(UV) pip install -q --compile-bytecode --python .venv-bench -c requirements.lock \
		-r benchmarks/peers.txt -e ".[pdf]"
	touch $@

# Run `make book` first: the two builds are compared.
wheel-check: $(READY)
	UV=$(abspath $(UV)) bash .ci/wheel

floors: $(READY)
	UV=$(abspath $(UV)) bash .ci/floors $(ON)

lock: | $(UV)
	$(UV) pip compile -q pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --generate-hashes --custom-compile-command "make lock" -o requirements.lock

setup: $(READY)

$(READY): pyproject.toml requirements.lock | $(UV)
	$(UV) venv -q --allow-existing --python $(PYTHON) .venv
	$(UV) pip sync -q --compile-bytecode --python .venv requirements.lock
	$(UV) pip install -q --python .venv --no-deps -e .
	touch $@

.uv/bin/uv:
	$(PYTHON) -m venv .uv
	.uv/bin/python -m pip install -q uv
