"""Tables of stencils as text, in the pictures that `spec.stencils.picture` reads."""

from collections.abc import Mapping
from itertools import product
from math import lcm, prod
from typing import TypeVar

from spec.proof.exact import places, tables
from spec.proof.exact.field import FIELD, Surd, surd
from spec.proof.exact.places import Along, Near, Place, TableAxis
from spec.proof.exact.surds import parts
from spec.proof.exact.tables import Stencil, Table

MOST_CELLS = 5000  # of a picture. A wider stencil is listed by its offsets
_Value = TypeVar("_Value")


def number(value: Surd) -> str:
    """Such as -4/3, or (3√5-5)/4."""
    rational, root = parts(value)
    if not root:
        return str(rational)
    below = lcm(int(rational.q), int(root.q))
    above = {1: "", -1: "-"}.get(int(root * below), str(root * below)) + "√5"
    if rational:
        above += f"{int(rational * below):+}"
    if below == 1:
        return above
    return f"({above})/{below}" if rational else f"{above}/{below}"


def picture(stencil: Stencil, dim: int) -> list[str]:
    """Its lines, with x to the right, y upward, and the planes from the highest z down."""
    centre = (0,) * dim
    spans = [range(min(steps), max(steps) + 1) for steps in zip(centre, *stencil, strict=True)]
    if dim > 3 or prod(map(len, spans)) > MOST_CELLS:
        return [f"{offset}: {number(value)}" for offset, value in sorted(stencil.items())]
    words = {offset: number(value) for offset, value in stencil.items()}
    words[centre] = f"[{words.get(centre, '0')}]"
    across, *others = spans
    widths = {x: max((len(words[o]) for o in words if o[0] == x), default=1) for x in across}
    # Each further axis gets two lines at least, so that the picture shows how many there are.
    downward = [span[::-1] if len(span) > 1 else range(0, -2, -1) for span in others]
    lines: list[str] = []
    for steps in product(*reversed(downward)):
        if dim == 3 and lines and steps[1] == downward[0][0]:
            lines.append("")
        cells = (words.get((x, *reversed(steps)), ".").center(widths[x]) for x in across)
        lines.append("  ".join(cells).rstrip())
    return lines


def pictures(table: Table, period: int, *, as_a_line: bool) -> list[str]:
    """The lines that show a whole `table`.

    Args:
        table: a complete one.
        period: its period.
        as_a_line: whether to show just the 1D table, if this one is that along each axis.
    """
    dim = len(next(iter(table)))
    line = _line_of(table, dim) if as_a_line and dim > 1 else None
    if line is not None:
        return [f"along each of {dim} axes, the sum of", *pictures(line, period, as_a_line=False)]
    shown = by_fewest_axes(table)
    closing = []
    originals = _without_images(table, TableAxis.of(period, table))
    if len(originals) < len(shown):
        shown = {places.name_of(place): stencil for place, stencil in originals.items()}
        closing = ["and their mirror images" + ", with the axes in any order" * (dim > 1)]
    lines = []
    for place, stencil in shown.items():
        lines += [f"at {place}:", *(f"  {text}".rstrip() for text in picture(stencil, dim))]
    return lines + closing


def by_fewest_axes(table: Mapping[Place, _Value]) -> dict[str, _Value]:
    """The `table` by the names of its places, with "any" for an axis that makes no difference."""
    first = next(iter(table))

    def matters(axis: int) -> bool:
        others = ((*place[:axis], first[axis], *place[axis + 1 :]) for place in table)
        return any(table[p] != table[other] for p, other in zip(table, others, strict=True))

    ignored = [axis for axis in range(len(first)) if len(table) > 1 and not matters(axis)]
    return {places.name_of(place, ignored): table[place] for place in _in_order(table)}


def _in_order(table: Mapping[Place, object]) -> list[Place]:
    """Its places, from the start of an axis inwards, and then those at the far end."""
    start, middle, far_end = range(3)

    def rank(along: Along) -> tuple[int, int]:
        if not isinstance(along, Near):
            return middle, along
        return (far_end if along.far_end else start), along.layer

    return sorted(table, key=lambda place: list(map(rank, place)))


def _without_images(table: Table, axis: TableAxis) -> Table:
    """The stencils that give all others by symmetry; or the whole `table`, if it lacks one."""
    dim = len(next(iter(table)))
    if dim > places.MOST_AXES:
        return table
    shown: dict[Place, Stencil] = {}
    covered = set()
    for place in _in_order(table):
        if place in covered:
            continue
        shown[place] = table[place]
        for image, stencil in places.images(place, table[place], axis):
            if table.get(image) != stencil:
                return table
            covered.add(image)
    return shown


def _line_of(table: Table, dim: int) -> Table | None:
    """The 1D table whose sum along each axis this one is; or None."""
    zeros = (0,) * (dim - 1)
    share = table[0, *zeros].get((0, *zeros), FIELD.zero) / surd(dim)  # of each axis
    line: dict[Place, Stencil] = {}
    for place in {place[0] for place in table}:
        on_the_axis = {o[:1]: v for o, v in table[place, *zeros].items() if o[1:] == zeros}
        line[place,] = tables.added([on_the_axis, {(0,): -surd(dim - 1) * share}])
    return line if tables.along(line, range(dim), dim) == table else None
