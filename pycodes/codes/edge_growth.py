"""Builds a Tanner graph by progressive edge growth.

Saved codes hold only the arguments, so nothing here may change which graph they give. All choices
are made in integers, from the bytes of SHAKE-256.
"""

from __future__ import annotations

import hashlib

import numpy as np

from .._backend.layout import Array
from ..gf2._sparse import SparseMatrix

DEEPEST_SEARCH = 8
MOST_NEIGHBOURS_VISITED = 1 << 13
"""Past its first level, a search stops before a level that would visit more neighbours than this,
so that the time grows in proportion to n. The checks that it has not reached count as farthest."""
MOST_CHECKS_TRIED = 16
"""This many of the lightest checks are tried one by one, before all checks are compared at once."""


class _Graph:
    """The checks, two of which are neighbours if they share a bit."""

    def __init__(self, height: int, usual_neighbours: int) -> None:
        self._height = height
        self._widest_level = MOST_NEIGHBOURS_VISITED // usual_neighbours
        self._degrees = np.zeros(height, np.int64)
        self._lightest = list(range(height))
        """It holds every check of the least degree, and some that have gained an edge since."""
        self._least_degree = 0
        self._neighbours = np.full((height, usual_neighbours), height)
        """Unused places hold `height`, which stands for no check."""
        self._neighbour_sets: list[set[int]] = [set() for _ in range(height)]
        self._unreached = np.ones(height + 1, bool)
        """The checks that the last search did not reach."""
        self._places = np.empty(height + 1, np.int64)

    def _farthest(self, checks: list[int]) -> Array | None:
        """The last checks that a search from these finds. If it does not find all, the result is
        None, and `_unreached` tells the others."""
        unreached, places = self._unreached, self._places
        unreached.fill(True)
        for check in (*checks, self._height):
            unreached[check] = False
        level, left = np.array(checks, np.int64), self._height - len(checks)
        for _ in range(DEEPEST_SEARCH if checks else 0):
            beyond = self._neighbours.take(level, axis=0).ravel()
            beyond = beyond.compress(unreached.take(beyond))
            unreached[beyond] = False
            found = left - int(np.count_nonzero(unreached))
            if not (left := left - found):
                return np.flatnonzero(np.bincount(beyond))
            if not 0 < found <= self._widest_level:
                break
            # Of the places that hold the same check, just one is stored, so no sort is needed.
            places[beyond] = own_places = np.arange(len(beyond))
            level = beyond.compress(places.take(beyond) == own_places)
        return None

    def _lightest_unreached(self, draw: int) -> int | None:
        for attempt in range(MOST_CHECKS_TRIED):
            if not self._lightest:
                self._least_degree = int(self._degrees.min())
                self._lightest = np.flatnonzero(self._degrees == self._least_degree).tolist()
            place = (draw + attempt * (draw >> 16 | 1)) % len(self._lightest)
            check = self._lightest[place]
            is_stale = self._degrees[check] != self._least_degree
            if is_stale or self._unreached[check]:
                self._lightest[place] = self._lightest[-1]
                self._lightest.pop()
                if not is_stale:
                    return check
        return None

    def next_check(self, checks: list[int], draw: int) -> int:
        """Of the checks that are farthest from these, one of those with the fewest edges."""
        candidates = self._farthest(checks)
        if candidates is None:
            if (check := self._lightest_unreached(draw)) is not None:
                return check
            candidates = np.flatnonzero(self._unreached)
        degrees = self._degrees[candidates]
        lightest = candidates[degrees == degrees.min()]
        return int(lightest[draw % len(lightest)])

    def join(self, check: int, others: list[int]) -> None:
        """Give the check an edge to the bit that has edges to these others."""
        self._degrees[check] += 1
        for other in others:
            self._add_neighbour(check, other)
            self._add_neighbour(other, check)

    def _add_neighbour(self, check: int, neighbour: int) -> None:
        known = self._neighbour_sets[check]
        if neighbour in known:
            return
        count = len(known)
        if count == self._neighbours.shape[1]:
            room = ((0, 0), (0, 1 + count // 8))
            self._neighbours = np.pad(self._neighbours, room, constant_values=self._height)
        self._neighbours[check, count] = neighbour
        known.add(neighbour)


def grown_checks(height: int, width: int, column_weight: int, key: str) -> SparseMatrix:
    """A check matrix in which each edge in turn closes as long a cycle as it can."""
    noise = hashlib.shake_256(key.encode()).digest(4 * width * column_weight)
    graph = _Graph(height, min(height, column_weight * (column_weight - 1) * width // height))
    rows = np.empty((width, column_weight), np.int64)
    for column, draws in enumerate(np.frombuffer(noise, "<u4").reshape(width, -1)):
        checks: list[int] = []
        for draw in draws.tolist():
            check = graph.next_check(checks, draw)
            graph.join(check, checks)
            checks.append(check)
        rows[column] = checks
    columns = np.repeat(np.arange(width), column_weight)
    return SparseMatrix.from_ones(rows.ravel(), columns, (height, width))
