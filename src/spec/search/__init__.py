"""Finds and stores what `spec.proof` checks. A fault here can cost an answer, but not its truth."""
