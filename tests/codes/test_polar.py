"""Polar codes, against the Kronecker product, the tables of 5G, and komm."""

import functools
import hashlib
import pickle
import tracemalloc

import numpy as np
import pytest

import pycodes as pc
from pycodes.cli.specs import code_from_spec
from pycodes.codes.polar import design
from pycodes.codes.polar.standard import RELIABILITY_ORDER
from pycodes.io.reading import ReadOptions

from ..helpers import SAMPLES, random_bits, span, times


@functools.cache
def kronecker_power(n):
    kernel = np.array([[1, 0], [1, 1]], np.uint8)
    return functools.reduce(np.kron, [kernel] * (n.bit_length() - 1))


def with_crc(message, powers):
    """Long division as 38.212 has it: the first bit has the highest power."""
    width = max(powers)
    rest = [*message, *[0] * width]
    for i in range(len(message)):
        if rest[i]:
            for power in powers:
                rest[i + width - power] ^= 1
    return [*message, *rest[len(message) :]]


@pytest.mark.parametrize(
    ("n", "k", "crc", "powers"),
    [
        (2, 1, None, [0]),
        (8, 8, None, [0]),
        (16, 5, "x^3 + x + 1", [3, 1, 0]),
        (32, 26, 6, [6, 5, 0]),
        (128, 64, 11, [11, 10, 9, 5, 0]),
        (512, 100, "crc16", [16, 12, 5, 0]),
        (512, 140, 24, [24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0]),
        (512, 9, "CRC24A", [24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0]),
        (512, 488, "CRC24B", [24, 23, 6, 5, 1, 0]),
        (512, 512, None, [0]),
        (1024, 512, None, [0]),
        (2048, 1500, 1 << 70 | 3, [70, 1, 0]),
    ],
)
def test_a_codeword_is_the_inputs_times_the_kronecker_power(n, k, crc, powers, backend):
    code, messages = pc.PolarCode(n, k, crc), random_bits(1, 9, k)
    inputs = np.zeros((9, n), np.uint8)
    inputs[:, np.setdiff1d(range(n), code.frozen)] = [with_crc(m, powers) for m in messages]
    sent = code.encode(messages)
    assert np.array_equal(sent, times(inputs, kronecker_power(n)))
    assert not code.detect(sent).any()
    assert np.array_equal(pc.SCDecoder(code, 1).decode(sent), messages)
    if crc is not None:
        inputs[:, -1] ^= 1
        assert code.detect(times(inputs, kronecker_power(n))).all()


@pytest.mark.parametrize("k", [1, 7, 63, 64, 65, 256, 448, 500, 511])
def test_any_frozen_set_gives_the_right_maps(k, backend):
    free = np.sort(np.random.default_rng(k).permutation(512)[:k])
    code = pc.PolarCode(512, k, frozen=np.setdiff1d(range(512), free))
    transform, messages, words = kronecker_power(512), random_bits(1, 9, k), random_bits(2, 9, 512)
    assert np.array_equal(code.encode(messages), times(messages, transform[free]))
    assert np.array_equal(code.syndrome(words), times(words, transform[:, code.frozen]))
    assert np.array_equal(code.decode(code.encode(messages)), messages)


def test_the_5g_order_is_the_published_one():
    if not (SAMPLES / "polar_5G.csv").exists():
        pytest.skip("no folder of sample matrices")
    order = np.loadtxt(SAMPLES / "polar_5G.csv", int, delimiter=";")[:, 1]
    assert tuple(order) == RELIABILITY_ORDER
    assert pc.PolarCode(128, 64, 11).frozen == tuple(sorted(order[order < 128][:-75]))


def test_it_is_the_code_of_komm():
    komm = pytest.importorskip("komm")
    code = pc.PolarCode(64, 30, frozen=np.random.default_rng(1).permutation(64)[:34])
    assert np.array_equal(code.generator_matrix, komm.PolarCode(6, code.frozen).generator_matrix)


@pytest.mark.parametrize("seed", range(6))
def test_the_known_distance_is_true(seed):
    frozen = np.random.default_rng(seed).permutation(24)[:22]
    for code in (pc.PolarCode(32, 10, frozen=frozen), pc.PolarCode(32, 4 + seed, crc=6)):
        assert code.minimum_distance() == span(code.generator_matrix)[1:].sum(axis=1).min()


def test_the_table_of_the_design_follows_from_its_definition():
    def log_doubt(level):
        """log(1 - E[tanh(L / 2)]), in a form that stays accurate for a large mean."""
        mean = 2 ** (level / design.OCTAVE)
        llrs = np.linspace(-1, 1, 2001) * min(80, 17 * mean**0.5)
        density = np.exp(-(llrs**2) / (4 * mean)) / np.sqrt(4 * np.pi * mean)
        return np.log(np.trapezoid(density / np.cosh(llrs / 2), llrs)) - mean / 4

    for i, loss in enumerate(design.CHECK_LOSSES):
        level = design.FIRST_LEVEL + i * design.LEVEL_STEP
        of_sum = log_doubt(level) + np.log(2 - np.exp(log_doubt(level)))
        assert log_doubt(level - loss + 1) < of_sum < log_doubt(level - loss - 1)


@pytest.mark.parametrize("k", [1, 100, 2048, 4000])
def test_a_design_keeps_the_order_that_holds_on_every_channel(k):
    """An input is more reliable if its index gains a one, or if a one moves to a higher place."""
    is_free = np.ones(4096, bool)
    is_free[list(pc.PolarCode(4096, k).frozen)] = False
    free = np.flatnonzero(is_free)
    assert len(free) == k and is_free[free | 1].all()
    for place in range(11):
        assert is_free[free[free >> place & 3 == 1] + (1 << place)].all()


def test_a_design_never_changes():
    """A saved code holds only its arguments, so this is a stored format."""
    frozen = [pc.PolarCode(n, k).frozen for n, k in ((2048, 1024), (8192, 1000), (32768, 29492))]
    assert hashlib.sha256(repr(frozen).encode()).hexdigest()[:16] == "df87c1cc06fb07f9"


def test_a_long_code_needs_no_matrix():
    tracemalloc.start()
    try:
        code = pc.PolarCode(32768, 16384, crc=24)
        messages = random_bits(1, 2, code.k)
        received = pc.FixedWeightChannel(300).transmit(code.encode(messages), seed=1)
        assert np.array_equal(code.decode(received), messages)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()
    assert code.decoder == pc.SCDecoder(code, 8)


def test_a_short_code_has_the_usual_hard_decoder():
    assert isinstance(pc.PolarCode(32, 16).decoder, pc.TableDecoder)


def test_every_way_to_name_a_crc_gives_one_code():
    code = pc.PolarCode(128, 64, 11)
    for crc in ("CRC11", "crc11", "11", 0xE21, "D^11 + D^10 + D^9 + D^5 + 1", code.crc):
        assert pc.PolarCode(128, 64, crc) == code
    for spec in ("crc11", "11", "0xe21", "x^11+x^10+x^9+x^5+1"):
        assert code_from_spec(f"polar:128,64,{spec}", ReadOptions()) == code
    assert code_from_spec("polar:128,64,0xb", ReadOptions()).crc.degree == 3
    assert code_from_spec("polar:128,64", ReadOptions()).crc is None


def test_a_given_frozen_set_is_saved(tmp_path):
    code = pc.PolarCode(16, 9, "x^3 + x + 1", frozen={5, 0, 2, 1})
    pc.save_code(tmp_path / "code.json", code)
    for copy in (
        pc.load_code(tmp_path / "code.json"),
        pickle.loads(pickle.dumps(code)),
        eval(repr(code), vars(pc)),
    ):
        assert copy == code and copy.frozen == (0, 1, 2, 5) and copy.crc == code.crc


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((100, 50), "power of two, not 100; shorten or puncture one of length 128"),
        ((64, 65), "k must be from 1 to 64"),
        ((64, 60, 6), "do not fit"),
        ((64, 20, 8), "is a width"),
        ((64, 20, True), "whole number"),
        ((64, 20, "CRC-32"), "the CRCs of 5G are"),
        ((64, 20, "x^4 + x"), "constant term"),
        ((8, 4, None, [0, 1, 2]), r"has 3 positions, but a \(8,4\) code needs 4"),
        ((8, 4, None, [0, 1, 2, 2]), "twice"),
        ((8, 4, None, [0, 1, 2, 8]), "from 0 to 7"),
        ((8, 4, None, np.arange(8) < 4), "flatnonzero"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(pc.InputError, match=message):
        pc.PolarCode(*arguments)
