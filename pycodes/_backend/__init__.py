"""Chooses the backend whose kernels do the work."""

from __future__ import annotations

import contextlib
import functools
import os
from collections.abc import Iterator

from .._support.checks import did_you_mean, short_repr
from .._support.errors import BackendError, warn
from .protocol import Kernels

NAMES = ("python", "c", "avx2", "neon", "avx512")
"""The backends, from slowest to fastest."""

_chosen: list[tuple[object, Kernels]] = []
"""The open use_backend blocks. They are shared by all threads, and the latest wins."""


@functools.cache
def _native() -> dict[str, Kernels] | str:
    """The C backends that can run here, or why the extension did not load."""
    try:
        from .native import available
    except ImportError as error:
        return str(error)
    return dict(available(NAMES))


@functools.cache
def _python() -> Kernels:
    from .python import PythonKernels

    return PythonKernels()


def backends() -> list[str]:
    """The backends that can run on this machine, from slowest to fastest.

    Returns
    -------
    list of str
        Their names. "python" is always there.

    Examples
    --------
    >>> pc.backends()[0]
    'python'
    """
    native = _native()
    return ["python", *([] if isinstance(native, str) else native)]


def _named(name: object, source: str) -> Kernels:
    native = _native()
    if name == "python":
        return _python()
    if isinstance(name, str) and not isinstance(native, str) and name in native:
        return native[name]
    if name not in NAMES:
        reason = f"there is no such backend{did_you_mean(name, NAMES) or '.'}"
    elif isinstance(native, str):
        reason = f"the C core is not installed ({native})."
    else:
        reason = "this CPU or this build does not support it."
    raise BackendError(
        f"{source} asks for {short_repr(name)}, but {reason} These can run here: "
        f"{', '.join(backends())}"
    )


@functools.cache
def _default() -> Kernels:
    if name := os.environ.get("PYCODES_BACKEND"):
        return _named(name, "PYCODES_BACKEND")
    if isinstance(reason := _native(), str):
        warn(
            f"pycodes is running on its slower Python backend, because the C core is not installed "
            f"({reason}). Install a wheel for this platform, or install again with a C compiler. "
            f"Set PYCODES_BACKEND=python to silence this.",
            RuntimeWarning,
        )
    return _named(backends()[-1], "pycodes")


def kernels() -> Kernels:
    latest = _chosen[-1:]
    return latest[0][1] if latest else _default()


def backend() -> str:
    """The name of the backend in use.

    Returns
    -------
    str
        One of `backends()`. By default it is the fastest, unless PYCODES_BACKEND names another.

    Examples
    --------
    >>> pc.backend() in pc.backends()
    True
    """
    return kernels().name


@contextlib.contextmanager
def use_backend(name: str) -> Iterator[None]:
    """Use a backend within a `with` block, for existing objects and in every thread.

    Parameters
    ----------
    name : str
        One of `backends()`.

    Returns
    -------
    context manager
        It restores the earlier backend at the end of the block.

    Raises
    ------
    BackendError
        If that backend cannot run on this machine.

    Examples
    --------
    >>> with pc.use_backend("python"):
    ...     pc.backend()
    'python'
    """
    # Blocks may end in any order, so each has a token by which it is removed.
    block = (object(), _named(name, "use_backend"))
    _chosen.append(block)
    try:
        yield
    finally:
        _chosen.remove(block)
