"""`python -m spec check` and `figures`."""

import json

import pytest

from spec.cli.main import main


@pytest.mark.parametrize(
    ("line", "code", "text"),
    [
        ("--degree 3 --cells 64 --dim 2 --dt 1e-4 --boundary neumann", 0, "theorem 2d-q3-shift"),
        ("--degree 3 --cells 3 --dt 1/900", 1, "every step dt >= 0.004917 is safe under"),
        ("--degree 3 --cells 3 --dt 1/900 --no-boundary-data", 1, "every step dt >= 0.003997 is"),
        ("--degree 3 --cells 2 --shift 100", 1, "only the Dirichlet data make it fail"),
        ("--degree 3 --cells 2 --shift 100 --no-boundary-data", 0, "zero Dirichlet data"),
        ("--degree 3 --cells 2 --size 1,3.4", 1, "the response at"),
        ("--degree 2 --cells 9x9x9", 0, "theorem 3d-q2"),
        ("--degree 3 --breaks 0,0.1,0.3 --breaks=-1,-0.8,-0.7", 0, "verified directly"),
        ("--degree 3 --breaks -1,0,1 --breaks -.5,0.5", 0, "any Dirichlet data >= 0"),
        ("--degree 1 --cells 10 --dt 1e-4", 0, "lumped Gauss-Lobatto mass, backward Euler"),
        ("--degree 3 --cells 2 --dt -1e-3", 2, "--dt must be positive"),
        ("--degree 3 --cells 4 --boundary periodic", 1, "singular"),
        ("a.mtx --boundary-data", 2, "--boundary-data describes a mesh"),
        ("a.mtx --no-boundary-data", 2, "--no-boundary-data describes a mesh"),
        ("--degree 6 --cells 100000 --shift 1", 3, "undecided"),
        ("--degree 3", 2, "give a FILE, or else"),
        ("--degree 0 --cells 2", 2, "degree must be at least 1"),
        ("--degree 3 --cells 2.5", 2, "--cells needs a whole number"),
        ("--degree 3 --cells 2 --dt 0", 2, "--dt must be positive"),
        ("--degree 3 --cells 2 --dt 1 --shift 1", 2, "cannot be used with --shift"),
        ("--degree 3 --cells 2 --dt nan", 2, "--dt needs a finite number"),
        ("--degree 3 --cells 2 --dt 1e999999999", 2, "--dt needs a finite number"),
        ("--degree 3 --breaks 0,1 --dim 2", 2, "once for each axis"),
        ("--degree 3 --cells 2 --negate", 2, "need a FILE"),
        ("a.mtx --shift 1", 2, "--shift describes a mesh"),
        ("a.mtx --dt 1", 2, "need --mass"),
        ("a.mtx --mass m.mtx", 2, "--mass needs --dt"),
        ("--degree 3 --cells 2 --dim 3 --size 2 --shift 10 --boundary-data", 1, "a unit value at"),
        ("--degree 2 --cells 6 --dim 1 --dt 1/36 --theta 1/2", 1, "too long: the step dt = 0.005"),
        ("--degree 2 --cells 6 --theta 1/2", 2, "needs a time step"),
        ("--degree 3 --cells 9 --boundary periodic,dirichlet:neumann", 0, "theorem 2d-q3"),
        ("--degree 3 --cells 9 --boundary periodic:neumann", 2, "periodic at both faces"),
        ("--degree 3 --cells 9 --a 1/1000 --c 3", 1, "not monotone"),
        ("absent.mtx", 2, "absent.mtx: cannot read the file"),
    ],
)
def test_exit_code_and_message(line, code, text, capsys):
    assert main(["check", *line.split()]) == code
    output = capsys.readouterr()
    assert text in (output.err if code == 2 else output.out)


def test_json(capsys):
    main(["check", "--degree=3", "--cells=2", "--shift=400", "--json"])
    verdict = json.loads(capsys.readouterr().out)
    assert (verdict["version"], verdict["monotone"]) == (1, False)
    assert verdict["witness"]["value"] < 0 < verdict["safe_step"]
    assert len(verdict["witness"]["node"]) == 2
    main(["check", "--json"])
    assert "give a FILE" in json.loads(capsys.readouterr().out)["error"]


@pytest.mark.deep
def test_figures(tmp_path):
    image = pytest.importorskip("matplotlib.image")
    assert main(["figures", str(tmp_path / "new")]) == 0
    pictures = [image.imread(path) for path in (tmp_path / "new").iterdir()]
    assert len(pictures) >= 6
    assert all(picture.std() > 0.05 for picture in pictures)
