"""Picks a subcommand and turns errors into exit statuses."""

import argparse
import gc
import importlib
import io
import json
import math
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from datalog_verify.cli import signals
from datalog_verify.model.errors import CheckerError, InputError, LimitError, UnsupportedError
from datalog_verify.version import __version__

COMMANDS = {
    "check": "check an engine's proofs, and with --complete that nothing is missing",
    "certify": "prove that an engine's result is exactly the program's model",
    "explain": "show why a fact holds or does not",
    "unify": "find a most general unifier, or why there is none",
    "solve": "answer a goal by SLD resolution",
    "eval": "evaluate a first-order formula in a finite model",
    "audit": "print what is proved, and what is trusted",
}
"""Each is the module of that name, imported only when it is chosen."""

_STATUSES = (
    "exit status: 0 it holds; 1 it does not hold; 2 the input cannot be used; "
    "3 the checker could not finish"
)
_UNUSABLE, _UNFINISHED = 2, 3


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        if message.startswith("unrecognized arguments") and ": -" not in message:
            message += " (an option takes one value; repeat it for each file, or give their folder)"
        raise InputError(message)


def run_process() -> int:
    """`main`, with the streams and the memory of a process of its own."""
    if sys.stdout is None:
        return _fail(_UNFINISHED, "system", "standard output is closed", as_json=False)
    gc.disable()  # Large inputs make millions of objects and no cycles.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        return main()
    finally:
        try:
            sys.stdout.flush()
        except OSError:
            # `main` has reported it; a second failure at exit would replace the status.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        gc.freeze()  # Spares the full collection at exit.


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. No failure leaves with 0 or 1."""
    words = list(sys.argv[1:] if argv is None else argv)
    as_json = "--json" in words
    try:
        with signals.Unwinding():
            status = _dispatch(words)
            sys.stdout.flush()
    except KeyboardInterrupt:
        return _fail(128 + signal.SIGINT, "interrupted", "interrupted", as_json)
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except InputError as fault:
        kind = "unsupported" if isinstance(fault, UnsupportedError) else "input"
        place = {"file": fault.file, "line": fault.line, "column": fault.column}
        return _fail(_UNUSABLE, kind, str(fault), as_json, **place)
    except RecursionError:
        return _fail(_UNUSABLE, "input", "the input is nested too deeply", as_json)
    except CheckerError as fault:
        kind = "limit" if isinstance(fault, LimitError) else "checker"
        return _fail(_UNFINISHED, kind, str(fault), as_json)
    except MemoryError:
        return _fail(_UNFINISHED, "limit", "out of memory", as_json)
    except OSError as fault:
        return _fail(_UNFINISHED, "system", str(fault), as_json)
    except Exception as fault:
        if sys.flags.dev_mode:
            raise
        message = f"internal error: {fault!r} (PYTHONDEVMODE=1 shows where)"
        return _fail(_UNFINISHED, "internal", message, as_json)
    return status


def _dispatch(words: list[str]) -> int:
    if not words or words[0] not in COMMANDS:
        return _overview(words)
    name = words[0]
    command = importlib.import_module(f"{__package__}.{name}")
    parser = _Parser(prog=f"datalog-verify {name}", description=COMMANDS[name], epilog=_STATUSES)
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--checker", metavar="PATH", help="use another checker binary")
    parser.add_argument(
        "--timeout",
        type=_seconds,
        metavar="SECONDS",
        help="give up on the whole run (default: 3600)",
    )
    status: int = command.run(parser.parse_args(words[1:]))
    return status


def _overview(words: list[str]) -> NoReturn:
    """Handle `--help`, `--version` and a missing or unknown command."""
    parser = _Parser(
        prog="datalog-verify",
        description="Check the results of Datalog engines with a proved checker.",
        epilog=_STATUSES,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        commands.add_parser(name, help=purpose)
    if not words:
        parser.print_help(sys.stderr)
        raise InputError("a command is needed")
    parser.parse_known_args(words)
    parser.error("the command comes first, before any option")


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < (seconds := float(text)) < math.inf:
            return seconds
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")


def _fail(status: int, kind: str, message: str, as_json: bool, **place: object) -> int:
    shown = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in message)
    with suppress(OSError):
        print(f"datalog-verify: {shown}", file=sys.stderr)
        if as_json:
            print(json.dumps({"error": {"kind": kind, "message": message, **place}}), flush=True)
    return status
