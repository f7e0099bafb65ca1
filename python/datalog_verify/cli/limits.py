"""The flags that set the limits of reconstruction, for each command that reconstructs."""

import argparse

from datalog_verify.model.limits import Limits

_MEANINGS = {
    "facts": "derived facts",
    "rounds": "rounds of a recursion through arithmetic",
    "computations": "facts computed by such recursions, repeats included",
}


def add_limit_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("limits of reconstruction")
    for name, meaning in _MEANINGS.items():
        default = getattr(Limits, name)
        group.add_argument(
            f"--max-{name}",
            type=int,
            default=default,
            metavar="N",
            help=f"stop after N {meaning} (default: {default:,})",
        )


def limits_from(arguments: argparse.Namespace) -> Limits:
    return Limits(**{name: getattr(arguments, f"max_{name}") for name in _MEANINGS})
