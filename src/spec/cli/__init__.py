"""`python -m spec`."""

from functools import partial

from spec._moved import submodule

__getattr__ = partial(submodule, __name__)
