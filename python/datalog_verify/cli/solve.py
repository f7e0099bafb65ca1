"""`datalog-verify solve`: print the answers to a goal that the kernel accepts."""

import argparse
from pathlib import Path

from datalog_verify.cli.running import print_verdict, time_limit
from datalog_verify.resolution import MAX_ANSWERS, MAX_STEPS, META_INTERPRETER, solve


class _PrintMetaInterpreter(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(META_INTERPRETER, flush=True)
        parser.exit()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("program", type=Path, metavar="PROGRAM", help="a file of pure Prolog")
    parser.add_argument("goal", metavar="GOAL", help="such as 'append(X, Y, [a, b])'")
    parser.add_argument(
        "--max-answers",
        type=int,
        default=MAX_ANSWERS,
        metavar="N",
        help="stop at N answers (default: %(default)s)",
    )
    parser.add_argument(
        "--max-steps",
        type=int,
        default=MAX_STEPS,
        metavar="N",
        help="stop after N steps of search (default: %(default)s)",
    )
    parser.add_argument(
        "--answers",
        type=Path,
        metavar="FILE",
        help="do not search: check the answers that the meta-interpreter wrote to FILE",
    )
    parser.add_argument(
        "--meta-interpreter",
        action=_PrintMetaInterpreter,
        nargs=0,
        help="print the path of the meta-interpreter for SWI-Prolog, and exit",
    )
    parser.add_argument("--encoding", help="the encoding of PROGRAM (default: detect it)")


def run(arguments: argparse.Namespace) -> int:
    with time_limit(arguments.timeout):
        verdict = solve(
            arguments.program,
            arguments.goal,
            answers=arguments.answers,
            max_answers=arguments.max_answers,
            max_steps=arguments.max_steps,
            encoding=arguments.encoding,
            checker=arguments.checker,
            timeout=arguments.timeout,
        )
    return print_verdict(verdict, arguments)
