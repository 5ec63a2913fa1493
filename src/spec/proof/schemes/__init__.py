"""A scheme on every grid, from its stencils: families, combined rows and orders.

It may import `basics`, `proof.exact`, and `proof.matrix` for a grid that fails.
"""
