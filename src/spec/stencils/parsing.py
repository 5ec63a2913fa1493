"""Reads all of a saved proof's document, or refuses it. It checks the form, and no mathematics."""

import re
import reprlib
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TypeVar

from flint import fmpq, fmpz

from spec.basics.faces import scheme_faces
from spec.proof import ProofError
from spec.proof.exact import places, surds
from spec.proof.exact.field import ROOT5, Surd, surd
from spec.proof.exact.places import Along, Index, Place
from spec.proof.exact.stencils import Operator
from spec.proof.schemes import limits, orders
from spec.proof.schemes.combined_rows import Pair, RowCertificate
from spec.proof.schemes.families import Between, Family, Term
from spec.proof.schemes.problems import Problem
from spec.proof.schemes.theorems import Accuracy, label
from spec.stencils.documents import FORMAT

VERSION = 2  # the latest
MOST_RADIUS = 8  # of Z
MOST_TERMS = 100
MOST_ORDER = 21
MOST_DIGITS = 10_000  # of the common denominator at one place, or in one pair of rows
_TOO_LONG = fmpz(10) ** MOST_DIGITS
_RATIONAL = re.compile(r"-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?")
_PLACE = re.compile(r"(start\+|end-)?(0|[1-9][0-9]{0,4})")
_KEYS = (
    "format version period faces least_cells boundary fixed terms "
    "epsilon z_radius l_radius direction pairs classes accuracy"
)
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")
Fields = dict[str, object]


def contents(document: object) -> tuple[Problem, RowCertificate, Accuracy | None]:
    """What the `document` claims, and its certificates. None of that is checked yet."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ProofError("it is no saved proof")
    version = _whole(document.get("version"), "version", least=1)
    if version > VERSION:
        raise ProofError(f"it has format version {version}, and this release reads up to {VERSION}")
    fields = _fields(document, _KEYS + " rhs" * (version > 1))
    try:
        problem = _problem(fields, version)
    except ValueError as error:
        raise ProofError(str(error)) from None
    certificate = _certificate(fields, problem.family.dim)
    limits.check(problem, certificate.z_radius, max(certificate.l_radius, problem.reach))
    fewest = limits.fewest_classes(problem, certificate.z_radius, certificate.l_radius)
    if len(certificate.pairs) < fewest:
        raise ProofError(f"it lists {len(certificate.pairs):,} of its {fewest:,} or more classes")
    accuracy = None if fields["accuracy"] is None else _accuracy(fields["accuracy"], problem)
    return problem, certificate, accuracy


def _problem(fields: Fields, version: int) -> Problem:
    period = _whole(fields["period"], "period", least=1)
    faces = [_list(pair, "the faces of an axis", 2) for pair in _list(fields["faces"], "faces")]
    if not 1 <= len(faces) <= limits.MOST_AXES:
        raise ProofError(f"it has {len(faces)} axes, and not 1 to {limits.MOST_AXES}")
    dim = len(faces)
    boundary = _number(fields["boundary"])
    fixed = _operator(fields["fixed"], period, dim, boundary)
    if len(listed := _list(fields["terms"], "terms")) > MOST_TERMS:
        raise ProofError(f"it has {len(listed)} terms, and the limit is {MOST_TERMS}")
    terms = [_term(_in_version_2(term, dim) if version == 1 else term, fixed) for term in listed]
    rhs = None if fields.get("rhs") is None else _operator(fields["rhs"], period, dim)
    operators = [fixed, *(a for term in terms for a in term.operators.values())]
    tables = [a.table for a in (*operators, rhs) if a is not None]
    if any(table.keys() != fixed.table.keys() for table in tables):
        raise ProofError("a term, or the rhs, has other positions than the fixed table")
    ranges = [end for term in terms for end in (term.coefficient.low, term.coefficient.high)]
    for place in fixed.table:
        entries = [value for table in tables for value in table[place].values()]
        _limit_denominator(part for value in ranges + entries for part in surds.parts(value))
    pairs = scheme_faces([(str(start), str(end)) for start, end in faces], dim)
    least_cells = _whole(fields["least_cells"], "least_cells", least=1)
    return Problem(Family(fixed, tuple(terms)), pairs, least_cells, rhs)


def _in_version_2(term: object, dim: int) -> Fields:
    """A `term` of version 1, which has one operator."""
    fields = _fields(term, "low high name table")
    operator = {"name": fields["name"], "table": fields["table"]}
    return {"low": fields["low"], "high": fields["high"], "operators": [[[0] * dim, operator]]}


def _term(value: object, fixed: Operator) -> Term:
    fields = _fields(value, "low high operators")
    operators = _mapping(
        fields["operators"],
        "a term's operators",
        lambda offset: _index(offset, fixed.dim),
        lambda operator: _operator(operator, fixed.period, fixed.dim),
    )
    if not operators:
        raise ProofError("a term has no operator")
    return Term(Between(_number(fields["low"]), _number(fields["high"])), operators)


def _operator(value: object, period: int, dim: int, boundary: Surd = 1) -> Operator:
    fields = _fields(value, "name table")
    name = fields["name"]
    if not isinstance(name, str) or name != label(name):
        raise ProofError("a name must be a short line of printable text, with no double quote")

    def place(value: object) -> Place:
        return tuple(map(_place, _list(value, "a position", dim)))

    table = _mapping(fields["table"], "a table", place, lambda value: _stencil(value, dim))
    operator = Operator(name, period, table, boundary)
    axis = places.TableAxis.of(period, table)
    if axis.own_layers and not axis.has_two_ends:
        raise ProofError("a table has layers at the start of an axis, and none at its end")
    return operator


def _stencil(value: object, dim: int) -> dict[Index, Surd]:
    stencil = _mapping(value, "a stencil", lambda offset: _index(offset, dim), _number)
    if not all(stencil.values()):
        raise ProofError("a stencil lists a zero")
    return stencil


def _place(word: object) -> Along:
    if not (isinstance(word, str) and (found := _PLACE.fullmatch(word))):
        raise ProofError(f'{reprlib.repr(word)} is no position, such as "0", "start+1" or "end-1"')
    end, number = found[1], int(found[2])
    if end and number > places.MOST_LAYERS:
        raise ProofError(f"a layer is past the limit of {places.MOST_LAYERS:,}")
    return places.near(number, far_end=end == "end-") if end else number


def _certificate(fields: Fields, dim: int) -> RowCertificate:
    def row(value: object) -> dict[Index, fmpq]:
        return _mapping(value, "a row", lambda offset: _index(offset, dim), _rational)

    pairs: list[Pair] = []
    for pair in (_fields(value, "z l") for value in _list(fields["pairs"], "pairs")):
        pairs.append((row(pair["z"]), row(pair["l"])))
        _limit_denominator(value for one in pairs[-1] for value in one.values())

    def key(value: object) -> tuple[Index, ...]:
        return tuple(_index(along, 3) for along in _list(value, "a class", dim))

    def numbers(value: object) -> list[int]:
        return [_whole(n, "a pair's number", least=0) for n in _list(value, "a class's pairs")]

    classes = _mapping(fields["classes"], "classes", key, numbers)
    if {number for listed in classes.values() for number in listed} != set(range(len(pairs))):
        raise ProofError("the classes must use each of the pairs, and no other")
    z_radius = _whole(fields["z_radius"], "z_radius", least=0)
    if z_radius > MOST_RADIUS:
        raise ProofError(f"z_radius is past the limit of {MOST_RADIUS}")
    return RowCertificate(
        epsilon=_fraction(fields["epsilon"]),
        z_radius=z_radius,
        l_radius=_whole(fields["l_radius"], "l_radius", least=0),
        direction=_index(fields["direction"], dim),
        pairs={key: [pairs[number] for number in listed] for key, listed in classes.items()},
    )


def _accuracy(value: object, problem: Problem) -> Accuracy:
    fields = _fields(value, "order nodes load correctors lifts ratio")
    family = problem.family
    order = _whole(fields["order"], "order", least=1)
    if order > MOST_ORDER:
        raise ProofError(f"the order is past the limit of {MOST_ORDER}")
    load = _operator(fields["load"], family.period, family.dim)
    limits.check(Problem(Family(load), problem.faces), 0, load.reach)

    def index(value: object) -> Index:
        return _index(value, family.dim)

    def by_index(value: object) -> dict[Index, Surd]:
        return _mapping(value, "a corrector, or the lifts", index, _number)

    correctors = _mapping(fields["correctors"], "correctors", index, by_index)
    certificate = orders.OrderCertificate(
        correctors, by_index(fields["lifts"]), _fraction(fields["ratio"])
    )
    return Accuracy(order, load, tuple(map(_number, _list(fields["nodes"], "nodes"))), certificate)


def without_repeats(entries: Iterable[tuple[_Key, _Value]]) -> dict[_Key, _Value]:
    """These `entries` by their keys, of which none may stand twice."""
    found = {}
    for key, value in entries:
        if key in found:
            raise ProofError(f"{reprlib.repr(key)} stands twice")
        found[key] = value
    return found


def _mapping(
    value: object, what: str, key: Callable[[object], _Key], entry: Callable[[object], _Value]
) -> dict[_Key, _Value]:
    """From a list of [key, entry]."""
    pairs = (_list(pair, f"an entry of {what}", 2) for pair in _list(value, what))
    return without_repeats((key(first), entry(second)) for first, second in pairs)


def _fields(value: object, names: str) -> Fields:
    if not isinstance(value, dict):
        raise ProofError(f"{reprlib.repr(value)} should have the keys {names}")
    for name in sorted(value.keys() ^ set(names.split())):
        raise ProofError(
            f"the key {reprlib.repr(name)} is {'unknown' if name in value else 'missing'}"
        )
    return value


def _list(value: object, what: str, length: int | None = None) -> list[object]:
    if not isinstance(value, list) or length not in (None, len(value)):
        kind = "a list" if length is None else f"a list of {length}"
        raise ProofError(f"{what} must be {kind}: got {reprlib.repr(value)}")
    return value


def _index(value: object, length: int) -> Index:
    return tuple(_whole(i, "an index", least=-(10**6)) for i in _list(value, "an index", length))


def _whole(value: object, what: str, *, least: int) -> int:
    if type(value) is not int or not least <= value < 10**18:
        raise ProofError(
            f"{what} must be a whole number from {least} on: got {reprlib.repr(value)}"
        )
    return value


def _rational(text: object) -> fmpq:
    if not (isinstance(text, str) and _RATIONAL.fullmatch(text)):
        raise ProofError(f'{reprlib.repr(text)} is no exact number, such as "-4/3"')
    return fmpq(*map(int, text.split("/")))


def _limit_denominator(numbers: Iterable[fmpq]) -> None:
    """That which these `numbers` have in common. A long one makes every sum of them slow."""
    common = fmpz(1)
    for number in numbers:
        common = common.lcm(number.q)
        if common >= _TOO_LONG:
            raise ProofError(f"a common denominator is past the limit of {MOST_DIGITS:,} digits")


def _fraction(text: object) -> Fraction:
    value = _rational(text)
    return Fraction(int(value.p), int(value.q))


def _number(value: object) -> Surd:
    rational, root = map(_fraction, _list(value, "a number a + b√5", 2))
    return surd(rational) + surd(root) * surd(ROOT5)
