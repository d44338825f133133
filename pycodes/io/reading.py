"""Tells a file's format from its content, and picks the matrix or the code out of it."""

from __future__ import annotations

import zlib
from typing import NamedTuple

import numpy as np

from .._backend.layout import Bits
from .._support.checks import check_limit, require_bool, require_choice, require_int, short_repr
from .._support.errors import InputError, warn
from .._support.files import MAX_FILE_BYTES, PathLike, as_path, decode_text, read_bytes
from ..codes.base import Code
from ..codes.codebook import Codebook
from ..codes.linear import LinearCode
from ..gf2._matrices import read_only
from ..gf2._sparse import AnyMatrix, SparseMatrix, dense
from .alist import looks_like_alist, read_alist
from .contents import Entry, Grid
from .market import looks_like_market, read_market
from .octave import looks_like_octave, octave_entries
from .saved_codes import looks_like_saved, read_saved
from .shifts import looks_like_shifts, shifts_entry
from .text import Skips, text_entries

KINDS = ("generator", "check", "codebook")


class ReadOptions(NamedTuple):
    variable: str | None = None
    transposed: bool | None = None
    skip_rows: int = 0
    skip_columns: int = 0


def _unzipped(data: bytes, path: PathLike) -> bytes:
    unpacker = zlib.decompressobj(wbits=31)
    try:
        plain = unpacker.decompress(data, MAX_FILE_BYTES + 1)
    except zlib.error as error:
        raise InputError(f"{path} is a damaged gzip file: {error}") from None
    check_limit(f"Unpacking {path}", len(plain), MAX_FILE_BYTES, "bytes or more", keyword=None)
    if not unpacker.eof or unpacker.unused_data:
        raise InputError(f"{path} is cut short, or is several gzip files in one; unpack it first")
    return plain


def contents(path: PathLike, options: ReadOptions) -> Code | list[Entry]:
    skips = Skips(
        require_int("skip_rows", options.skip_rows),
        require_int("skip_columns", options.skip_columns),
    )
    if options.transposed is not None:
        require_bool("transposed", options.transposed)
    data, suffix = read_bytes(path), as_path(path).suffix.lower()
    if data.startswith(b"\x1f\x8b"):
        data = _unzipped(data, path)
    # MATLAB's oldest format has no signature, but starts with small integers.
    level_4_mat = suffix == ".mat" and data[:8].count(0) >= 5
    if level_4_mat or data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"MATLAB 5", b"MATLAB 7")):
        from . import arrays

        if data.startswith(b"\x93NUMPY"):
            entries = arrays.npy_entries(data, path)
        elif data.startswith(b"PK"):
            entries = arrays.npz_entries(data, path)
        else:
            entries = arrays.mat_entries(data, path)
        return _without_skips(entries, skips, path)
    text = decode_text(data, path)
    if "\0" in text:
        raise InputError(f"{path} is neither text nor a .npy, .npz or .mat file")
    if looks_like_saved(text):
        return read_saved(text, path)
    if looks_like_market(text):
        return _without_skips([Entry("", None, lambda: read_market(text, path))], skips, path)
    if not skips.columns and looks_like_octave(text, skips.rows):
        return octave_entries(text, path, skips.rows)
    if looks_like_shifts(text, suffix):
        if skips != Skips():
            raise InputError(
                f"{path} is a quasi-cyclic table of shifts; read it without skip_rows= and "
                "skip_columns="
            )
        return [shifts_entry(text, path)]
    if skips == Skips() and (suffix == ".alist" or looks_like_alist(text)):
        return [Entry("", "check", lambda: read_alist(text, path, options.transposed))]
    return text_entries(text, path, skips)


def _without_skips(entries: list[Entry], skips: Skips, path: PathLike) -> list[Entry]:
    if skips != Skips():
        raise InputError(
            f"skip_rows= and skip_columns= are for tables of text, which {path} is not"
        )
    return entries


def chosen_entry(
    entries: list[Entry], path: PathLike, variable: str | None, kind: str | None
) -> Entry:
    """The matrix that `variable` names, or else the only one of that kind, or the only one."""
    names = ", ".join(dict.fromkeys(entry.name or "one with no name" for entry in entries))
    if variable is not None:
        entries = [entry for entry in entries if entry.name == variable]
        if not entries:
            raise InputError(f"{path} has no matrix named {short_repr(variable)}; it has {names}")
    elif kind is not None and all(entry.name for entry in entries):
        entries = [entry for entry in entries if entry.kind == kind] or entries
    entries = [entry for entry in entries if not entry.is_step] or entries
    first = entries[0]
    if len({entry.name for entry in entries}) > 1:
        advice = (
            "" if all(entry.name for entry in entries) else ", or drop the first with skip_rows="
        )
        raise InputError(
            f"{path} holds several matrices ({names}); choose one with variable={advice}"
        )
    if len(entries) > 1 and len({SparseMatrix.of(entry.read().matrix) for entry in entries}) > 1:
        raise InputError(f"{path} holds different matrices that are all named {first.name}")
    return first


def _lists_every_message(grid: Grid) -> bool:
    """Whether the rows are in two pieces, and the first takes each possible value once."""
    if not grid.split or len(grid.bits) != 1 << grid.split:
        return False
    return len(np.unique(grid.bits[:, : grid.split], axis=0)) == len(grid.bits)


def matrix_in(entry: Entry, path: PathLike, transposed: bool | None) -> AnyMatrix:
    if entry.punctured:
        message = (
            f"{path} punctures {entry.punctured:,} positions, which a matrix cannot record; this "
            "is the matrix before puncturing"
        )
        warn(message)
    grid = entry.read()
    if entry.kind == "codebook" or _lists_every_message(grid):
        raise InputError(
            f"{path} pairs messages with codewords, so it is not a matrix. Load it with "
            f'kind="codebook", or if its first column only numbers the rows, say skip_columns=1'
        )
    return grid.matrix.T if transposed else grid.matrix


def read_matrix(
    path: PathLike,
    *,
    variable: str | None = None,
    transposed: bool | None = None,
    skip_rows: int = 0,
    skip_columns: int = 0,
) -> Bits:
    """Read a matrix of 0 and 1 from a file.

    The format is told from the content: rows of text, a printout or a script, alist, MatrixMarket,
    a quasi-cyclic table of shifts, Octave's text format, .npy, .npz or .mat. Nothing in the file is
    unpickled or evaluated.

    Parameters
    ----------
    path : str or path-like
        The file, which may be gzipped.
    variable : str, optional
        The name of the matrix to read, in a file that holds several.
    transposed : bool, optional
        True swaps the rows and the columns. False takes the matrix as it is. An alist file with
        more rows than columns is refused unless one of the two is given.
    skip_rows : int, default 0
        The number of lines to leave out at the top of a table of text.
    skip_columns : int, default 0
        The number of entries to leave out at the left of each row of such a table.

    Returns
    -------
    numpy.ndarray
        A read-only array of uint8, with two dimensions.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("code.m").write_text("P = [1 1 0; 0 1 1]; G = [eye(2) P];")
    >>> pc.read_matrix("code.m")
    array([[1, 0, 1, 1, 0],
           [0, 1, 0, 1, 1]], dtype=uint8)
    >>> pc.read_matrix("code.m", variable="P").shape
    (2, 3)
    """
    found = contents(path, ReadOptions(variable, transposed, skip_rows, skip_columns))
    if isinstance(found, Code):
        raise InputError(f"{path} is a saved code; load_code reads it")
    matrix = matrix_in(chosen_entry(found, path, variable, None), path, transposed)
    advice = "load_code(path).sparse_check_matrix gives a check matrix as a sparse one."
    return read_only(dense(matrix, f"The matrix in {path}", advice))


def _codebook(grid: Grid, path: PathLike, transposed: bool | None) -> Codebook:
    if grid.split is not None and 2 * grid.split > grid.bits.shape[1]:
        raise InputError(
            f"in {path} the first column is the longer; put each message before its codeword"
        )
    if grid.split is None:
        return Codebook(grid.bits.T if transposed else grid.bits)
    return Codebook(grid.bits[:, grid.split :], grid.bits[:, : grid.split])


def _linear(entry: Entry, kind: str, path: PathLike, transposed: bool | None) -> LinearCode:
    matrix = matrix_in(entry, path, transposed)
    # Once the user has said which way round the matrix is, LinearCode must not doubt its shape.
    still_transposed = None if transposed is None else False
    if kind == "generator":
        return LinearCode(generator=matrix, transposed=still_transposed)
    return LinearCode(check=matrix, transposed=still_transposed)


def _from_both(entries: list[Entry], path: PathLike, transposed: bool | None) -> LinearCode:
    """A file with a G and an H is clear enough if they describe one code."""
    from_g = _linear(chosen_entry(entries, path, None, "generator"), "generator", path, transposed)
    from_h = _linear(chosen_entry(entries, path, None, "check"), "check", path, transposed)
    try:
        return LinearCode(from_g.generator_matrix, from_h.check_matrix, transposed=False)
    except InputError:
        raise InputError(
            f"the G and the H in {path} describe different codes; choose with variable="
        ) from None


def code_from(
    found: Code | list[Entry], path: PathLike, kind: str | None, options: ReadOptions
) -> Code:
    if isinstance(found, Code):
        return found
    if kind is None and options.variable is None:
        known = [entry for entry in found if entry.kind and not entry.is_step]
        if {"generator", "check"} <= {entry.kind for entry in known}:
            return _from_both(found, path, options.transposed)
        if len({entry.name for entry in known}) == 1:
            kind = known[0].kind
    entry = chosen_entry(found, path, options.variable, kind)
    if {kind, entry.kind} == {"generator", "check"}:
        message = (
            f"{path} holds a {entry.kind} matrix; reading it as a {kind} matrix gives the dual code"
        )
        warn(message)
    kind = kind or entry.kind
    if kind is None:
        rows, columns = entry.read().matrix.shape
        raise InputError(
            f"{path} holds {rows} rows of {columns} bits, but does not say what they are. Give "
            f'kind="generator", kind="check" or kind="codebook"'
        )
    if kind == "codebook":
        return _codebook(entry.read(), path, options.transposed)
    if entry.code and kind == "check" and not options.transposed:
        return entry.code()
    return _linear(entry, kind, path, options.transposed)


def load_code(
    path: PathLike,
    kind: str | None = None,
    *,
    variable: str | None = None,
    transposed: bool | None = None,
    skip_rows: int = 0,
    skip_columns: int = 0,
) -> Code:
    """Load a saved code, or make one from a matrix or a codebook in a file.

    Parameters
    ----------
    path : str or path-like
        A file that `save_code` wrote, a file that `read_matrix` reads, or a table of codewords.
    kind : {"generator", "check", "codebook"}, optional
        What the file holds. It is needed unless the file says which, as an alist file does, or a
        matrix named G or H.
    variable : str, optional
        The name of the matrix to read, in a file that holds several.
    transposed : bool, optional
        True swaps the rows and the columns. False takes the matrix as it is, even where its shape
        suggests that it was stored the other way round, which is otherwise an error.
    skip_rows : int, default 0
        The number of lines to leave out at the top of a table of text.
    skip_columns : int, default 0
        The number of entries to leave out at the left of each row of such a table.

    Returns
    -------
    Code
        The saved code, a `LinearCode` for a matrix, or a `Codebook` for a table of codewords. A
        table of shifts gives a `QuasiCyclicCode`, which is punctured if the file has a mask.

    Examples
    --------
    >>> pc.write_matrix("matrix.txt", ["110", "011"])
    >>> pc.load_code("matrix.txt", "check")
    <LinearCode (3,1)>
    >>> pc.load_code("matrix.txt", "generator")
    <LinearCode (3,2)>
    """
    if kind is not None:
        require_choice("kind", kind, KINDS)
    options = ReadOptions(variable, transposed, skip_rows, skip_columns)
    return code_from(contents(path, options), path, kind, options)
