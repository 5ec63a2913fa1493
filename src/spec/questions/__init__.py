"""A simulation's questions. It passes them to `proof`, picks a route, and words the verdict.

    matrices, positivity        `certify` and `certify_step`; and `monotonicity`
    coefficients, places        a mesh's a and c, and the coordinates of its nodes
    routes, inquiry             the checkers in the order in which they are tried, and shared work
    wording, theorem_wording    a checker's decision in words
    verdict, findings           what the user gets
    answers                     puts the answer, the reach and the advice together
    extent, costly_reach        the reach, and when it is left out
    hypotheses                  what a step's verdict assumes of its Dirichlet data
    advice/                     the notes and the safe step, on which no answer rests
    shipped                     hands the stored certificates to their checkers

It may import `basics`, `fem`, `fast`, `proof` and `search`; but no linear program, as it only
reads certificates.
"""

from spec.questions import shipped

__all__ = ["shipped"]
