# Longer checks than `make test` runs, and the benchmark.

THEORIES := _build/default/theories

.PHONY: audit mutants bench

# coqchk checks the compiled proofs again, with a kernel that has no tactics or plugins.
audit: proofs .venv/installed
	cd kernel && coqchk -silent -o -R $(THEORIES) DatalogVerify \
	  $$(cd $(THEORIES) && find * -name '*.vo' | sed 's/\.vo$$//; s,/,.,g; s/^/DatalogVerify./')
	mkdir -p build/specification
	cd kernel/$(THEORIES) && coqdoc --html --utf8 --toc --gallina --no-externals -R . DatalogVerify \
	  --title 'The specification of datalog-verify' -d $(CURDIR)/build/specification Spec/*.v Guarantees.v
	$(BIN)/datalog-verify audit
	@echo 'The specification is in build/specification/toc.html'

mutants: checker
	$(PYTHON) build-aux/mutants.py

bench: checker .venv/installed-dev
	@$(INSTALL) tests bench
	$(BIN)/python -m compileall -q python
	$(BIN)/python -m bench
