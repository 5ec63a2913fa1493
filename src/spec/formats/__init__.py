"""Reads the matrix files that other tools export.

It may import `basics`, `fem`, `fast`, `proof` and `search`.
"""
