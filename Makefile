# `make demo` and `make test` install what they need, and leave the command in .venv/bin.

PYTHON ?= python3
BIN := .venv/bin
INSTALL := PYTHON=$(PYTHON) sh build-aux/install-packages.sh
EXAMPLE := examples/advisories
ANALYSIS := examples/points-to
INPUTS := --program $(EXAMPLE)/rules.dl --facts $(EXAMPLE)/facts

.DEFAULT_GOAL := demo
.NOTPARALLEL:
.PHONY: demo test checker proofs lint wheel clean

demo: checker .venv/installed
	@printf '\n== A right proof\n'
	$(BIN)/datalog-verify check $(EXAMPLE)/right.json $(INPUTS)
	@printf '\n== A wrong proof, from an engine that reads < as <=\n'
	$(BIN)/datalog-verify check $(EXAMPLE)/wrong.json $(INPUTS); test $$? = 1
	@printf '\n== An exact result of a points-to analysis, with no proofs from the engine\n'
	$(BIN)/datalog-verify certify $(ANALYSIS)/points-to.rls --result $(ANALYSIS)/result
	@printf '\n== A result with one wrong row and one lost row\n'
	$(BIN)/datalog-verify certify $(ANALYSIS)/points-to.rls --result $(ANALYSIS)/wrong-result; test $$? = 1

test: proofs lean-if-present lint
	@$(INSTALL) tests
	$(BIN)/pytest

checker:
	@$(INSTALL) checker python
	cd kernel && dune build --root . checker/checker.exe

proofs: checker
	cd kernel && dune build --root . @all @runtest

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

wheel: checker .venv/installed
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir dist .
	@ls dist/*.whl

clean:
	rm -rf .venv build dist kernel/_build

$(BIN)/pip:
	@$(INSTALL) python
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/installed

include lean.mk assurance.mk fuzz.mk
