"""Stored steps, and the text of a "no" that guesses no physics.

The inputs in `cases/` were made for this project, some after situations that people report.
"""

import re
from pathlib import Path

import numpy as np
from scipy import sparse

from spec import certify_step

CASES = Path(__file__).parents[2] / "cases"
GUESSES = "convection|flow|reaction|without bound|eigenvalue"


def stored(name):
    """K and M."""
    return [sparse.load_npz(CASES / f"{name}.{part}.npz") for part in "KM"]


def stored_fixed(name):
    return np.loadtxt(CASES / f"{name}.fixed.txt", dtype=int, ndmin=1)


def text_of(*arguments, **options):
    verdict = certify_step(*arguments, **options)
    assert verdict.monotone is False
    assert not re.search(GUESSES, str(verdict))
    return str(verdict)
