import numpy as np
import pytest

import pycodes as pc

from ..helpers import all_words, random_bits


def test_broadcasting(backend):
    a, b = random_bits(1, 3, 1, 70), random_bits(2, 4, 70)
    assert np.array_equal(pc.xor(a, b), a ^ b)
    assert np.array_equal(pc.xor(pc.pack(a), b).unpack(), a ^ b)
    assert np.array_equal(pc.distance(a, pc.pack(b)), (a ^ b).sum(axis=2))
    assert np.array_equal(pc.distance_matrix(b, a[:, 0]), (a ^ b).sum(axis=2).T)
    assert pc.distance(["11"], "01").tolist() == [1]


def test_mismatches_are_named():
    with pytest.raises(pc.InputError, match="a has words of 3 bits, but b of 2"):
        pc.xor("101", "10")
    with pytest.raises(pc.InputError, match="do not broadcast"):
        pc.distance(["1"] * 2, ["1"] * 3)
    with pytest.raises(pc.InputError, match="int32"):
        pc.weight(["1"], out=np.zeros(1))


@pytest.mark.parametrize("radius", range(8))
def test_spheres(radius):
    words, center = all_words(6), np.array([1, 0, 1, 1, 0, 0], np.uint8)
    expected = words[(words ^ center).sum(axis=1) <= radius]
    assert np.array_equal(pc.sphere(center, radius), expected)
    assert pc.sphere_size(6, radius) == len(expected)


def test_a_huge_sphere_is_refused():
    with pytest.raises(pc.LimitError, match="sphere_size"):
        pc.sphere("0" * 10_000, 5000)


@pytest.mark.parametrize("n", [1, 8, 63, 64, 65, 200])
def test_numbers(n):
    bits = random_bits(n, 5, n)
    for order, step in (("big", 1), ("little", -1)):
        numbers = [int(text[::step], 2) for text in pc.to_text(bits)]
        assert pc.to_int(bits, order).tolist() == numbers
        assert np.array_equal(pc.from_int(numbers, n, order), bits)
        assert np.array_equal(pc.from_int(pc.to_int(bits, order), n, order), bits)


@pytest.mark.parametrize("values", [16, [-1], np.array([3, 16]), np.array([-1]), 1.5, "3"])
def test_a_number_that_does_not_fit_is_refused(values):
    with pytest.raises(pc.InputError, match="values"):
        pc.from_int(values, 4)
