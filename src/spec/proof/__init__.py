"""Exact and ball arithmetic: everything that a `proved` or `verified` status rests on."""


class ProofError(Exception):
    """A check did not go through. The message names the place."""
