"""Tell the kinds of proof apart, and hand each to its reader."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from datalog_verify.model.columns import Vocabulary
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Model, Program
from datalog_verify.readers.dialects import Language, ProofKind, language_of, languages
from datalog_verify.readers.limits import check_arity
from datalog_verify.readers.proofs import Certificate
from datalog_verify.readers.proofs.published import read_published
from datalog_verify.readers.proofs.saved import is_saved, read_saved
from datalog_verify.readers.proofs.scanner import Scanner
from datalog_verify.readers.proofs.spellings import ProgramSpellings, Spellings
from datalog_verify.readers.text import read_blocks
from datalog_verify.readers.unpacking import unpacked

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
    first = proofs[0] if isinstance(proofs, list) and proofs else proofs
    for kind, language in _engines():
        if kind.is_object(first):
            return _read_engine(proofs, kind, language, program, vocabulary)
    if isinstance(proofs, Mapping):
        return _read_published(Scanner([_as_text(proofs)], None), program, vocabulary)
    from datalog_verify.readers.proofs.objects import read_models

    if (certificate := read_models(proofs, vocabulary, language_of("plain").lexicon)) is not None:
        return certificate
    raise InputError(
        "proofs are a path, JSON, one or more ProofTrees or Nemo traces, a ProofGraph or an "
        "OrderedProofGraph"
    )


def _read_file(path: Path, program: Program | None, vocabulary: Vocabulary) -> Certificate:
    if is_saved(path):
        return read_saved(path, vocabulary)
    regular = os.path.isfile(path)
    if regular:  # an engine's symbols may be in any encoding
        with unpacked(path) as stream:
            if engine := _engine_of(stream.read(1024).decode("latin-1")):
                return _read_engine(path, *engine, program, vocabulary)
    large = regular and os.path.getsize(path) > _GUESSED_UP_TO
    scanner = Scanner(read_blocks(path, "utf-8" if large else None), str(path))
    scanner.fill()
    if (engine := _engine_of(scanner.text)) is None:
        return _read_published(scanner, program, vocabulary)
    if not regular:
        cause = f"a {engine[0].name} cannot be read from a pipe; save it in a file"
        raise InputError(cause, str(path))
    return _read_engine(path, *engine, program, vocabulary)


def _engine_of(start: str) -> tuple[ProofKind, Language] | None:
    key = _FIRST_KEY.match(start)
    return next((each for each in _engines() if key and key[1] in each[0].first_keys), None)


def _engines() -> list[tuple[ProofKind, Language]]:
    return [(each.proof_kind, each) for each in languages() if each.proof_kind]


def _read_engine(
    source: object,
    kind: ProofKind,
    language: Language,
    program: Program | None,
    vocabulary: Vocabulary,
) -> Certificate:
    if program is None:
        file = str(source) if isinstance(source, Path) else None
        raise InputError(f"a {kind.name} holds no program; give one (--program)", file)
    return Certificate(kind.name, language.read_proofs(source, program, vocabulary))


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
    conventions = language_of(program.dialect).conventions
    return read_published(scanner, ProgramSpellings(vocabulary, program, conventions))
