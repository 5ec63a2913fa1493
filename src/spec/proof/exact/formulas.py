"""The exact value of a typed number, such as 4.8 or (3√5-5)/4. It is parsed, and never run."""

import ast
import operator
import re
from fractions import Fraction
from functools import cache

import sympy

MOST_DIGITS = 4000  # of any whole number on the way
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([-+]?[0-9]+))?"
_OPERATIONS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


@cache
def number(word: str) -> sympy.Expr:
    """The exact value of one entry."""
    formula = word.translate(_DASHES).replace("sqrt(5)", "(√5)")
    if re.search(r"/[\d.]+√", formula):
        raise ValueError(
            f"{word} has two meanings: √5 may be above the line or below. Add brackets"
        )
    try:
        return _value(formula)
    except OverflowError:
        raise ValueError(f"{word[:80]} is past the limit of {MOST_DIGITS:,} digits") from None
    except (SyntaxError, ZeroDivisionError, RecursionError, MemoryError):
        raise ValueError(f"{word} is not a number such as -3, 4.8, 1/12 or (3√5-5)/4") from None


def _value(formula: str) -> sympy.Expr:
    """Each number gets a name, so that Python parses only the arithmetic."""
    if len(formula) > 4 * MOST_DIGITS:
        raise OverflowError
    if not re.fullmatch(r"[-+*/().0-9eE√]+", formula):
        raise SyntaxError
    values: dict[str, sympy.Expr] = {}

    def named(found: re.Match[str]) -> str:
        is_the_root = found[0] == "√5"
        name = f"n{len(values)}"
        values[name] = sympy.sqrt(5) if is_the_root else _decimal(found[0], found[1] or "0")
        return f"({name})"

    formula = re.sub(r"(?<=[\d)])√", "*√", formula)
    formula = re.sub(rf"√5(?![\d.])|{_DECIMAL}", named, formula)
    return _evaluated(ast.parse(formula, mode="eval").body, values)


def _decimal(text: str, exponent: str) -> sympy.Expr:
    if len(text) > MOST_DIGITS or abs(int(exponent)) > MOST_DIGITS - len(text):
        raise OverflowError
    return sympy.Rational(*Fraction(text).as_integer_ratio())


def _evaluated(node: ast.expr, values: dict[str, sympy.Expr]) -> sympy.Expr:
    match node:
        case ast.Name(name) if name in values:
            return values[name]
        case ast.UnaryOp(ast.UAdd(), operand):
            return _evaluated(operand, values)
        case ast.UnaryOp(ast.USub(), operand):
            return -_evaluated(operand, values)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATIONS:
            return _combined(_evaluated(left, values), type(sign), _evaluated(right, values))
    raise SyntaxError


def _combined(x: sympy.Expr, sign: type[ast.operator], y: sympy.Expr) -> sympy.Expr:
    if sign is ast.Pow and not (2 * y).is_Integer:
        raise SyntaxError
    if sign is ast.Pow and abs(y) * _digits(x) > MOST_DIGITS:
        raise OverflowError
    value = _OPERATIONS[sign](x, y)
    if not value.is_Rational:
        value = sympy.expand(sympy.radsimp(value))
    if not (value.is_finite and value.is_real):
        raise ZeroDivisionError
    if _digits(value) > MOST_DIGITS:
        raise OverflowError
    return value


def _digits(value: sympy.Expr) -> int:
    """About those of its longest numerator or denominator."""
    bits = max(max(abs(r.p), r.q).bit_length() for r in value.atoms(sympy.Rational))
    return 1 + int(bits) * 3 // 10
