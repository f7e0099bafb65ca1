"""The flag `--html`, for each command that can write a page."""

import argparse
from pathlib import Path


def add_html_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--html",
        type=_destination,
        metavar="FILE",
        help="also write the verdict and the proof as one self-contained page",
    )


def _destination(text: str) -> Path:
    """Refused now, and not after the work is done."""
    from datalog_verify.reports.destination import check_page_destination

    check_page_destination(Path(text))
    return Path(text)
