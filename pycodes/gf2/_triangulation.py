"""Solves sparse equations over GF(2) without filling them in.

Rows and columns are ordered so that most unknowns follow by substitution, each from one row. Where
that stalls, an unknown is made inactive: it is treated as if it were known. The rows that are left
over then form a small dense system in the inactive unknowns, whose number is called the gap.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._backend.layout import (
    Array,
    Limbs,
    limbs_for,
    limbs_to_slots,
    slots_to_limbs,
    to_bits,
    to_limbs,
)
from .._backend.maps import Circuit
from .._support.checks import check_limit, check_memory
from ._circuits import Wiring
from ._maps import apply_map, rows_of, unit_words
from ._matrices import eliminate, other_positions, transposed
from ._sparse import SparseMatrix

MOST_DENSE_BITS = 1 << 32
"""The largest product of the gap and the longer side of the matrix."""


class Triangulation(NamedTuple):
    rows: Array
    columns: Array
    """rows[i] gives the unknown columns[i], from earlier ones and from inactive ones."""
    inactive: Array
    leftover: Array
    """The rows that give no unknown."""


def _as_it_stands(part: SparseMatrix, unknown: Array) -> Triangulation | None:
    """A square matrix needs no search if its rows all end, or all begin, in different columns, as
    those of an accumulator do."""
    if part.height != part.width or not part.row_weights.all():
        return None
    for ones, step in (part.starts[1:] - 1, 1), (part.starts[:-1], -1):
        pivots = part.columns[ones]
        if np.bincount(pivots, minlength=part.width).all():
            rows, none = np.argsort(step * pivots), np.zeros(0, np.int64)
            return Triangulation(rows, unknown[pivots[rows]], none, none)
    return None


def triangulate(matrix: SparseMatrix, unknown: Array) -> Triangulation:
    part = matrix.take_columns(unknown)
    if order := _as_it_stands(part, unknown):
        return order
    # Slices of flat lists spare the garbage collector a list for every row and column.
    row_starts, columns = part.starts.tolist(), part.columns.tolist()
    column_starts, rows = part.T.starts.tolist(), part.T.columns.tolist()
    open_counts, is_open = part.row_weights.tolist(), [True] * len(unknown)
    # A row is listed under each count of open unknowns that it has had, so entries go stale.
    waiting: list[list[int]] = [[] for _ in range(max(open_counts, default=0) + 1)]
    for row in reversed(range(part.height)):
        waiting[open_counts[row]].append(row)

    def rows_freed(column: int) -> int:
        touched = rows[column_starts[column] : column_starts[column + 1]]
        return [open_counts[row] for row in touched].count(2)

    pivot_rows, pivot_columns, count = [], [], 1
    while count < len(waiting):
        if not waiting[count]:
            count += 1
        elif open_counts[row := waiting[count].pop()] == count:
            candidates = filter(is_open.__getitem__, columns[row_starts[row] : row_starts[row + 1]])
            if count == 1:
                column = next(candidates)
                pivot_rows.append(row)
                pivot_columns.append(column)
            else:
                column = max(candidates, key=rows_freed)
            is_open[column] = False
            for touched in rows[column_starts[column] : column_starts[column + 1]]:
                open_counts[touched] -= 1
                waiting[open_counts[touched]].append(touched)
            count = count - 1 or 1
    return Triangulation(
        np.array(pivot_rows, np.int64),
        unknown[np.array(pivot_columns, np.int64)],
        unknown[other_positions(pivot_columns, len(unknown))],
        other_positions(pivot_rows, matrix.height),
    )


def _check_gap(matrix: SparseMatrix, gap: int) -> None:
    job = f"The check matrix is {gap:,} columns short of a triangular form, so its dense part"
    advice = "It helps to put the parity positions last, or to give message_positions=."
    check_limit(job, gap * max(matrix.shape), MOST_DENSE_BITS, "bits", advice, keyword=None)
    check_memory(job, gap * (max(matrix.shape) // 4 + 3 * gap), advice)


class _Remainder(NamedTuple):
    """The dense system, reduced. Each row of `inactive_bits` is a choice of the inactive unknowns.
    Choice i fails the leftover row rows[i] alone among `rows`; the later choices fail no row."""

    rows: Array
    inactive_bits: Limbs


def _reduced_remainder(matrix: SparseMatrix, order: Triangulation) -> _Remainder:
    gap, tests = len(order.inactive), len(order.leftover)
    _check_gap(matrix, gap)
    wiring, word = _from_inactive(matrix, order)
    failures = rows_of(wiring.circuit(wiring.sums(matrix.take_rows(order.leftover), word)))
    both = np.hstack([slots_to_limbs(failures), slots_to_limbs(unit_words(gap, np.arange(gap)))])
    pivots = eliminate(both, tests)
    return _Remainder(order.leftover[pivots], both[:, limbs_for(tests) :])


def _from_inactive(matrix: SparseMatrix, order: Triangulation) -> tuple[Wiring, Array]:
    """The word that substitution gives from the inactive unknowns, if all else is zero."""
    wiring = Wiring(len(order.inactive))
    start = wiring.inputs_at(order.inactive, matrix.width)
    return wiring, wiring.substituted(matrix.take_rows(order.rows), order.columns, start)


def _leading_outputs(matrix: SparseMatrix, order: Triangulation, view: SparseMatrix) -> Array:
    """Of the words that satisfy every row and are zero outside the unknowns, take the products
    with the rows of `view`. These are the places where such a product can have its first one."""
    if not len(order.inactive) or not view.height:
        return np.zeros(0, np.int64)
    rows, inactive_bits = _reduced_remainder(matrix, order)
    wiring, word = _from_inactive(matrix, order)
    solutions = limbs_to_slots(inactive_bits[len(rows) :], len(order.inactive))
    products = apply_map(wiring.circuit(wiring.sums(view, word)), solutions)
    return eliminate(slots_to_limbs(products), view.height)


def independent_columns(matrix: SparseMatrix) -> Array:
    """The columns that are not sums of earlier ones, in order.

    Only the first columns, as many as there are rows, are triangulated. A sum of those that is zero
    rules out its last one. A sum of rows that is zero on all of them brings in a later column,
    where it has its first one.
    """
    first = np.arange(min(matrix.shape))
    order = triangulate(matrix, first)
    backwards = SparseMatrix(np.arange(len(first) + 1), first[::-1], matrix.width)
    dependent = first[::-1][_leading_outputs(matrix, order, backwards)]
    # The same triangle, read backwards, solves the transposed equations.
    flipped = Triangulation(order.columns[::-1], order.rows[::-1], order.leftover, order.inactive)
    later = np.arange(len(first), matrix.width)
    added = later[_leading_outputs(matrix.T, flipped, matrix.T.take_rows(later))]
    return np.concatenate([other_positions(dependent, len(first)), added])


class Solver:
    """Finds some columns of a solution from the others. Those columns must be independent."""

    def __init__(self, matrix: SparseMatrix, unknown: Array) -> None:
        self._matrix, self._order = matrix, triangulate(matrix, unknown)
        self._remainder = _reduced_remainder(matrix, self._order)
        assert len(self._remainder.rows) == len(self._order.inactive)

    @property
    def rows(self) -> Array:
        """The rows that it satisfies, which are independent and as many as the unknowns."""
        return np.sort(np.concatenate([self._order.rows, self._remainder.rows]))

    def solved(self, wiring: Wiring, word: Array) -> Array:
        """The signals of the solution, from those of a word that is zero at the unknowns."""
        order, (rows, inactive_bits) = self._order, self._remainder
        triangle = self._matrix.take_rows(order.rows)
        if len(rows):
            # A first pass takes the inactive unknowns as zero, and its failures give their values.
            trial = wiring.substituted(triangle, order.columns, word)
            failures = wiring.sums(self._matrix.take_rows(rows), trial)
            inverse = to_limbs(transposed(to_bits(inactive_bits, len(rows))))
            word = word.copy()
            word[order.inactive] = wiring.dense_sums(inverse, failures)
        return wiring.substituted(triangle, order.columns, word)

    def circuit(self, known: Array, outputs: Array) -> Circuit:
        """The map from the columns `known` of a solution to its columns `outputs`."""
        wiring = Wiring(len(known))
        word = self.solved(wiring, wiring.inputs_at(known, self._matrix.width))
        return wiring.circuit(word[outputs])
