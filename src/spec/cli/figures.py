"""The figures. The first four show floats, which prove nothing; the others show verdicts."""

import io
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from spec import Mesh, assemble
from spec.basics import saving
from spec.basics.arguments import Floats
from spec.basics.faces import Face
from spec.fast import accuracy
from spec.proof.matrix import inverse
from spec.proof.meshes import cut_off
from spec.proof.meshes.question import MeshQuestion
from spec.questions.shipped import classify, proved

BLUE = "#2166ac"
RED = "#d6604d"


def draw(directory: Path) -> Iterator[Path]:
    directory.mkdir(parents=True, exist_ok=True)
    figures: dict[str, Callable[[], Figure]] = {
        "smallest-entry-1d": partial(smallest_entries, 1, range(2, 16), (1, 2, 4, 8, 16)),
        "smallest-entry-2d": partial(smallest_entries, 2, range(2, 13), (1, 2, 3, 4)),
        "smallest-entry-3d": partial(smallest_entries, 3, range(2, 6), (1, 2, 3)),
        "convergence": convergence,
        "classification": classification,
        "safe-region": safe_region,
    }
    for name, make in figures.items():
        path = directory / f"{name}.png"
        make().savefig(picture := io.BytesIO(), format="png", dpi=130)
        saving.save(path, picture.getvalue())
        yield path


def smallest_entry(degree: int, dim: int, cells: int) -> float:
    op = assemble(Mesh.uniform(cells, dim), degree)
    green = np.linalg.inv(op.stiffness[op.interior][:, op.interior].toarray())
    return float((green * op.mass[op.interior]).min())


def smallest_entries(dim: int, degrees: Sequence[int], meshes: Sequence[int]) -> Figure:
    figure = Figure((6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    table = np.array([[smallest_entry(k, dim, n) for k in degrees] for n in meshes])
    for cells, values in zip(meshes, table, strict=True):
        axes.plot(degrees, values, "o-", label=f"N = {cells}")
    if table.min() > 0:
        axes.set_yscale("log")
    else:
        axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(abs(table).min())))
        axes.set_ylim(10 * table.min(), 10 * table.max())
        axes.axhspan(10 * table.min(), 0, color=RED, alpha=0.12, label="not monotone")
    axes.set(xlabel="degree k", ylabel="smallest entry of $H^{-1}$", xticks=list(degrees))
    axes.set_title(f"$Q^k$ in {dim}D, on N cells a side")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def convergence() -> Figure:
    def u(x: Floats, y: Floats) -> Floats:
        return np.asarray(np.cos(5 * np.pi * x) * np.cos(7 * np.pi * y) + x**2 + y**2)

    def f(x: Floats, y: Floats) -> Floats:
        return 74 * np.pi**2 * (u(x, y) - x**2 - y**2) - 4

    figure = Figure((6.4, 4.6), layout="constrained")
    axes = figure.subplots()
    sides = np.array([11, 23, 47, 95, 191])
    for scheme in [*accuracy.DEGREES, *accuracy.SYSTEMS]:
        errors = [abs(accuracy.errors(scheme, int(n), f, u)).max() for n in sides]
        axes.loglog(sides + 1, errors, "o-", label=scheme)
    for order, style, height in ((4, "--", 2e-2), (5, ":", 1e-5)):
        guide = height * (48 / (sides[2:] + 1)) ** order
        axes.loglog(sides[2:] + 1, guide, style, color="gray", label=f"order {order}")
    axes.set_xticks(sides + 1, [str(n) for n in sides])
    axes.set_xticks([], minor=True)
    axes.set(xlabel="interior points a side", ylabel="largest error at the points")
    axes.set_title(r"$u = \cos 5\pi x\, \cos 7\pi y + x^2 + y^2$")
    axes.legend()
    return figure


def classification() -> Figure:
    figure = Figure((9.2, 4.2), layout="constrained")
    panels = figure.subplots(2, 2, width_ratios=[15, 6], sharey=True, sharex="col")
    for row, boundary_rows in enumerate((False, True)):
        for column, dim in enumerate((2, 3)):
            axes = panels[row, column]
            high = cut_off.proved(dim).least_degree  # its answer is that of all higher degrees
            degrees = range(2, high + 1)
            for k in degrees:
                for level, holds in enumerate(classify(k, dim, boundary_rows)):
                    axes.bar(k, 0.9, 0.9, level - 0.45, color=BLUE if holds else RED)
                    word = "yes" if holds else "no"
                    axes.text(k, level, word, color="white", ha="center", va="center", size=9)
            axes.set_xticks(list(degrees), [*map(str, degrees[:-1]), f"≥ {high}"])
            axes.set_yticks(range(3), ["N = 1", "N = 2", "every N ≥ 3"])
            axes.set_xlim(degrees[0] - 0.5, degrees[-1] + 0.5)
            data = "boundary data ≥ 0" if boundary_rows else "zero boundary data"
            axes.set_title(f"{dim}D, {data}", size=10)
            axes.set(frame_on=False, xlabel="degree k" if row else None)
            axes.tick_params(length=0, labelbottom=True)
    figure.suptitle(
        "Is the $Q^k$ spectral element Laplacian monotone on N squares or cubes a side?"
    )
    figure.supxlabel(
        "Steady, with c = 0. Proved for every degree: computer-assisted, and not peer-reviewed.",
        size=9,
    )
    return figure


def least_failure(shift: Fraction, data: bool) -> float:
    """An aspect ratio at which one of a few small meshes is verified to fail."""

    def fails(r: Fraction) -> bool:
        heights = [(r, r), (1 / r, r, r), (1 / r, 1 / r, r), (1, r, r)]
        meshes = (Mesh([range(len(h) + 1), accumulate(h, initial=0)]) for h in heights)
        walls = [(Face.DIRICHLET, Face.DIRICHLET)] * 2
        asked = (MeshQuestion(m, 3, shift / r, walls, boundary_data=data) for m in meshes)
        return any(inverse.check(question).monotone is False for question in asked)

    ratios = [1 + Fraction(i, 50) for i in range(130)]
    return float(ratios[bisect(ratios, x=False, key=fails)])


def safe_region() -> Figure:
    figure = Figure((8.6, 4.6), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, data, end in zip(panels, (False, True), ("", "-data"), strict=True):
        shifts = [Fraction(i) for i in (0, 1, 2, 3, 5, 7, 10, 12, 15, 18, 20, 23, 25, 28)]
        limits = [least_failure(shift, data) for shift in shifts]
        axes.plot(limits, shifts, "x", color=RED, label="not safe: fails on 2×2 or 3×3 cells")
        for name in ("-shift", "-short", ""):
            s = proved(f"2d-q3-graded{name}").statement
            label = "" if name else "proved safe: any tensor mesh, 3 or more cells a side"
            axes.fill_between([1, float(s.grading)], float(s.shift), color="#92c5de", label=label)
        label = "proved safe up to this ratio: steady, any tensor mesh, 3 or more cells a side"
        axes.plot(float(s.grading), 0, "o", color="#92c5de", zorder=3, label=label)
        tall, wide = (proved(f"2d-q3-{kind}{end}").statement for kind in ("shift", "aspect"))
        corner = np.array([[1, 1, wide.aspect], [tall.shift, 0, 0]], dtype=float)
        label = "proved safe: equal cells, 2 or more a side"
        axes.plot(*corner, color=BLUE, linewidth=2.5, label=label)
        title = "any Dirichlet data ≥ 0" if data else "zero Dirichlet data"
        axes.set(title=title, xlabel="largest aspect ratio of a cell", xlim=(0.93, 3.45))
    panels[0].set(ylabel="largest cell area / Δt  (0 is steady)", ylim=(-1, 30))
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=2, fontsize=8)
    figure.suptitle(
        r"Does 2D $Q^3$ keep $u \geq 0$?  $u_t = \Delta u$, lumped mass, backward Euler"
    )
    return figure
