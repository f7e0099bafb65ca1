# `make demo` and `make test` install what they need, and leave the command in .venv/bin.

PYTHON ?= python3
FUZZ_SCALE ?= 100
FUZZ_SEED ?= 0

# LEAN or LAKE may name a program of a toolchain that is not on the PATH.
export PATH := $(if $(LEAN)$(LAKE),$(dir $(shell command -v $(or $(LAKE),$(LEAN)))):)$(PATH)

BIN := .venv/bin
PIP := $(BIN)/pip --quiet --disable-pip-version-check
VERIFY := $(BIN)/datalog-verify
INSTALL := PYTHON=$(PYTHON) sh build-aux/install-packages.sh
RUN_LAKE := sh build-aux/lake.sh

EXAMPLE := examples/advisories
INPUTS := --program $(EXAMPLE)/rules.dl --facts $(EXAMPLE)/facts
ANALYSIS := examples/points-to
DATA := ../shared/data
PUBLISHED := $(DATA)/certificates
TOY := $(PUBLISHED)/tcToyExample/handcraftedToyExampleVariant

.DEFAULT_GOAL := demo
.NOTPARALLEL:
.PHONY: demo demo-examples demo-published install-lean checker proofs lean wheel clean \
  lean-build lean-if-present test lint audit mutants fuzz bench

# Demonstrations

demo: demo-examples demo-published

demo-examples: checker .venv/installed
	@printf '\n== A right proof\n'
	$(VERIFY) check $(EXAMPLE)/right.json $(INPUTS)
	@printf '\n== A wrong proof, from an engine that reads < as <=\n'
	$(VERIFY) check $(EXAMPLE)/wrong.json $(INPUTS); test $$? = 1
	@printf '\n== An exact result of a points-to analysis, with no proofs from the engine\n'
	$(VERIFY) certify $(ANALYSIS)/points-to.rls --result $(ANALYSIS)/result
	@printf '\n== A result with one wrong row and one lost row\n'
	$(VERIFY) certify $(ANALYSIS)/points-to.rls --result $(ANALYSIS)/wrong-result; test $$? = 1

ifeq ($(wildcard $(DATA)),)
demo-published:
	@printf '\n== The published certificates and GALEN were NOT run: there is no $(DATA)\n'
else
demo-published: checker .venv/installed build/galen/results
	@printf '\n== Published certificates: a valid tree and an invalid one\n'
	$(VERIFY) check $(TOY).valid.tree.json
	$(VERIFY) check $(TOY).invalid.tree.json; test $$? = 1
	@printf '\n== Published graphs: 1,000 steps deep, exponential as a tree, and a whole closure\n'
	$(VERIFY) check $(call published,tcBenchSingleFact)
	$(VERIFY) check $(call published,tcBenchExponential)
	$(VERIFY) check $(call published,tcBenchAllFacts) --complete
	@printf "\n== Nemo's result on the GALEN ontology\n"
	$(VERIFY) certify $(DATA)/galen/el-calc.rls --result build/galen/results
endif

published = $(PUBLISHED)/$(1)/tc.graph.json --facts $(PUBLISHED)/$(1)/sources

build/galen/results: | $(BIN)/pip
	$(PIP) install "$$(grep -o -m 1 'nemo-python[^"]*' pyproject.toml)"
	rm -rf build/galen && mkdir -p build/galen/run
	ln -s $(abspath $(DATA))/galen/data build/galen/run/data
	cd build/galen/run && $(abspath $(BIN))/python $(abspath bench/nemo_run.py) \
	  $(abspath $(DATA))/galen/el-calc.rls mainSubClassOf
	mv build/galen/run/results $@

# Building

install-lean:
	@$(RUN_LAKE) --version

checker:
	$(RUN_LAKE) build checker

proofs:
	$(RUN_LAKE) build
	$(PYTHON) build-aux/lint_lean.py

lean lean-build lean-if-present: proofs
	mkdir -p build/lean && cp -f .lake/build/bin/checker build/lean/checker

wheel: checker | $(BIN)/pip
	@$(INSTALL) wheel
	$(PIP) wheel --no-deps --wheel-dir dist .
	@ls dist/*.whl

clean:
	rm -rf .venv .lake build dist

$(BIN)/pip:
	@$(INSTALL) python
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(PIP) install --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(PIP) install --editable '.[dev]'
	@touch $@ .venv/installed

# Checking

test: proofs lint
	@$(INSTALL) tests wheel
	$(BIN)/pytest --numprocesses=auto --dist=worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# leanchecker replays the compiled proofs in Lean's kernel alone, with no tactic or elaborator.
audit: proofs .venv/installed
	$(RUN_LAKE) env leanchecker Datalog
	$(VERIFY) audit

mutants: checker
	$(PYTHON) build-aux/mutants.py

# The tests in tests/fuzz, a hundred times as long. `make fuzz FUZZ_SEED=7` tries other inputs,
# and `make fuzz FUZZ=nemo` picks tests by name. Those of an absent engine are listed as skipped.
fuzz: checker .venv/installed-dev
	@$(INSTALL) tests
	FUZZ_SCALE=$(FUZZ_SCALE) FUZZ_SEED=$(FUZZ_SEED) $(BIN)/pytest --quiet -r fEPs -k '$(FUZZ)' \
	  --numprocesses=auto --dist=worksteal tests/fuzz

bench: checker .venv/installed-dev
	@$(INSTALL) tests
	$(BIN)/python -m compileall -q python
	$(BIN)/python -m bench
