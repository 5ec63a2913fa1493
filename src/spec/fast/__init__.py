"""The tuned assembler and the solvers, which are tested against `fem`. No proof rests on them.

It may import `basics` and `fem`.
"""
