"""One verdict, where the files do not show which build of an engine ran."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from datalog_verify.model.errors import InputError
from datalog_verify.options import Options
from datalog_verify.readers.variants import Variant

V = TypeVar("V")


def agreed(
    variants: Sequence[Variant], decide: Callable[[Variant, Options], V], options: Options
) -> V:
    """The verdict on the first variant. Nothing is written unless the others say the same."""
    first, *others = variants
    if not others:
        return decide(first, options)
    quietly = options._replace(save=None, html=None, show_program=None)
    verdict = decide(first, quietly)
    if any(bool(decide(other, quietly._replace(samples=0))) != bool(verdict) for other in others):
        flags = " or ".join(variant.flag for variant in variants)
        raise InputError(
            "the verdict depends on how the engine was built, which the files do not show; "
            f"pass {flags}"
        )
    return verdict if quietly == options else decide(first, options)
