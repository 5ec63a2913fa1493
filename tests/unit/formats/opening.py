"""Opens a file as `check` does."""

from spec.formats import files
from spec.formats.readings import Role, Wanted

MATRIX = Wanted(Role.MATRIX)


def value_in(path, wanted=MATRIX, variable=None):
    reading, _ = files.interpreted(path, wanted, variable)
    return reading.value


def notes_on(path):
    reading, _ = files.interpreted(path, MATRIX, None)
    return files.notes_on(path, reading)
