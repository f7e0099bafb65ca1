"""Tell the kinds of proof apart, and hand each to its reader."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from datalog_verify.model.columns import Vocabulary
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Model, Program
from datalog_verify.readers.dialects.limits import check_arity
from datalog_verify.readers.proofs import Certificate
from datalog_verify.readers.proofs.published import read_published
from datalog_verify.readers.proofs.scanner import Scanner
from datalog_verify.readers.proofs.spellings import ProgramSpellings, Spellings
from datalog_verify.readers.text import read_blocks

_NEMO, _SOUFFLE = "Nemo trace", "Soufflé proof"
_TRACE_KEYS = {"finalConclusion": _NEMO, "inferences": _NEMO, "proof": _SOUFFLE, "rules": _SOUFFLE}
_FIRST_KEY = re.compile(r'\s*\{\s*"(\w+)"')
_GUESSED_UP_TO = 1 << 20
"""Guessing the encoding reads a file twice. Larger files are taken as UTF-8, as JSON asks."""


def path_of(proofs: object) -> Path | None:
    """A str is a path, unless it is the text of a JSON object."""
    if isinstance(proofs, str) and proofs.lstrip("\ufeff \t\r\n").startswith("{"):
        return None
    return Path(proofs) if isinstance(proofs, str | os.PathLike) else None


def read_certificate(
    proofs: object, program: Program | None, vocabulary: Vocabulary
) -> Certificate:
    """Read a file, JSON text, decoded JSON or proof models.

    With a program, its facts must be in the vocabulary already.
    """
    path = path_of(proofs)
    certificate = _read_any(proofs, program, vocabulary)
    for relation in vocabulary.relations:
        check_arity(relation.arity, None if path is None else str(path))
    return certificate


def _read_any(proofs: object, program: Program | None, vocabulary: Vocabulary) -> Certificate:
    if (path := path_of(proofs)) is not None:
        return _read_file(path, program, vocabulary)
    if isinstance(proofs, str):
        return _read_published(Scanner([proofs.removeprefix("\ufeff")], None), program, vocabulary)
    if isinstance(proofs, Iterable) and not isinstance(proofs, Model | Mapping):
        proofs = list(proofs)
    if _is_nemo_trace(proofs[0] if isinstance(proofs, list) and proofs else proofs):
        return _read_nemo(proofs, _needed(program, _NEMO, None), vocabulary)
    if isinstance(proofs, Mapping):
        return _read_published(Scanner([_as_text(proofs)], None), program, vocabulary)
    from datalog_verify.readers.proofs.objects import read_models

    if (certificate := read_models(proofs, vocabulary)) is not None:
        return certificate
    raise InputError(
        "proofs are a path, JSON, one or more ProofTrees or Nemo traces, a ProofGraph or an "
        "OrderedProofGraph"
    )


def _read_file(path: Path, program: Program | None, vocabulary: Vocabulary) -> Certificate:
    regular = os.path.isfile(path)
    large = regular and os.path.getsize(path) > _GUESSED_UP_TO
    scanner = Scanner(read_blocks(path, "utf-8" if large else None), str(path))
    scanner.fill()
    first_key = _FIRST_KEY.match(scanner.text)
    kind = _TRACE_KEYS.get(first_key[1]) if first_key else None
    if kind is None:
        return _read_published(scanner, program, vocabulary)
    if not regular:
        raise InputError(f"a {kind} cannot be read from a pipe; save it in a file", str(path))
    program = _needed(program, kind, str(path))
    if kind == _NEMO:
        return _read_nemo(path, program, vocabulary)
    from datalog_verify.readers.proofs.souffle import read_souffle_proof

    return Certificate(kind, read_souffle_proof(path, program, vocabulary))


def _is_nemo_trace(proof: object) -> bool:
    if isinstance(proof, Mapping):
        return any(key in proof for key in ("finalConclusion", "inferences", "fact", "subtraces"))
    return type(proof).__name__ == "NemoTrace"


def _read_nemo(source: object, program: Program, vocabulary: Vocabulary) -> Certificate:
    from datalog_verify.readers.proofs.nemo import read_nemo_trace

    return Certificate(_NEMO, read_nemo_trace(source, program, vocabulary))


def _needed(program: Program | None, kind: str, file: str | None) -> Program:
    if program is None:
        raise InputError(f"a {kind} holds no program; give one (--program)", file)
    return program


def _as_text(document: Mapping[str, object]) -> str:
    try:
        return json.dumps(document, ensure_ascii=False)
    except RecursionError:
        raise InputError("the proof is too deep for a dict; pass its file or a ProofTree") from None
    except (TypeError, ValueError) as fault:
        raise InputError(f"the proof is not JSON: {fault}") from None


def _read_published(
    scanner: Scanner, program: Program | None, vocabulary: Vocabulary
) -> Certificate:
    if not scanner.peek():
        raise InputError("the certificate is empty: it holds no proofs", scanner.file)
    if program is None:
        return read_published(scanner, Spellings(vocabulary))
    return read_published(scanner, ProgramSpellings(vocabulary, program))
