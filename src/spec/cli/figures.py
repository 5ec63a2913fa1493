"""The figures. All but the classification show floats, which illustrate and prove nothing."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from spec import Mesh, assemble
from spec.arguments import Floats
from spec.questions.shipped import classify
from spec.schemes import accuracy

BLUE, RED = "#2166ac", "#d6604d"


def draw(directory: Path) -> Iterator[Path]:
    directory.mkdir(parents=True, exist_ok=True)
    figures: dict[str, Callable[[], Figure]] = {
        "smallest-entry-1d": partial(smallest_entries, 1, range(2, 16), (1, 2, 4, 8, 16)),
        "smallest-entry-2d": partial(smallest_entries, 2, range(2, 13), (1, 2, 3, 4)),
        "smallest-entry-3d": partial(smallest_entries, 3, range(2, 6), (1, 2, 3)),
        "convergence": convergence,
        "classification": classification,
    }
    for name, make in figures.items():
        make().savefig(path := directory / f"{name}.png", dpi=130)
        yield path


def smallest_entry(degree: int, dim: int, cells: int) -> float:
    op = assemble(Mesh.uniform(cells, dim), degree)
    inverse = np.linalg.inv(op.stiffness[op.interior][:, op.interior].toarray())
    return float((inverse * op.mass[op.interior]).min())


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
    figure = Figure((8.6, 3.8), layout="constrained")
    panels = figure.subplots(2, 2, width_ratios=[14, 5], sharey=True, sharex="col")
    for row, boundary_rows in enumerate((False, True)):
        for column, (dim, degrees) in enumerate(((2, range(2, 16)), (3, range(2, 7)))):
            axes = panels[row, column]
            for k in degrees:
                for level, holds in enumerate(classify(k, dim, boundary_rows)):
                    axes.bar(k, 0.9, 0.9, level - 0.45, color=BLUE if holds else RED)
                    word = "yes" if holds else "no"
                    axes.text(k, level, word, color="white", ha="center", va="center", size=9)
            axes.set_xticks(list(degrees))
            axes.set_yticks(range(3), ["N = 1", "N = 2", "every N ≥ 3"])
            axes.set_xlim(degrees[0] - 0.5, degrees[-1] + 0.5)
            matrix = "with boundary rows" if boundary_rows else "interior matrix"
            axes.set_title(f"{dim}D, {matrix}", size=10)
            axes.set(frame_on=False, xlabel="degree k" if row else None)
            axes.tick_params(length=0, labelbottom=True)
    figure.suptitle("Is the $Q^k$ spectral element Laplacian monotone on N cells a side?")
    return figure
