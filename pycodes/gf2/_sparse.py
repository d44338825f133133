"""Sparse matrices over GF(2)."""

from __future__ import annotations

import hashlib
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .._backend.layout import Array, Bits
from .._support.checks import MAX_LENGTH, MAX_MATRIX_ENTRIES, check_limit, check_matrix_size
from .._support.objects import Immutable, lazy
from ._matrices import as_matrix, ones_of_scipy, read_only

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MAX_ONES = 1 << 25
"""The most ones in a matrix that is too large to be made dense."""

SMALLEST_SPARSE_MATRIX = 1 << 15
"""A matrix with fewer entries is faster as a dense one, however few of them are ones."""
HEAVIEST_SPARSE_COLUMNS = 16
"""Past this mean weight of its columns, too little of a matrix can be made triangular."""
ENTRIES_PER_SPARSE_ONE = 16


class SparseMatrix(Immutable):
    """Row i has its ones at columns[starts[i] : starts[i + 1]], in increasing order."""

    starts: Array
    columns: Array
    width: int

    def __init__(self, starts: Array, columns: Array, width: int) -> None:
        starts, columns = (read_only(np.asarray(part, np.int64)) for part in (starts, columns))
        self._define(starts=starts, columns=columns, width=int(width))
        self._publish(**self._arguments)

    @classmethod
    def of(cls, matrix: AnyMatrix) -> SparseMatrix:
        if isinstance(matrix, SparseMatrix):
            return matrix
        rows, columns = np.nonzero(matrix)
        return cls(np.searchsorted(rows, np.arange(len(matrix) + 1)), columns, matrix.shape[1])

    @classmethod
    def from_ones(cls, rows: Array, columns: Array, shape: tuple[int, int]) -> SparseMatrix:
        """The matrix with ones at these places, which are distinct and may be in any order."""
        height, width = shape
        places = np.sort(rows.astype(np.int64) * width + columns)
        starts = np.searchsorted(places, np.arange(height + 1) * width)
        return cls(starts, places % max(1, width), width)

    def __repr__(self) -> str:
        return f"<SparseMatrix {self.height} x {self.width}, with {len(self.columns)} ones>"

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def row_weights(self) -> Array:
        return np.diff(self.starts)

    @property
    def column_weights(self) -> Array:
        return np.bincount(self.columns, minlength=self.width)

    @property
    def rows(self) -> Array:
        """The row of each one, to go with `columns`."""
        return np.repeat(np.arange(self.height), self.row_weights)

    @lazy
    def T(self) -> SparseMatrix:
        return SparseMatrix.from_ones(self.columns, self.rows, (self.width, self.height))

    def take_rows(self, rows: Array) -> SparseMatrix:
        weights = self.starts[rows + 1] - self.starts[rows]
        starts = np.concatenate([[0], np.cumsum(weights)])
        ones = np.arange(starts[-1]) + np.repeat(self.starts[rows] - starts[:-1], weights)
        return SparseMatrix(starts, self.columns[ones], self.width)

    def take_columns(self, columns: Array) -> SparseMatrix:
        picked = self.T.take_rows(columns)
        return SparseMatrix.from_ones(picked.columns, picked.rows, (self.height, len(columns)))

    def lists(self) -> list[list[int]]:
        """The columns of the ones of each row."""
        starts, columns = self.starts.tolist(), self.columns.tolist()
        return [columns[starts[row] : starts[row + 1]] for row in range(self.height)]

    def to_scipy(self) -> csr_array[np.uint8, tuple[int, int]]:
        """A copy, which the caller may change."""
        import scipy.sparse

        ones = np.ones(len(self.columns), np.uint8)
        parts = (ones, self.columns.astype(np.int32), self.starts.astype(np.int32))
        return scipy.sparse.csr_array(parts, shape=self.shape)


AnyMatrix: TypeAlias = Bits | SparseMatrix


def check_sparse_size(job: str, rows: int, columns: int, ones: int = 0) -> None:
    check_limit(job, max(rows, columns), MAX_LENGTH, "rows or columns", keyword=None)
    if rows * columns > MAX_MATRIX_ENTRIES:
        check_limit(job, ones, MAX_ONES, "ones", keyword=None)


def as_any_matrix(value: Any, name: str) -> AnyMatrix:
    """A checked copy, as `as_matrix` gives, except that a sparse matrix stays sparse."""
    if isinstance(value, SparseMatrix):
        return value
    if not hasattr(value, "tocoo") or value.ndim != 2:
        return as_matrix(value, name)
    check_sparse_size(f"The matrix {name}", value.shape[0], value.shape[1], value.nnz)
    return SparseMatrix.from_ones(*ones_of_scipy(value, name), value.shape)


def dense(matrix: AnyMatrix, job: str, instead: str = "") -> Bits:
    if not isinstance(matrix, SparseMatrix):
        return matrix
    check_matrix_size(job, *matrix.shape, instead)
    bits = np.zeros(matrix.shape, np.uint8)
    bits[matrix.rows, matrix.columns] = 1
    return bits


def count_ones(matrix: AnyMatrix) -> int:
    if isinstance(matrix, SparseMatrix):
        return len(matrix.columns)
    return int(np.count_nonzero(matrix))


def in_best_form(check: AnyMatrix) -> AnyMatrix:
    """A check matrix as sparse or as read-only bits, by its entries and not by how it came."""
    (height, width), ones = check.shape, count_ones(check)
    few_ones = ones <= min(HEAVIEST_SPARSE_COLUMNS * width, height * width / ENTRIES_PER_SPARSE_ONE)
    if height * width > MAX_MATRIX_ENTRIES or (
        few_ones and height * width >= SMALLEST_SPARSE_MATRIX
    ):
        return SparseMatrix.of(check)
    return read_only(dense(check, "The check matrix"))


def take_columns(matrix: AnyMatrix, columns: Array) -> AnyMatrix:
    """These columns, as a read-only matrix of the same kind."""
    if isinstance(matrix, SparseMatrix):
        return matrix.take_columns(columns)
    return read_only(matrix.take(columns, axis=1))


def has_equal_columns(matrix: AnyMatrix) -> bool:
    if isinstance(matrix, SparseMatrix):
        # Equal columns have equal sums of random labels, so only those few need to be compared.
        labels = np.frombuffer(hashlib.shake_128().digest(8 * matrix.height), np.int64)
        sums = np.zeros(matrix.width, np.int64)
        np.add.at(sums, matrix.columns, labels[matrix.rows])
        _, kinds, counts = np.unique(sums, return_inverse=True, return_counts=True)
        alike = matrix.T.take_rows(np.flatnonzero(counts[kinds] > 1))
        return len(set(map(tuple, alike.lists()))) < alike.height
    return len({column.tobytes() for column in np.packbits(matrix, axis=0).T}) < len(matrix.T)


def has_zero_column(matrix: AnyMatrix) -> bool:
    if isinstance(matrix, SparseMatrix):
        return not matrix.column_weights.all()
    return not matrix.any(axis=0).all()
