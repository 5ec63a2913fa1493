"""Finds combined rows, correctors and members that fail, for `proof.schemes`.

It may import what `search` may.
"""
