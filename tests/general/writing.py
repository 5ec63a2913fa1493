"""A short way to write the steps of a proof."""

from spec.proof.general import names
from spec.proof.general.names import i, j
from spec.proof.general.notation import all_of, implies, term_of
from spec.proof.general.steps import Citation, ProofStep


def lemma(write):
    """Puts the last step of a proof in place of the function that writes it."""
    return write()


def cite(source, *, for_every=(), **values):
    """A step or a fact, with these `values` for its names: as it stands, and at every node."""
    pairs = tuple(_pair(getattr(names, name), value) for name, value in values.items())
    return Citation(source, pairs), Citation(source, pairs, general=(i, j, *for_every))


def _pair(name, value):
    return term_of(name), term_of(name).sort().cast(term_of(value))


class Proof:
    """Steps that share what is `given`. Each may use those before it."""

    def __init__(self, *given, earlier=()):
        self.given = all_of(given)
        self.earlier = earlier

    def suppose(self, *more):
        """A part of this proof, in which `more` is given."""
        return Proof(self.given, *more, earlier=self.earlier)

    def step(self, sentence, claim, *reasons, induction=None):
        """Each of the `reasons` is from `cite`."""
        citations = sum(reasons, self.earlier)
        step = ProofStep(sentence, implies(self.given, claim), citations, induction)
        self.earlier += cite(step)
        return step

    def contradiction(self, sentence, *reasons):
        """The step that shows that what is given cannot hold."""
        return self.step(sentence, ~self.given, *reasons)
