"""`python -m spec recheck`: check a saved proof, and show its stencils and its statement."""

import argparse
import sys
from pathlib import Path

from spec.basics.terminal import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="as an answer's `save` writes it")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from spec.stencils import answer, proof_files, wording  # sympy is slow to import

    theorem = proof_files.checked(options.file)
    stencils = wording.stencils_of(theorem.problem, theorem.accuracy)
    text = f"{stencils}\n\n{answer.of_a_theorem(theorem)}"
    print(printable(text, sys.stdout.encoding))
    return 0
