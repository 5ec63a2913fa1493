"""What users ask. Passes their arguments to `spec.proof`, picks a route, and words the verdict.

matrices                `certify` and `certify_step`
positivity              `monotonicity`
coefficients, places    a mesh's a and c, and the coordinates of its nodes
routes, inquiry         the checkers in the order in which they are tried, and the work they share
answers                 puts the answer, the reach and the advice together
extent, _costly_reach   the reach, and when it is left out
_hypotheses             what a step's verdict assumes of its Dirichlet data
_advice/                the notes and the safe step, on which no answer rests
deferred, _kept         the fields that are worked out when read, and the memory that they hold
shipped                 hands the stored certificates to their checkers
_small_grids            for `spec.stencils`: whether a table fits, or fails on a small grid
"""
