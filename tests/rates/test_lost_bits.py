"""Exact rates on the erasure and Z channels."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import pycodes as pc
from pycodes.decoders.base import engine_of
from pycodes.rates.exact import erasures
from pycodes.rates.exact.arithmetic import evaluated

from .test_exact import RATES
from .test_soft import Correlating, holds

P = Fraction(2, 7)
HAMMING = pc.HammingCode(3)
DECODERS = {
    "hard": lambda: HAMMING.decoder,
    "detecting": lambda: pc.TableDecoder(pc.ParityCode(4, odd=True), 0),
    "ML": lambda: pc.MLDecoder(pc.HammingCode(3, layout="positional")),
    "OSD": lambda: pc.OSDDecoder(HAMMING.puncture([0]), 0),
    "BP": lambda: pc.BPDecoder(HAMMING),
    "not systematic": lambda: pc.ReedMullerCode(1, 3).decoder,
    "offset": lambda: HAMMING.offset("1100001").decoder,
    "small k": lambda: pc.RepetitionCode(4, 2).decoder,
    "no checks": lambda: pc.LinearCode(np.eye(3, dtype=int)).decoder,
    "interleaved": lambda: pc.ParityCode(2).interleave(2).decoder,
    "unequal parts": lambda: pc.ParityCode(2).interleave(2).shorten([0]).decoder,
    "codebook": lambda: pc.Codebook(["00000", "01101", "10110", "11111"]).decoder,
    "own": lambda: Correlating(HAMMING),
}


def every_word(bits):
    return np.array(list(itertools.product((0, 1), repeat=bits)), np.uint8)


def brute_force(decoder, erases):
    """Each message meets each pattern, through the public methods."""
    code, patterns = decoder.code, every_word(decoder.code.n)
    counts = np.zeros((4, len(patterns)), np.int64)
    weights = patterns.sum(axis=1).tolist()
    chances = np.array([P**w * (1 - P) ** (code.n - w) / 2**code.k for w in weights])
    for message in every_word(code.k):
        received = code.encode(message) & (1 - patterns)
        result = decoder.correct(received, erasures=patterns if erases else None)
        failed, bits = result.status == pc.Status.FAILED, (result.message != message).sum(axis=1)
        wrong = ~failed & (bits > 0)
        counts += [failed, wrong, failed | wrong, bits]
    totals = counts.astype(object) @ chances
    return [*totals[:3], totals[3] / code.k]


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.parametrize("channel", [pc.BEC, pc.ZChannel])
def test_against_brute_force(name, channel):
    result = pc.exact_rates(decoder := DECODERS[name](), channel(P))
    assert [getattr(result, rate).value for rate in RATES] == brute_force(
        decoder, channel is pc.BEC
    )
    assert (result.channel, result.p) == (channel.__name__, P)


@pytest.mark.parametrize("route", [erasures._BySubsets, erasures._ByChecks, erasures._ByGenerators])
@pytest.mark.parametrize("seed", range(3))
def test_every_way_of_counting_erasures(route, seed):
    parity = np.random.default_rng(seed).integers(0, 2, (4, 4))
    decoder = pc.LinearCode(np.hstack([parity, np.eye(4, dtype=int)])).decoder
    model = route(engine_of(decoder), 0)
    found = [evaluated(P, model.failure), evaluated(P, model.bit_error)]
    assert found == brute_force(decoder, erases=True)[::3]


def test_a_hamming_code_fills_the_independent_sets_of_a_projective_space():
    n, p, success = 127, Fraction(1, 50), 0
    for w in range(8):
        ordered = math.prod(128 - 2**i for i in range(w))
        success += Fraction(ordered, math.factorial(w)) * p**w * (1 - p) ** (n - w)
    assert pc.exact_rates(pc.HammingCode(7).decoder, pc.BEC(p)).word_error.value == 1 - success


def test_rare_erasures_fail_on_the_lightest_codewords():
    for code, d, count in ((pc.GolayCode(), 7, 253), (pc.ReedMullerCode(1, 5), 16, 62)):
        result = pc.exact_rates(code.decoder, pc.BEC(1e-12))
        assert result.word_error.value == pytest.approx(count * 1e-12**d, rel=1e-9, abs=0)


@pytest.mark.parametrize("channel", [pc.BEC(0.25), pc.ZChannel(0.25)], ids=repr)
def test_simulation_agrees(channel):
    code = pc.BCHCode(15, 7)
    exact, simulated = pc.exact_rates(code, channel), pc.simulate(code, channel, 50_000, seed=1)
    assert all(holds(getattr(simulated, name), getattr(exact, name).value) for name in RATES)


@pytest.mark.parametrize("channel", [pc.BEC(0.1), pc.ZChannel(0.1)], ids=repr)
@pytest.mark.parametrize("size", [(31, 16), (63, 45), (255, 131)])
def test_a_large_code_is_sent_to_simulate(channel, size):
    with pytest.raises(pc.LimitError, match=r"pc\.simulate"):
        pc.exact_rates(pc.BCHCode(*size).decoder, channel)
    with pytest.raises(pc.InputError, match=r"pc\.simulate"):
        pc.estimate_rates(pc.BCHCode(*size).decoder, channel)
