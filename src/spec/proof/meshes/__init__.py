"""Q^k on every mesh: the operator in balls, barriers, bracketing and high degrees.

It may import `basics`, `proof.matrix`, and from `fem` the definitions of a mesh and of P².
"""
