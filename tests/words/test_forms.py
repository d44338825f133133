import numpy as np
import pytest

import pycodes as pc

CODE = pc.HammingCode(3)
WORD = [1, 0, 1, 1, 0, 1, 0]


def test_whatever_form_goes_in_comes_out(backend):
    assert CODE.encode("10 1_1") == "1011010"
    assert CODE.encode("1011 0000") == "1011010" + "0" * 7
    assert (
        CODE.encode(("1011", "0000"))
        == CODE.encode(np.array(["1011", "0000"]))
        == ["1011010", "0" * 7]
    )
    assert (CODE.encode(""), CODE.encode([])) == ("", [])
    assert CODE.encode([1, 0, 1, 1]).tolist() == WORD
    assert CODE.encode([1.0, 0, True, 1] * 2).tolist() == WORD * 2
    assert CODE.encode(np.ones((2, 3, 4), bool)).shape == (2, 3, 7)
    assert CODE.encode(np.ones((0, 4))).dtype == np.uint8
    assert CODE.encode(pc.pack("1011")) == pc.Packed(np.uint8(0b0101101), 7)
    assert CODE.encode(pc.Packed(np.full((2, 3), 13, np.uint8), 4)).array.tolist() == [[45] * 3] * 2


def test_one_word_gives_scalars_and_a_batch_gives_arrays():
    one, many = CODE.correct("1111010"), CODE.correct(np.array([[WORD, [0] * 6 + [1]]]))
    assert one.status is pc.Status.CORRECTED and type(one.errors) is int
    assert (many.status.tolist(), many.errors.tolist()) == ([[0, 1]], [[0, 1]])
    assert CODE.detect("1111010") is True
    assert CODE.detect("1111010" + "0" * 7).tolist() == [True, False]


@pytest.mark.parametrize(
    ("message", "complaint"),
    [
        ("1021", "message has '2' at character 2"),
        ("10１1", "message has '１' at character 2"),  # noqa: RUF001
        ("101", "has 3 bits, but its length must be 4"),
        (["1011", "101"], r"message\[1\] has 3 bits"),
        (["10110", "101"], r"message\[0\] has 5 bits"),
        (["1011,1011"], r"message\[0\] has ','"),
        (["1011", 1011], r"message\[1\] is 1011"),
        ([1, 0, 2, 1], r"message\[2\] is 2"),
        (np.array([[0] * 4, [0, -1, 0, 0]], np.int8), r"message\[1, 1\] is -1"),
        (np.array([0, 256, 0, 0], np.int16), r"message\[1\] is 256"),
        ([0, 0, 0, 1 << 32], r"message\[3\] is 4294967296"),
        ([0, 0, 0, 1 << 70], r"message\[3\] is 2\^70"),
        ([0, float("nan"), 0, 0], r"message\[1\] is nan"),
        ([0, 0.5, 0, 0], r"message\[1\] is 0.5"),
        ([0, None, 0, 0], r"message\[1\] is None"),
        ([0j] * 4, "complex"),
        (np.ma.array([1, 0, 1, 1], mask=[0, 1, 0, 0]), r"message\[1\] is masked"),
        ([[1, 0, 1, 1], [1, 0]], r"message\[1\] has 2 items"),
        (np.zeros((4, 8)), r"shape \(4, 8\).*may be transposed"),
        (11, "pc.from_int"),
        (None, "not None"),
        (b"1011", "encode_bytes"),
        (pc.pack("10110"), "packed with n = 5"),
    ],
)
def test_bad_words_are_named(message, complaint, backend):
    with pytest.raises(pc.InputError, match=complaint):
        CODE.encode(message)


@pytest.mark.parametrize("dtype", [np.uint8, np.int64])
def test_a_bad_bit_is_found_wherever_it_is(dtype, backend):
    for at in [*range(0, 200, 7), 16383, 16384, 19999]:
        bits = np.zeros(20_000, dtype)
        bits[at] = 128
        with pytest.raises(pc.InputError, match=rf"message\[{at}\] is 128"):
            CODE.encode(bits)


@pytest.mark.parametrize(
    ("array", "n", "complaint"),
    [
        (np.array([1, 128], np.uint8), 7, r"array\[1\] is 0x80: padding bit 7"),
        (np.array([[0, 2]], np.uint64), 65, r"array\[0\].*padding bit 65"),
        (np.array([1]), 7, "dtype int64.*uint8"),
        (np.zeros(3, np.uint64), 65, "last axis of 2 limbs"),
        ([300], 7, r"array\[0\] must be from 0 to 255"),
        ([1], -1, "n must be"),
    ],
)
def test_bad_packed_arrays_are_named(array, n, complaint):
    with pytest.raises(pc.InputError, match=complaint):
        pc.Packed(array, n)


def test_packed_shares_its_array_and_indexes_by_word():
    array = np.arange(6, dtype=np.uint64).reshape(3, 2)
    words = pc.Packed(array, 70)
    assert words.array is array and len(words) == 3
    assert words[1].array.tolist() == [2, 3] and words[1:].shape == (2,)
    assert pc.pack("1000 0100", n=4).array.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("message", "out", "complaint"),
    [
        ("1011", np.zeros(7, np.uint8), "is text"),
        ([1, 0, 1, 1], np.zeros(7), "uint8 array of shape"),
        ([1, 0, 1, 1], np.zeros(8, np.uint8), r"shape \(7,\)"),
        ([1, 0, 1, 1], np.frombuffer(bytes(7), np.uint8), "read-only"),
        (pc.pack(["1011"]), pc.pack(["10110"]), "Packed with n = 7"),
    ],
)
def test_bad_outs_are_named(message, out, complaint):
    with pytest.raises(pc.InputError, match=complaint):
        CODE.encode(message, out=out)


def test_a_strided_out_is_filled_and_inputs_are_left_alone(backend):
    received, out = np.array([[*WORD[:-1], 1]] * 2), np.zeros((4, 2), np.uint8).T
    assert CODE.decode(received, out=out) is out
    assert out.tolist() == [[1, 0, 1, 1]] * 2 and received[0, -1] == 1
