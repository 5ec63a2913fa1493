"""The commands, and their arguments."""

import argparse
import sys
from pathlib import Path

from spec.cli import certificates, check, verify
from spec.proof import ProofError


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["verify"]:  # all that follows is for pytest
        return verify.run(arguments[1:])
    parser = argparse.ArgumentParser(prog="python -m spec")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("verify", help="check the paper, or run the gate; takes pytest's options")
    check.add_arguments(commands.add_parser("check", help="is this mesh, or matrix, monotone?"))
    figures = commands.add_parser("figures", help="draw the figures (needs matplotlib)")
    figures.add_argument("directory", type=Path, metavar="DIR")
    figures.set_defaults(run=_figures)
    certificates.add_arguments(commands.add_parser("certificates", help="find the barriers anew"))
    options = parser.parse_args(arguments)
    try:
        return int(options.run(options))
    except (OSError, ValueError, ProofError) as error:
        print(f"error: {error}", file=sys.stderr)
        return check.BAD_INPUT


def _figures(options: argparse.Namespace) -> int:
    try:
        from spec.cli import figures
    except ImportError as error:
        raise ValueError(f"figures need matplotlib: pip install matplotlib ({error})") from None
    for path in figures.draw(options.directory):
        print(path)
    return 0
