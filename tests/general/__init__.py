"""Proofs for matrices of every size. They need no trust, as `spec.proof.general` checks each step.

The statements are in the tests of the claims. To read the proofs from the start, take the files
in this order: writing, sums, products, inverses, paths, m_matrices, product_theorem, and the rest.
"""
