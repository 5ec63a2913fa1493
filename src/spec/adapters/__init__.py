"""`build(degree, breaks)` functions for the gate: our assembler, and two other codes.

It may import `basics`, `fem`, `fast`, `proof` and `search`.
"""
