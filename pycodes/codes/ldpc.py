"""Low-density parity-check codes of any size."""

from __future__ import annotations

import functools

import numpy as np

from .._support.checks import check_limit, require_int, require_int_within_limit
from .._support.errors import InputError
from .._support.objects import call_text
from ..gf2._matrices import other_positions
from ..gf2._sparse import SparseMatrix
from ..gf2._triangulation import independent_columns
from .edge_growth import grown_checks
from .linear import LinearCode

MAX_COLUMN_WEIGHT = 16
MAX_EDGES = 1 << 18
MOST_ATTEMPTS = 50


@functools.lru_cache(maxsize=4)
def _check_matrix(n: int, k: int, column_weight: int, seed: int) -> SparseMatrix:
    """It is kept, because each worker of a simulation would otherwise grow it for every job."""
    # If every column has even weight then the rows add up to zero, and one more is needed.
    height = n - k if column_weight % 2 else n - k + 1
    for attempt in range(MOST_ATTEMPTS):
        key = f"pycodes ldpc {n} {k} {column_weight} {seed} {attempt}"
        check = grown_checks(height, n, column_weight, key)
        checks = n - 1 - independent_columns(check.take_columns(np.arange(n)[::-1]))[::-1]
        if len(checks) == n - k:
            return check.take_columns(np.concatenate([other_positions(checks, n), checks]))
    raise InputError(
        f"no ({n},{k}) code with column_weight={column_weight} was found, as the checks were "
        f"dependent in each of {MOST_ATTEMPTS} attempts; try another column_weight or seed"
    )


class LDPCCode(LinearCode):
    """A low-density parity-check code, built by progressive edge growth.

    Each edge of the Tanner graph in turn goes to a check that is as far as possible from its bit,
    and of those to one with the fewest edges. So short cycles are few, and the rows of H have
    nearly equal weights. The message is the first k bits. The same arguments give the same code on
    every machine. The time to build it grows with n, to about half a minute at n = 64,800.

    Parameters
    ----------
    n : int
        The length of a codeword in bits.
    k : int
        The length of a message in bits, which the code has exactly.
    column_weight : int, default 3
        The number of checks on each bit, from 2 to 16. If it is even, H has n - k + 1 rows, which
        add up to zero.
    seed : int, default 0
        It decides between checks that are equally good, from 0 to 2^64 - 1.

    Attributes
    ----------
    column_weight : int
        The number of checks on each bit.
    seed : int
        The seed.

    Raises
    ------
    LimitError
        If n * column_weight is more than 2^18.

    References
    ----------
    .. [1] S. J. Sukhdeve, R. Kamdi, R. N. Awale and D. P. Rathod, "PEG based LDPC Codes
       Construction Methods", IJERA 3(2), pp. 1831-1836, 2013,
       https://issuu.com/ijera.com/docs/kn3218311836

    Examples
    --------
    >>> code = pc.LDPCCode(96, 48)
    >>> code.check_matrix.shape, set(code.check_matrix.sum(axis=0).tolist())
    ((48, 96), {3})
    """

    column_weight: int
    seed: int

    def __init__(self, n: int, k: int, column_weight: int = 3, seed: int = 0) -> None:
        n = require_int("n", n, 2)
        k = require_int("k", k, 1, n - 1)
        weight = require_int_within_limit("column_weight", column_weight, 2, MAX_COLUMN_WEIGHT)
        seed = require_int("seed", seed, 0, (1 << 64) - 1)
        fewest_checks = weight + weight % 2
        if n - k < fewest_checks:
            raise InputError(
                f"column_weight={weight} needs n - k of at least {fewest_checks}, but it is {n - k}"
            )
        advice = "QuasiCyclicCode, or a matrix from a file, can be longer."
        check_limit("Growing this graph", n * weight, MAX_EDGES, "edges", advice, keyword=None)
        self._define(n=n, k=k, column_weight=weight, seed=seed)
        self._publish(column_weight=weight, seed=seed)
        self._use_check(_check_matrix(n, k, weight, seed))

    def __repr__(self) -> str:
        options = {"column_weight": (self.column_weight, 3), "seed": (self.seed, 0)}
        return call_text("LDPCCode", self.n, self.k, **options)
