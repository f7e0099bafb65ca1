"""The file that `certify --save` writes: a program, its facts, and a proof of each derived fact.

docs/proofs.md defines it. Every version that was ever written must stay readable.
"""

import os
import re
import sys
import zlib
from array import array
from collections.abc import Sequence
from io import BufferedIOBase
from pathlib import Path

from datalog_verify.model.columns import LARGE, Steps, Table, Vocabulary, section_of, words
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program
from datalog_verify.model.wire import encode_json
from datalog_verify.readers.proofs import Certificate
from datalog_verify.readers.unpacking import unpacked

FORMAT = "saved certificate"
VERSION = 1

_MAGIC = b"datalog-verify certificate "
_FIRST_LINE = re.compile(re.escape(_MAGIC) + rb"([0-9]{1,9})(\r?)\n")
_WORD = 4
_READ_SIZE = 1 << 24
_PIECE = 1 << 18


def is_saved(path: Path) -> bool:
    """Whether the file starts like a saved certificate. Other readers report what is unreadable."""
    if not os.path.isfile(path):
        return False
    try:
        with unpacked(path) as file:
            return file.read(len(_MAGIC)) == _MAGIC
    except InputError:
        return False


def write_saved(
    path: Path,
    program: Program,
    vocabulary: Vocabulary,
    *,
    facts: Sequence[Table],
    atoms: Sequence[Table],
    steps: Steps,
    finite_domain: bool,
    by_value: bool = False,
) -> None:
    """`atoms` are the steps' atoms in order, as a table for each stretch of one relation."""
    from datalog_verify.readers.atomic import atomic_write
    from datalog_verify.readers.proofs.saved_header import Header, encode_header

    facts = [table for table in facts if table.rows]
    header = Header(
        program,
        finite_domain,
        vocabulary.constants.by_code,
        [(table.relation, table.rows if table.relation.arity else 1) for table in facts],
        [(table.relation, table.rows) for table in atoms],
        len(steps.premises),
        by_value,
    )
    sections = [*(table.cells for table in (*facts, *atoms)), steps.premise_counts, steps.premises]
    text = b"%s%d\n%s\n" % (_MAGIC, VERSION, encode_json(encode_header(header)))
    with atomic_write(path) as file:
        file.write(text)
        checksum = zlib.crc32(text)
        for section in map(_swapped_if_big_endian, sections):
            file.write(section)
            checksum = zlib.crc32(section, checksum)
        file.write(checksum.to_bytes(_WORD, "little"))


def read_saved(path: Path, vocabulary: Vocabulary) -> Certificate:
    """Read an untrusted file. Its constants and relations are added to `vocabulary`."""
    with unpacked(path) as file:
        reader = _Reader(file)
        try:
            return reader.certificate(vocabulary)
        except ValueError as fault:
            raise InputError(str(fault), str(path)) from None
        except InputError as error:
            raise InputError(error.cause, str(path)) from None


class _Reader:
    """Raises ValueError, with a cause that is fit to show."""

    def __init__(self, file: BufferedIOBase) -> None:
        self._file = file
        self._checksum = 0

    def certificate(self, vocabulary: Vocabulary) -> Certificate:
        from datalog_verify.readers.proofs.saved_header import decode_header

        self._check_version()
        line = self._file.readline()
        self._checksum = zlib.crc32(line, self._checksum)
        if not line.endswith(b"\n"):
            raise ValueError("the certificate is cut short, in its header")
        header = decode_header(line)
        facts = [Table(r, rows, self._words(r.arity * rows)) for r, rows in header.facts]
        atoms = [Table(r, rows, self._words(r.arity * rows)) for r, rows in header.steps]
        premise_counts = self._words(sum(table.rows for table in atoms))
        premises = self._words(header.premises)
        expected = self._checksum
        if self._words(1)[0] != expected:
            raise ValueError("the certificate is damaged: its checksum does not match")
        if self._file.read(1):
            raise ValueError("the certificate is damaged: more data follows its end")
        if sum(premise_counts) != len(premises):
            raise ValueError("the certificate is damaged: its premises do not match their counts")
        _recode([*facts, *atoms], words(map(vocabulary.constants.__getitem__, header.constants)))
        steps = Steps(section_of(atoms, vocabulary), premise_counts, premises)
        return Certificate(
            FORMAT,
            steps,
            header.program,
            facts,
            finite_domain=header.finite_domain,
            text_order=not header.by_value,
        )

    def _check_version(self) -> None:
        line = self._file.readline(2 * len(_MAGIC))
        self._checksum = zlib.crc32(line)
        first = _FIRST_LINE.fullmatch(line)
        if first is None or int(first[1]) == 0:
            raise ValueError("the certificate is damaged or cut short: it names no version")
        if first[2]:
            raise ValueError(
                "the certificate is damaged: its line endings were converted; copy it as binary"
            )
        if int(first[1]) > VERSION:
            raise ValueError(
                f"the certificate has version {int(first[1])}, and this release reads up to "
                f"version {VERSION}; upgrade datalog-verify"
            )

    def _words(self, count: int) -> "array[int]":
        """Read in pieces, so that a false count cannot claim more memory than the file fills."""
        section = words()
        for start in range(0, count * _WORD, _READ_SIZE):
            size = min(_READ_SIZE, count * _WORD - start)
            piece = self._file.read(size)
            if len(piece) < size:
                raise ValueError("the certificate is cut short")
            self._checksum = zlib.crc32(piece, self._checksum)
            section.frombytes(piece)
        return _swapped_if_big_endian(section)


def _recode(tables: Sequence[Table], codes: "array[int]") -> None:
    """Replace the file's codes by the vocabulary's."""
    try:
        if sum(table.rows for table in tables) < LARGE:
            for table in tables:
                table.cells = words(map(codes.__getitem__, table.cells))
            return
        import numpy as np

        new = np.frombuffer(codes, np.uint32)
        for table in tables:
            cells = np.frombuffer(table.cells, np.uint32)
            for start in range(0, len(cells), _PIECE):
                cells[start : start + _PIECE] = new[cells[start : start + _PIECE]]
    except IndexError:
        raise ValueError("the certificate is damaged: a row names no constant") from None


def _swapped_if_big_endian(section: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        section = words(section)
        section.byteswap()
    return section
