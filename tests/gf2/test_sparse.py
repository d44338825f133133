"""Sparse matrices, circuits and triangulation, against plain dense arithmetic."""

import pickle

import numpy as np
import pytest

import pycodes as pc
from pycodes._backend.layout import to_bits, to_limbs, to_slots
from pycodes.gf2 import _triangulation
from pycodes.gf2._circuits import Wiring, product_map
from pycodes.gf2._maps import apply_map, insertion_map, selection_map
from pycodes.gf2._sparse import SparseMatrix, dense, has_equal_columns
from pycodes.gf2._triangulation import Solver, independent_columns, triangulate

from ..helpers import random_bits, times


def thin_bits(seed, height, width, density):
    return (np.random.default_rng(seed).random((height, width)) < density).astype(np.uint8)


def mapped(map, bits):
    return to_bits(apply_map(map, to_slots(bits)), map.out_bits)


def greedy_basis(bits):
    """The columns that are not sums of earlier ones, by elimination on Python's integers."""
    by_length, chosen = {}, []
    for j, column in enumerate(bits.T):
        value = int("0" + "".join(map(str, column)), 2)
        while value.bit_length() in by_length:
            value ^= by_length[value.bit_length()]
        if value:
            by_length[value.bit_length()] = value
            chosen.append(j)
    return chosen


def test_rows_and_columns_are_taken_as_numpy_takes_them():
    bits, picks = thin_bits(1, 30, 50, 0.05), np.array([7, 3, 29, 0])
    matrix = SparseMatrix.of(bits)
    for ours, expected in [
        (matrix.T, bits.T),
        (matrix.take_rows(picks), bits[picks]),
        (matrix.take_columns(picks), bits[:, picks]),
        (matrix.take_columns(picks[:0]), bits[:, :0]),
        (pickle.loads(pickle.dumps(matrix)), bits),
    ]:
        assert ours == SparseMatrix.of(expected) != SparseMatrix.of(bits[::-1])
        np.testing.assert_array_equal(dense(ours, "It"), expected)
        np.testing.assert_array_equal(ours.to_scipy().toarray(), expected)


@pytest.mark.parametrize("shape", [(0, 5), (5, 0), (1, 1), (9, 20), (64, 64), (65, 33), (130, 257)])
@pytest.mark.parametrize("count", [0, 1, 63, 64, 65, 200])
def test_a_circuit_multiplies(shape, count, backend):
    bits, words = thin_bits(2, *shape, 0.2), random_bits(3, count, shape[1])
    products = apply_map(product_map(SparseMatrix.of(bits)), to_slots(words))
    np.testing.assert_array_equal(products, to_slots(times(words, bits.T)))


@pytest.mark.parametrize("shape", [(3, 1), (70, 67), (515, 131)])
def test_dense_sums_multiply(shape, backend):
    bits, words, wiring = random_bits(4, *shape), random_bits(5, 70, shape[1]), Wiring(shape[1])
    circuit = wiring.circuit(wiring.dense_sums(to_limbs(bits), np.arange(shape[1])))
    np.testing.assert_array_equal(mapped(circuit, words), times(words, bits.T))


def test_scattered_bits_are_selected_and_inserted(backend):
    positions, words = np.random.default_rng(6).permutation(700)[:450], random_bits(7, 70, 700)
    taken = mapped(selection_map(700, positions), words)
    np.testing.assert_array_equal(taken, words[:, positions])
    expected = words * np.isin(np.arange(700), positions)
    np.testing.assert_array_equal(mapped(insertion_map(700, positions), taken), expected)


@pytest.mark.parametrize("density", [0.01, 0.04, 0.1, 0.5])
def test_independent_columns_and_their_solution(density):
    for seed in range(40):
        height, width = np.random.default_rng(seed).integers(1, 100, 2)
        bits = thin_bits(seed, height, width, density)
        matrix = SparseMatrix.of(bits)
        unknown = independent_columns(matrix)
        assert unknown.tolist() == greedy_basis(bits)
        known, solver = np.setdiff1d(np.arange(width), unknown), Solver(matrix, unknown)
        assert len(solver.rows) == len(unknown) == len(greedy_basis(bits[solver.rows].T))
        values = random_bits(seed, 20, len(known))
        solutions = mapped(solver.circuit(known, np.arange(width)), values)
        np.testing.assert_array_equal(solutions[:, known], values)
        assert not times(solutions, bits.T).any()


def test_a_shuffled_triangle_has_no_gap():
    triangle = np.tril(thin_bits(8, 200, 200, 0.03), -1) + np.eye(200, dtype=np.uint8)
    generator = np.random.default_rng(9)
    matrix = SparseMatrix.of(triangle[generator.permutation(200)][:, generator.permutation(200)])
    order = triangulate(matrix, np.arange(200))
    assert (len(order.rows), len(order.inactive), len(order.leftover)) == (200, 0, 0)


def test_a_dense_part_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(_triangulation, "MOST_DENSE_BITS", 1000)
    with pytest.raises(pc.LimitError, match="columns short of a triangular form"):
        independent_columns(SparseMatrix.of(random_bits(10, 60, 100)))


@pytest.mark.parametrize("step", [1, -1])
def test_a_triangle_with_its_columns_in_order_needs_no_search(step):
    triangle = np.tril(random_bits(1, 40, 40)) | np.eye(40, dtype=np.uint8)
    triangle = triangle[np.random.default_rng(2).permutation(40), ::step]
    assert _triangulation._as_it_stands(SparseMatrix.of(triangle), np.arange(40))
    check, parity = np.hstack([random_bits(3, 40, 9), triangle]), np.arange(9, 49)
    encoder = Solver(SparseMatrix.of(check), parity).circuit(np.arange(9), np.arange(49))
    words = to_bits(apply_map(encoder, to_slots(random_bits(4, 20, 9))), 49)
    assert words.any() and not times(words, check.T).any()


def test_equal_columns_are_found_as_in_a_dense_matrix():
    matrices = [random_bits(seed, 6, 10) for seed in range(30)] + [np.zeros((3, 2), np.uint8)]
    expected = [has_equal_columns(matrix) for matrix in matrices]
    assert [has_equal_columns(SparseMatrix.of(matrix)) for matrix in matrices] == expected
    assert set(expected) == {False, True}
