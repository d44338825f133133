import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pycodes as pc
from pycodes.decoders import majority
from pycodes.decoders.bch import decoder as bch
from pycodes.decoders.table import plans as table

from ..helpers import (
    all_words,
    assert_equal,
    brute_force_correct,
    errors_of_weight,
    fields,
    random_bits,
    random_code,
    same_on_every_backend,
    sorted_set,
    span,
)


def assert_brute_force(decoder, words, radius):
    codewords, status = brute_force_correct(decoder.code.codewords(), words, radius)
    result = decoder.correct(words)
    assert np.array_equal(result.codeword, codewords) and np.array_equal(result.status, status)
    assert np.array_equal(decoder.decode(words, strict=False), result.message)
    return status


@settings(max_examples=80)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(1, 10),
    rows=st.integers(1, 6),
    radius=st.none() | st.integers(0, 3),
)
def test_every_word_of_small_random_codes(seed, n, rows, radius, backend, monkeypatch):
    generator = random_bits(seed, rows, n)
    code, words = pc.LinearCode(generator, transposed=False), all_words(n)
    assert np.array_equal(sorted_set(code.codewords()), span(generator))
    # A table with no room for its leaders follows chains of cosets.
    for kind, room in (
        (pc.TableDecoder, 1 << 20),
        (pc.TableDecoder, 0),
        (pc.SearchDecoder, 1 << 20),
    ):
        monkeypatch.setattr(table, "LARGEST_LEADER_TABLE", room)
        status = assert_brute_force(decoder := kind(code, radius), words, radius)
        assert decoder.preimage_size("0" * code.k) << code.k == np.count_nonzero(status != 3)


@pytest.mark.parametrize(("n", "k"), [(24, 10), (28, 12), (40, 30)])
def test_table_equals_search_and_nearest_on_larger_codes(n, k, backend):
    code, words = random_code(n, n, k), random_bits(1, 60, n)
    result = pc.TableDecoder(code).correct(words)
    if k < 20:
        np.testing.assert_equal(fields(pc.SearchDecoder(code).correct(words)), fields(result))
    for word, codeword, status in zip(words, result.codeword, result.status, strict=True):
        nearest = code.nearest(word)
        assert np.array_equal(nearest[0], codeword) and (len(nearest) > 1) == (status == 2)
        assert not code.detect(nearest).any() and len(set(pc.distance(nearest, word))) == 1


def test_nearest_by_cosets_lists_all_that_a_search_finds():
    code = random_code(3, 24, 17)
    listed = pc.Codebook(code.codewords())
    for word in pc.to_text(random_bits(1, 20, 24)):
        assert sorted(code.nearest(word)) == sorted(listed.nearest(word))


def test_the_tie_rule_on_long_words(backend):
    word = np.arange(130) % 2
    for decoder in (pc.SearchDecoder, pc.MajorityDecoder):
        result = decoder(pc.RepetitionCode(130)).correct([word, 1 - word])
        assert (result.message.tolist(), result.status.tolist()) == ([[0], [1]], [2, 2])


@pytest.mark.slow
@pytest.mark.skipif("c" not in pc.backends(), reason="slow without the C core")
def test_the_default_limit_allows_24_checks():
    code = pc.QuadraticResidueCode(47).extend()
    errors = errors_of_weight(1, 100, 48, 5)
    assert isinstance(code.decoder, pc.TableDecoder) and not code.decode(errors).any()


def test_a_table_too_large_is_refused_at_once():
    code = random_code(1, 128, 64)
    with pytest.raises(pc.LimitError, match=r"2\^64 entries.*limit is 2\^24"):
        pc.TableDecoder(code)
    with pytest.raises(pc.LimitError, match="larger limit="):
        pc.TableDecoder(random_code(1, 50, 25))
    crc = pc.PolynomialCode(4000, 0x1864CFB)
    with pytest.raises(pc.LimitError, match="Building the table.*radius="):
        pc.TableDecoder(crc, radius=3)
    assert pc.TableDecoder(code, radius=0).correct("1" + "0" * 127).status == pc.Status.FAILED


def test_own_leaders(backend):
    code = pc.RepetitionCode(2)
    assert pc.TableDecoder(code).decode("10") == "1"
    assert pc.TableDecoder(code, leaders=["10", "00"]).decode("10") == "0"
    assert pc.TableDecoder(code, 0, ["10", "00"]).correct("10").status == pc.Status.FAILED
    long = pc.TableDecoder(pc.ParityCode(69), leaders=["0" * 70, "1" + "0" * 69])
    assert long.correct("0" * 69 + "1").codeword == "1" + "0" * 68 + "1"
    for leaders, complaint in (
        (["11", "01"], "lighter 00"),
        (["01", "10"], "same coset"),
    ):
        with pytest.raises(pc.InputError, match=complaint):
            pc.TableDecoder(code, leaders=leaders)


@pytest.mark.parametrize(("times", "k"), [(1, 3), (2, 3), (3, 3), (4, 3), (5, 2), (6, 2), (12, 1)])
@pytest.mark.parametrize("layout", ["block", "bit"])
@pytest.mark.parametrize("tabulated", [-1, 16])
def test_majority_on_every_word(times, k, layout, tabulated, backend, monkeypatch):
    monkeypatch.setattr(majority, "MOST_TABULATED_CHECKS", tabulated)
    code = pc.RepetitionCode(times, k, layout)
    status = assert_brute_force(pc.MajorityDecoder(code), all_words(code.n), None)
    assert (status == 2).any() == (times % 2 == 0)


SMALL_BCH = [
    (7, 4),
    (7, 1),
    (15, 11),
    (15, 7),
    (15, 5),
    (15, 1),
    (12, 2),
    (31, 21),
    (31, 16),
    (20, 5),
    (63, 51),
]


@functools.cache
def answers_of_the_table(n, k, descending):
    """A word with each syndrome, and what a table makes of them at each radius."""
    with pc.use_backend(pc.backends()[-1]):
        code = pc.BCHCode(n, k, descending=descending)
        words = code.coset_leaders() ^ code.encode(random_bits(1, k))
        radii = code.t, code.t - 1
        return words, {r: fields(pc.TableDecoder(code, r).correct(words)) for r in radii}


@pytest.mark.parametrize(("n", "k"), SMALL_BCH)
@pytest.mark.parametrize("descending", [False, True])
@pytest.mark.parametrize("evaluator", [0, 1 << 17])
def test_bch_equals_the_table_on_every_syndrome(n, k, descending, evaluator, backend, monkeypatch):
    monkeypatch.setattr(bch, "MOST_TABULATED_CHECKS", 0)
    monkeypatch.setattr(bch, "LARGEST_EVALUATOR", evaluator)
    code = pc.BCHCode(n, k, descending=descending)
    words, answers = answers_of_the_table(n, k, descending)
    for radius, expected in answers.items():
        assert_equal(fields(pc.BCHDecoder(code, radius).correct(words)), expected)


def test_the_table_answers_syndromes_on_which_bch_fails():
    code = pc.BCHCode(15, 7)
    leaders = code.coset_leaders()
    assert np.count_nonzero(code.correct(leaders).status == pc.Status.FAILED) == 135
    assert pc.TableDecoder(code).decode(leaders).shape == (256, 7)


@pytest.mark.parametrize("m", range(5, 17))
def test_bch_in_every_field(m):
    n = min(2**m - 1, 300 + 2 ** (m - 1))
    code = pc.BCHCode(n, 6 if m == 5 else n - 33 if m == 6 else n - 7 * m)
    weights = np.arange(120) % (code.t + 3)
    errors = errors_of_weight(m, 120, n, weights)
    _, codewords, _, status = same_on_every_backend(lambda: fields(code.correct(errors)))
    assert not codewords[weights <= code.t].any()
    assert not code.detect(codewords)[status != pc.Status.FAILED].any()


def test_a_shortened_code_fails_where_the_nearest_word_is_not_its_own(backend):
    for code in (pc.BCHCode(15, 7).shorten([9, 12]), pc.BCHCode(15, 7).shorten([0, 12])):
        assert_brute_force(code.decoder, all_words(13), 2)


def reed_by_the_book(code, word):
    """The message, or None on a tie."""
    rows, rest, message = code.generator_matrix, word.copy(), [0] * code.k
    masks = [int(row.argmax()) for row in rows]
    for degree in range(code.r, -1, -1):
        chosen = [i for i, mask in enumerate(masks) if mask.bit_count() == degree]
        for i in chosen:
            votes = {}
            for position, bit in enumerate(rest.tolist()):
                votes[position & ~masks[i]] = votes.get(position & ~masks[i], 0) ^ bit
            if 2 * sum(votes.values()) == len(votes):
                return None
            message[i] = int(2 * sum(votes.values()) > len(votes))
        for i in chosen:
            rest ^= rows[i] * message[i]
    return message


@pytest.mark.parametrize(
    ("r", "m"), [(0, 0), (0, 3), (1, 3), (3, 3), (2, 4), (2, 6), (1, 7), (2, 8)]
)
def test_reed_follows_the_book(r, m):
    code = pc.ReedMullerCode(r, m)
    weights = code.decoder.radius + np.arange(60) % (2 + code.n // 12)
    words = code.encode(random_bits(1, 60, code.k)) ^ errors_of_weight(2, 60, code.n, weights)
    messages, _, _, status = same_on_every_backend(lambda: fields(code.correct(words)))
    for word, message, outcome in zip(words, messages.tolist(), status, strict=True):
        assert reed_by_the_book(code, word) == (None if outcome == pc.Status.FAILED else message)


def test_a_decoder_refuses_the_wrong_code():
    for decoder in (pc.BCHDecoder, pc.ReedDecoder, pc.MajorityDecoder):
        with pytest.raises(pc.InputError, match=r"needs a \w+Code, not GolayCode"):
            decoder(pc.GolayCode())
    with pytest.raises(pc.InputError, match="from 0 to 2"):
        pc.BCHDecoder(pc.BCHCode(15, 7), radius=3)
    with pytest.raises(pc.InputError, match="not a group"):
        pc.TableDecoder(pc.Codebook(["01", "10"]))
    with pytest.raises(pc.InputError, match="must be a pycodes code"):
        pc.TableDecoder(["110"])
