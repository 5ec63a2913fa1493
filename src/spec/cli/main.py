"""The commands, and their arguments."""

import argparse
import re
from pathlib import Path

from spec import __version__
from spec.basics import command
from spec.cli import certificates, check, outcome, recheck, verify
from spec.proof import ProofError


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["verify"]:  # all that follows is for pytest
        return verify.run(arguments[1:])
    parser = argparse.ArgumentParser(prog=" ".join(command.words()))
    parser.add_argument("--version", action="version", version=f"monotone-spec {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("verify", help="check the paper, or run the gate; takes pytest's options")
    check.add_arguments(commands.add_parser("check", help="is this mesh, or matrix, monotone?"))
    figures = commands.add_parser("figures", help="draw the figures (needs matplotlib)")
    figures.add_argument("directory", type=Path, metavar="DIR")
    figures.set_defaults(run=_figures)
    certificates.add_arguments(commands.add_parser("certificates", help="find the barriers anew"))
    recheck.add_arguments(commands.add_parser("recheck", help="check a saved proof of a scheme"))
    options = parser.parse_args(_with_negative_values(arguments))
    try:
        return int(options.run(options))
    except (OSError, ValueError, ProofError) as error:
        return outcome.fail(str(error), as_json=False)


def _with_negative_values(arguments: list[str]) -> list[str]:
    """argparse would take -1,0,1 for an option, so join such a value to the option before it."""
    joined: list[str] = []
    for word in arguments:
        if re.match(r"-\.?\d", word) and joined and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _figures(options: argparse.Namespace) -> int:
    try:
        from spec.cli import figures
    except ImportError as error:
        raise ValueError(f"figures need matplotlib: pip install matplotlib ({error})") from None
    for path in figures.draw(options.directory):
        print(path)
    return 0
