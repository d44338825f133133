"""The light codewords of a high-rate code, as the sets of columns of H that add up to zero.

Every shift of a multiple of g(x) is a multiple too. So in a polynomial code only the words with a
constant term are sought, which saves a factor of about n, and each stands for all its shifts.
"""

from __future__ import annotations

import functools
import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from .._backend.layout import Array, limbs_for
from .._support.checks import MAX_MATRIX_ENTRIES
from .._support.objects import lazy
from ..gf2._matrices import eliminate
from ..structure import LinearStructure
from .check_columns import (
    PolynomialForm,
    check_columns,
    check_columns_work,
    polynomial_form,
    remainders,
    remainders_work,
)
from .column_sums import PIECE, ColumnSums, Round, next_round

OUT_OF_REACH = 1 << 256
"""The work of a job that is not worth estimating."""

MOST_WEIGHT = 40
MOST_PARITY_TEST_WORK = 1 << 24
SURE_COUNT = 16
"""Where columns at random would give this many sets, a search can count on finding one."""

MOST_OVERDUE_WORK = 1 << 30
"""A round of up to this many steps is still expected to find a set that earlier ones missed."""


class SyndromeSearch(ABC):
    """Lists or counts the codewords of one weight, or looks for one of them a round at a time."""

    def __init__(self, columns: int, bits: int, setup_work: int) -> None:
        self._columns, self._bits, self.setup_work = columns, bits, setup_work
        # For each size, no set that ends before this position gives a codeword.
        self._reached: dict[int, int] = {}
        # A search for the distance weighs all later rounds again after each one.
        self._next_round = functools.cache(functools.partial(next_round, columns, bits))

    @abstractmethod
    def _column_sums(self) -> ColumnSums: ...

    @abstractmethod
    def _set_sizes(self, weight: int) -> list[int]:
        """The sizes of the sets of columns that give the codewords of this weight."""

    @abstractmethod
    def _words_of(self, sets: Array) -> Iterator[Array]:
        """Batches of the codewords that these sets give, each as the positions of its ones."""

    def _count_of(self, sets: Array) -> int:
        return sum(map(len, self._words_of(sets)))

    @lazy
    def _sums(self) -> ColumnSums:
        return self._column_sums()

    def _rounds(self, size: int, start: int = 0) -> Iterator[Round]:
        while start < self._columns:
            yield (plan := self._next_round(size, start))
            start = plan.end

    def _sets(self, weight: int) -> Iterator[Array]:
        for size in self._set_sizes(weight):
            for plan in self._rounds(size):
                yield from (sets for sets, _ in self._sums.search(plan) if len(sets))

    def work(self, weight: int) -> int:
        """The steps that finding all the codewords of this weight takes, after the setup."""
        if weight > MOST_WEIGHT:
            return OUT_OF_REACH
        return sum(plan.work for size in self._set_sizes(weight) for plan in self._rounds(size))

    def words(self, weight: int) -> Iterator[Array]:
        """Each codeword of this weight once, in batches of the positions of their ones."""
        for sets in self._sets(weight):
            yield from self._words_of(sets)

    def count(self, weight: int) -> int:
        return sum(map(self._count_of, self._sets(weight)))

    def _rounds_left(self, weight: int) -> list[Round]:
        sizes = self._set_sizes(weight)
        rounds = (plan for size in sizes for plan in self._rounds(size, self._reached.get(size, 0)))
        return sorted(rounds, key=lambda plan: plan.end)

    def next_work(self, weight: int) -> int:
        """The steps that one call of `advance` takes."""
        if weight > MOST_WEIGHT:
            return OUT_OF_REACH
        setup = 0 if self._reached else self.setup_work
        return setup + sum(plan.work for plan in self._rounds_left(weight)[:1])

    def likely_work(self, weights: range) -> int:
        """The steps until `advance` has ruled out these weights, or is likely to find a word."""
        work = 0 if self._reached else self.setup_work
        for weight in weights:
            if weight > MOST_WEIGHT:
                return OUT_OF_REACH
            expected = 0
            for plan in self._rounds_left(weight):
                work += plan.work
                # If the words that were due have not come, the code may be better than a random
                # one. But they may only come late and together, as shifts of one word do.
                due = math.comb(plan.start, plan.size) >> self._bits
                if due < SURE_COUNT or (due < self._columns and plan.work <= MOST_OVERDUE_WORK):
                    expected = math.comb(plan.end, plan.size) >> self._bits
                    if expected >= SURE_COUNT:
                        return work
            if expected:
                break
        return work

    def rules_out(self, weight: int) -> bool:
        """Whether it is proven by now that no codeword has this weight."""
        return all(self._reached.get(size, 0) >= self._columns for size in self._set_sizes(weight))

    def advance(self, weight: int, deadline: float) -> Array | None:
        """Search one more round, or until the deadline, for the ones of a word of this weight."""
        for plan in self._rounds_left(weight)[:1]:
            for sets, reached in self._sums.search(plan):
                for words in self._words_of(sets):
                    if len(words):
                        word: Array = words[0]
                        return word
                self._reached[plan.size] = max(reached, self._reached.get(plan.size, 0))
                if time.monotonic() > deadline:
                    break
        return None


class ColumnSearch(SyndromeSearch):
    """The search in any linear code. A set of columns is a codeword."""

    def __init__(self, code: LinearStructure) -> None:
        checks = code.n - code.k
        fits = code.n * checks <= MAX_MATRIX_ENTRIES
        super().__init__(code.n, checks, check_columns_work(code) if fits else OUT_OF_REACH)
        self._code = code

    def _column_sums(self) -> ColumnSums:
        columns = check_columns(self._code)
        return ColumnSums(columns, np.zeros_like(columns[0]), self._bits)

    @lazy
    def _is_known_even(self) -> bool:
        """Every codeword has even weight if the row of all ones adds nothing to the rank of H."""
        n, limbs = self._columns, limbs_for(self._bits)
        if self.setup_work + n * self._bits * (4 + limbs) > MOST_PARITY_TEST_WORK:
            return False
        columns = np.hstack([check_columns(self._code), np.ones((n, 1), np.uint64)])
        return len(eliminate(columns, 64 * limbs + 1)) == self._bits

    def _set_sizes(self, weight: int) -> list[int]:
        return [] if weight % 2 and self._is_known_even else [weight]

    def _words_of(self, sets: Array) -> Iterator[Array]:
        yield sets


class ShiftSearch(SyndromeSearch):
    """The search in a polynomial code. A set holds the powers of x that add up to 1 modulo g."""

    def __init__(self, form: PolynomialForm) -> None:
        super().__init__(len(form.positions) - 1, form.degree, remainders_work(form))
        self._form, self._has_gaps = form, bool((form.positions < 0).any())

    def _column_sums(self) -> ColumnSums:
        columns = remainders(self._form.g, self._columns + 1)
        return ColumnSums(columns[1:], columns[0], self._bits)

    def _set_sizes(self, weight: int) -> list[int]:
        terms = [weight]
        if self._form.parity is not None:
            terms = [] if weight % 2 else [weight - 1, weight]
        # No multiple has a single term, and none has an odd number if x + 1 divides g.
        odd_allowed = self._form.g.bit_count() % 2 == 1
        return [count - 1 for count in terms if count > 1 and (count % 2 == 0 or odd_allowed)]

    def _shifts(self, sets: Array) -> Array:
        """How many shifts of each word fit. Column i stands for the power i + 1."""
        shifts: Array = self._columns - sets[:, -1]
        return shifts

    def _words_of(self, sets: Array) -> Iterator[Array]:
        step = max(1, PIECE // (self._columns + 1))
        for first in range(0, len(sets), step):
            part = sets[first : first + step]
            shifts, powers = self._shifts(part), np.pad(part + 1, ((0, 0), (1, 0)))
            offsets = np.arange(shifts.sum()) - np.repeat(np.cumsum(shifts) - shifts, shifts)
            words = self._form.positions[np.repeat(powers, shifts, axis=0) + offsets[:, None]]
            words = words[(words >= 0).all(axis=1)]
            if self._form.parity is not None and words.shape[1] % 2:
                words = np.pad(words, ((0, 0), (0, 1)), constant_values=self._form.parity)
            yield words

    def _count_of(self, sets: Array) -> int:
        return super()._count_of(sets) if self._has_gaps else int(self._shifts(sets).sum())

    def work(self, weight: int) -> int:
        work = super().work(weight)
        if self._has_gaps and weight <= MOST_WEIGHT:
            # Each shift must be made, to see whether it misses the gaps.
            work += 20 * weight * (math.comb(self._columns + 1, weight) >> self._bits)
        return work


def syndrome_search(code: LinearStructure) -> SyndromeSearch:
    """A new search, which uses shifts unless most of a polynomial code was shortened into gaps."""
    form = polynomial_form(code)
    if form and len(form.positions) <= 2 * code.n:
        return ShiftSearch(form)
    return ColumnSearch(code)
