"""The names in formulas. Each may have any value of its kind."""

import z3

from spec.proof.general.notation import NODE, AnyFactors, AnyMatrix, AnyVector

i, j = z3.Consts("i j", NODE)
k, n, r = z3.Ints("k n r")
t = z3.Real("t")
d, e, s, u, v, w, x, y = AnyVector.names("d e s u v w x y")
A, A_s, A_z, B, C, L, M, P, R, Z = AnyMatrix.names("A A_s A_z B C L M P R Z")
[Ms] = AnyFactors.names("Ms")
