"""The trusted folder: all that a `proved` or `verified` status, or a verdict's sign, rests on.

A checker here takes a question and data. It derives every hypothesis from the question, and
assumes nothing about the data.

It may import `basics`, and from `fem` the definitions of a mesh and of P².
"""


class ProofError(Exception):
    """A check did not go through. The message names the place."""
