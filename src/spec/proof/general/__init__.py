"""Theorems for matrices of every size: a notation, its definitions, the facts, and the checker.

The proofs need no trust, and are in `tests/general/`.

It may import z3, and no other folder of `proof`.
"""
