"""Read all that one check is about."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program
from datalog_verify.options import Options
from datalog_verify.readers.certificates import path_of, read_certificate
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.facts import Data, Sources, listed, read_data
from datalog_verify.readers.proofs import Certificate
from datalog_verify.readers.variants import Variant

if TYPE_CHECKING:  # A check of a file starts sooner without these models.
    from datalog_verify.model.proofs import OrderedProofGraph, ProofGraph, ProofTree

Proofs: TypeAlias = (
    "ProofTree | Iterable[ProofTree] | ProofGraph | OrderedProofGraph"
    " | str | PathLike[str] | Mapping[str, Any]"
)


class Inputs(NamedTuple):
    program: Program
    vocabulary: Vocabulary
    facts: list[Table]
    certificate: Certificate
    file: str | None
    from_certificate: tuple[Literal["program", "facts"], ...] = ()
    notes: tuple[str, ...] = ()

    def variants(self) -> list[Variant]:
        """A certificate is saved only if no arithmetic on its own facts overflows."""
        if (own := self.certificate.program) and own.word_size:
            self.vocabulary.word_sizes.add(own.word_size)
        return language_of(self.program.dialect).variants(
            self.program, self.vocabulary, watches_overflow="facts" in self.from_certificate
        )

    def under(self, variant: Variant) -> "Inputs":
        return self._replace(
            program=variant.program,
            vocabulary=variant.vocabulary,
            facts=list(variant.tables(self.facts)),
            certificate=replace(self.certificate, steps=variant.steps(self.certificate.steps)),
        )


def read_inputs(
    source: Program | str | Path | None, proofs: Proofs, facts: Sources, options: Options
) -> Inputs:
    path, vocabulary = path_of(proofs), Vocabulary()
    file = None if path is None else str(path)

    def certificate_for(program: Program | None) -> Certificate:
        found = read_certificate(proofs, program, vocabulary)
        if options.format not in (None, found.format) and found.steps:
            formats = f"the format is {found.format}, not {options.format}"
            raise InputError(f"{formats}; it is recognised without a flag", file)
        return found

    def data_for(written: Program | str | Path) -> Data:
        sources, tables = listed(facts), options.table_options
        program = options.read_program(written, sources)
        return read_data(program, sources, tables, vocabulary=vocabulary)

    if source is not None:
        # Only the steps count, and they come last, so that they cannot sway how facts are read.
        program, _, tables, _, notes, _ = data_for(source)
        return Inputs(program, vocabulary, tables, certificate_for(program), file, (), notes)
    certificate = certificate_for(None)
    own = certificate.program
    if own is None:
        raise InputError(f"this {certificate.format} holds no program; give one (--program)", file)
    if facts is None and certificate.facts:
        language_of(own.dialect).check_facts(own, vocabulary, certificate.facts)
        return Inputs(own, vocabulary, certificate.facts, certificate, file, ("program", "facts"))
    program, _, tables, _, notes, _ = data_for(own)
    return Inputs(program, vocabulary, tables, certificate, file, ("program",), notes)
