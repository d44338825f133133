"""What a decoder, a channel or an analysis may know of a code.

The layers below `codes` never import it. They reach a code through `structure_of`, and through the
few public methods of `CodeLike`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from ._backend.layout import (
    Array,
    Bits,
    Limbs,
    Slots,
    all_sums,
    limbs_for,
    nonzero_rows,
    slots_to_limbs,
    to_limbs,
)
from ._backend.maps import Map
from ._backend.plans import CodeMaps
from ._support.checks import check_matrix_size, check_memory, memory_error_as_limit, short_repr
from ._support.errors import InputError
from ._support.objects import lazy
from .gf2._circuits import product_map
from .gf2._constants import plus_constant
from .gf2._maps import apply_map, constant_of, matrix_map, matrix_of, rows_of
from .gf2._matrices import other_positions, read_only, transposed
from .gf2._sparse import AnyMatrix, SparseMatrix, count_ones, dense
from .words.forms import Words
from .words.short_path import ShortPath


class CodeLike(Protocol):
    """The public methods of `pc.Code` that the lower layers, and users' decoders, rely on."""

    n: int
    k: int

    def encode(self, message: Any) -> Any: ...
    def decode(self, received: Any, strict: bool = True) -> Any: ...
    def correct(self, received: Any) -> Any: ...
    def detect(self, received: Any) -> Any: ...
    def nearest(self, received: Any, *, limit: int = ...) -> Any: ...
    def corrects(self) -> int: ...
    def weight_distribution(self, *, limit: int = ...) -> list[int]: ...


def structure_of(code: object) -> Structure:
    structure = getattr(code, "_structure", None)
    if not isinstance(structure, Structure):
        raise InputError(f"code must be a pycodes code, not {short_repr(code)}")
    return structure


class Structure(ABC):
    """Any code: its sizes, and its operations on packed words."""

    n: int
    k: int
    size: int
    """The number of codewords."""

    @property
    @abstractmethod
    def linear(self) -> LinearStructure | None:
        """This structure if maps encode it and read its messages, as the kernels need, or None."""

    @abstractmethod
    def as_linear(self, purpose: str) -> LinearStructure:
        """A structure with maps and the same codewords, or an error that names the purpose."""

    @abstractmethod
    def encode(self, messages: Slots) -> Slots: ...

    @abstractmethod
    def read_messages(self, words: Slots) -> Slots:
        """The message of a codeword; for any other word, what is read from it uncorrected."""

    @abstractmethod
    def detect(self, words: Slots) -> Array:
        """True for each word that is not a codeword."""

    @abstractmethod
    def codewords(self) -> Limbs:
        """Every codeword. The caller checks that they are few enough."""

    def fillings(self, words: Array, erased: Array) -> Iterator[Limbs]:
        """For each row of bits, the codewords that agree with it wherever it is not erased. If
        there are more than two, some may be left out."""
        codewords = self.codewords()
        for word, known in zip(to_limbs(words), to_limbs(~erased), strict=True):
            yield codewords[~((codewords ^ word) & known).any(axis=1)]

    @lazy
    def short_encoder(self) -> ShortPath | None:
        return ShortPath(self.linear.maps.encoder, self.k, self.n) if self.linear else None

    def encode_words(self, messages: Words, out: Any) -> Any:
        """The codewords, in the form that the messages came in."""
        return messages.like(self.encode(messages.slots()), self.n, out)

    def draw_messages(self, draw: Callable[[int, int], Slots], count: int) -> Slots:
        """Uniform messages, from a source of `count` uniform words of any length."""
        return draw(self.k, count)

    def table(self) -> tuple[Bits, Bits] | None:
        """The messages and their codewords, if the code was given as a table."""
        return None

    @property
    def listing_limbs(self) -> int:
        """The size of the list of codewords."""
        return self.size * limbs_for(self.n)


class GeneratorPolynomial(NamedTuple):
    """The codewords are its multiples. With `descending`, position 0 has the highest power."""

    g: int
    descending: bool


class Derivation(NamedTuple):
    """How a code's positions relate to those of the code that it was first made from, by any mix
    of shortening, puncturing, extending and permuting."""

    root: LinearStructure
    sources: Array
    """For each position, the root's position that it copies, or -1 if it was added."""
    added: Bits
    """A row for each added position, in order, with the root's positions that it is the sum of."""
    zeros: Array
    """The root's positions that were shortened away."""
    is_subcode: bool = False
    """Whether an added position was shortened away, which rules out further codewords."""

    @property
    def erased(self) -> Array:
        """The root's positions that were punctured."""
        return other_positions(np.append(self.sources[self.sources >= 0], self.zeros), self.root.n)

    @property
    def only_moves_bits(self) -> bool:
        """Whether a word is a root's word with zeros left out, in some order."""
        return not (len(self.added) or len(self.erased) or self.is_subcode)

    def keeping(self, positions: Array) -> Derivation:
        """After puncturing or permuting, which leaves these positions in this order."""
        rows = np.cumsum(self.sources < 0)[positions] - 1
        sources = self.sources[positions]
        return self._replace(sources=sources, added=self.added[rows[sources < 0]])

    def shortened(self, positions: Array) -> Derivation:
        gone = self.sources[positions]
        return self.keeping(other_positions(positions, len(self.sources)))._replace(
            zeros=np.union1d(self.zeros, gone[gone >= 0]),
            is_subcode=self.is_subcode or bool((gone < 0).any()),
        )

    def extended(self) -> Derivation:
        parity = np.bitwise_xor.reduce(self.added, axis=0)
        parity[self.sources[self.sources >= 0]] ^= 1
        return self._replace(
            sources=np.append(self.sources, -1), added=np.vstack([self.added, parity])
        )


class Offset(NamedTuple):
    """The codewords are those of `parent`, with `word` added to each."""

    word: Bits
    parent: CodeLike


def without_offset(code: CodeLike) -> CodeLike:
    linear = structure_of(code).linear
    return linear.offset.parent if linear and linear.offset else code


class Repetition(NamedTuple):
    """The family data of a repetition code, whose error rates any complete decoder can use."""

    times: int
    block_layout: bool

    def copies(self, word: Bits) -> Bits:
        """A row for each message bit."""
        return word.reshape(self.times, -1).T if self.block_layout else word.reshape(-1, self.times)


@dataclass(frozen=True, eq=False)
class LinearStructure(Structure):
    """A linear code, or one with a constant added, as three maps over GF(2)."""

    maps: CodeMaps
    message_positions: Array | None
    """Where each message bit appears unchanged, if all do."""
    given_check: AnyMatrix | None = None
    """The user's H, which may have dependent rows."""
    affine: bool = False
    """Whether a constant is added to every codeword, as in odd parity."""
    cyclic: bool = False
    family: object = None
    """What the decoder of a family needs, in a type that the decoder defines."""
    polynomial: GeneratorPolynomial | None = None
    derivation: Derivation | None = None
    least_distance: Callable[[], int] = lambda: 1
    """It gives a lower bound that follows from the construction, without any search."""
    nesting: int = 0
    """How many constructions lie between it and a code that was given directly."""
    offset: Offset | None = None
    """The maps include it. `derivation` does not: it describes the code without the offset."""
    as_interleaved: Callable[[], LinearStructure] | None = None
    """It gives the same code as an interleaved one, or as one that is permuted from such a code."""

    def __post_init__(self) -> None:
        encoder = self.maps.encoder
        vars(self).update(n=encoder.out_bits, k=encoder.in_bits, size=1 << encoder.in_bits)

    @property
    def linear(self) -> LinearStructure:
        return self

    def as_linear(self, purpose: str) -> LinearStructure:
        return self

    @property
    def without_offset(self) -> LinearStructure:
        return self if self.offset is None else structure_of(self.offset.parent).as_linear("this")

    def encode(self, messages: Slots) -> Slots:
        return apply_map(self.maps.encoder, messages)

    def encode_words(self, messages: Words, out: Any) -> Any:
        return messages.mapped(self.maps.encoder, out)

    def read_messages(self, words: Slots) -> Slots:
        return apply_map(self.maps.reader, words)

    def detect(self, words: Slots) -> Array:
        return nonzero_rows(apply_map(self.maps.checker, words))

    def codewords(self) -> Limbs:
        return self._codewords

    @lazy
    @memory_error_as_limit("Listing the codewords")
    def _codewords(self) -> Limbs:
        check_memory("Listing the codewords", 8 * self.listing_limbs)
        encoder = self.maps.encoder
        codewords = all_sums(slots_to_limbs(rows_of(encoder))[::-1])
        codewords ^= slots_to_limbs(constant_of(encoder))
        return codewords

    @lazy
    def syndrome_map(self) -> Map:
        """The map that gives a bit for each row of `check_matrix`."""
        if self.given_check is None:
            return self.maps.checker
        if isinstance(self.given_check, SparseMatrix):
            syndromes: Map = product_map(self.given_check)
        else:
            syndromes = matrix_map(transposed(self.given_check))
        if not self.affine:
            return syndromes
        return plus_constant(syndromes, apply_map(syndromes, constant_of(self.maps.encoder)))

    @lazy
    def check_matrix(self) -> Bits:
        if self.given_check is not None:
            advice = "sparse_check_matrix holds it, and an alist, .mtx or .npz file can."
            return read_only(dense(self.given_check, "The check matrix", advice))
        return read_only(self.independent_checks())

    @lazy
    def sparse_checks(self) -> SparseMatrix:
        """The rows of `check_matrix`."""
        return SparseMatrix.of(self.check_matrix if self.given_check is None else self.given_check)

    def origin(self) -> Derivation:
        """Its derivation. A code that was not derived is its own root."""
        if self.derivation is not None:
            return self.derivation
        none = np.zeros(0, np.int64)
        return Derivation(self, np.arange(self.n), np.zeros((0, self.n), np.uint8), none)

    def generator_rows(self) -> Bits:
        """G, of the code less any constant."""
        check_matrix_size("The generator matrix", self.k, self.n, "Encoding does not need it.")
        return matrix_of(self.maps.encoder)

    def independent_checks(self) -> Bits:
        """The H whose syndromes `maps.checker` gives."""
        rows = self.n - self.k
        check_matrix_size("The check matrix", rows, self.n, "syndrome() does not need it.")
        return transposed(matrix_of(self.maps.checker))


def is_sparse(structure: Structure) -> bool:
    """Whether the code, or the one that it was derived from, was given by an H that suits belief
    propagation: at most a quarter of its entries are ones, and two rows share at most two ones on
    average. In a graph with no cycle of length 4, no two rows share more than one."""
    linear = structure.linear
    root = linear.derivation.root if linear and linear.derivation else linear
    if root is None or root.given_check is None:
        return False
    height, width = root.given_check.shape
    if not 0 < 4 * count_ones(root.given_check) <= height * width:
        return False
    weights = root.sparse_checks.column_weights
    return bool((weights * (weights - 1)).sum() <= 2 * height * (height - 1))
