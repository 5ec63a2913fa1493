"""Finds evidence on one matrix, for `proof.matrix`.

It may import what `search` may; but of `proof.matrix` only `evidence` and `one_sided`, so that it
is given data, and never a question.
"""
