"""The value of a formula for concrete matrices, in rationals. numpy and `mmatrix` give each symbol.

So it owes nothing to the definitions, which can be tried against it.
"""

import operator
from fractions import Fraction
from functools import cache, reduce
from itertools import product

import numpy as np
import sympy
import z3

from spec.proof.exact import mmatrix
from spec.proof.exact.field import Matrix
from spec.proof.general.notation import term_of
from spec.proof.general.steps import is_name

ENTRIES = [-2, -1, -1, 0, 0, 0, Fraction(1, 2), 1, 1, 2]
MOST_FACTORS = 3


def exact(values):
    return np.vectorize(Fraction, otypes=[object])(np.array(values, dtype=object))


def as_sympy(a):
    return sympy.ImmutableMatrix(a.tolist())


@cache
def _inverse(a):
    return exact((a.inv() if a.det() else 0 * a).tolist())


@cache
def _null_vector(a):
    """For a nonsingular matrix any vector will do, such as its first column."""
    basis = a.nullspace()
    return exact(list(basis[0] if basis else a[:, 0]))


def leads(a, x, i, n):
    """By a power of the matrix of links, with a loop at each node."""
    steps = (a != 0) | np.eye(len(a), dtype=bool)
    return (np.linalg.matrix_power(steps, max(int(n), 0))[i] & (x > 0)).any()


def symbols(size):
    """A function for each symbol, z3's own first. A quotient by zero is taken as zero."""
    zero, off = Fraction(0), ~np.eye(size, dtype=bool)

    def quotient(x, y):
        return x / y if y else zero

    return {
        "true": lambda: True,
        "false": lambda: False,
        "not": operator.not_,
        "and": lambda *parts: all(parts),
        "or": lambda *parts: any(parts),
        "=>": lambda given, then: not given or then,
        "if": lambda condition, yes, no: yes if condition else no,
        "=": np.array_equal,
        "distinct": operator.ne,
        "<": operator.lt,
        "<=": operator.le,
        ">": operator.gt,
        ">=": operator.ge,
        "+": operator.add,
        "-": operator.sub,
        "*": operator.mul,
        "/": quotient,
        "constant": lambda t: np.full(size, t, dtype=object),
        "vector_entry": operator.getitem,
        "vector_sum": operator.add,
        "multiple": operator.mul,
        "entrywise_product": operator.mul,
        "quotient": np.vectorize(quotient, otypes=[object]),
        "above_zero": lambda x: np.maximum(x, zero),
        "vector_equals": np.array_equal,
        "vector_at_most": lambda x, y: (x <= y).all(),
        "vector_above": lambda x, y: (x > y).all(),
        "total": sum,
        "highest": np.argmax,
        "matrix_entry": lambda a, i, j: a[i, j],
        "row": operator.getitem,
        "diagonal": np.diagonal,
        "diag": np.diag,
        "transpose": np.transpose,
        "positive_part": lambda a: np.maximum(a, zero) * off,
        "negative_part": lambda a: np.minimum(a, zero) * off,
        "matrix_sum": operator.add,
        "image": operator.matmul,
        "product": operator.matmul,
        "inverse": lambda a: _inverse(as_sympy(a)),
        "null_vector": lambda a: _null_vector(as_sympy(a)),
        "matrix_equals": np.array_equal,
        "matrix_at_most": lambda a, b: (a <= b).all(),
        "is_z_matrix": lambda a: mmatrix.is_z_matrix(Matrix.of(a)),
        "is_positive_definite": lambda a: as_sympy(a + a.T).is_positive_definite,
        "leads": leads,
        "connects_zero_rows": lambda a, x: mmatrix.connects_zero_rows(Matrix.of(a), Matrix.of([x])),
        "factor": lambda factors, n: factors[(int(n) - 1) % len(factors)],
        "first_factors": lambda factors, k: reduce(
            operator.matmul, factors[: max(int(k), 0)], exact(np.eye(size, dtype=int))
        ),
    }


def range_of(sort, size):
    """What a quantifier runs over: all nodes, but only small integers and vectors."""
    if sort == "Vector":
        return [exact(x) for x in product(range(-2, 3), repeat=size)]
    return {"Node": range(size), "Int": range(-1, max(size, MOST_FACTORS) + 1)}[sort]


def compiled(term, size):
    """A function of the values of the names, and of the bound ones from the innermost on."""
    if z3.is_var(term):
        depth = z3.get_var_index(term)
        return lambda _, bound: bound[depth]
    if z3.is_quantifier(term):
        sorts = [term.var_sort(n).name() for n in reversed(range(term.num_vars()))]
        cases = list(product(*(range_of(sort, size) for sort in sorts)))
        body, join = compiled(term.body(), size), all if term.is_forall() else any
        return lambda values, bound: join(body(values, case + bound) for case in cases)
    if z3.is_int_value(term) or z3.is_rational_value(term):
        number = Fraction(term.as_string())
        return lambda *_: number
    name = term.decl().name()
    if is_name(term):
        return lambda values, _: values[name]
    function, parts = symbols(size)[name], [compiled(part, size) for part in term.children()]
    return lambda values, bound: function(*(part(values, bound) for part in parts))


def value_of(formula, size, **values):
    return compiled(term_of(formula), size)({n: _as_value(v) for n, v in values.items()}, ())


def _as_value(value):
    return value if isinstance(value, int) else exact(value)


def drawn(sort, size, random):
    """A value of this `sort`. Its entries are few, so that ties and zeros are common."""
    if sort in ("Node", "Int"):
        return random.choice(range_of(sort, size))
    shapes = {"Real": (), "Vector": (size,), "Matrix": (size,) * 2}
    shape = (MOST_FACTORS, size, size) if sort == "Factors" else shapes[sort]
    return exact(random.choices(ENTRIES, k=int(np.prod(shape)))).reshape(shape)[()]
