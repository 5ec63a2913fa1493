"""A checked theorem as the JSON document of a saved proof. Everything in it has one order."""

from collections.abc import Mapping

from spec.proof.exact.field import Surd, surd
from spec.proof.exact.places import Along, Index, Near
from spec.proof.exact.stencils import Operator
from spec.proof.exact.surds import parts
from spec.proof.schemes import bounds, limits
from spec.proof.schemes.bounds import Row
from spec.proof.schemes.combined_rows import RowCertificate
from spec.proof.schemes.families import Family, Term
from spec.proof.schemes.problems import Problem
from spec.proof.schemes.theorems import Accuracy, Theorem, label

FORMAT = "monotone-spec proof"


def of(theorem: Theorem) -> dict[str, object]:
    """The document for a `theorem`."""
    problem = theorem.problem
    family = problem.family
    version = _earliest_version(problem)
    rhs = None if problem.rhs is None else _operator(problem.rhs)
    return {
        "format": FORMAT,
        "version": version,
        "period": family.period,
        "faces": [[face.value for face in pair] for pair in problem.faces],
        "least_cells": problem.least_cells,
        "boundary": _number(family.fixed.boundary),
        "fixed": _operator(family.fixed),
        "terms": [_term(term, version) for term in family.terms],
        **({} if version == 1 else {"rhs": rhs}),
        **_certificate(theorem.certificate),
        "accuracy": None if theorem.accuracy is None else _accuracy(theorem.accuracy),
    }


def _earliest_version(problem: Problem) -> int:
    """The first that can hold its proof, so that a checker of an earlier release may read it."""
    family = problem.family
    splits_each_term = limits.most_with_two_ends(family) <= bounds.MOST_SPLIT
    return 1 if problem.rhs is None and not family.fields and splits_each_term else 2


def _term(term: Term, version: int) -> dict[str, object]:
    ends = {"low": _number(term.coefficient.low), "high": _number(term.coefficient.high)}
    operators = [(offset, _operator(operator)) for offset, operator in term.operators.items()]
    return {**ends, **operators[0][1]} if version == 1 else {**ends, "operators": operators}


def _certificate(certificate: RowCertificate) -> dict[str, object]:
    """A pair of rows that serves several corners or classes stands once."""
    numbers: dict[tuple[object, ...], int] = {}
    classes = []
    for key, pairs in sorted(certificate.pairs.items()):
        rows = [(_row(z_row), _row(l_row)) for z_row, l_row in pairs]
        classes.append([key, [numbers.setdefault(pair, len(numbers)) for pair in rows]])
    return {
        "epsilon": str(certificate.epsilon),
        "z_radius": certificate.z_radius,
        "l_radius": certificate.l_radius,
        "direction": certificate.direction,
        "pairs": [{"z": z_row, "l": l_row} for z_row, l_row in numbers],
        "classes": classes,
    }


def _accuracy(accuracy: Accuracy) -> dict[str, object]:
    correctors, lifts, ratio = accuracy.certificate
    return {
        "order": accuracy.order,
        "nodes": list(map(_number, accuracy.nodes)),
        "load": _operator(Family(accuracy.load).fixed),  # which has places for both ends
        "correctors": [[place, _numbers(terms)] for place, terms in sorted(correctors.items())],
        "lifts": _numbers(lifts),
        "ratio": str(ratio),
    }


def _operator(operator: Operator) -> dict[str, object]:
    table = sorted((list(map(word_for, p)), _numbers(s)) for p, s in operator.table.items())
    return {"name": label(operator.name), "table": table}


def word_for(place: Along) -> str:
    """Such as "2", "start+1" or "end-0"."""
    if not isinstance(place, Near):
        return str(place)
    return f"{'end-' if place.far_end else 'start+'}{place.layer}"


def _numbers(values: Mapping[Index, Surd]) -> list[tuple[Index, list[str]]]:
    return [(index, _number(values[index])) for index in sorted(values)]


def _number(value: Surd) -> list[str]:
    return list(map(str, parts(surd(value))))


def _row(row: Row) -> tuple[tuple[Index, str], ...]:
    return tuple((offset, str(row[offset])) for offset in sorted(row))
