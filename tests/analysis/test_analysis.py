import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pycodes as pc
from pycodes.analysis import distance, information_sets, weights

from ..helpers import all_words, random_bits, random_code, span, times

SEEDS = st.integers(0, 10**6)


@given(seed=SEEDS, k=st.integers(1, 11), checks=st.sampled_from([0, 1, 3, 8, 60, 130, 300]))
def test_weights_equal_brute_force(seed, k, checks, backend, monkeypatch):
    monkeypatch.setattr(weights, "STEPS_PER_CALL", 1 << 10)
    code = random_code(seed, k + checks, k)
    expected = np.bincount(span(code.generator_matrix).sum(axis=1, dtype=int), minlength=code.n + 1)
    assert code.weight_distribution(workers=1 + seed % 3) == expected.tolist()
    if checks <= 8:
        assert weights.macwilliams(code.dual().weight_distribution()) == expected.tolist()


def test_weights_of_a_long_code_are_exact_integers():
    counts, n = pc.HammingCode(10).weight_distribution(), 1023
    assert sum(counts) == 2**1013 and counts[:5] == [
        1,
        0,
        0,
        n * (n - 1) // 6,
        n * (n - 1) * (n - 3) // 24,
    ]


@given(
    seed=SEEDS,
    k=st.integers(1, 16),
    checks=st.sampled_from([1, 5, 12, 16, 30, 70, 150]),
    even=st.booleans(),
)
def test_brouwer_zimmermann_equals_the_weights(seed, k, checks, even, backend, monkeypatch):
    monkeypatch.setattr(distance, "distribution_work", lambda n, k: (1 << 200, False))
    monkeypatch.setattr(information_sets, "STEPS_PER_CALL", 1 << 12)
    generator = random_code(seed, k + checks, k).generator_matrix
    generator = generator & random_bits(seed, 1, k + checks) if seed % 5 == 0 else generator
    code = pc.LinearCode(generator)
    code = code.extend() if even else code
    if code.k:
        expected = np.flatnonzero(code.weight_distribution())[1]
        word = code.minimum_weight_word()
        assert code.minimum_distance() == expected == word.sum()
        assert not times(code.check_matrix, word).any()


@pytest.mark.parametrize("seed", range(6))
def test_larger_codes_by_both_routes(seed):
    code = random_code(seed, 60, 24)
    assert code.minimum_distance() == np.flatnonzero(code.weight_distribution())[1]


def test_doubly_even_codes_in_disguise():
    for code, expected in (
        (pc.QuadraticResidueCode(71).extend(), 12),
        (pc.ReedMullerCode(2, 7), 32),
    ):
        shuffled = code.generator_matrix[:, np.random.default_rng(1).permutation(code.n)]
        assert pc.LinearCode(shuffled).minimum_distance() == expected


def test_bounds_when_time_runs_out():
    hidden = pc.LinearCode(pc.BCHCode(255, 131).generator_matrix)
    first, second = hidden.distance_bounds(seconds=0.05), hidden.distance_bounds(seconds=0.2)
    assert 1 <= first.lower <= second.lower <= 37 <= second.upper <= first.upper
    assert pc.BCHCode(255, 131).distance_bounds(seconds=0.05).lower == 37
    assert pc.BCHCode(65535, 65535 - 16 * 20).distance_bounds(seconds=0.05).lower == 41


def test_large_jobs_are_refused_with_the_way_out():
    code = random_code(1, 200, 100)
    for job, advice in (
        (code.weight_distribution, r"2\^102 steps.*limit is 2\^37.*limit=.*minimum_distance"),
        (code.minimum_distance, "distance_bounds"),
        (code.codewords, "weight_distribution"),
        (code.coset_leaders, "limit"),
        (code.covering_radius, "limit"),
        (random_code(1, 40, 20).standard_array, "n = 40"),
        (lambda: code.nearest("1" * 200), "limit"),
    ):
        with pytest.raises(pc.LimitError, match=advice):
            job()


@given(SEEDS, st.integers(1, 4), st.integers(0, 5))
def test_cosets_equal_brute_force(seed, k, checks):
    code = random_code(seed, k + checks, k)
    codewords = pc.to_text(code.codewords())
    cosets = {frozenset(pc.xor(word, codewords)) for word in pc.to_text(all_words(code.n))}
    ranked = sorted(sorted((word.count("1"), word) for word in coset) for coset in cosets)
    array = code.standard_array()
    assert array.leaders == pc.to_text(code.coset_leaders()) == [coset[0][1] for coset in ranked]
    assert array.tied == [coset[0][0] == coset[1][0] for coset in ranked]
    assert set(map(frozenset, array)) == cosets and array.columns == codewords
    assert code.covering_radius() == ranked[-1][0][0]
    assert code.is_perfect() == (code.covering_radius() == code.corrects())


def test_the_standard_array_in_print():
    array = pc.RepetitionCode(2).standard_array(leaders=["00", "10"])
    assert str(array).splitlines()[1:3] == ["0         00      11", "1         10*     01"]
    assert array.to_markdown().splitlines()[3].split() == ["|", "1", "|", r"10\*", "|", "01", "|"]
    assert r"1 & 10$^*$ & 01 \\" in array.to_latex()
    assert "<td>10*</td>" in array._repr_html_()
    for options, complaint in (
        ({"columns": ["00", "10"]}, "not a codeword"),
        ({"columns": ["00", "00"]}, "twice"),
        ({"columns": ["00"]}, "1 words"),
        ({"columns": ["11", "00"]}, "start with the zero word"),
        ({"leaders": ["10", "00"]}, "start with the zero word"),
    ):
        with pytest.raises(pc.InputError, match=complaint):
            pc.RepetitionCode(2).standard_array(**options)


def test_explanations():
    table = pc.HammingCode(3, "positional").explain("0001011")
    assert (table.syndrome, table.failed_checks, table.leader) == ("101", (0, 2), "0000100")
    assert "position 4, counting from 0" in str(table)
    votes = pc.RepetitionCode(2, k=2).explain("1110")
    assert [vote[1:] for vote in votes.votes] == [("11", 1), ("10", None)] and votes.candidates == (
        "1010",
    )
    search = pc.Codebook(["000", "011", "110"]).explain("010")
    assert search.distances == {"000": 1, "011": 1, "110": 1} and search.candidates == (
        "011",
        "110",
    )
    assert "S1 = a^5, S3 = a^0" in str(pc.BCHCode(15, 7).explain("000001" + "0" * 9))
    reed = pc.ReedMullerCode(1, 3).explain("01010111")
    assert [vote.result for vote in reed.votes] == [1, 0, 0, 0] and reed.votes[0].ballots == "1110"


# Known values of A(n, d), the size of the largest code.
BEST_SIZES = {
    (5, 3): 4,
    (6, 3): 8,
    (7, 3): 16,
    (8, 3): 20,
    (8, 4): 16,
    (12, 6): 24,
    (15, 5): 256,
    (23, 7): 4096,
}


def test_bounds():
    for (n, d), size in BEST_SIZES.items():
        upper = min(
            bound(n, d) for bound in (pc.bounds.hamming, pc.bounds.singleton, pc.bounds.plotkin)
        )
        assert pc.bounds.gilbert_varshamov(n, d) <= size <= upper
    assert (pc.bounds.plotkin(12, 6), pc.bounds.hamming(23, 7), pc.bounds.griesmer(15, 8)) == (
        24,
        4096,
        16,
    )
    for n, d in itertools.combinations_with_replacement(range(12, 0, -1), 2):
        assert (
            2
            <= pc.bounds.gilbert_varshamov(n, d)
            <= pc.bounds.griesmer(n, d)
            <= pc.bounds.singleton(n, d)
        )
    with pytest.raises(pc.InputError, match="d must be from 1 to 3"):
        pc.bounds.hamming(3, 7)
