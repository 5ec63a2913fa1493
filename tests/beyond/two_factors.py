"""Our stencils M and L, with A <= M L for 2D Q³. They are not in the paper.

They are laid out like the paper's pictures, and their decimals are exact. Each stands under its
node's place along x and along y. Reflections and an exchange of the axes give the other places.

A nonlinear program found them. It made τ as large as it could, such that A with its positive
entries off the diagonal times τ is below M L. Small entries were then dropped, and the rest
rounded. None of that needs trust.
"""

from spec.proof.exact.places import near

from ..paper.printed import picture

KNOT = 0  # where two cells meet
INNER = 1  # the first node inside a cell: the nearest knot is to its left, or below it
RIM = near(1)  # the same, where that knot is on the boundary

M = {
    (KNOT, KNOT): picture("""
          .      -8.422     .
        -8.422  [36.782]  -8.422
          .      -8.422     .
    """),
    (KNOT, INNER): picture("""
          .      -2.862     .
        -4.210  [20.572]  -4.210
        -3.538   -1.303   -3.538
    """),
    (INNER, INNER): picture("""
         -0.803    .
        [5.590]  -0.803
    """),
    (KNOT, RIM): picture("""
        -0.457   -1.193   -0.457
        -0.453   -5.803   -0.453
        -4.412  [19.517]  -4.412
    """),
    (INNER, RIM): picture("""
           .     -0.101
         -0.890    .
        [5.569]  -0.775
    """),
    (RIM, RIM): picture("""
         -0.898    .
        [5.532]  -0.898
    """),
}

L = {
    (KNOT, KNOT): picture("""
           .     -0.0097     .      -0.0097     .
        -0.0097     .     -0.0493      .     -0.0097
           .     -0.0493  [0.5578]  -0.0493     .
        -0.0097     .     -0.0493      .     -0.0097
           .     -0.0097     .      -0.0097     .
    """),
    (KNOT, INNER): picture("""
        -0.0144  -0.0426  -0.0714   -0.0426  -0.0144
           .        .     [0.6533]     .        .
        -0.0278     .     -0.1629      .     -0.0278
    """),
    (INNER, INNER): picture("""
           .        .      -0.0106     .
        -0.0764  -0.2055   -0.0587  -0.0106
        -0.5342  [1.7378]  -0.2055     .
           .     -0.5342   -0.0764     .
    """),
    (KNOT, RIM): picture("""
        -0.0192  .     .      .  -0.0192
           .     .  [0.6533]  .     .
           .     .  -0.1499   .     .
    """),
    (INNER, RIM): picture("""
        -0.0850  -0.1788   -0.0574
        -0.5374  [1.7378]  -0.2160
           .     -0.5358   -0.0759
    """),
    (RIM, RIM): picture("""
        -0.0815  -0.1788   -0.0577
        -0.5411  [1.7378]  -0.1788
           .     -0.5411   -0.0815
    """),
}
