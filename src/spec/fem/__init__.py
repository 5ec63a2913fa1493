"""The minimal implementation: Q^k straight from its definition, and the schemes beside it.

    mesh, quadrature, nodes     the cells, the Gauss-Lobatto rule, and its nodes on those cells
    reference, assembled        the plain assembler, and what it returns
    p2, differences, system     the other schemes of the paper, and their Dirichlet problem

It may import only `basics`.
"""
