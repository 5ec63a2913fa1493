"""Proofs in Q(√5): the field, stencils, M-matrices, the paper's chain, combined rows and orders."""
