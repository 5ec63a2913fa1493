"""`python -m tests.paper.save_proof FILE` saves a proof of the main theorem's conclusion.

It is about the paper's own pictures of A, in §5.3.
docs/reference/proof-files.md says how to check it.
"""

import argparse
import sys

from spec import stencils
from spec.basics.terminal import printable
from spec.proof.exact import radicals

from . import q3


def save(path):
    *_, printed_a = q3.operators(2)[0]
    nodes = radicals.gauss_lobatto(3).nodes  # on [-1, 1], as A is scaled for a cell of width 2
    answer = stencils.decide(printed_a, nodes=nodes)
    answer.save(path)
    return answer


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.paper.save_proof", description=__doc__)
    parser.add_argument("file", metavar="FILE")
    print(printable(str(save(parser.parse_args().file)), sys.stdout.encoding))
