"""The trusted folder: all that a `proved` or `verified` status, or a verdict's sign, rests on."""

from functools import partial

from spec._moved import submodule

__getattr__ = partial(submodule, __name__)


class ProofError(Exception):
    """A check did not go through. The message names the place."""
