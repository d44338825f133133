"""Codes with a constant added to every codeword."""

import contextlib
import json
from fractions import Fraction

import numpy as np
import pytest

import pycodes as pc
from pycodes.decoders.registry import DECODERS
from pycodes.decoders.vt import VTDecoder

from ..helpers import (
    CATALOGUE,
    all_words,
    brute_force_correct,
    errors_of_weight,
    fields,
    random_bits,
    random_code,
    same_on_every_backend,
)

PARENTS = {
    "table": lambda: random_code(1, 11, 5),
    "given check": lambda: pc.LinearCode(check=["1010101", "0110011", "0001111", "1100110"]),
    "odd parity": lambda: pc.ParityCode(5, odd=True),
    "small bch": lambda: pc.BCHCode(15, 5, descending=True),
    "bch": lambda: pc.BCHCode(127, 92, systematic=False),
    "long bch": lambda: pc.BCHCode(1000, 960, descending=True),
    "punctured bch": lambda: pc.BCHCode(127, 64).puncture([3, 70]),
    "reed-muller": lambda: pc.ReedMullerCode(1, 4),
    "repetition": lambda: pc.RepetitionCode(4, k=40),
    "interleaved": lambda: pc.HsiaoCode(64).interleave(5),
    "search": lambda: random_code(2, 40, 6),
    "information sets": lambda: random_code(3, 60, 30),
}


def weights_of(codewords):
    return np.bincount(codewords.sum(axis=1, dtype=int), minlength=codewords.shape[1] + 1).tolist()


def as_set(words):
    return set(pc.to_text(words))


@pytest.fixture(params=PARENTS)
def parent(request):
    return PARENTS[request.param]()


def test_it_decodes_as_its_parent_does(parent):
    word = random_bits(1, parent.n)
    code, messages = parent.offset(word), random_bits(2, 150, parent.k)
    assert np.array_equal(code.encode(messages), parent.encode(messages) ^ word)
    received = parent.encode(messages) ^ errors_of_weight(3, 150, code.n, np.arange(150) % 8)
    message, codeword, errors, status = fields(parent.correct(received))
    found = same_on_every_backend(lambda: fields(code.correct(received ^ word)))
    np.testing.assert_equal(found, [message, codeword ^ word, errors, status])
    assert code.decode(pc.pack(received ^ word), strict=False) == pc.pack(message)
    assert np.array_equal(code.syndrome(received ^ word), parent.syndrome(received))
    assert type(code.decoder) is type(parent.decoder)
    assert code.decoder.radius == parent.decoder.radius


def test_soft_decoding_is_its_parents(parent):
    word = random_bits(1, parent.n)
    sent = parent.encode(random_bits(2, 24, parent.k))
    llrs = pc.AWGN(sigma=0.45 if parent.n > 100 else 0.7).transmit(sent, seed=3)
    code, expected = parent.offset(word), parent.correct_soft(llrs)
    found = same_on_every_backend(lambda: fields(code.correct_soft(np.where(word, -llrs, llrs))))
    np.testing.assert_equal(
        found, [expected.message, expected.codeword ^ word, expected.errors, expected.status]
    )
    assert type(code.soft_decoder) is type(parent.soft_decoder)


def decoders_of_small_codes():
    """Each decoder of the registry, on the first few codes of the catalogue that it accepts."""
    codes = {name: make() for name, (make, _) in CATALOGUE.items() if "long" not in name}
    small = {
        name: code
        for name, code in codes.items()
        if isinstance(code, pc.LinearCode) and code.n <= 64 and min(code.k, code.n - code.k) <= 18
    }
    # A VTDecoder's codes are not linear, so they have no offset.
    for kind in (kind for kind in DECODERS if kind is not VTDecoder):
        found = []
        for name, code in small.items():
            with contextlib.suppress(pc.InputError, pc.LimitError):
                found.append(pytest.param(kind(code), id=f"{kind.__name__}-{name}"))
        assert found, kind
        yield from found[:: -(-len(found) // 3)]


@pytest.mark.parametrize("decoder", list(decoders_of_small_codes()))
def test_every_decoder_serves_an_offset_code(decoder):
    word, sent = random_bits(1, decoder.code.n), random_bits(2, 16, decoder.code.k)
    llrs = pc.AWGN(sigma=0.7).transmit(decoder.code.encode(sent), seed=3)
    ours, flipped = type(decoder)(decoder.code.offset(word)), np.where(word, -llrs, llrs)
    message, codeword, errors, status = fields(decoder.correct_soft(llrs))
    found = same_on_every_backend(lambda: fields(ours.correct_soft(flipped)))
    np.testing.assert_equal(found, [message, codeword ^ word, errors, status])
    if hasattr(decoder, "posterior"):
        expected = decoder.posterior(llrs)
        assert np.allclose(ours.posterior(flipped), np.where(word, -expected, expected), atol=1e-4)


def test_erasures_are_filled_as_its_parent_fills_them(parent):
    word, counts = random_bits(1, parent.n), np.arange(24) * (parent.n - parent.k + 1) // 16
    received = parent.encode(random_bits(2, 24, parent.k))
    erasures = errors_of_weight(3, 24, parent.n, counts)
    code, expected = parent.offset(word), parent.correct(received, erasures=erasures)
    message, codeword, _, status = same_on_every_backend(
        lambda: fields(code.correct(received ^ word, erasures=erasures))
    )
    filled = status != pc.Status.FAILED
    assert np.array_equal(status, expected.status) and filled.any() and not filled.all()
    assert np.array_equal(message[filled], expected.message[filled])
    assert np.array_equal(codeword & ~erasures, (received ^ word) & ~erasures)
    assert np.array_equal(codeword[filled], expected.codeword[filled] ^ word)


def test_a_seed_gives_its_parents_counts(parent):
    code = parent.offset(random_bits(1, parent.n))
    ours, theirs = (pc.simulate(c, 3 / c.n, words=300, seed=1, workers=1) for c in (code, parent))
    assert (ours.failed, ours.miscorrected) == (theirs.failed, theirs.miscorrected)
    assert ours.bit_error == theirs.bit_error


@pytest.mark.parametrize("name", ["table", "odd parity", "small bch", "reed-muller"])
def test_exact_rates_and_distance_are_its_parents(name):
    parent = PARENTS[name]()
    code, p = parent.offset(random_bits(1, parent.n)), Fraction(1, 10)
    ours, theirs = pc.exact_rates(code, p), pc.exact_rates(parent, p)
    for rate in ("word_error", "failed", "bit_error"):
        assert getattr(ours, rate) == getattr(theirs, rate) is not None
    assert code.minimum_distance() == parent.minimum_distance()
    assert code.covering_radius() == parent.covering_radius()
    assert pc.bounds.union(code, ebn0=6) == pc.bounds.union(parent, ebn0=6)


@pytest.mark.parametrize("kind", [pc.TableDecoder, pc.SearchDecoder, pc.InformationSetDecoder])
@pytest.mark.parametrize("radius", [1, 2])
def test_general_decoders_equal_brute_force(kind, radius, backend):
    code, words = random_code(1, 10, 4).offset(0x2B5), all_words(10)
    result = kind(code, radius).correct(words)
    codewords, status = brute_force_correct(code.codewords(), words, radius)
    assert np.array_equal(result.codeword, codewords) and np.array_equal(result.status, status)
    assert np.array_equal(code.encode(result.message)[status < 3], codewords[status < 3])


@pytest.mark.parametrize(
    "make",
    [
        lambda: pc.ParityCode(3, odd=True).permute([1, 0, 2, 3]),
        lambda: pc.ParityCode(2, odd=True).interleave(3).permute([8, 0, 1, 2, 3, 4, 5, 6, 7]),
        lambda: pc.ParityCode(2, odd=True).permute([2, 0, 1]).interleave(2),
        lambda: pc.ParityCode(3, odd=True).offset(1),
        lambda: pc.GolayCode().offset(0x7),
        lambda: pc.RepetitionCode(70, k=2).offset(1 << 100 | 5),
        lambda: pc.HammingCode(4).offset(0x1234),
        lambda: pc.ParityCode(17).offset(0x7),
        lambda: pc.ParityCode(17).offset(0x3),
        lambda: pc.HammingCode(k=18, extended=True).offset(0x700001),
        lambda: pc.LinearCode(check=["10", "01"]).offset(3),
    ],
)
def test_weights_are_those_of_the_codewords(make, backend):
    expected = weights_of(make().codewords())
    assert make().weight_distribution(workers=1) == expected
    assert make().low_weight_counts(2) == expected[:3]
    assert make().is_group() == bool(expected[0])


def test_permuted_odd_parity_has_odd_weights():
    assert pc.ParityCode(3, odd=True).permute([1, 0, 2, 3]).weight_distribution() == [0, 4, 0, 4, 0]


@pytest.mark.parametrize("name", ["table", "small bch", "reed-muller"])
def test_constructions_act_on_the_codewords(name):
    parent = PARENTS[name]()
    code = parent.offset(random_bits(5, parent.n))
    words, order = code.codewords(), np.random.default_rng(1).permutation(code.n)
    assert np.array_equal(code.permute(order).codewords(), words[:, order])
    assert np.array_equal(code.puncture([1]).codewords(), np.delete(words, 1, axis=1))
    assert np.array_equal(code.extend().codewords(), np.c_[words, words.sum(axis=1) % 2])
    for gone in ([0], [1, 2], [code.n - 1, 3]):
        kept = np.delete(words[~words[:, gone].any(axis=1)], gone, axis=1)
        assert as_set(code.shorten(gone).codewords()) == as_set(kept)
    pair = code.interleave(2).encode(np.r_[all_words(code.k)[3], all_words(code.k)[9]])
    assert np.array_equal(pair.reshape(-1, 2).T, words[[3, 9]])


def test_offsets_add_up_and_take_any_form():
    parent = pc.HammingCode(3)
    forms = 0b1000011, np.uint8(0x43), "1000011", [1, 0, 0, 0, 0, 1, 1], pc.pack("1000011")
    assert {parent.offset(word) for word in forms} == {parent.offset(0x40).offset(3)}
    assert parent.offset(5).offset(5) is parent.offset(0) is parent
    assert parent.offset(3).message_positions == (0, 1, 2, 3)
    assert parent.offset(0x43).message_positions is None


def test_explain_works_without_the_offset():
    parent = pc.BCHCode(15, 5, descending=True)
    word = parent.encode([0, 1, 0, 0, 0]) ^ errors_of_weight(1, 1, 15, 2)[0]
    ours = dict(parent.offset(0x5412).explain(word ^ pc.from_int(0x5412, 15)).notes)
    theirs = dict(parent.explain(word).notes)
    assert ours["offset"] == "101010000010010"
    assert (ours["power sums"], ours["locator"]) == (theirs["power sums"], theirs["locator"])


def test_bad_offsets_are_refused(tmp_path):
    code = pc.HammingCode(3)
    for word, cause in ((128, "needs 8 bits"), (-1, "at least 0"), ("0" * 14, "one word")):
        with pytest.raises(pc.InputError, match=cause):
            code.offset(word)
    with pytest.raises(pc.InputError, match="no codeword is zero"):
        pc.RepetitionCode(3).offset("100").shorten([0, 1])
    pc.save_code(path := tmp_path / "code.json", code.offset(1))
    saved = json.loads(path.read_text())
    arguments = {"parent": saved["code"], "order": list(range(7))}
    path.write_text(
        json.dumps(saved | {"code": {"family": "PermutedCode", "arguments": arguments}})
    )
    with pytest.raises(pc.InputError, match="last step"):
        pc.load_code(path)
