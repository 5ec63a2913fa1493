"""The paper's proof in Q(√5): the field, the element, stencils, M-matrices and the chain."""
