import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import pycodes as pc

from ..helpers import all_words, random_bits, random_code, span, times

SMALL = st.tuples(st.integers(0, 10**6), st.integers(1, 5), st.integers(1, 5)).map(
    lambda drawn: random_code(drawn[0], drawn[1] + drawn[2], drawn[1])
)


def words_of(code):
    return sorted(pc.to_text(code.codewords()))


def test_dependent_rows():
    code = pc.LinearCode(["110", "011", "101"])
    assert (code.k, code.minimum_distance()) == (2, 2)
    assert pc.to_text(
        pc.LinearCode(["000", "110", "110", "011"], transposed=False).generator_matrix
    ) == ["110", "011"]
    checked = pc.LinearCode(check=["110", "011", "101"])
    assert (checked.k, checked.syndrome("100"), len(checked.check_matrix)) == (1, "101", 3)


def test_the_zero_code_and_the_whole_space(backend):
    zero = pc.LinearCode(["000"])
    whole = zero.dual()
    assert (zero.n, zero.k, whole.n, whole.k, whole.dual().k) == (3, 0, 3, 3, 0)
    assert (zero.encode(""), zero.decode("101"), zero.correct("101").errors) == ("000", "", 2)
    assert (whole.decode("101"), whole.syndrome("101"), whole.minimum_distance()) == ("101", "", 1)
    assert pc.simulate(zero, 0.5, words=100).word_error.count == 0
    assert pc.exact_rates(whole, 0.25).bit_error.value == 0.25
    with pytest.raises(pc.InputError, match="only one codeword"):
        zero.minimum_distance()


def test_no_column_moves():
    code = pc.LinearCode(["0011", "1100"])
    assert (code.encode("10"), code.decode("0011")) == ("0011", "10")
    rows = ["10101010", "01100110", "00011110", "11111111"]
    code = pc.LinearCode(check=rows)
    assert (code.k, code.minimum_distance(), code.weight_distribution()[4]) == (4, 4, 14)
    assert not pc.gf2.matmul(rows, code.generator_matrix.T).any()


@given(st.integers(0, 10**6), st.integers(1, 6), st.integers(6, 9))
def test_a_check_matrix_puts_the_message_leftmost(seed, rows, n):
    check = random_bits(seed, rows, n)
    code, words = pc.LinearCode(check=check), all_words(n)
    codewords = words[~times(words, check.T).any(axis=1)]
    sizes = [len(np.unique(codewords[:, :end], axis=0)) for end in range(1, n + 1)]
    assert words_of(code) == pc.to_text(codewords)
    assert code.message_positions == tuple(np.flatnonzero(np.diff([1, *sizes])))


def test_message_positions():
    check = pc.HammingCode(3, "positional").check_matrix
    assert pc.LinearCode(check=check, message_positions=[6, 5, 4, 2]).encode("1101") == "0110011"
    for positions, complaint in (
        ([0, 1, 2], "3 entries"),
        ([3, 4, 5, 6], "not an information set"),
        ([0, 0, 1, 2], "twice"),
        ([0, 1, 2, 7], "from 0 to 6"),
    ):
        with pytest.raises(pc.InputError, match=complaint):
            pc.LinearCode(check=check, message_positions=positions)


def test_matrix_arguments():
    check = np.array([[1, 1, 0], [0, 1, 1]], np.uint8)
    code = pc.LinearCode(check=check)
    assert (
        code
        == pc.LinearCode(check=check.T, transposed=True)
        == pc.LinearCode(check=scipy.sparse.csr_array(check))
    )
    with pytest.raises(pc.InputError, match="transposed=True"):
        pc.LinearCode(check=check.T)
    with pytest.raises(pc.InputError, match="rank 1"):
        pc.LinearCode(check, check)
    with pytest.raises(pc.InputError, match="different codes"):
        pc.LinearCode(["110"], check)
    check[0, 0] = 0
    assert code.check_matrix[0, 0] == 1
    for matrix in (code.check_matrix, code.generator_matrix):
        with pytest.raises(ValueError, match="read-only"):
            matrix[0, 0] = 0


@given(SMALL, st.integers(0, 100))
def test_constructions(code, draw):
    words, everything, at = span(code.generator_matrix), all_words(code.n), draw % code.n

    def listed(bits):
        return sorted(set(pc.to_text(bits)))

    assert words_of(code.dual()) == listed(everything[~times(everything, words.T).any(axis=1)])
    assert words_of(code.extend()) == listed(np.column_stack([words, words.sum(axis=1) % 2]))
    assert words_of(code.puncture(at)) == listed(np.delete(words, at, axis=1))
    assert words_of(code.shorten([at])) == listed(np.delete(words[words[:, at] == 0], at, axis=1))
    systematic, permutation = code.systematic_form()
    assert np.array_equal(systematic.generator_matrix[:, : code.k], np.eye(code.k))
    assert words_of(systematic) == listed(words[:, list(permutation)])


def test_shortening_keeps_the_decoder():
    for code in (pc.BCHCode(63, 36), pc.HsiaoCode(16), pc.ReedMullerCode(2, 5), pc.GolayCode()):
        short = code.shorten([1, 9]).shorten(0)
        assert short == code.shorten([0, 1, 9])
        assert (type(short.decoder), short.decoder.radius) == (
            type(code.decoder),
            code.decoder.radius,
        )


def test_interleaving_spreads_a_burst(backend):
    inner = pc.HammingCode(3)
    code, message = inner.interleave(6), random_bits(1, 24)
    sent = code.encode(message)
    assert np.array_equal(sent.reshape(7, 6).T.reshape(-1), inner.encode(message))
    for start in range(code.n - 5):
        burst = np.roll(np.arange(code.n) < 6, start)
        assert np.array_equal(code.decode(sent ^ burst), message)
        assert not np.array_equal(inner.decode(inner.encode(message) ^ burst), message)


def test_an_interleaved_codes_shortcuts_match_its_matrix():
    code = pc.LinearCode(["10110", "01011"]).interleave(3)
    plain = pc.LinearCode(code.generator_matrix)
    for method in (
        "weight_distribution",
        "coset_leader_weights",
        "covering_radius",
        "minimum_distance",
    ):
        assert getattr(code, method)() == getattr(plain, method)()
    assert code.minimum_weight_word().sum() == 3 and not code.detect(code.minimum_weight_word())


def test_the_deepest_nesting_decodes_and_deeper_is_refused(backend):
    code = pc.BCHCode(127, 99)
    for _ in range(3):
        code = code.interleave(2).shorten(code.n * 2 - 1)
    assert pc.simulate(code, pc.FixedWeightChannel(4), words=70).word_error.count == 0
    assert code.decode_bytes(code.encode_bytes(b"x"), 1) == b"x"
    with pytest.raises(pc.LimitError, match="levels"):
        code.interleave(2)


def test_interleaved_codes_keep_complete_decoding_and_nearest():
    short = pc.HammingCode(2).interleave(2).shorten([1])
    assert short.correct("00101").codeword == "00000"
    code = pc.RepetitionCode(2).interleave(3)
    for word in pc.to_text(all_words(6)):
        assert code.nearest(word) == pc.LinearCode(code.generator_matrix).nearest(word)
    assert pc.HammingCode(5).interleave(8).nearest("11" + "0" * 246, limit=1e9) == ["0" * 248]


def test_perfection_of_long_codes():
    codes = (
        pc.RepetitionCode(10**5 + 1),
        pc.RepetitionCode(10**5),
        pc.HammingCode(12),
        pc.SimplexCode(14),
    )
    assert [code.is_perfect() for code in codes] == [True, False, True, False]


@given(st.integers(0, 10**6), st.integers(1, 7), st.integers(8, 11))
def test_the_distance_of_a_check_matrix(seed, rows, n):
    check, words = random_bits(seed, rows, n), all_words(n)[1:]
    expected = words[~times(words, check.T).any(axis=1)].sum(axis=1).min()
    code = pc.LinearCode(check=check)
    assert code.minimum_distance() == code.minimum_weight_word().sum() == expected
