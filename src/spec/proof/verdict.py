"""Verdicts that were pickled by release 0.8 name this module for their classes.

It serves only to open those. Nothing imports it, so it is no part of any proof.
"""

from spec.proof.decision import Method
from spec.questions.findings import Counterexample, Reach, Witness
from spec.questions.verdict import Verdict

__all__ = ["Counterexample", "Method", "Reach", "Verdict", "Witness"]
