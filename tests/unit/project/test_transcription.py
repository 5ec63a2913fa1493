"""No transcribed number is free: change any one, and a test of the paper fails."""

import inspect
import io
import re
import tokenize
from importlib import import_module
from itertools import product
from pathlib import Path

import pytest

from ...paper import rows

PAPER = rows.__package__
FOLDER = Path(rows.__file__).parent
NAMES = sorted(path.stem for path in (FOLDER / "printed").glob("[!_]*.py"))  # the files of numbers
# Parts of the names of slow tests. The rest suffice.
SLOW = "every_mesh|every_grid|the_factors_are|third_order|th_order|ratios|stalls|3d"


def changes(source):
    """The source with one number's last digit moved by one, each way, for every number in it."""
    starts = [0, *(line.end() for line in re.finditer("\n", source))]
    data = source.partition("\nclass ")[0]  # what follows only parses the tables
    for token in tokenize.generate_tokens(io.StringIO(data).readline):
        is_data = token.type == tokenize.NUMBER or token.type == tokenize.STRING
        if is_data and token.start != (1, 0):
            for number in re.finditer(r"(?<![A-DF-Za-z\d])\d+(\.\d+)?", token.string):
                start = starts[token.start[0] - 1] + token.start[1] + number.start()
                end, digits = start + len(number[0]), len(number[1] or ".") - 1
                for step in (1, -1):
                    if (value := float(number[0]) + step * 10.0**-digits) >= 0:
                        yield f"{source[:start]}{value:.{digits}f}{source[end:]}"


def readers(name):
    """The modules of the paper's tests that import this file of numbers, each after its helpers."""
    found = [name]
    for pattern in ("[!t]*.py", "test_*.py"):
        for path in sorted(FOLDER.glob(pattern)):
            imports = " ".join(re.findall(r"(?m)^from \.\w.*|^from \. .*", path.read_text("utf-8")))
            if set(found) & set(re.findall(r"\w+", imports)):
                found.append(path.stem)
    return [import_module(f"{PAPER}.{reader}") for reader in found[1:]]


def table(mark):
    """The arguments of each case of a `parametrize` mark."""
    names, cases = mark.args
    if isinstance(names, str):
        names = names.replace(",", " ").split()
    for case in cases:
        if hasattr(case, "marks"):
            yield dict(zip(names, case.values, strict=True))
        else:
            yield dict(zip(names, [case] if len(names) == 1 else case, strict=True))


def calls(module):
    """Each case of each test that needs no fixture and draws nothing."""
    for name, test in list(vars(module).items()):
        if not name.startswith("test_") or hasattr(test, "hypothesis") or re.search(SLOW, name):
            continue
        marks = [mark for mark in getattr(test, "pytestmark", []) if mark.name == "parametrize"]
        for parts in product(*map(table, marks)):
            arguments = {key: value for part in parts for key, value in part.items()}
            parameters = inspect.signature(test).parameters.keys()
            arguments |= {key: lambda *_, **__: None for key in parameters if "show_" in key}
            if arguments.keys() == parameters:
                yield test, arguments


class Suite:
    """Reruns the tests on a changed file, starting from the one that failed last."""

    def __init__(self, name):
        self.printed = import_module(f"{PAPER}.printed.{name}")
        self.source = inspect.getsource(self.printed)
        self.readers = {m: compile(inspect.getsource(m), m.__file__, "exec") for m in readers(name)}
        self.start = 0

    def passes(self, source):
        try:
            exec(source, vars(self.printed))
            for module, code in self.readers.items():
                exec(code, vars(module))
            cases = [case for module in self.readers for case in calls(module)]
            for place in [*range(self.start, len(cases)), *range(self.start)]:
                self.start = place
                cases[place][0](**cases[place][1])
        except (Exception, pytest.fail.Exception):
            return False
        return True


@pytest.mark.deep
@pytest.mark.parametrize("name", NAMES)
def test_every_change_to_a_printed_number_fails_a_test(name):
    suite = Suite(name)
    original = {module: dict(vars(module)) for module in (suite.printed, *suite.readers)}
    try:
        assert suite.passes(suite.source)
        changed = list(changes(suite.source))
        survivors = [
            set(source.splitlines()) - set(suite.source.splitlines())
            for source in changed
            if suite.passes(source)
        ]
        assert suite.passes(suite.source)
    finally:
        for module, names in original.items():
            vars(module).update(names)
    assert changed
    assert survivors == []


def test_what_counts_as_a_change():
    found = changes('"""Section 5."""\nA1 = {"Q2": "4.8 0", "x": 7}  # 9\n')
    wanted = ["4.9 0", "4.7 0", "4.8 1", "4.8 0", "4.8 0"]
    assert [re.search(r"4\.\d \d", source)[0] for source in found] == wanted


def test_each_file_of_numbers_is_found_with_its_readers():
    assert {"chain_1d", "chain_2d", "classical", "elements", "tables"} <= set(NAMES)
    assert [name for name in NAMES if not readers(name)] == []
