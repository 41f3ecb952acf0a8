"""Practice and graded work share no key, and each has enough variants."""

from functools import cache
from itertools import count

import pytest

from castig_xl.exercises import answer_key, check_exercise, find_exercise, library, load_exercise, variant
from castig_xl.exercises.instance import instance_of
from castig_xl.exercises.pools.split import Pools
from castig_xl.exercises.pools.traits import Traits, traits_of
from tests.exercises.samples import BRACKET, ranged, written

STIFF_BRACKET = BRACKET.replace("AC,A,C,200,500", "AC,A,C,200,S")


def pools_of(exercise):
    return Pools(cache(lambda seed: traits_of(exercise, seed)))


def drawn_in_each(exercise, seeds):
    """The values of the variants in the practice pool and in the graded one, each with a seed."""
    pools, practice, graded = pools_of(exercise), {}, {}
    for seed in seeds:
        values = tuple(instance_of(exercise, seed).values.values())
        (practice if pools.is_for_practice(seed) else graded)[values] = seed
    return practice, graded


def keys_of(exercise, seeds):
    return {tuple(answer_key(variant(exercise, seed)).values()) for seed in seeds}


def different_draws(exercise, most):
    draws = {tuple(each.draw(seed, 0) for each in exercise.parameters): seed for seed in range(1, 400)}
    return list(draws.values())[:most]


@pytest.mark.slow
@pytest.mark.parametrize("exercise", library(), ids=lambda exercise: exercise.name)
def test_each_library_exercise_has_two_ample_pools_with_no_key_in_both(exercise):
    practice, graded = drawn_in_each(exercise, different_draws(exercise, 40))
    assert 6 <= len(practice) < len(graded)
    assert keys_of(exercise, practice.values()).isdisjoint(keys_of(exercise, graded.values()))


@pytest.mark.parametrize("name", ["truss-two-bars", "frame-two-redundants"])
def test_a_copy_in_other_words_and_with_other_steps_splits_the_same_way(name):
    original = find_exercise(name)
    rows = [row for row in original.source.decode().splitlines() if not row.startswith(("title,", "steps,"))]
    copy = load_exercise("\n".join([rows[0], "title,Week 4", "steps,answer", *rows[1:]]).encode(), "mine.csv")
    assert copy.fingerprint != original.fingerprint
    assert drawn_in_each(copy, range(1, 16)) == drawn_in_each(original, range(1, 16))


def test_stiffness_and_idle_parameters_do_not_move_a_variant_to_the_other_pool():
    rows = "P,kN,10,60,10,\nS,mm^2,400,900,100,\nidle,,1,9,1,"
    exercise = written(ranged(rows, STIFF_BRACKET.replace("C,-30", "C,-P")))
    practice, graded = ({values[0] for values in pool} for pool in drawn_in_each(exercise, range(1, 50)))
    assert (len(practice), len(graded), practice & graded) == (2, 4, set())


def test_loads_with_the_same_sum_are_one_variant():
    exercise = written(ranged("G,kN,10,40,10,\nW,kN,10,40,10,", BRACKET.replace("C,-30", "C,-(G+W)")))
    practice, graded = ({int(g) + int(w) for g, w in pool} for pool in drawn_in_each(exercise, range(1, 50)))
    assert practice and graded and practice.isdisjoint(graded)


def test_where_only_stiffness_varies_the_answers_decide():
    practice, graded = drawn_in_each(written(ranged("S,mm^2,400,600,100,", STIFF_BRACKET)), range(1, 20))
    assert (len(practice), len(graded)) == (1, 2)


def test_similar_beams_of_different_lengths_share_a_key_and_a_pool():
    # The length and the depth are in proportion, so every step comes out the same.
    source = find_exercise("beam-shear").source.decode().replace("rect,b,h,", "rect,50 mm,0.4*L,")
    exercise = load_exercise(source.encode(), "similar.csv")
    practice, graded = (keys_of(exercise, pool.values()) for pool in drawn_in_each(exercise, range(1, 30)))
    assert practice and graded and practice.isdisjoint(graded)


def test_two_variants_are_one_for_each_pool():
    practice, graded = drawn_in_each(written(ranged("P,kN,,,,20; 30")), range(1, 20))
    assert (len(practice), len(graded)) == (1, 1)


@pytest.mark.parametrize("tables", [BRACKET, ranged("idle,,1,9,1,", BRACKET)], ids=["fixed", "idle"])
def test_one_key_serves_both_and_the_check_says_so(tables):
    pools = pools_of(written(tables))
    assert (pools.practice_seed(count(5)), pools.graded_seed(count(5), had=[5])) == (5, 5)
    assert any("practice and graded work" in each for each in check_exercise(written(tables), 6).warnings)


def tenths(seed):
    """Seeds that end in 0, 1 or 2 are practice's. The tens change only the answers, and 14 fails."""
    return None if seed == 14 else Traits(seed % 10 / 10 + 0.05, seed % 20 / 20)


@pytest.mark.parametrize(
    ("offered", "had", "picked"),
    [
        ([20, 21, 23, 24], [], 23),
        ([14, 25], [], 25),
        ([23, 33, 24], [3], 24),
        ([23, 33], range(3, 10), 33),
        ([23, 24], range(3, 30), 23),
        ([20, 21], [], 3),
    ],
)
def test_a_graded_seed_is_as_unlike_those_had_as_can_be(offered, had, picked):
    assert Pools(tenths).graded_seed(offered, had) == picked


def test_a_practice_seed_is_found_even_if_none_is_offered():
    assert (Pools(tenths).practice_seed([23, 14, 32]), Pools(tenths).practice_seed([])) == (32, 1)


@pytest.mark.parametrize(
    ("name", "seeds"),
    [
        ("truss-warren", [4, 5, 6, 9]),
        ("frame-two-redundants", [1, 5, 10]),
        ("energy-density", [2, 3, 4, 6, 9]),
        ("cantilever-end-load", [4, 6, 8, 9, 11, 12]),
    ],
)
def test_the_split_stays_where_graded_work_was_drawn_from(name, seeds):
    """A record of the split as first made. Moving it would show practice the keys of work in progress."""
    assert list(filter(pools_of(find_exercise(name)).is_for_practice, range(1, 16))) == seeds
