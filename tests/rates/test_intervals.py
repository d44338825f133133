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


@pytest.mark.slow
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


@pytest.mark.slow
def test_simulate_with_an_own_channel():
    code = pc.HammingCode(3)
    results = [pc.simulate(code, OwnChannel(0.05), words=50_000, seed=seed) for seed in range(300)]
    assert_covered(results, exact_values(code, 0.05), 0.3)


def exact_on_bursts(code, channel):
    patterns = all_words(code.n)
    going_bad, going_good = channel.good_to_bad, channel.bad_to_good
    step = np.array([[1 - going_bad, going_bad], [going_good, 1 - going_good]])
    flip = np.array([channel.p_good, channel.p_bad])
    chances = np.tile([going_good, going_bad], (len(patterns), 1)) / (going_good + going_bad)
    for bits in patterns.T:  # This is the forward algorithm.
        chances = (chances * np.where(bits[:, None], flip, 1 - flip)) @ step
    result, chances = code.correct(patterns), chances.sum(axis=1)
    failed, wrong = result.status == pc.Status.FAILED, result.codeword.any(axis=1)
    return {
        "failed": chances @ failed,
        "miscorrected": chances @ (wrong & ~failed),
        "word_error": chances @ wrong,
        "bit_error": chances @ result.message.mean(axis=1),
    }


SECDED = pc.HammingCode(3, extended=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "settings", "words", "widest"),
    [
        (pc.HammingCode(3), (5e-5, 0.005, 0.001, 0.3), 300_000, 0.7),
        (pc.HammingCode(3), (5e-5, 0.005, 0.001, 0.3), 20_000, 20),
        (SECDED, (1e-7, 1e-3, 0.003, 0.5), 1e6, 2),  # A run expects 0.8 bursts.
        (SECDED, (1e-6, 1e-3, 0.01, 0.5), 1e6, 1.2),  # It expects 8.
        (SECDED, (1e-3, 2e-6, 0.0, 0.2), 3e5, 0.1),  # Here calm is the rare event.
    ],
    ids=str,
)
def test_simulate_on_long_bursts(code, settings, words, widest):
    channel = pc.GilbertElliottChannel(*settings)
    results = [pc.simulate(code, channel, words=words, seed=seed, workers=1) for seed in range(300)]
    assert_covered(results, exact_on_bursts(code, channel), widest)


@pytest.mark.slow
def test_stopping_on_errors_waits_for_enough_bursts():
    channel = pc.GilbertElliottChannel(1e-6, 1e-3, 0.01, 0.5)
    exact = exact_on_bursts(SECDED, channel)
    results = [pc.simulate(SECDED, channel, errors=100, seed=i, workers=1) for i in range(300)]
    assert_covered(results, exact, 1.5)
    mean = np.mean([result.word_error.value for result in results])
    assert mean == pytest.approx(exact["word_error"], rel=0.05)


@pytest.mark.slow
def test_rare_words_that_carry_many_wrong_bits():
    generator = pc.HammingCode(10).generator_matrix.copy()
    generator[0] = np.bitwise_xor.reduce(generator, axis=0)
    code = pc.LinearCode(generator)
    exact = exact_values(code, 3e-4)
    results = [pc.simulate(code, 3e-4, words=3000, seed=seed, workers=1) for seed in range(300)]
    assert_covered(results, exact, 3)
    estimates = [pc.estimate_rates(code, 3e-4, precision=0.4, seed=seed) for seed in range(300)]
    assert_covered(estimates, exact, 0.81)


@pytest.mark.parametrize(
    ("code", "channel"),
    [
        (pc.GolayCode(), 0.04),
        (pc.ReedMullerCode(2, 5), 0.04),
        (pc.BCHCode(63, 45, systematic=False), 0.04),
        (SECDED, pc.GilbertElliottChannel(1e-6, 1e-3, 0.04, 0.045)),  # The bursts are harmless.
    ],
    ids=repr,
)
@pytest.mark.parametrize("words", [300, 30_000])
def test_ordinary_intervals_get_no_allowance(code, channel, words, monkeypatch):
    def widths():
        results = (pc.simulate(code, channel, words=words, seed=seed) for seed in range(30))
        return np.mean([r.bit_error.high - r.bit_error.low for r in results])

    with_allowance = widths()
    monkeypatch.setattr("pycodes.rates.sampling.intervals.MOST_MISSED", 0)
    assert with_allowance <= 1.02 * widths()


@pytest.mark.slow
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
    with pytest.warns(RuntimeWarning, match="after 0 words") as caught:
        result = pc.estimate_rates(code, 0.01, seconds=1e-9)
    assert caught[0].filename == __file__
    assert (result.stopped, result.words, result.word_error.value) == ("seconds", 0, 0)
    assert result.word_error.high == pytest.approx(stats.binom.sf(3, 23, 0.01))
    ends = pc.estimate_rates(code, [0, 1], seed=1)
    assert (ends[0].word_error.high, ends[1].bit_error.value) == (0, 1)
    assert pc.estimate_rates(code, 0.01, seed=7) == pc.estimate_rates(code, 0.01, seed=7)


@pytest.mark.slow
def test_an_interleaved_code_is_estimated_from_one_part():
    code = pc.GolayCode(extended=True).interleave(4).interleave(8)
    runs = [pc.estimate_rates(code, [0.05, 1e-6], precision=0.1, seed=seed) for seed in range(300)]
    for i, p in enumerate([0.05, 1e-6]):
        assert_covered([run[i] for run in runs], exact_values(code, p), 0.21)


def test_an_estimate_that_gives_up_points_to_the_exact_rate(monkeypatch):
    monkeypatch.setattr("pycodes.rates.sampling.estimate.MOST_BUDGET", 1 << 16)
    with pytest.warns(RuntimeWarning, match="pc.exact_rates"):
        assert pc.estimate_rates(pc.RepetitionCode(15, k=64), 0.01, seed=1).stopped == "words"
