PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow lint sweep certify bench docs

demo: .venv/installed
	$(BIN)/python examples/demo.py

test: .venv/installed
	$(BIN)/python -m milp_contract.solver.precompiling
	$(BIN)/python -m pytest -q -n 2

test-slow: .venv/installed-interop
	$(BIN)/python -m pytest -q -n 2 -m "slow or hypothesis" --hypothesis-profile thorough

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

sweep: .venv/installed
	$(BIN)/python tests/support/sweep.py

certify: .venv/installed
	$(BIN)/python instances/certify.py

bench: .venv/installed
	$(BIN)/python benchmarks/solving.py
	$(BIN)/python benchmarks/anytime.py
	$(BIN)/python benchmarks/plan.py
	$(BIN)/python benchmarks/sizes.py
	$(BIN)/python benchmarks/open_instances.py
	$(BIN)/python benchmarks/replay.py
	$(BIN)/python benchmarks/certificates.py
	$(BIN)/python benchmarks/census.py
	$(BIN)/python benchmarks/reading.py

docs: .venv/installed-docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs site

.venv/installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	-$(BIN)/python -m compileall -qq -j0 -x '/tests?/' .venv  # as pip would, but on all cores
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[dev,$*]"
	touch $@
