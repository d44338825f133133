"""BCH decoding as the textbooks give it: power sums, Berlekamp-Massey and a Chien search.

Each step works on a whole batch, with one row for each damaged word.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..._backend.layout import (
    Array,
    Bits,
    Slots,
    nonzero_rows,
    to_bits,
    to_slots,
)
from ..._backend.maps import Map
from ..._backend.plans import DecoderPlan, with_status
from ..._backend.python.maps import apply
from ..._support.objects import lazy
from ...gf2._fields import Field

MOST_SLICED_WORDS, LONGEST_SLICED_WORD, MOST_SLICED_ERRORS = 512, 2048, 128


@dataclass(frozen=True, eq=False)
class BCHPlan(DecoderPlan):
    """The syndrome is a remainder by a generator that has the 2 * designed roots alpha^first,
    alpha^(first + step), and so on. An error at the power i has the locator alpha^(step * i)."""

    kernel = "bch"

    field: Field
    first: int
    step: int
    designed: int
    radius: int
    descending: bool
    evaluator: Map | None
    """It takes the remainder to its values at those roots, 16 bits each; in the narrow sense, where
    first equals step, only at every second root. It may be None only if both are 1."""
    verify: bool
    """Whether a corrected word must be checked, because those roots do not prove it a codeword."""

    @property
    def log_divisor(self) -> int:
        """A locator's logarithm is a multiple of this."""
        return math.gcd(self.step, self.field.order)

    @property
    def inverse_step(self) -> int:
        """It takes a locator's logarithm, over `log_divisor`, to the power of the error."""
        return pow(self.step // self.log_divisor, -1, self.field.order // self.log_divisor)

    def _least_sliced_words(self, typical: float, most: float) -> int:
        """How many damaged words cost as much one by one as a batch of bit slices does. The words
        have a `typical` number of errors, and the worst of a batch has `most`."""
        m, t, checks, most = (
            self.field.degree,
            self.designed,
            self.n - self.k,
            min(most, self.radius),
        )
        search = m * math.ceil(m / 3) * (1 << m) + 10 * m * m * most
        batch = search + 0.5 * m * m * (most + 1) * (t + 2 * most) + 0.15 * t * m * checks
        alone = 40 + 12 * t + 3 * m * (typical**2 if typical > 2 else 0)
        return math.ceil((batch + 10 * self.n) / alone)

    @property
    def least_if_few(self) -> int:
        return self._least_sliced_words(1, 4)

    @property
    def least_if_many(self) -> int:
        return self._least_sliced_words(max(3, self.radius / 2), self.radius)

    @lazy
    def _can_slice(self) -> bool:
        """The C kernel can then take many words at once, which gives the same answers."""
        is_small = self.n <= LONGEST_SLICED_WORD and self.designed <= MOST_SLICED_ERRORS
        is_small = is_small and 8 <= 1 << self.field.degree <= 2 * LONGEST_SLICED_WORD
        fits = min(self.least_if_few, self.least_if_many) <= MOST_SLICED_WORDS
        return self.first == self.step and self.radius > 0 and is_small and fits

    @property
    def tile_words(self) -> int:
        return 2 * MOST_SLICED_WORDS if self._can_slice and self.n > 64 else 0

    @property
    def sum_picks(self) -> Array | None:
        if not self._can_slice:
            return None
        field, powers = self.field, np.arange(self.n - self.k)[:: -1 if self.descending else 1]
        roots = self.step * np.arange(1, 2 * self.designed, 2)
        values = field.exp[np.outer(roots, powers) % field.order]
        bits = values[:, None] >> np.arange(field.degree)[:, None] & 1
        bits = np.pad(bits, ((0, 0), (0, 0), (0, -len(powers) % 16)))
        return np.asarray(bits.reshape(-1, 4) @ [8, 16, 32, 64], np.uint8)

    @property
    def windows(self) -> Array | None:
        if not self._can_slice:
            return None
        exponents = np.arange(self.field.order + 32)[:, None] + np.arange(4)
        return np.asarray(
            (self.field.exp[exponents % self.field.order] & 1) @ [8, 16, 32, 64], np.uint8
        )

    @lazy
    def _normal_forms(self) -> Array:
        """Row j is the algebraic normal form of x^j: a coefficient for each subset of x's bits."""
        field, powers = self.field, np.arange(self.radius + 1)
        forms = field.exp[np.outer(powers, field.log) % field.order]
        forms[:, 0] = powers == 0
        for bit in range(field.degree):
            halves = forms.reshape(-1, 2, 1 << bit)
            halves[:, 1] ^= halves[:, 0]
        return np.asarray(forms)

    @property
    def form_entries(self) -> Array | None:
        if not self._can_slice:
            return None
        powers, subsets = np.nonzero(self._normal_forms)
        return np.column_stack([subsets, self.field.log[self._normal_forms[powers, subsets]]])

    @property
    def form_ends(self) -> Array | None:
        return np.count_nonzero(self._normal_forms, axis=1).cumsum() if self._can_slice else None

    @property
    def points(self) -> Array | None:
        if not self._can_slice:
            return None
        powers = np.arange(self.n)[:: -1 if self.descending else 1]
        return np.asarray(self.field.exp[-self.step * powers % self.field.order])

    @property
    def mostly_scalar(self) -> bool:
        return not self._can_slice

    @property
    def correcting_cost(self) -> float:
        return 100 + 3 * self.field.degree * self.designed**2

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        errors, failed = _locate_errors(self, apply(self.maps.checker, words))
        codewords = words ^ to_slots(errors)
        if self.verify:
            failed |= nonzero_rows(apply(self.maps.checker, codewords))
        return with_status(words, codewords, failed)


def _locate_errors(plan: BCHPlan, remainders: Slots) -> tuple[Bits, Array]:
    """The error pattern of each word, and whether decoding failed."""
    errors = np.zeros((len(remainders), plan.n), np.uint8)
    failed = nonzero_rows(remainders)
    damaged = np.flatnonzero(failed)
    coefficients = to_bits(remainders[damaged], plan.n - plan.k)
    if plan.descending:
        coefficients = coefficients[:, ::-1]
    locators, lengths = _berlekamp_massey(plan, _power_sums(plan, coefficients))
    for length in np.unique(lengths[lengths <= plan.radius]).tolist():
        rows = lengths == length
        roots = _chien_search(plan, locators[rows, : length + 1])
        errors[damaged[rows]] = roots[:, ::-1] if plan.descending else roots
        failed[damaged[rows]] = roots.sum(axis=1) != length
    return errors, failed


def _multiply(field: Field, a: Array, b: Array) -> Array:
    product: Array = field.exp[field.log[a] + field.log[b]]
    return product


def _power_sums(plan: BCHPlan, coefficients: Bits) -> Array:
    """Column j is the remainder's value at alpha^(first + j * step)."""
    powers = np.arange(coefficients.shape[1])
    sums = np.empty((len(coefficients), 2 * plan.designed), np.uint16)
    for j in range(2 * plan.designed):
        terms = plan.field.exp[(plan.first + j * plan.step) * powers % plan.field.order]
        sums[:, j] = np.bitwise_xor.reduce(coefficients * terms, axis=1)
    return sums


def _berlekamp_massey(plan: BCHPlan, sums: Array) -> tuple[Array, Array]:
    """The shortest recurrence that gives each row: its connection polynomial and its length."""
    field, (count, steps) = plan.field, sums.shape
    locator = np.zeros((count, steps + 1), np.uint16)
    locator[:, 0] = 1
    correction = locator.copy()
    length = np.zeros(count, np.int64)
    for step in range(steps):
        correction = np.roll(correction, 1, axis=1)
        if (
            step % 2 and plan.first == plan.step
        ):  # In the narrow sense these discrepancies are zero.
            continue
        terms = _multiply(field, locator[:, : step + 1], sums[:, step::-1])
        discrepancy = np.bitwise_xor.reduce(terms, axis=1)
        grows = (discrepancy != 0) & (2 * length <= step)
        inverse = field.exp[field.order - field.log[discrepancy[grows]]]
        replacement = _multiply(field, locator[grows], inverse[:, None])
        locator ^= _multiply(field, correction, discrepancy[:, None])
        correction[grows] = replacement
        length[grows] = step + 1 - length[grows]
    return locator, length


def _chien_search(plan: BCHPlan, locators: Array) -> Array:
    """Whether alpha^(-step * i) is a root, for each i below n."""
    field, n = plan.field, plan.n
    values = np.zeros((len(locators), n), np.uint16)
    for degree, coefficient in enumerate(locators.T):
        exponents = (-degree * plan.step * np.arange(n) % field.order).astype(np.uint32)
        values ^= field.exp.take(field.log[coefficient][:, None] + exponents)
    roots: Array = values == 0
    return roots
