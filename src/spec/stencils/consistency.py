"""What a table's rows are, by what they give for polynomials. That proves no convergence."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import factorial, prod

from spec.proof.exact import drawing, places
from spec.proof.exact.field import FIELD, Surd, sign, surd
from spec.proof.exact.places import Index, Place, is_in_a_layer
from spec.proof.exact.stencils import Operator
from spec.proof.schemes import orders
from spec.proof.schemes.families import AXES, Family
from spec.proof.schemes.orders import Scheme, SchemeRow
from spec.proof.schemes.problems import Problem

MOST_DEGREE = 20  # of the polynomials that are tried
Defect = tuple[SchemeRow, Index]  # and the exponents of a monomial for which it is not exact


def described(family: Family) -> Operator:
    """Its operator with each field at 1, and no `between`."""
    fields = (term for term in family.terms if term.field is not None)
    total = sum((a for term in fields for a in term.operators.values()), family.fixed)
    return replace(family.fixed, table=total.table)


class Consistency:
    """A `scheme`'s rows at the places that a `problem`'s grids have, but for the free faces."""

    def __init__(self, problem: Problem, scheme: Scheme) -> None:
        a, _ = orders.on_common_grids(scheme)
        met = Problem(Family(a), problem.faces, problem.least_cells).places
        on_a_face = {places.near(0), places.near(0, far_end=True)}
        self._rows = orders.rows_at(scheme, [p for p in met if on_a_face.isdisjoint(p)])
        self._dim = a.dim
        self._minus_laplacian = "−u″" if a.dim == 1 else "−Δ"
        self._may_lack_nodes = a.period > 1 and list(scheme.nodes) == [
            surd(i) for i in range(a.period + 1)
        ]

    @cached_property
    def _defect(self) -> Defect | None:
        return self._first_defect(self._rows)

    def _first_defect(self, rows: list[SchemeRow], most: int = MOST_DEGREE) -> Defect | None:
        for degree in range(most + 1):
            for row in rows:
                for beta in orders.exponents(self._dim, degree):
                    if orders.residual(row, {}, beta):
                        return row, beta
        return None

    @property
    def degree(self) -> int:
        """Up to which every row is exact for −Δ; or -1."""
        return MOST_DEGREE if self._defect is None else sum(self._defect[1]) - 1

    def __str__(self) -> str:
        """What follows "The rows"."""
        if self._defect is None or self.degree >= 2:
            return " ".join(self._on_exactness())
        if self.degree == 1 and any((factors := self._factors()).values()):
            return self._on_factors(factors)
        return " ".join(self._on_another_operator(*self._defect))

    def _on_another_operator(self, row: SchemeRow, beta: Index) -> Iterator[str]:
        wrong = [other.place for other in self._rows if self._first_defect([other], most=2)]
        are_all = len(wrong) == len(self._rows)
        if are_all or not all(map(is_in_a_layer, wrong)):
            where = "" if are_all else f" at {len(wrong)} of the {len(self._rows)} positions"
            yield f"are of another operator than {self._minus_laplacian}{where}:"
        else:
            yield f"are of {self._minus_laplacian} inside, away from the layers."
            yield "But for these nodes,"
        yield f"at position {places.name_of(row.place)}"
        if any(beta):
            yield f"the row is of {self._operator(row)}."
        else:
            yield f"the row sums to {drawing.number(_moment(row, beta))}, and not to 0."
        if any(beta) and self._may_lack_nodes:
            yield "That takes the nodes as equally spaced: give `nodes` if they are not."
        yield f"An order is proved only for {self._minus_laplacian}."

    def _on_exactness(self) -> Iterator[str]:
        exact = f"are exact for {self._minus_laplacian} up to degree {self.degree}"
        if self._defect is None:
            yield f"{exact} at least."
        else:
            row, beta = self._defect
            place = places.name_of(row.place)
            yield f"{exact}. That ends at position {place}, for u = {orders.monomial(beta)}."
            inner = self._first_defect([r for r in self._rows if not is_in_a_layer(r.place)])
            if inner is not None and sum(inner[1]) > sum(beta):
                yield f"Away from the layers they are exact up to degree {sum(inner[1]) - 1}."
        yield "That is consistency, and no proof of convergence."

    def _factors(self) -> dict[Place, Surd]:
        """By place, the multiple of −Δ that the row is; or nothing, if some row is no multiple."""
        factors = {}
        for row in self._rows:
            weight = sum((term.value for term in row.of_load), FIELD.zero)
            moments = {beta: _moment(row, beta) for beta in orders.exponents(self._dim, 2)}
            squares = {value for beta, value in moments.items() if 2 in beta}
            if len(squares) > 1 or any(value for beta, value in moments.items() if 2 not in beta):
                return {}
            [square] = squares
            if weight:
                factors[row.place] = -square / weight
            elif square:
                return {}
        return factors

    def _on_factors(self, factors: dict[Place, Surd]) -> str:
        (first, factor), *others = factors.items()
        multiple = f"{drawing.number(factor)} times {self._minus_laplacian}"
        for place, other in others:
            if other != factor:
                two = {first: factor, place: other}.items()
                times = (
                    f"{drawing.number(c)} times at position {places.name_of(p)}" for p, c in two
                )
                return (
                    f"are different multiples of {self._minus_laplacian}: {', and '.join(times)}. "
                    "For an order, divide each row by its factor, or give a `load`."
                )
        if sign(factor) > 0:
            return f"are {multiple}. For an order, divide the table by {drawing.number(factor)}."
        plus = self._minus_laplacian.replace("−", "+")
        return f"are {plus if factor == -FIELD.one else multiple}. The table wants negating."

    def _operator(self, row: SchemeRow) -> str:
        """The terms of its Taylor series with first and second derivatives, for h = 1."""
        terms = []
        for beta in (beta for n in (2, 1) for beta in orders.exponents(self._dim, n)):
            if value := _moment(row, beta):
                magnitude = value * surd(sign(value))
                size = "" if magnitude == FIELD.one else f"{_factor(magnitude)} "
                terms.append(f"{'+' if sign(value) > 0 else '−'} {size}{derivative(beta)}")
        text = " ".join(terms) or "+ no first or second derivative"
        return text[2:] if text[0] == "+" else "−" + text[2:]


def derivative(orders: Index) -> str:
    """Such as u_xxy, for the `orders` (2, 1)."""
    return "u_" + "".join(name * order for name, order in zip(AXES, orders, strict=False))


def _moment(row: SchemeRow, beta: Index) -> Surd:
    """The factor of ∂^`beta` u in the row of A."""
    image = orders.residual(row._replace(of_load=[]), {}, beta)
    return image * surd(Fraction(1, prod(map(factorial, beta))))


def _factor(value: Surd) -> str:
    text = drawing.number(value)
    return f"({text})" if "√" in text else text
