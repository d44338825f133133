"""Over 300 seeds, a 95% interval must hold the exact value at least 92% of the time."""

import numpy as np
import pytest
from scipy import stats

import pycodes as pc

from ..helpers import all_words, random_code
from .test_simulate import OwnChannel

RATES = ("failed", "miscorrected", "word_error", "bit_error")
pytestmark = pytest.mark.skipif("c" not in pc.backends(), reason="slow without the C core")


def assert_covered(results, exact, widest):
    for name, value in exact.items():
        rates = [getattr(result, name) for result in results]
        slack = 1 + 1e-9  # an estimate can be exact but for rounding
        assert (
            np.mean([r.low <= value * slack and value <= r.high * slack for r in rates]) >= 0.92
        ), name
        if name in ("word_error", "bit_error"):  # a huge interval would cover too
            assert np.median([r.high - r.low for r in rates]) < widest * value, name


def exact_values(code, p):
    return {name: getattr(pc.exact_rates(code, p), name).value for name in RATES}


@pytest.mark.parametrize(
    ("code", "p", "limit", "widest"),
    [
        (pc.HammingCode(3), 0.02, {"words": 20_000}, 0.4),
        (pc.GolayCode(extended=True), 0.02, {"words": 5_000}, 3),
        (pc.BCHCode(63, 45, systematic=False), 0.02, {"words": 3_000}, 0.5),
        (pc.GolayCode(), 0.03, {"errors": 50}, 0.6),
        (pc.HsiaoCode(64), 0.003, {"precision": 0.1}, 0.21),
    ],
    ids=str,
)
def test_simulate(code, p, limit, widest):
    results = [pc.simulate(code, p, seed=seed, workers=1, **limit) for seed in range(300)]
    assert_covered(results, exact_values(code, p), widest)


def test_simulate_with_an_own_channel():
    code = pc.HammingCode(3)
    results = [pc.simulate(code, OwnChannel(0.05), words=50_000, seed=seed) for seed in range(300)]
    assert_covered(results, exact_values(code, 0.05), 0.3)


@pytest.mark.parametrize(("words", "widest"), [(300_000, 0.7), (20_000, 20)])
def test_simulate_on_long_bursts(words, widest):
    code, patterns = pc.HammingCode(3), all_words(7)
    channel = pc.GilbertElliottChannel(5e-5, 0.005, 0.001, 0.3)
    step, flip = np.array([[1 - 5e-5, 5e-5], [0.005, 0.995]]), np.array([0.001, 0.3])
    chances = np.tile([0.005, 5e-5], (128, 1)) / 0.00505
    for bits in patterns.T:  # the forward algorithm
        chances = (chances * np.where(bits[:, None], flip, 1 - flip)) @ step
    wrong_bits = code.decode(patterns).sum(axis=1)
    exact = {
        "word_error": chances.sum(axis=1) @ (wrong_bits > 0),
        "bit_error": chances.sum(axis=1) @ wrong_bits / 4,
    }
    results = [pc.simulate(code, channel, words=words, seed=seed, workers=1) for seed in range(300)]
    assert_covered(results, exact, widest)


@pytest.mark.parametrize(
    "code", [pc.GolayCode(extended=True), pc.ReedMullerCode(2, 5), random_code(4, 30, 15)], ids=repr
)
def test_estimate_rates(code):
    points = [0.05, 1e-3, 1e-9]
    runs = [pc.estimate_rates(code, points, precision=0.1, seed=seed) for seed in range(300)]
    for i, p in enumerate(points):
        assert_covered([run[i] for run in runs], exact_values(code, p), 0.21)


def test_estimates_far_below_what_simulation_can_see():
    points = [0.05, 0.001, 1e-12]
    for p, result in zip(
        points, pc.estimate_rates(pc.BCHCode(255, 131), points, seed=1), strict=True
    ):
        assert result.word_error.value == pytest.approx(stats.binom.sf(18, 255, p), rel=0.05, abs=0)
        assert result.stopped == "precision"
        assert result.miscorrected.value == 0 < result.miscorrected.high


def test_an_estimate_that_runs_out_of_time_still_bounds_the_rate():
    code = pc.GolayCode()
    result = pc.estimate_rates(code, 0.01, seconds=1e-9)
    assert (result.stopped, result.words, result.word_error.value) == ("seconds", 0, 0)
    assert result.word_error.high == pytest.approx(stats.binom.sf(3, 23, 0.01))
    ends = pc.estimate_rates(code, [0, 1], seed=1)
    assert (ends[0].word_error.high, ends[1].bit_error.value) == (0, 1)
    assert pc.estimate_rates(code, 0.01, seed=7) == pc.estimate_rates(code, 0.01, seed=7)
