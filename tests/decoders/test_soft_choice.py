"""Which soft decoder a code gets, and what must hold for all of them."""

import numpy as np
import pytest

import pycodes as pc

from ..helpers import CATALOGUE, random_bits, random_code, same_on_every_backend


@pytest.mark.parametrize(
    "make, kind",
    [
        (lambda: pc.GolayCode(True), "MLDecoder"),
        (lambda: pc.ReedMullerCode(1, 10), "MLDecoder"),
        (lambda: pc.BCHCode(63, 45).shorten([20]).extend(), "MLDecoder"),
        (lambda: pc.Codebook(["000", "011", "111"]), "MLDecoder"),
        (lambda: pc.BCHCode(128, 64, extended=True), "OSDDecoder"),
        (lambda: random_code(2, 100, 50), "OSDDecoder"),
        (lambda: pc.PolarCode(128, 64, crc=11), "SCDecoder"),
        (lambda: pc.ReedMullerCode(4, 9), "SCDecoder"),
        (lambda: pc.LDPCCode(400, 200).puncture([0]), "BPDecoder"),
        (lambda: pc.LDPCCode(128, 64), "OSDDecoder"),
        (lambda: pc.BCHCode(4200, 4096), "ChaseDecoder"),
        (lambda: pc.GolayCode().interleave(100), "InterleavedDecoder"),
        (lambda: pc.GolayCode().interleave(20).puncture([3]), "InterleavedDecoder"),
    ],
)
def test_the_choice(make, kind):
    assert type(make().soft_decoder).__name__ == kind


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_code_decodes_llrs(name):
    code = CATALOGUE[name][0]()
    messages = random_bits(1, 4, code.k)
    sent = code.encode(messages)
    llrs = (1 - 2.0 * sent) * np.random.default_rng(1).uniform(6, 9, sent.shape)
    llrs[0] *= np.inf
    if CATALOGUE[name][1]:
        llrs[1, 1] *= -0.01
        llrs[2, 2] = 0
    assert np.array_equal(same_on_every_backend(lambda: code.decode_soft(llrs)), messages)
    if code.k:
        assert code.correct_soft(np.zeros(code.n)).status == pc.Status.FAILED


def test_an_interleaved_code_gives_each_part_its_llrs():
    inner, depth = pc.HammingCode(4, extended=True), 5
    llrs = np.random.default_rng(1).normal(1, 1, (40, inner.n, depth))
    codewords = inner.encode(np.array(list(np.ndindex(*[2] * inner.k)), np.uint8))
    best = codewords[np.einsum("wnd,cn->wdc", llrs, codewords).argmin(axis=2)]
    found = same_on_every_backend(
        lambda: inner.interleave(depth).correct_soft(llrs.reshape(40, -1)).codeword
    )
    # Rounding may change the answer in a near tie.
    assert (found.reshape(llrs.shape).transpose(0, 2, 1) == best).all(axis=2).mean() > 0.99


@pytest.mark.parametrize(
    "llrs, message",
    [
        (np.ones(7, np.uint8), "has no sign"),
        (np.ones(7, bool), "has no sign"),
        ([0, 1, 1, 0, 1, 0, 1], "nothing but 0 and 1"),
        (np.array([0.0, 1, 1, 0, 1, 0, 1]), "positive for 0"),
        ("0110101", "looks like bits"),
        ([[1.5] * 7, [1, 2, np.nan, 1, 1, 1, 1]], r"llrs\[1, 2\] is NaN"),
        (np.full((2, 6), -1.0), "a word has 7 LLRs"),
    ],
)
def test_bad_llrs_are_refused(llrs, message):
    with pytest.raises(pc.InputError, match=message):
        pc.HammingCode(3).decode_soft(llrs)


@pytest.mark.parametrize("layout", ["block", "bit"])
@pytest.mark.parametrize("times", [1, 3, 4])
def test_a_long_repetition_code_sums_the_llrs_of_each_bit(times, layout):
    code = pc.RepetitionCode(times, 2000, layout)
    assert type(code.soft_decoder).__name__ == "InterleavedDecoder"
    assert code.decoder == pc.MajorityDecoder(code)
    # Only the first copy is odd, so no sum is zero or near it.
    copies = 2.0 * np.random.default_rng(1).integers(-3, 4, (3, times, code.k))
    copies[:, 0] += 1
    llrs = (copies if layout == "block" else copies.swapaxes(1, 2)).reshape(3, -1)
    found = same_on_every_backend(lambda: code.decode_soft(llrs))
    assert np.array_equal(found, copies.sum(axis=1) < 0)


@pytest.mark.parametrize("layout", ["block", "bit"])
@pytest.mark.parametrize(
    "derive",
    [
        lambda code: code,
        lambda code: code.offset(random_bits(2, code.n)),
        lambda code: code.puncture([1]),
        lambda code: code.shorten([0]),
        lambda code: code.permute(np.random.default_rng(3).permutation(code.n)),
        lambda code: code.interleave(2),
    ],
)
def test_parts_of_a_repetition_code_give_the_likeliest_codeword(derive, layout):
    code = derive(pc.RepetitionCode(3, 5, layout))
    by_parts = type(pc.RepetitionCode(3).interleave(2).soft_decoder)(code, soft=True)
    llrs = np.random.default_rng(1).normal(0.5, 1, (30, code.n))
    found = same_on_every_backend(lambda: by_parts.decode_soft(llrs))
    assert np.array_equal(found, pc.MLDecoder(code).decode_soft(llrs))
    assert "part 1" in str(by_parts.explain(llrs[0]))
