"""The manual's programs for the gate pass it."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from ..unit.cli import test_verify
from .test_docs import page

verify = test_verify.verify


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_c_program_in_the_docs(verify, tmp_path):
    source = page("examples/mycode.c")
    for name, text in {"good": source, "short": source.replace("%.17g", "%g")}.items():
        subprocess.run(["cc", "-xc", "-", "-o", tmp_path / name], input=text, text=True, check=True)
    code, output = verify("--program=./good", "--gate-strict", "--gate-only=1d,q2")
    assert code == 0, output
    assert "implementation: ./good" in output, output
    code, output = verify("--program=./short")
    assert code == 1, output
    assert "likely cause: only 6 digits" in output, output
    assert verify(*shlex.split(re.search("spec verify (.*)", output)[1]))[0] == 1


@pytest.fixture
def programs(tmp_path):
    """The looping program in the docs; and one that answers once, and stalls on large meshes."""
    [build] = re.findall("(?s)```python\n(.*?)```", page("how-to/gate.md"))
    loop = page("examples/loop.py")
    (tmp_path / "mycode.py").write_text(build, encoding="utf-8")
    (tmp_path / "loop.py").write_text(loop, encoding="utf-8")
    stall = "    import time; time.sleep(60 if len(breaks[0]) > 500 else 0.05)\n    try:"
    (tmp_path / "slow.py").write_text(loop.replace("    try:", stall), encoding="utf-8")


def test_a_slow_program_that_loops(verify, programs):
    options = [f"--program={shlex.join([sys.executable, 'slow.py'])}", "--program-loops"]
    code, output = verify(*options, "--program-timeout=5")
    assert code == 1, output
    assert re.search(r"gate: mesh \d+, after \d+ s", output), output
    without_large = re.search(r"to leave large meshes out: (\S+)", output)[1]
    code, output = verify(*options, without_large)
    assert code == 0, output
    assert re.search(r"was asked for \d+ meshes in \d+ s, and started once", output), output
