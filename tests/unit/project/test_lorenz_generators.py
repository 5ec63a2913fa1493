"""The matrices drawn for Lorenz's theorems reach every way to meet their hypotheses."""

from hypothesis import Phase, find, settings

from spec.proof.exact.field import Matrix
from spec.proof.exact.mmatrix import connects_zero_rows, is_m_matrix, is_z_matrix, split

from ...paper import matrices
from ...paper.test_4_lorenz import assert_two_factors, checked_hypotheses, column, connecting


def needs_a_long_path(links, image):
    """Whether some zero row has no direct link to a positive one."""
    return not (links[image == 0][:, image > 0] != 0).any(axis=1).all()


def assert_reached(strategy, features, wanted):
    """Draw until the examples have shown every wanted feature, or fail with NoSuchExample."""
    seen = set()
    limits = settings(max_examples=2000, phases=[Phase.generate])

    def has_shown_all(example):
        seen.update(features(example))
        return wanted <= seen

    find(strategy, has_shown_all, settings=limits)


def test_the_draws_reach_every_way_to_meet_the_hypotheses():
    def features(bound):
        ways, image = connecting(bound), bound.a @ bound.e
        if sum(ways) == 1 and len(set(bound.e)) > 1:
            product, a, _ = checked_hypotheses(bound)
            assert is_m_matrix(product.inverse() @ a)
            yield "only M1" if ways[0] else "only L" if ways[-1] else "only a later M"
            if needs_a_long_path([*bound.factors, bound.last][ways.index(True)], image):
                yield "a long path"
            yield f"{sum(image > 0)} targets"

    wanted = {"only M1", "only a later M", "only L", "a long path", "2 targets"}
    assert_reached(matrices.bounds(), features, wanted)


def test_the_draws_reach_both_ways_to_connect():
    def features(splitting):
        a, a_z, e = splitting
        parts = Matrix.of(a_z), split(Matrix.of(a)).negative - Matrix.of(a_z)
        if len(set(e)) > 1 and not is_z_matrix(Matrix.of(a)):
            assert_two_factors(Matrix.of(a), parts[0], e)
            yield tuple(connects_zero_rows(part, column(a @ e)) for part in parts)

    assert_reached(matrices.lorenz_splittings(), features, {(True, False), (False, True)})
