"""MacKay's alist format for sparse check matrices.

It holds the numbers of columns and of rows; the largest weight of each; the weight of every column,
then of every row; and then the ones of every column and of every row, counted from 1. Lists may be
padded with zeros. A reduced file has only the first two lines and the padded column lists.
"""

from __future__ import annotations

import array
import itertools
import re

import numpy as np

from .._backend.layout import Array
from .._support.checks import short_repr
from .._support.errors import InputError
from ..gf2._sparse import SparseMatrix
from .cells import lines_of_numbers
from .contents import Grid, check_sparse_shape

_HEADER = re.compile(r"[1-9][0-9]* [1-9][0-9]*")
MOST_DIGITS = 18
_COUNT = re.compile(f"[0-9]{{1,{MOST_DIGITS}}}")
_PLAIN = re.compile("[0-9 \t\r\n]*")


def looks_like_alist(text: str) -> bool:
    """Whether the first two lines hold two numbers each, and the text is not just rows of bits."""
    lines = [tokens for _, tokens in itertools.islice(lines_of_numbers(text[: 1 << 16]), 5)]
    if len(lines) < 2 or not _HEADER.fullmatch(" ".join(lines[0])) or len(lines[1]) != 2:
        return False
    if not all(token.isdigit() for token in lines[1]) or lines[0][0] == "1":
        return False
    has_counts = bool("".join(lines[0] + lines[1]).strip("01"))
    return has_counts or any(len(tokens) != 2 for tokens in lines)


def _plain_numbers(text: str) -> tuple[Array, Array] | None:
    """Each number and its line, found without a loop, if the text holds nothing else."""
    if not _PLAIN.fullmatch(text):
        return None
    characters = np.frombuffer(text.encode(), np.uint8)
    edges = np.flatnonzero(np.diff(characters >= ord("0"), prepend=False, append=False))
    starts, ends = edges[::2], edges[1::2]
    if not len(starts) or (ends - starts).max() > MOST_DIGITS:
        return None
    lines = 1 + np.searchsorted(np.flatnonzero(characters == ord("\n")), starts)
    return np.fromstring(text, np.int64, sep=" "), lines


class _Numbers:
    """The numbers of a file in order, each with its line."""

    def __init__(self, text: str, path: object) -> None:
        self._path = path
        self._values, self._lines = _plain_numbers(text) or self._line_by_line(text)
        self._last_line = int(self._lines[-1]) if len(self._lines) else 1

    def _line_by_line(self, text: str) -> tuple[Array, Array]:
        values, lines, widths = array.array("q"), [], []
        for number, tokens in lines_of_numbers(text):
            if wrong := next(itertools.filterfalse(_COUNT.fullmatch, tokens), None):
                raise self.error(number, f"{short_repr(wrong)} is not a count or an index")
            values.extend(map(int, tokens))
            lines.append(number)
            widths.append(len(tokens))
        return np.array(values, np.int64), np.repeat(lines, widths)

    def error(self, line: object, problem: str) -> InputError:
        return InputError(f"{self._path}, line {line} (read as an alist file): {problem}")

    def take(self, count: int, what: str) -> tuple[Array, Array]:
        if count > len(self._values):
            raise self.error(
                self._last_line,
                f"the file ends here, {count - len(self._values):,} numbers short of the end of "
                f"{what}",
            )
        taken = self._values[:count], self._lines[:count]
        self._values, self._lines = self._values[count:], self._lines[count:]
        return taken

    def drop_padding(self) -> None:
        self._values, self._lines = self._values[self._values > 0], self._lines[self._values > 0]

    def fills_lines(self, count: int, width: int) -> bool:
        """Whether the numbers that are left make `count` lines of `width` numbers each."""
        if len(self._lines) != count * width:
            return False
        widths = np.unique(self._lines, return_counts=True)[1]
        return len(widths) == count and bool((widths == width).all())

    def check_end(self) -> None:
        if len(self._values):
            raise self.error(self._lines[0], "there are more indices than the weights allow for")


def _read_reduced(numbers: _Numbers, m: int, n: int, largest: list[int], ended: bool) -> Grid:
    """Reads the column lists of a reduced file. `ended` says whether a space follows the last.

    There are no row lists to compare them with, so the largest weights are the only check.
    """
    indices, lines = numbers.take(n * largest[0], "the column lists")
    if not ended and 0 < 10 * indices[-1] <= m:
        raise numbers.error(
            lines[-1], "the file may be cut short in its last index; if not, end it with a newline"
        )
    if len(outside := np.flatnonzero(indices > m)):
        raise numbers.error(lines[outside[0]], f"index {indices[outside[0]]} is past the last, {m}")
    lists = indices.reshape(n, -1)
    in_order = np.sort(lists, axis=1)
    if len(twice := np.nonzero((np.diff(in_order) == 0) & (in_order[:, 1:] > 0))[0]):
        raise numbers.error(lines[twice[0] * largest[0]], "a column lists an index twice")
    columns, places = np.nonzero(lists)
    matrix = SparseMatrix.from_ones(lists[columns, places] - 1, columns, (m, n))
    found = [int(matrix.column_weights.max()), int(matrix.row_weights.max(initial=0))]
    if found != largest:
        raise numbers.error(
            lines[-1],
            f"the column lists end here with largest weights of {found[0]} and {found[1]}, but "
            f"the header gives {largest[0]} and {largest[1]}",
        )
    return Grid(matrix)


def read_alist(text: str, path: object, transposed: bool | None) -> Grid:
    numbers = _Numbers(text, path)
    (n, m), header = (part.tolist() for part in numbers.take(2, "the header"))
    check_sparse_shape(path, m, n)
    if n < m and transposed is None:
        raise numbers.error(
            header[0],
            f"it looks transposed, as the header gives {n} columns and {m} rows. Say "
            "transposed=True if the rows come first, or transposed=False if the matrix really is "
            f"{m} x {n}",
        )
    largest = numbers.take(2, "the header")[0].tolist()
    # Where a column list is n numbers long, it could be the weights of a file that is cut short.
    if largest[0] < n and numbers.fills_lines(n, largest[0]):
        return _read_reduced(numbers, m, n, largest, ended=text[-1].isspace())
    sides = [
        (name, limit, *numbers.take(count, f"the {name} weights"))
        for name, count, limit in (("column", n, m), ("row", m, n))
    ]
    numbers.drop_padding()
    # Each side lists the same ones. They are compared as places in the flattened matrix.
    found = []
    for name, limit, weights, weight_lines in sides:
        if len(heavy := np.flatnonzero(weights > limit)):
            raise numbers.error(
                weight_lines[heavy[0]],
                f"{name} {heavy[0] + 1} cannot have weight {weights[heavy[0]]}",
            )
        indices, lines = numbers.take(int(weights.sum()), f"the {name} lists")
        owners = np.repeat(np.arange(len(weights)), weights)
        if len(outside := np.flatnonzero(indices > limit)):
            raise numbers.error(
                lines[outside[0]], f"index {indices[outside[0]]} is past the last, {limit}"
            )
        places = (indices - 1) * n + owners if name == "column" else owners * n + indices - 1
        order = np.argsort(places, kind="stable")
        if len(twice := np.flatnonzero(np.diff(places[order]) == 0)):
            raise numbers.error(lines[order[twice[0] + 1]], f"a {name} lists an index twice")
        found.append((places, lines))
    numbers.check_end()
    by_columns, by_rows = found
    for (places, lines), (other_places, _) in ((by_rows, by_columns), (by_columns, by_rows)):
        if len(lone := np.flatnonzero(~np.isin(places, other_places, assume_unique=True))):
            row, column = divmod(int(places[lone[0]]), n)
            raise numbers.error(
                lines[lone[0]],
                f"the row and column lists disagree on row {row + 1}, column {column + 1}",
            )
    rows, columns = np.divmod(by_columns[0], max(1, n))
    return Grid(SparseMatrix.from_ones(rows, columns, (m, n)))


def alist_text(matrix: SparseMatrix) -> str:
    sides = (matrix.T, matrix)
    weights = [side.row_weights.tolist() for side in sides]
    lines = [" ".join(map(str, line)) for line in (matrix.shape[::-1], map(max, weights), *weights)]
    for side, longest in zip(sides, map(max, weights), strict=True):
        for ones in side.lists():
            padding = ["0"] * (max(1, longest) - len(ones))
            lines.append(" ".join([str(index + 1) for index in ones] + padding))
    return "\n".join([*lines, ""])
