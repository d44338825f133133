"""Successive cancellation, against plain floating point, brute force and komm."""

import functools

import numpy as np
import pytest

import pycodes as pc

from ..helpers import all_words, errors_of_weight, fields, random_bits, same_on_every_backend


def noisy(code, count, ebn0, seed=1):
    messages = random_bits(seed, count, code.k)
    return messages, pc.AWGN(ebn0=ebn0, rate=code.rate).transmit(code.encode(messages), seed=seed)


@functools.cache
def transform(inputs):
    if len(inputs) == 1:
        return np.array(inputs)
    a, b = transform(inputs[: len(inputs) // 2]), transform(inputs[len(inputs) // 2 :])
    return np.concatenate([a ^ b, b])


def next_llr(llrs, decided):
    """The LLR of the input after those decided, worked out afresh by the min-sum rule."""
    half = len(llrs) // 2
    if not half:
        return llrs[0]
    a, b = llrs[:half], llrs[half:]
    if len(decided) < half:
        return next_llr(np.sign(a * b) * np.minimum(abs(a), abs(b)), decided)
    return next_llr(b + (1 - 2 * transform(decided[:half])) * a, decided[half:])


def plain_list_decoding(code, llrs, list_size):
    """The best codeword of the list, or None."""
    paths = [(0.0, ())]
    for i in range(code.n):
        candidates = []
        for metric, decided in paths:
            llr = next_llr(llrs, decided)
            for bit in (0,) if i in code.frozen else (0, 1):
                candidates.append((metric + abs(llr) * (bit != (llr < 0)), (*decided, bit)))
        paths = sorted(candidates)[:list_size]
    words = (transform(decided) for _, decided in paths)
    return next((word for word in words if not code.detect(word)), None)


@pytest.mark.parametrize(("crc", "list_size"), [(None, 1), (6, 1), (None, 3), (6, 4)])
def test_it_agrees_with_plain_floating_point(crc, list_size):
    code = pc.PolarCode(32, 14, crc)
    messages, llrs = noisy(code, 40, ebn0=-1)
    result, agreeing = pc.SCDecoder(code, list_size).correct_soft(llrs), 0
    for row, codeword, status in zip(llrs, result.codeword, result.status, strict=True):
        expected = plain_list_decoding(code, row, list_size)
        failed = status == pc.Status.FAILED
        agreeing += failed if expected is None else np.array_equal(codeword, expected)
    assert (result.message != messages).any(axis=1).sum() >= 10
    assert agreeing >= 39  # Rounding may turn a near tie.


def test_it_is_about_as_good_as_the_exact_rule_of_komm():
    komm = pytest.importorskip("komm")
    code = pc.PolarCode(128, 64)
    messages, llrs = noisy(code, 3000, ebn0=2)
    theirs = komm.SCDecoder(komm.PolarCode(7, code.frozen), "hard").decode(llrs.astype(float))
    ours = pc.SCDecoder(code).decode_soft(llrs)
    their_errors, our_errors = ((found != messages).any(axis=1).sum() for found in (theirs, ours))
    assert (ours == theirs).all(axis=1).mean() > 0.93
    assert their_errors > 300 and our_errors < 1.12 * their_errors


@pytest.mark.parametrize(
    "code", [pc.PolarCode(32, 8), pc.PolarCode(16, 5, "x^3+x+1"), pc.ReedMullerCode(1, 6)], ids=repr
)
def test_a_list_of_every_path_finds_the_likeliest_codeword(code):
    llrs = noisy(code, 100, ebn0=-1)[1]
    found = pc.SCDecoder(code, 256).correct_soft(llrs).codeword
    best = (llrs @ (1 - 2.0 * code.codewords().T)).max(axis=1)
    np.testing.assert_allclose((llrs * (1 - 2.0 * found)).sum(axis=1), best, rtol=0.003)


SCATTERED = np.random.default_rng(1).permutation(64)[:30]


@pytest.mark.parametrize(
    ("code", "list_size"),
    [
        *((pc.PolarCode(n, n // 2), 1) for n in (2, 8, 16, 32, 256, 1024, 16384)),
        *((pc.PolarCode(64, 30, 6), size) for size in (1, 2, 7, 8, 9, 32, 40, 100)),
        *((pc.PolarCode(64, 34, frozen=SCATTERED), size) for size in (1, 8)),
        *((pc.ReedMullerCode(r, m), size) for r, m in ((0, 0), (3, 3), (1, 9)) for size in (1, 4)),
        (pc.PolarCode(4, 2), 8),
        (pc.PolarCode(512, 256, 24), 8),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_backends_agree_and_no_word_depends_on_its_neighbours(code, list_size):
    decoder, random = pc.SCDecoder(code, list_size), np.random.default_rng(2)
    llrs = noisy(code, 75 if code.n < 2000 else 10, ebn0=1.5)[1]
    llrs[::5] = np.sign(llrs[::5])
    llrs[1::5][random.random(llrs[1::5].shape) < 0.1] = 0
    llrs[2::5][random.random(llrs[2::5].shape) < 0.45] *= np.inf
    llrs[3::5] = np.round(llrs[3::5] / 2)
    together = same_on_every_backend(lambda: fields(decoder.correct_soft(llrs)))
    for first in range(0, len(llrs), 3):
        apart = fields(decoder.correct_soft(llrs[first : first + 3]))
        np.testing.assert_equal(apart, [field[first : first + 3] for field in together])


@pytest.mark.parametrize("list_size", [1, 2, 5, 8, 12])
def test_backends_agree_on_ties(list_size):
    decoder = pc.SCDecoder(pc.PolarCode(64, 34, frozen=SCATTERED), list_size)
    llrs = np.random.default_rng(3).choice(
        [-2, -1, 0, 1, 2, 3], (600, 64), p=np.divide([1, 3, 1, 15, 15, 15], 50)
    )
    same_on_every_backend(lambda: fields(decoder.correct_soft(llrs)))


@pytest.mark.parametrize("list_size", [1, 4])
def test_ties_favour_no_bit_value(list_size, backend):
    code = pc.PolarCode(64, 32)
    decoder, sent = pc.SCDecoder(code, list_size), code.encode(random_bits(1, 200, code.k))
    errors = errors_of_weight(2, 200, code.n, 6)
    on_zero = decoder.correct(errors).codeword
    assert 20 < on_zero.any(axis=1).sum() < 180
    assert np.array_equal(decoder.correct(sent ^ errors).codeword, on_zero ^ sent)


@pytest.mark.parametrize("list_size", [1, 8])
@pytest.mark.parametrize(("r", "m", "radius"), [(2, 5, 3), (1, 8, 63), (0, 9, 255), (0, 11, 255)])
def test_the_worst_patterns_within_the_guarantee_are_corrected(r, m, radius, list_size):
    """Errors that lie on a subcube add up early, which is the hardest case for saturation."""
    code, positions = pc.ReedMullerCode(r, m), np.arange(1 << m)
    by_low_bits = np.array([int(f"{i:0{m}b}"[::-1], 2) for i in positions])
    ranks = [positions, positions[::-1], by_low_bits, by_low_bits[::-1]]
    errors = np.vstack([np.array(ranks) < radius, errors_of_weight(1, 30, code.n, radius)])
    messages = random_bits(2, len(errors), code.k)
    decoded = pc.SCDecoder(code, list_size).decode(code.encode(messages) ^ errors)
    assert np.array_equal(decoded, messages)


@pytest.mark.parametrize("crc", [None, "x^3+x+1"])
def test_erasures_are_never_guessed(crc, backend):
    code = pc.PolarCode(16, 5, crc)
    erased = random_bits(1, 600, 16) | random_bits(2, 600, 16) & random_bits(3, 600, 16)
    sent = code.encode(random_bits(4, 600, code.k))
    llrs = np.where(erased, 0, np.where(sent, -np.inf, np.inf))
    fitting = ((sent[:, None] == code.encode(all_words(code.k))) | erased[:, None]).all(axis=2)
    is_unique, failures = fitting.sum(axis=1) == 1, []
    for list_size in (1, 2, 256):
        result = pc.SCDecoder(code, list_size).correct_soft(llrs)
        failed = result.status == pc.Status.FAILED
        assert failed[~is_unique].all() and np.array_equal(result.codeword[~failed], sent[~failed])
        failures.append(failed.sum())
    assert failures[0] >= failures[1] >= failures[2] == (~is_unique).sum() > 50


def test_plain_decoding_fails_just_when_erasures_leave_an_input_undecided():
    code = pc.PolarCode(128, 50)
    free = np.setdiff1d(range(code.n), code.frozen)
    llrs = 2.0 * (np.random.default_rng(1).random((16, code.n)) > 0.5)
    undecided = [any(next_llr(row, (0,) * i) == 0 for i in free) for row in llrs]
    assert 2 < sum(undecided) < 14
    status = same_on_every_backend(lambda: pc.SCDecoder(code).correct_soft(llrs).status)
    assert np.array_equal(status == pc.Status.FAILED, undecided)


@pytest.mark.parametrize(("n", "k", "crc"), [(1024, 512, None), (128, 64, 11), (4096, 40, None)])
def test_nothing_degrades_on_a_clean_channel(n, k, crc):
    code = pc.PolarCode(n, k, crc)
    decoder, (messages, llrs) = pc.SCDecoder(code), noisy(code, 40, ebn0=20)
    channel = pc.AWGN(ebn0=20, rate=code.rate)
    assert pc.simulate(decoder, channel, words=100, seed=1).word_error.count == 0
    llrs[:, 5] *= -1
    for scaled in (llrs, llrs * 1e30, llrs * 1e-30, llrs * np.inf):
        assert np.array_equal(decoder.decode_soft(scaled), messages)


def test_a_derived_code_decodes_through_its_parent(backend):
    parent = pc.PolarCode(128, 64, 6)
    order = np.random.default_rng(1).permutation(128)
    for code in (
        parent.shorten(range(120, 128)),
        parent.puncture(range(8)),
        parent.permute(order),
        parent.extend(),
        parent.offset(random_bits(5, 128)),
    ):
        messages, llrs = noisy(code, 50, ebn0=4.5)
        assert ((llrs < 0) != code.encode(messages)).any(axis=1).sum() > 40
        assert np.array_equal(pc.SCDecoder(code).decode_soft(llrs), messages)


def test_puncturing_that_hides_an_input_calls_for_a_list():
    code = pc.PolarCode(32, 16).puncture(range(0, 24, 3))
    messages = random_bits(1, 20, code.k)
    assert np.array_equal(pc.SCDecoder(code).decode(code.encode(messages)), messages)
    with pytest.raises(pc.InputError, match="even a codeword would fail"):
        pc.SCDecoder(code, 1)


def test_its_defaults_and_its_refusals():
    assert pc.SCDecoder(pc.ReedMullerCode(2, 5)).list_size == 1
    assert pc.SCDecoder(pc.PolarCode(64, 20, 6)).list_size == 8
    with pytest.raises(pc.InputError, match="needs a PolarCode or a ReedMullerCode"):
        pc.SCDecoder(pc.GolayCode())
    with pytest.raises(pc.InputError, match="list_size must be at least 1"):
        pc.SCDecoder(pc.PolarCode(8, 4), 0)
    with pytest.raises(pc.LimitError, match="the limit is 256"):
        pc.SCDecoder(pc.PolarCode(8, 4), 257)
    with pytest.raises(pc.LimitError, match="A list of 256 paths"):
        pc.SCDecoder(pc.PolarCode(1 << 18, 1), 256)
