"""The exceptions that pycodes raises, and the way it warns."""

from __future__ import annotations

import inspect
import warnings
from typing import Any


class PycodesError(Exception):
    """The base of every error that pycodes raises on purpose."""


class InputError(PycodesError, ValueError):
    """An argument or a file holds a value that cannot be used."""


class LimitError(PycodesError, ValueError):
    """A job is past a stated limit of size or work, or needs more memory than there is."""


class BackendError(PycodesError, ValueError):
    """The backend that was asked for cannot run on this machine."""


class CheckpointError(PycodesError, ValueError):
    """A checkpoint is damaged, in use, or belongs to another job."""


class UncorrectableError(PycodesError, ValueError):
    """The decoder gave up on some words.

    Parameters
    ----------
    message : str
        The text of the error.
    indices : array-like of int, default ()
        The words that failed.

    Attributes
    ----------
    indices : ndarray
        Their places in the batch, counted from 0 in row-major order.

    Examples
    --------
    >>> try:
    ...     pc.ParityCode(k=2).decode(["011", "010"])
    ... except pc.UncorrectableError as error:
    ...     print(error.indices.tolist())
    [1]
    """

    def __init__(self, message: str, indices: Any = ()) -> None:
        super().__init__(message)
        self.indices = indices


class FileError(PycodesError, OSError):
    """A file could not be read or written. The system's own error is its `__cause__`."""


class MissingExtraError(PycodesError, ImportError):
    """A feature needs an optional package that is not installed."""


def missing_extra(feature: str, package: str, extra: str) -> MissingExtraError:
    return MissingExtraError(
        f"{feature} needs {package} (the {extra!r} extra): pip install {package}"
    )


for _error in (PycodesError, *PycodesError.__subclasses__()):
    # A traceback then shows the name under which users catch the error.
    _error.__module__ = "pycodes"


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the line that called pycodes. A fixed `stacklevel` would not do, since the depth
    depends on the way in, and a comprehension has a frame only before Python 3.12."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("pycodes", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
