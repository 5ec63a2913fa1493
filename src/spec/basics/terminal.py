"""Progress on a terminal, and text for streams that cannot encode mathematics."""

import re
import sys
import unicodedata
from time import monotonic

SPELLINGS = dict(
    zip(
        "≥≤≠⊗×±∓√∞−–⁻²³§ᵀ∂·∫…’′″∇",
        ">= <= != (x) x +- -+ sqrt inf - - ^- ^2 ^3 S ^T d * int ... ' ' '' grad".split(),  # noqa: SIM905
        strict=True,
    )
)
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵀᵏ]+")


def one_line(text: str) -> str:
    """The text, with each character that would act on a terminal or a page as Python types it."""

    def shown(character: str) -> str:
        is_plain = character.isprintable() or unicodedata.category(character) == "Zs"
        return character if is_plain else repr(character)[1:-1]

    return text if text.isprintable() else "".join(map(shown, text))


def printable(text: str, encoding: str | None) -> str:
    """The lines as `one_line` shows them, with each character that the encoding lacks spelled."""
    text = "\n".join(one_line(line.expandtabs()) for line in re.split(r"\r?\n", text))

    def spelled(character: str) -> str:
        if character.encode(encoding or "utf-8", "ignore"):
            return character
        name = unicodedata.name(character, "")
        if name.startswith("GREEK"):
            return name.split()[-1].title() if "CAPITAL" in name else name.split()[-1].lower()
        plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return SPELLINGS.get(character, plain if plain or unicodedata.combining(character) else "?")

    def as_a_power(found: re.Match[str]) -> str:
        exponent = found[0]
        if "".join(map(spelled, exponent)) == exponent:
            return exponent
        return "^" + unicodedata.normalize("NFKD", exponent).replace("−", "-")

    return "".join(map(spelled, _RAISED.sub(as_a_power, text)))


class Progress:
    """A line on a terminal, once the work has taken a second. Elsewhere it prints nothing."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.due = monotonic() + 1
        self.width = 0  # of the line on the screen

    def __call__(self, done: int, total: int) -> None:
        if monotonic() > self.due and sys.stderr is not None and sys.stderr.isatty():
            line = f"{self.label}: {done:,} of {total:,}"
            print(line, end="\r", file=sys.stderr, flush=True)
            self.due = monotonic() + 0.2
            self.width = len(line)

    def clear(self) -> None:
        if self.width:
            print(" " * self.width, end="\r", file=sys.stderr, flush=True)
