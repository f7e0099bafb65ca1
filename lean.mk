# The Lean development (docs/lean.md). `make lean` checks its proofs and their axioms, and leaves
# its checker at build/lean/checker. It uses Lake if installed, else the compiler in LEAN.

LEAN_BUILD := build/lean
LEAN_RELEASE := $(shell sed 's/.*:v//' lean-toolchain)
LEAN_INSTALLED := $(CURDIR)/build/lean-$(LEAN_RELEASE)
LAKE ?= $(or $(wildcard $(LEAN_INSTALLED)/bin/lake),$(shell command -v lake))
LEAN_SOURCES := $(sort $(wildcard Datalog/*.lean Datalog/*/*.lean))
LEAN_MISSING := there is no Lake on the PATH and no compiler in LEAN

.PHONY: lean lean-if-present lean-build install-lean

install-lean:
	@command -v micromamba >/dev/null || { echo "This needs micromamba on the PATH." >&2; exit 1; }
	micromamba create --yes --quiet --prefix $(LEAN_INSTALLED) \
	  --override-channels --channel conda-forge lean4==$(LEAN_RELEASE)

ifeq ($(LAKE)$(LEAN),)

lean:
	@echo "Cannot check the Lean proofs: $(LEAN_MISSING)." >&2
	@echo "Install elan (https://github.com/leanprover/elan), which fetches the release" >&2
	@echo "in lean-toolchain, and run make lean in a new shell." >&2
	@echo "With micromamba, make install-lean does as well." >&2
	@exit 1

lean-if-present:
	@echo "The Lean proofs were NOT checked: $(LEAN_MISSING) (see docs/lean.md)."

else

lean-if-present: lean

lean: lean-build
	@$(LEAN_RUN) --version
	$(LEAN_RUN) Datalog/Guarantees.lean > $(LEAN_BUILD)/axioms.txt
	@sh Datalog/audit.sh $(LEAN_BUILD)/axioms.txt
	@cp -f $(LEAN_BINARY) $(LEAN_BUILD)/checker
	@echo "The Lean proofs are checked. The checker is $(LEAN_BUILD)/checker."

ifneq ($(LAKE),)

LEAN_RUN := $(LAKE) env lean
LEAN_BINARY := .lake/build/bin/checker

lean-build:
	@mkdir -p $(LEAN_BUILD)
	$(LAKE) build

else

LEAN_PROGRAM := $(shell command -v $(LEAN))
# leanc may call a C compiler that was installed beside it.
LEANC ?= PATH="$(dir $(LEAN_PROGRAM)):$$PATH" leanc
LEAN_RUN := LEAN_PATH=$(LEAN_BUILD) $(LEAN)
LEAN_BINARY := $(LEAN_BUILD)/Datalog/checker
LEAN_MODULES := $(LEAN_SOURCES:%.lean=$(LEAN_BUILD)/%)

lean-build: $(LEAN_MODULES:=.olean) $(LEAN_BINARY)

$(LEAN_MODULES:=.olean): $(LEAN_BUILD)/%.olean: %.lean $(LEAN_PROGRAM)
	@mkdir -p $(@D)
	$(LEAN_RUN) -o $@ --c=$(@:.olean=.c) $< || { rm -f $@; exit 1; }

$(LEAN_MODULES:=.o): %.o: %.olean
	$(LEANC) -c -O3 -DNDEBUG -o $@ $*.c

$(LEAN_BINARY): $(LEAN_MODULES:=.o)
	$(LEANC) -o $@ $^

lean_imports = $(subst .,/,$(shell sed -n 's/^import //p' $(1)))
$(foreach source,$(LEAN_SOURCES),$(eval \
  $(LEAN_BUILD)/$(source:.lean=.olean): $(patsubst %,$(LEAN_BUILD)/%.olean,$(call lean_imports,$(source)))))

endif
endif
