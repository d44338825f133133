import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import pycodes as pc
from pycodes.gf2 import Polynomial

from ..helpers import random_bits, same_on_every_backend, span, times


@given(st.integers(0, 10**6), st.integers(1, 7), st.sampled_from([1, 3, 8, 70, 130]))
def test_elimination(seed, rows, columns):
    matrix = random_bits(seed, rows, columns) & random_bits(seed + 1, 1, columns)
    matrix[-1] = matrix[0] if seed % 2 else matrix[-1]
    reduced, null = same_on_every_backend(lambda: [pc.gf2.rref(matrix), pc.gf2.null_space(matrix)])
    rank = len(span(matrix)).bit_length() - 1
    pivots = reduced[:rank].argmax(axis=1)
    assert pc.gf2.rank(matrix) == rank
    assert np.array_equal(span(reduced), span(matrix))
    assert (np.diff(pivots) > 0).all() and np.array_equal(reduced[:, pivots], np.eye(rows, rank))
    assert len(null) == columns - rank == pc.gf2.rank(null) and not times(matrix, null.T).any()


@pytest.mark.parametrize("size", [1, 5, 64, 130])
def test_inverse(size, backend):
    identity = np.eye(size, dtype=np.uint8)
    lower, upper = np.tril(random_bits(1, size, size)), np.triu(random_bits(2, size, size))
    matrix = times(lower | identity, upper | identity)[::-1]
    assert np.array_equal(times(matrix, pc.gf2.inverse(matrix)), identity)


def test_bad_matrices_are_named():
    for call, complaint in (
        (lambda: pc.gf2.inverse(["11", "11"]), "singular"),
        (lambda: pc.gf2.inverse(["11"]), "square"),
        (lambda: pc.gf2.matmul(["11"], ["11"]), "2 columns, but b has 1 rows"),
        (lambda: pc.gf2.add(["11"], ["1"]), "shape"),
        (lambda: pc.gf2.rank("110"), "list of rows"),
        (lambda: pc.gf2.rank([[0, 2]]), r"matrix\[0, 1\] is 2"),
        (lambda: pc.gf2.rank(scipy.sparse.coo_array(([1, 1], ([0, 0], [1, 1])))), r"\[0, 1\] is 2"),
    ):
        with pytest.raises(pc.InputError, match=complaint):
            call()
    with pytest.raises(pc.LimitError):
        pc.gf2.rank(scipy.sparse.coo_array((10**6, 10**6)))


@given(st.integers(0, 2**70), st.integers(1, 2**40))
def test_polynomial_arithmetic(a, b):
    coefficients = [[int(digit) for digit in f"{value:b}"] for value in (a, b)]
    assert Polynomial(a) * b == int("".join(map(str, np.convolve(*coefficients) % 2)), 2)
    quotient, remainder = divmod(Polynomial(a), b)
    assert quotient * b + remainder == a and remainder.degree < Polynomial(b).degree
    assert Polynomial(str(Polynomial(a))) == a


def test_counts_of_irreducible_and_primitive_polynomials():
    by_degree = [[Polynomial(value) for value in range(1 << m, 2 << m)] for m in range(1, 9)]
    # By the necklace formula, and by phi(2^m - 1) / m.
    assert [sum(p.is_irreducible() for p in ps) for ps in by_degree] == [2, 1, 2, 3, 6, 9, 18, 30]
    assert [sum(p.is_primitive() for p in ps) for ps in by_degree] == [1, 1, 2, 2, 6, 6, 18, 16]


def test_polynomial_spellings():
    assert {int(Polynomial(text)) for text in ("1+x+x^3", "x**3 + x + 1", "X^{3}+X^1+X^0")} == {11}
    for text, complaint in (("x^2+x^2", "twice"), ("2x", "'2x'"), ("1011", "0b1011"), ("", "term")):
        with pytest.raises(pc.InputError, match=complaint):
            Polynomial(text)
