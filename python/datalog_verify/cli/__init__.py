"""The entry point of `datalog-verify`. It takes the signals before it imports anything else."""

import sys

from datalog_verify.cli import signals


def start() -> None:
    """Run as a process of its own, and exit."""
    signals.take()
    from datalog_verify.cli.dispatch import run_process

    sys.exit(run_process())


def main(argv: list[str] | tuple[str, ...] | None = None) -> int:
    """Run one command and return its exit status."""
    from datalog_verify.cli import dispatch

    return dispatch.main(argv)
