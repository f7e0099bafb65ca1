#!/bin/sh
# Prints the Debian packages that this machine lacks for the given goals: checker, python, tests,
# bench.
# It looks for the tools themselves, so those from opam or another system count too.

has() { command -v "$1" >/dev/null 2>&1; }

for goal in "$@"; do
  case $goal in
  checker)
    has coqc || echo coq
    echo 'From stdpp Require base.' | coqtop -q 2>&1 | grep -qiE 'error|not found' && echo libcoq-stdpp
    has ocamlopt || echo ocaml
    has dune || echo ocaml-dune
    has ocamlfind || echo ocaml-findlib
    ocamlfind query yojson >/dev/null 2>&1 || echo libyojson-ocaml-dev
    ;;
  python)
    "${PYTHON:-python3}" -c 'import ensurepip, venv' 2>/dev/null || echo python3-venv
    ;;
  tests)
    has chromium || echo chromium
    has gringo || echo gringo
    has swipl || echo swi-prolog-nox
    ;;
  bench)
    [ -x /usr/bin/time ] || echo time
    ;;
  esac
done
exit 0
