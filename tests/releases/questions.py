"""Seeded questions, as expressions that any release can evaluate."""

import numpy as np

COUNT = 80  # of each kind


def on_a_mesh(random):
    dim = random.choice([1, 2, 2, 3])
    degree = random.integers(1, [7, 5, 3][dim - 1])
    cells = random.integers(1, [9, 5, 3][dim - 1], dim)
    if random.random() < 0.5:
        size = cells * random.choice([1, 1, 2], dim)
        mesh = f"Mesh.uniform({cells.tolist()}, size={size.tolist()})"
    else:
        mesh = f"Mesh({[np.cumsum(random.integers(4, 9, n + 1)).tolist() for n in cells]})"
    shift = random.choice([0, 0, 0.5, 9, 300])
    boundary = random.choice(["dirichlet", "dirichlet", "neumann", "periodic"])
    more = ["", "", "", "theta=0.5", "boundary_data=True", "a=lambda *x: 1 + x[0] / 9", "c=-0.01"]
    return f"monotonicity({mesh}, {degree}, {shift}, '{boundary}', {random.choice(more)})"


def table(random, size, *, sign):
    """Diagonally dominant or nearly so, with most entries off the diagonal of this `sign`."""
    values = sign * random.choice([0, 0, 1, 2, 3, -0.25], (size, size)) * (1 - np.eye(size))
    return (values + np.diag(abs(values).sum(axis=1) + random.choice([0, 1, 1], size))).tolist()


def on_a_matrix(random):
    size = random.integers(1, 7)
    more = ["", "", f"rhs={table(random, size, sign=1)}", "tolerance=0.05"]
    return f"certify({table(random, size, sign=-1)}, {random.choice(more)})"


def on_a_step(random):
    size = random.integers(2, 7)
    mass = table(random, size, sign=1) if random.random() < 0.5 else [1] * size
    options = f"theta={random.choice([1, 1, 0.5, 0])}, fixed={[0][: random.integers(2)]}"
    dt = random.choice([0.01, 0.3, 9])
    return f"certify_step({table(random, size, sign=-1)}, {mass}, {dt}, {options})"


LINE = "sparse.diags_array([-1.0, 2.5, -1, {}], offsets=[-1, 0, 1, 2], shape=({n}, {n}))"
LARGER = [  # one for each route that small questions do not take
    "monotonicity(Mesh.uniform(10**6), 3)",
    "monotonicity(Mesh.uniform(10**6), 9)",
    "monotonicity(Mesh.uniform(10**6), 16)",
    "monotonicity(Mesh.uniform(3), 16)",
    "monotonicity(Mesh.uniform(1, 3), 7)",
    "monotonicity(Mesh.uniform(3, 3), 7)",
    "monotonicity(Mesh.uniform(14), 3, 1e5)",
    "monotonicity(Mesh.uniform(5), 9)",
    "monotonicity(Mesh.uniform(14), 4, 2000)",
    "monotonicity(Mesh.uniform(14), 4, 3500)",
    "monotonicity(Mesh.uniform(7, 3, size=[1, 1, 1.1]), 2)",
    *(f"certify({LINE.format(corner, n=n)})" for corner in (0.01, 0.9) for n in (1200, 6000)),
]
DIGITS = ["6", "6.5", "-np.log10(2.0**-52)", "np.inf", "np.array(6)", "-1"]
WITH_DIGITS = [f"certify([[2.1, 1], [-1, 2.1]], digits={digits})" for digits in DIGITS]


def seeded():
    random = np.random.default_rng(0)
    kinds = on_a_mesh, on_a_matrix, on_a_step
    return [kind(random) for kind in kinds for _ in range(COUNT)] + LARGER + WITH_DIGITS
