"""Exact stencils, and the inequalities between them, as pictures for a report."""

from collections.abc import Collection, Iterator, Mapping

from spec.plugin.exhibits import Picture
from spec.proof.exact import chain, drawing, formulas
from spec.proof.exact.field import FIELD, Exact, sign, surd
from spec.proof.exact.places import Index
from spec.proof.exact.stencils import Operator, exact, moved
from spec.proof.exact.tables import Stencil

DIGITS = 5  # of each side of an inequality
MARGIN_DIGITS = 3
Entries = Mapping[Index, Exact | str]  # by offset. A text is a formula, which is shown as typed


def of_a_stencil(
    title: str, caption: str, printed: Entries, computed: Entries | None = None
) -> list[Picture]:
    """One picture; or two, if the `computed` stencil differs from the `printed` one."""
    if computed is None:
        return [_picture(title, caption, _words(printed))]
    differing = _difference(_values(printed), _values(computed))
    if not differing:
        return [_picture(title, f"{caption}: printed = computed", _words(printed))]
    blanks = dict.fromkeys([*printed, *computed], "")
    return [
        _picture(title, f"{caption}: printed", blanks | _words(printed), differing),
        _picture(title, f"{caption}: computed", blanks | _words(computed), differing),
    ]


def of_an_inequality(
    lower: Operator,
    a: Operator,
    z: Operator,
    *,
    product: str,
    points: Mapping[str, Index],
    least_cells: int = 1,
) -> Iterator[Picture]:
    """Both sides of lower <= A L, and the margin between them.

    Args:
        lower: as in `chain.check_inequality`.
        a: likewise.
        z: likewise.
        product: the name of A L.
        points: by name, the indices modulo the period of the nodes whose rows to show.
        least_cells: as in `chain.check_inequality`.
    """
    classes = list(chain.classes(lower, a, z, least_cells=least_cells))
    far = a.period * (max(op.reach + op.layers for op in (lower, a, z)) + 1)
    for name, indices in points.items():
        title = f"{lower.name} ≤ {product} at the {name}"
        node, last = tuple(far + i for i in indices), (2 * far + a.period,) * a.dim
        left, right = lower.row(node, last), chain.product_row(a, z, node, last)
        zeros = dict.fromkeys([*left, *right], FIELD.zero)
        margins = zeros | _difference(right, left)
        yield _picture(title, lower.name, _rounded(zeros | left, DIGITS))
        yield _picture(title, product, _rounded(zeros | right, DIGITS))
        yield _of_margins(title, "margin", margins)

        alike = [(n, end) for n, end in classes if _is_inner_point(n, end, indices, a.period)]
        least = _least_margins(margins, alike, lower, a, z)
        if least != margins:
            yield _of_margins(title, "least margin in any row", least)


def _is_inner_point(node: Index, last: Index, indices: Index, period: int) -> bool:
    axes = zip(node, last, indices, strict=True)
    return all(0 < i < end and i % period == index for i, end, index in axes)


def _least_margins(
    inside: Stencil, rows: list[tuple[Index, Index]], lower: Operator, a: Operator, z: Operator
) -> Stencil:
    """At each offset, the least of the margin `inside` and those in these `rows`."""
    least = dict(inside)
    for node, last in rows:
        margins = _difference(chain.product_row(a, z, node, last), lower.row(node, last))
        for offset in [*least, *margins]:
            column = moved(node, offset)
            is_in_the_grid = all(0 <= i <= end for i, end in zip(column, last, strict=True))
            margin = margins.get(offset, FIELD.zero)
            if is_in_the_grid and sign(margin - least.get(offset, FIELD.zero)) < 0:
                least[offset] = margin
    return least


def _difference(first: Stencil, second: Stencil) -> Stencil:
    offsets = first.keys() | second.keys()
    return exact({o: first.get(o, FIELD.zero) - second.get(o, FIELD.zero) for o in offsets})


def _values(entries: Entries) -> Stencil:
    return exact({o: formulas.number(e) if isinstance(e, str) else e for o, e in entries.items()})


def _words(entries: Entries) -> dict[Index, str]:
    return {o: e if isinstance(e, str) else drawing.number(surd(e)) for o, e in entries.items()}


def _of_margins(title: str, caption: str, margins: Stencil) -> Picture:
    failing = [offset for offset, margin in margins.items() if sign(margin) < 0]
    return _picture(title, caption, _rounded(margins, MARGIN_DIGITS), failing)


def _rounded(stencil: Stencil, digits: int) -> dict[Index, str]:
    """Only an exact zero is shown as 0."""
    return {o: f"{float(FIELD.to_sympy(value)):.{digits}g}" for o, value in stencil.items()}


def _picture(
    title: str, caption: str, words: Mapping[Index, str], flagged: Collection[Index] = ()
) -> Picture:
    """x runs to the right, and y upward."""
    if any(len(offset) > 2 for offset in words):
        raise ValueError(f"{title}, {caption}: only a stencil in 1D or 2D can be shown")
    in_the_plane = {_in_the_plane(offset): word for offset, word in words.items()}
    xs, ys = zip((0, 0), *in_the_plane, strict=True)
    left, top = min(xs), max(ys)
    rows = [
        [in_the_plane.get((x, y), "") for x in range(left, max(xs) + 1)]
        for y in range(top, min(ys) - 1, -1)
    ]
    cells = sorted((top - y, x - left) for x, y in map(_in_the_plane, flagged))
    return Picture(title, caption, rows, centre=(top, -left), flagged=cells)


def _in_the_plane(offset: Index) -> tuple[int, int]:
    y = offset[1] if len(offset) > 1 else 0
    return offset[0], y
