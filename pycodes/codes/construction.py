"""Finds the encoder, the checker and the message reader of a code given by a matrix."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._backend.layout import Array, Bits
from .._backend.plans.decoders import CodeMaps
from .._backend.plans.maps import Map, Run, Wired
from .._errors import InputError
from ..gf2._maps import chained, dense, flattened, picking, runs_between
from ..gf2._matrices import independent_rows, others, reduce, transposed

MOST_DENSE_CHECKS = 256


class Structure(NamedTuple):
    maps: CodeMaps
    message_positions: Array | None
    """Where each message bit appears unchanged, if all do."""


def copying_checker(n: int, information: Array, checks_of: Map) -> Map:
    """The checks that were received, plus those that the bits at `information` call for."""
    checks = n - len(information)
    received = runs_between(others(information, n), np.arange(checks))
    expected = chained(picking(n, information), checks_of)
    return flattened(Wired(n, checks, received, expected, (Run(0, 0, checks),)))


def _checker(n: int, information: Array, parity: Bits, constant: Bits | None = None) -> Map:
    checks = parity.shape[1]
    if checks > MOST_DENSE_CHECKS:
        return copying_checker(n, information, dense(parity, constant))
    columns = np.zeros((n, checks), np.uint8)
    columns[information] = parity
    columns[others(information, n), np.arange(checks)] = 1
    return dense(columns, constant)


def systematic(positions: Array, parity: Bits, constant: Bits | None = None) -> Structure:
    """Message bit i goes to positions[i], and adds row i of `parity` to the other positions."""
    k, checks = parity.shape
    n = k + checks
    message_runs = runs_between(np.arange(k), positions)
    check_runs = runs_between(np.arange(checks), others(positions, n))
    encoder = flattened(Wired(k, n, message_runs, dense(parity, constant), check_runs))
    checker = _checker(n, positions, parity, constant)
    return Structure(CodeMaps(encoder, checker, picking(n, positions)), positions)


def _identity_columns(generator: Bits) -> Array | None:
    """For each row a column with its only one there. A block at either end is preferred."""
    k, n = generator.shape
    rows, single = np.arange(k), generator.sum(axis=0, dtype=np.int32) == 1
    for block in (rows, rows + n - k):
        if single[block].all() and generator[rows, block].all():
            return block
    columns = np.flatnonzero(single)
    found, first = np.unique(generator[:, columns].argmax(axis=0), return_index=True)
    return columns[first] if len(found) == k else None


def from_generator(rows: Bits) -> Structure:
    """The first independent rows encode."""
    generator = independent_rows(rows)
    k, n = generator.shape
    if (positions := _identity_columns(generator)) is not None:
        return systematic(positions, generator.take(others(positions, n), axis=1))
    # Reducing [G | I] records the row operations, which take an information set to its message.
    reduced, pivots = reduce(np.hstack([generator, np.eye(k, dtype=np.uint8)]), n)
    reader = flattened(chained(picking(n, pivots), dense(reduced[:, n:])))
    checker = _checker(n, pivots, reduced.take(others(pivots, n), axis=1))
    return Structure(CodeMaps(dense(generator), checker, reader), None)


def from_check(check: Bits, positions: list[int] | None = None) -> Structure:
    """Without `positions`, the message is in the leftmost information set, whose complement is the
    rightmost set of independent columns of H."""
    n = check.shape[1]
    given = np.array(positions or [], np.int64)
    order = np.concatenate([others(given, n)[::-1], given])
    reduced, pivots = reduce(check.take(order, axis=1))
    k = n - len(pivots)
    if positions is not None and len(positions) != k:
        raise InputError(f"message_positions has {len(positions)} entries, but k is {k}")
    if positions is not None and len(pivots) and pivots[-1] >= n - k:
        raise InputError(
            f"message_positions is not an information set: a check ties position "
            f"{order[pivots[-1]]} to the others, so it cannot hold a free bit"
        )
    message = others(order[pivots], n) if positions is None else given
    by_position = reduced[: n - k][::-1]
    return systematic(message, transposed(by_position.take(np.argsort(order)[message], axis=1)))
