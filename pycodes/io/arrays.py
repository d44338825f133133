"""NumPy's and MATLAB's binary files. Sizes are checked from the headers, and nothing is
unpickled."""

from __future__ import annotations

import contextlib
import functools
import io
import math
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from .._backend.layout import Array
from .._support.checks import MAX_MATRIX_ENTRIES, check_limit
from .._support.errors import InputError, LimitError
from .._support.files import MAX_FILE_BYTES
from ..gf2._sparse import as_any_matrix
from .contents import Entry, Grid, check_shape, check_sparse_shape, kind_named, sparse_options

MAX_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
_MAT_HEADER_BYTES, _MAT_COMPRESSED, _MAT_SPARSE_CLASS = 128, 15, 5


@contextlib.contextmanager
def _damage_named(path: object, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, LimitError, MemoryError):
        raise
    except Exception as error:  # These readers raise many kinds of error on a damaged file.
        raise InputError(f"{path} is not a readable {kind} file: {error}") from error


def _grid(value: Any, path: object, name: str) -> Grid:
    # SciPy trusts the indices of a sparse matrix when it converts one, so check them first.
    if hasattr(value, "check_format"):
        value.check_format(full_check=True)
    try:
        return Grid(as_any_matrix(value, name or "the matrix"))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _header(file: IO[bytes], size: int, path: object) -> tuple[int, ...]:
    """The shape, once it is known that the data are there, and safe to load."""
    formats = np.lib.format
    if formats.read_magic(file) == (1, 0):
        shape, _, dtype = formats.read_array_header_1_0(file)
    else:
        shape, _, dtype = formats.read_array_header_2_0(file)
    if dtype.hasobject:
        raise InputError(
            f"{path} holds pickled objects, which are never loaded; save a numeric array"
        )
    if len(shape) > 1:
        check_shape(path, shape[0], math.prod(shape[1:]))
    if (needed := math.prod(shape) * max(1, dtype.itemsize)) > size - file.tell():
        raise InputError(f"{path} is cut short: its header calls for {needed:,} bytes of data")
    return tuple(shape)


def _load(file: IO[bytes]) -> Array:
    array: Array = np.lib.format.read_array(file, allow_pickle=False)
    return array


def npy_entries(data: bytes, path: object) -> list[Entry]:
    with _damage_named(path, ".npy"):
        _header(io.BytesIO(data), len(data), path)
        grid = _grid(_load(io.BytesIO(data)), path, "")
    return [Entry("", None, lambda: grid)]


def npz_entries(data: bytes, path: object) -> list[Entry]:
    with _damage_named(path, ".npz"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = {m.filename[:-4]: m for m in archive.infolist() if m.filename.endswith(".npy")}
        if not members:
            raise InputError(
                f"{path} is a zip file with no arrays; save a spreadsheet as CSV first"
            )
        unpacked = sum(member.file_size for member in members.values())
        check_limit(f"Unpacking {path}", unpacked, MAX_UNPACKED_BYTES, "bytes", keyword=None)
        shapes = {name: _header(archive.open(m), m.file_size, path) for name, m in members.items()}
        if {"format", "shape", "data"} <= set(members):
            import scipy.sparse

            check_sparse_shape(path, *map(int, _load(archive.open(members["shape"]))))
            grid = _grid(scipy.sparse.load_npz(io.BytesIO(data)), path, "")
            return [Entry("", None, lambda: grid)]

    def read(name: str) -> Grid:
        with _damage_named(path, ".npz"):
            return _grid(_load(archive.open(members[name])), path, name)

    names = [name for name, shape in shapes.items() if len(shape) == 2] or list(members)
    return [Entry(name, kind_named(name), functools.partial(read, name)) for name in names]


def _is_sparse(data: bytes, index: int, kind: str) -> bool:
    """SciPy lists a variable as "logical" whether it is sparse or not, and MATLAB's own LDPC
    matrices are sparse and logical. So the class is read from the flags of the variable with this
    index. Each variable starts with a tag of 8 bytes, which has its type and its length."""
    if kind != "logical":
        return kind == "sparse"
    integer = "<u4" if data[:_MAT_HEADER_BYTES].endswith(b"IM") else ">u4"
    element = memoryview(data)[_MAT_HEADER_BYTES:]
    for _ in range(index):
        element = element[8 + int(np.frombuffer(element, integer, 2)[1]) :]
    if np.frombuffer(element, integer, 1)[0] == _MAT_COMPRESSED:
        element = memoryview(zlib.decompressobj().decompress(element[8:], 20))
    # The flags follow two tags, and their lowest byte is the class.
    return bool(np.frombuffer(element, integer, 5)[4] & 255 == _MAT_SPARSE_CLASS)


def mat_entries(data: bytes, path: object) -> list[Entry]:
    import scipy.io

    if data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{path} is in MATLAB's HDF5 format; save it again with save(..., '-v7')")
    file: Any = io.BytesIO(data)
    with _damage_named(path, ".mat"):
        listed = scipy.io.whosmat(file)
    numeric = ("double", "single", "logical", "sparse", "int", "uint")
    shapes = {name: shape for name, shape, kind in listed if kind.startswith(numeric)}
    places = {name: (index, kind) for index, (name, _, kind) in enumerate(listed)}
    if not shapes:
        raise InputError(f"{path} holds no numeric variable; for a gf array, save its field x")

    def read(name: str) -> Grid:
        rows, columns = shapes[name][0], math.prod(shapes[name][1:])
        with _damage_named(path, ".mat"):
            if rows * columns > MAX_MATRIX_ENTRIES and not _is_sparse(data, *places[name]):
                check_shape(path, rows, columns)
            check_sparse_shape(path, rows, columns)
            options = sparse_options(scipy.io.loadmat)
            variables = scipy.io.loadmat(file, variable_names=[name], **options)
            return _grid(variables[name], path, name)

    names = [name for name, shape in shapes.items() if math.prod(shape) > 1] or list(shapes)
    return [Entry(name, kind_named(name), functools.partial(read, name)) for name in names]
