"""Cases of a test that run only under --deep."""

from itertools import product

import pytest


def deep(*values):
    """One case, whose point is its size."""
    return pytest.param(*values, marks=pytest.mark.deep)


def crossed(*kinds, also=()):
    """All combinations of these lists. A plain run has `also`, and a few with each value."""
    places = list(product(*(range(len(values)) for values in kinds)))
    plain = {tuple(turn % len(values) for values in kinds) for turn in range(max(map(len, kinds)))}
    cases = list(product(*kinds))
    return [
        pytest.param(*case) if at in plain or case in also else deep(*case)
        for at, case in zip(places, cases, strict=True)
    ]
