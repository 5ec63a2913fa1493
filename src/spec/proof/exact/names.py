"""The name of a sum or a multiple of operators. It is a formula in theirs, and so stays true."""

from spec.proof.exact import drawing
from spec.proof.exact.field import Surd, sign, surd


def of_a_sum(first: str, second: str) -> str:
    """Such as H + I, or H - I."""
    return f"{first} - {second[1:]}" if second.startswith("-") else f"{first} + {second}"


def of_a_multiple(factor: Surd, name: str) -> str:
    """Such as -H, 2*H, H/10 or (3/2)*(H + I)."""
    if factor == surd(1):
        return name
    minus = "-" if sign(factor) < 0 else ""
    size = drawing.number(-factor if minus else factor)
    if size == "1":
        return f"-{_enclosed(name)}"
    if size.startswith("1/"):
        return f"{minus}{_enclosed(name)}/{size[2:]}"
    return f"{minus}{size if size.isdecimal() else f'({size})'}*{_enclosed(name)}"


def _enclosed(name: str) -> str:
    """In brackets, if it may be a sum."""
    return f"({name})" if any(mark in name for mark in " +-−") else name
