#!/bin/sh
# Usage: audit.sh REPORT [SOURCES], where REPORT is what Lean printed for Guarantees.lean.
# Fails unless each theorem there rests on Lean's standard axioms alone, and nothing in the sources
# skips a proof or makes the executable run other code than the definitions.
set -eu
report=$1
sources=${2:-Datalog}

fail() {
    echo "Lean audit: $1" >&2
    exit 1
}

cat "$report"

asked=$(grep -c '^#print axioms' "$sources/Guarantees.lean") || fail "no axioms are printed"
answered=$(grep -cE 'depends on axioms|does not depend on any axioms' "$report") || true
[ "$asked" -eq "$answered" ] || fail "$asked theorems are listed, but $answered were reported"

# Lean may break a list of axioms over lines.
if tr -d ' \n' < "$report" | grep -o 'axioms:\[[^]]*\]' | tr '[],' '\n\n\n' |
    grep -vxE '|axioms:|propext|Classical\.choice|Quot\.sound' >&2; then
    fail "the axioms above are not among Lean's standard three"
fi

escapes='sorry|sorryAx|admit|axiom|unsafe|extern|implemented_by|implementedBy|csimp'
if grep -rnwE --include='*.lean' "$escapes" "$sources" >&2; then
    fail "the lines above bypass the proofs"
fi

if grep -rnE --include='*.lean' --exclude-dir=Checker 'partial +def' "$sources" >&2; then
    fail "partial is for input and output only, in $sources/Checker"
fi
