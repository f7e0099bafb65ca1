"""The flags that spread a check over processes or a cluster."""

import argparse

from datalog_verify.model.workers import Workers


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--jobs", type=int, metavar="N", help="split the check into N parts, which run at once")
    add("--scheduler", metavar="ADDRESS", help="run the parts on this Dask cluster")


def workers_from(arguments: argparse.Namespace) -> Workers:
    return Workers(arguments.jobs, arguments.scheduler)
