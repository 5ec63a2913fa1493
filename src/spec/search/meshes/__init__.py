"""Finds barriers by linear programming, for `proof.meshes`.

It may import what `search` may.
"""
