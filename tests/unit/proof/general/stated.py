"""The theorems as the claims' own tests state them, and the steps of their proofs."""

from importlib import import_module
from inspect import getmodule
from pkgutil import iter_modules
from typing import NamedTuple
from unittest import mock

from spec.proof.general.notation import Formula
from spec.proof.general.steps import ProofStep, final_step

from .... import general
from ....beyond import test_general_theorems as ours
from ....paper import test_2_1_m_matrices as two
from ....paper import test_4_lorenz as four
from ....paper import test_5_classes as classes
from ....paper import test_5_maximum_principle as principle

TESTS = [
    two.test_non_negative_row_sums_make_an_m_matrix_if_each_zero_one_connects_to_a_positive_one,
    two.test_positive_row_sums_after_scaling_give_an_m_matrix,
    two.test_every_m_matrix_has_a_scaling_with_positive_row_sums,
    four.test_a_matrix_below_m_matrices_times_a_z_matrix_is_a_product_of_m_matrices,
    four.test_lorenzs_condition_gives_two_m_matrices,
    classes.test_a_check_that_reads_only_the_class_passes_on_every_grid_if_it_does_on_short_ones,
    principle.test_a_monotone_matrix_of_any_size_obeys_it_if_its_inner_rows_sum_to_zero,
    ours.test_a_matrix_whose_combined_rows_are_below_a_product_is_monotone,
    ours.test_a_matrix_with_a_barrier_for_each_unknown_is_monotone,
]


class Theorem(NamedTuple):
    given: list[Formula]
    then: Formula
    proof: ProofStep


def stated_by(test):
    with mock.patch.object(getmodule(test), "check_theorem") as recorder:
        test()
    return [Theorem(**call.kwargs) for call in recorder.call_args_list]


LEMMAS = {  # the name of each, as in "barriers.theorem"
    step: f"{file.name}.{name}"
    for file in iter_modules(general.__path__)
    for name, step in vars(import_module(f"{general.__name__}.{file.name}")).items()
    if isinstance(step, ProofStep)
}
THEOREMS = {LEMMAS[theorem.proof]: theorem for test in TESTS for theorem in stated_by(test)}


def all_steps():
    """Each step that some theorem rests on, once."""
    found, waiting = [], [final_step(*theorem) for theorem in THEOREMS.values()]
    while waiting:
        step = waiting.pop()
        if isinstance(step, ProofStep) and step not in found:
            found.append(step)
            waiting += [citation.source for citation in step.citations]
    return found
