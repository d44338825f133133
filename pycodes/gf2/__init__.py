"""Matrices and polynomials mod 2.

A matrix is a list of strings, an array-like or a SciPy sparse matrix, and comes back as a read-only
uint8 array.
"""

from ._matrices import add, inverse, matmul, null_space, rank, rref
from ._polynomials import Polynomial

__all__ = ["Polynomial", "add", "inverse", "matmul", "null_space", "rank", "rref"]
