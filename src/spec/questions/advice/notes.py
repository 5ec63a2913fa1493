"""The kinds of note in a verdict, the order in which they are printed, and which give way."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import Self


class Kind(Enum):
    """What a note is about. A verdict has its notes in this order."""

    # The place.
    PLACE = auto()  # where the ends of the reach are met
    BOUND = auto()  # a tolerance that would pass; or that the reach is left out

    # The run.
    RUN = auto()

    # The causes, the strongest first.
    FAULT = auto()  # empty rows, or a degree that is too high
    NEGATION = auto()
    DATA = auto()  # with zero Dirichlet data it passes
    DIAGONAL = auto()
    INSTABILITY = auto()
    ASYMMETRY = auto()
    STEP_LENGTH = auto()  # too short or too long, with the safe step
    ENTRIES = auto()  # those of the wrong sign, or what makes them on a mesh
    OVERSHOOT = auto()

    # The cures.
    METHOD = auto()  # θ = 1 or lumping passes
    UPWINDING = auto()
    STEADY_UPWINDING = auto()
    HELP = auto()  # θ = 1 or lumping removes most of the undershoot
    OTHER_STEP = auto()  # a step that is reported, with no word on the cause
    NO_STEP = auto()

    # The caveats.
    CAVEAT = auto()


# A note of each of these kinds is left out if there is one of any kind that is listed for it.
GIVES_WAY_TO = {
    Kind.PLACE: {Kind.STEADY_UPWINDING},
    Kind.DIAGONAL: {Kind.NEGATION},
    Kind.ENTRIES: {Kind.NEGATION, Kind.ASYMMETRY, Kind.STEP_LENGTH, Kind.METHOD, Kind.HELP},
    Kind.NO_STEP: {Kind.NEGATION, Kind.UPWINDING},
}
STRONG_CAUSES = {Kind.FAULT, Kind.DIAGONAL, Kind.INSTABILITY}


class Note(str):
    """A line of a verdict's text, which knows its kind until the notes are `arranged`.

    Attributes:
        kind: what it is about.
        aside: its wording if one of the STRONG_CAUSES has been named. A note with no other
            wording is left out elsewhere.
    """

    kind: Kind
    aside: str

    def __new__(cls, kind: Kind, text: str, aside: str | None = None) -> Self:
        note = super().__new__(cls, text)
        note.kind = kind
        note.aside = text if aside is None else aside
        return note


def gives_way(kind: Kind, notes: Iterable[Note]) -> bool:
    """Whether a note of this `kind` would be left out beside these `notes`."""
    return any(note.kind in GIVES_WAY_TO.get(kind, ()) for note in notes)


def arranged(notes: Iterable[str]) -> tuple[str, ...]:
    """The texts of the `notes` in the order of their kinds, without those that give way.

    Notes that are plain strings are caveats.
    """
    collected = [note if isinstance(note, Note) else Note(Kind.CAVEAT, note) for note in notes]
    kinds = {note.kind for note in collected}
    kept = [note for note in collected if not gives_way(note.kind, collected)]
    kept.sort(key=lambda note: note.kind.value)
    if kinds & STRONG_CAUSES:
        return tuple(note.aside for note in kept)
    return tuple(str(note) for note in kept if note)
