"""Text for streams that cannot encode mathematics, such as a pipe on Windows."""

import unicodedata

SPELLINGS = dict(
    zip(
        "≥≤≠⊗×±√∞−–⁻²³§ᵀ∂·∫…’",
        ">= <= != (x) x +- sqrt inf - - ^- ^2 ^3 S ^T d * int ... '".split(),  # noqa: SIM905
        strict=True,
    )
)


def printable(text: str, encoding: str | None) -> str:
    """The text, with each character that the encoding lacks spelled out."""

    def spelled(character: str) -> str:
        if character.encode(encoding or "utf-8", "ignore"):
            return character
        name = unicodedata.name(character, "")
        if name.startswith("GREEK"):
            return name.split()[-1].title() if "CAPITAL" in name else name.split()[-1].lower()
        plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return SPELLINGS.get(character, plain if plain or unicodedata.combining(character) else "?")

    return "".join(map(spelled, text))
