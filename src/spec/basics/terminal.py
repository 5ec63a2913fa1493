"""Progress on a terminal, and text for streams that cannot encode mathematics."""

import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager

SPELLINGS = dict(
    zip(
        "≥≤≠⊗×±∓√∞−–⁻²³§ᵀ∂·∫…’′″∇",
        ">= <= != (x) x +- -+ sqrt inf - - ^- ^2 ^3 S ^T d * int ... ' ' '' grad".split(),  # noqa: SIM905
        strict=True,
    )
)
DELAY = 1.0  # seconds, before progress shows
_BAR = "{desc}: {n_fmt} of {total_fmt}"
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


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function that takes how many are done, and how many there are.

    That shows on a terminal, once the work has taken a moment. Elsewhere nothing is printed.
    """
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda _done, _total: None
        return
    from tqdm import tqdm  # which is slow to import

    with tqdm(
        desc=label, bar_format=_BAR, delay=DELAY, mininterval=DELAY / 5, miniters=0, leave=False
    ) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show
