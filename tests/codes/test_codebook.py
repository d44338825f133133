import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pycodes as pc

from ..helpers import all_words, random_bits

LISTS = st.lists(st.integers(0, 63), min_size=2, max_size=12, unique=True).map(
    lambda values: [f"{value:06b}" for value in values]
)


@given(words=LISTS)
def test_against_brute_force(words, backend):
    code, received = pc.Codebook(words), all_words(6)
    bits = np.array([[int(digit) for digit in word] for word in words], np.uint8)
    distances = (received[:, None] ^ bits).sum(axis=2)
    result = code.correct(received)
    assert np.array_equal(result.codeword, bits[distances.argmin(axis=1)])
    assert np.array_equal(pc.to_int(result.message), distances.argmin(axis=1))
    assert np.array_equal(result.status == 2, np.sort(distances)[:, 0] == np.sort(distances)[:, 1])
    assert code.covering_radius() == distances.min(axis=1).max()
    assert code.minimum_distance() == np.sort((bits[:, None] ^ bits).sum(axis=2))[:, 1].min()
    assert code.decoder.preimage_size("0" * code.k) == np.count_nonzero(
        distances.argmin(axis=1) == 0
    )
    assert code.is_group() == all(pc.xor(a, b) in words for a in words for b in words)
    if not code.is_group():
        with pytest.raises(pc.InputError) as caught:
            code.to_linear()
        a, b, total = re.findall("[01]{6}", str(caught.value))
        assert a in words and b in words and pc.xor(a, b) == total and total not in words


def test_a_group_can_have_a_nonlinear_map():
    code = pc.Codebook({"00": "110", "01": "000", "10": "011", "11": "101"})
    assert code.is_group() and not code.is_linear()
    assert sorted(pc.to_text(code.to_linear().codewords())) == ["000", "011", "101", "110"]
    assert code.standard_array().columns == ["000", "110", "011", "101"]
    assert pc.TableDecoder(code).decode("111") == "00"
    linear = pc.Codebook({"00": "000", "10": "011", "01": "101", "11": "110"})
    assert linear.to_linear().encode("10") == "011"


def test_a_failed_word_is_read_uncorrected_where_that_is_possible():
    systematic = pc.Codebook({"0": "0110", "1": "1001"})
    assert pc.SearchDecoder(systematic, radius=0).decode("1110", strict=False) == "1"
    scrambled = pc.Codebook({"00": "0001", "01": "0010", "10": "0100", "11": "1111"})
    assert pc.SearchDecoder(scrambled, radius=0).decode("1110", strict=False) == "11"


def test_long_words(backend):
    bits = random_bits(1, 5, 150)
    noisy = pc.FixedWeightChannel(9).transmit(bits, seed=1)
    assert pc.to_int(pc.Codebook(bits).decode(noisy)).tolist() == [0, 1, 2, 3, 4]


def test_bad_tables_are_named():
    for table, complaint in (
        ({"0": "11", "1": "11"}, "entries 0 and 1 have the same codeword, 11"),
        ({"0": "11", "10": "00"}, r"messages\[1\] has 2 bits"),
        ([], "empty"),
    ):
        with pytest.raises(pc.InputError, match=complaint):
            pc.Codebook(table)
    with pytest.raises(pc.InputError, match="11, which the codebook does not list"):
        pc.Codebook(["000", "011", "101"]).encode("11")
