"""estimate_rates for maximum-likelihood decoding on AWGN."""

import numpy as np
import pytest
from scipy import integrate, stats

import pycodes as pc
from pycodes._backend.layout import to_bits
from pycodes.analysis import neighbours

from ..helpers import nordstrom_robinson, random_code

needs_c = pytest.mark.skipif("c" not in pc.backends(), reason="NumPy alone would take too long")


def estimate(code, ebn0, seed=1, **options):
    return pc.estimate_rates(pc.MLDecoder(code), ebn0=ebn0, seed=seed, **options)


def agree(first, second):
    """Whether they are within 3.3 sigma, as two 95% intervals of one rate nearly always are."""
    spread = np.hypot(first.high - first.low, second.high - second.low) / 2
    return abs(first.value - second.value) <= 1.7 * spread


def biorthogonal_word_error(m, ebn0):
    """The textbook integral for RM(1, m), arranged so that nothing cancels."""
    mean = np.sqrt(2 * (m + 1) * 10 ** (ebn0 / 10))

    def density(x):
        some_rival_is_larger = -np.expm1((2**m - 1) * np.log1p(-2 * stats.norm.sf(x)))
        return stats.norm.pdf(x - mean) * some_rival_is_larger

    inner = integrate.quad(density, 0, mean + 10, points=[mean / 2], epsabs=0, limit=200)[0]
    return stats.norm.sf(mean) + inner


@pytest.mark.slow
def test_the_intervals_cover_an_exact_curve_down_to_1e_30():
    points = [-2, 1, 3, 6, 10, 14.5]
    exact = [biorthogonal_word_error(4, point) for point in points]
    assert exact[-1] < 1e-30
    covered = [
        result.word_error.low <= rate <= result.word_error.high * (1 + 1e-6)
        for seed in range(15)
        for result, rate in zip(estimate(pc.ReedMullerCode(1, 4), points, seed), exact, strict=True)
    ]
    assert np.mean(covered) >= 0.88


@needs_c
@pytest.mark.parametrize(
    ("make", "ebn0", "words"),
    [
        (lambda: pc.GolayCode(extended=True), 0, 2e4),
        (lambda: pc.GolayCode(extended=True), 3.5, 1e6),
        (lambda: pc.BCHCode(63, 51), 4, 8e4),
        (lambda: pc.ParityCode(8, odd=True), 4, 2e5),
        (lambda: random_code(1, 15, 7), 4, 3e5),
        (lambda: pc.Codebook(["000000", "000001", "011110", "111111", "110011"]), 3, 1e5),
        (nordstrom_robinson, 3, 5e4),
    ],
)
def test_it_agrees_with_a_simulation(make, ebn0, words):
    decoder = pc.MLDecoder(make())
    simulated = pc.simulate(decoder, ebn0=ebn0, words=words, seed=2, workers=1)
    estimated = pc.estimate_rates(decoder, ebn0=ebn0, precision=0.03, seed=2)
    assert (estimated.method, estimated.stopped) == ("estimated", "precision")
    assert estimated.ebn0 == ebn0 and estimated.failed.high == 0
    assert agree(estimated.word_error, simulated.word_error)
    assert agree(estimated.bit_error, simulated.bit_error)


@needs_c
@pytest.mark.parametrize(
    "code", [pc.HammingCode(3), pc.GolayCode(), pc.BCHCode(63, 45), pc.BCHCode(255, 239)], ids=str
)
def test_it_approaches_the_union_bound(code):
    middle, deep = estimate(code, [5 if code.n < 100 else 5.7, 16])
    assert middle.word_error.high < pc.bounds.union(code, ebn0=middle.ebn0)
    bound = pc.bounds.union(code, ebn0=16)
    assert 0.95 * bound < deep.word_error.low < deep.word_error.high <= bound * (1 + 1e-9) < 1e-30


def test_deep_bit_errors_are_those_of_the_lightest_codewords():
    # Every position of a cyclic code is in the same share of its lightest codewords.
    result = estimate(pc.GolayCode(), 13, precision=0.02)
    assert result.bit_error.value / result.word_error.value == pytest.approx(7 / 23, rel=0.04)


def test_distances_that_cannot_be_drawn_widen_the_upper_end(monkeypatch):
    code = pc.GolayCode()
    whole = estimate(code, 6, precision=0.01).word_error
    only_lightest = lambda self, distance: 1 if distance == 7 else np.inf  # noqa: E731
    monkeypatch.setattr(neighbours._LinearNeighbours, "tries", only_lightest)
    partial = estimate(code, 6)
    assert partial.stopped == "words"
    assert partial.word_error.value < whole.low < whole.value < partial.word_error.high
    # With more noise, plain sampling takes over, and leaves nothing out.
    noisy = estimate(code, 2, precision=0.1)
    assert noisy.stopped == "precision"
    assert agree(noisy.word_error, pc.simulate(code, ebn0=2, words=5000, seed=1).word_error)


def test_an_interleaved_code_is_estimated_from_one_part():
    result = pc.estimate_rates(pc.HammingCode(3).interleave(50), ebn0=15, seed=1)
    part = pc.bounds.union(pc.HammingCode(3), ebn0=15)
    assert result.word_error.value == pytest.approx(50 * part, rel=0.01, abs=0)


def test_a_seed_repeats_a_point_on_every_backend(backend):
    with pc.use_backend("python"):
        alone = estimate(pc.HammingCode(3), 4)
    assert estimate(pc.HammingCode(3), [1, 4])[1] == alone != estimate(pc.HammingCode(3), 4, seed=2)


def test_its_limits():
    late = estimate(pc.GolayCode(), [2, 3], precision=1e-6, seconds=1e-6)
    assert all(result.stopped == "seconds" and result.word_error.low > 0 for result in late)
    beyond_floats = estimate(pc.GolayCode(), 40).word_error
    assert beyond_floats.value == 0 < beyond_floats.high < 1e-300
    with pytest.raises(pc.InputError, match="only MLDecoder"):
        pc.estimate_rates(pc.OSDDecoder(pc.GolayCode()), ebn0=3)


@pytest.mark.parametrize("few_tries", [0, np.inf], ids=["listed", "guessed"])
@pytest.mark.parametrize("distance", [5, 8])
def test_neighbours_are_drawn_uniformly(distance, few_tries, monkeypatch):
    monkeypatch.setattr(neighbours, "FEW_TRIES", few_tries)
    code, random = pc.BCHCode(15, 7), np.random.default_rng(0)
    pair = neighbours.neighbours_of(code, 1 << 30).pairs(distance, 1500, random)
    sent, rivals = (to_bits(words, code.n) for words in pair)
    assert not code.detect(sent).any() and not code.detect(rivals).any()
    differences, counts = np.unique(sent ^ rivals, axis=0, return_counts=True)
    assert (differences.sum(axis=1) == distance).all()
    assert len(counts) == code.weight_distribution()[distance]
    assert stats.chisquare(counts).pvalue > 1e-3
