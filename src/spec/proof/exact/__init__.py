"""The paper's own proof, in Q(√5): the field, tables of stencils, M-matrices and the chain.

It may import `basics`, and no other folder of `proof`.
"""
