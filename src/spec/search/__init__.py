"""Finds and stores what `proof` checks. A fault here can cost an answer, but not its truth.

It may import `basics`, `fem`, `fast` and `proof`. Its three folders do not import each other.
"""
