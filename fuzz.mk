# The tests in tests/fuzz, a hundred times as long. `make fuzz FUZZ_SEED=7` tries other inputs.

FUZZ_SCALE ?= 100
FUZZ_SEED ?= 0

.PHONY: fuzz

fuzz: checker .venv/installed-dev
	FUZZ_SCALE=$(FUZZ_SCALE) FUZZ_SEED=$(FUZZ_SEED) $(BIN)/pytest --quiet --capture=no tests/fuzz
