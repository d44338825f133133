"""Large arguments finish or are refused, and the fast routes agree with the plain ones."""

import decimal
import math
import random

import numpy as np
import pytest

import pycodes as pc
from pycodes.codes import construction
from pycodes.gf2 import Polynomial, _matrices, _polynomials
from pycodes.words import operations

from .helpers import CATALOGUE, random_bits, random_code, times

PRIME = 2**61 - 1


def sphere_size_mod_prime(n, radius):
    term = total = denominator = 1
    for i in range(1, radius + 1):
        term, denominator = term * (n - i + 1) % PRIME, denominator * i % PRIME
        total = (total * i + term) % PRIME
    return total * pow(denominator, -1, PRIME) % PRIME


@pytest.mark.parametrize("n", [0, 1, 2, 35, 36, 67, 68, 101, 128])
def test_every_route_to_the_size_of_a_sphere(n, monkeypatch):
    monkeypatch.setattr(operations, "SHORT_PRODUCT_BITS", 16)
    for radius in range(n + 2):
        assert pc.sphere_size(n, radius) == sum(math.comb(n, i) for i in range(radius + 1))


@pytest.mark.parametrize(
    ("n", "radius"),
    [
        pytest.param(10**6, 5 * 10**5, marks=pytest.mark.slow),
        (10**5, 25_000),
        (10**5 + 1, 30_000),
        (10**5, 90_000),
        (10**18, 3000),
    ],
)
def test_large_spheres_are_exact(n, radius):
    with decimal.localcontext(prec=5, traps=[decimal.Inexact]):
        assert pc.sphere_size(n, radius) % PRIME == sphere_size_mod_prime(n, radius)


def test_bounds_on_a_long_code():
    n, d = 200_000, 40_001
    size = pc.sphere_size(n, d // 2)
    assert 0 <= (1 << n) - pc.bounds.hamming(n, d) * size < size
    assert 1 < pc.bounds.gilbert_varshamov(n, d) < pc.bounds.hamming(n, d)


@pytest.mark.parametrize(("n", "radius"), [(10**8, 10**7), (10**15, 10**15), (10**15, 10**15 - 1)])
def test_a_sphere_that_is_too_large_is_refused(n, radius):
    with pytest.raises(pc.LimitError, match="size of this sphere"):
        pc.sphere_size(n, radius)


def dense_polynomial(seed, degree):
    return random.Random(seed).getrandbits(degree) | 1 << degree | 1


def plain_product(a, b):
    total = 0
    for power in range(a.bit_length()):
        total ^= (b << power) * (a >> power & 1)
    return total


def plain_remainder(a, b):
    while a.bit_length() >= b.bit_length():
        a ^= b << a.bit_length() - b.bit_length()
    return a


def plain_gcd(a, b):
    while b:
        a, b = b, plain_remainder(a, b)
    return a


def plainly_irreducible(a):
    """Ben-Or's test."""
    value = 2
    for _ in range((a.bit_length() - 1) // 2):
        value = plain_remainder(plain_product(value, value), a)
        if plain_gcd(a, value ^ 2) != 1:
            return False
    return True


def test_the_fast_arithmetic_on_short_polynomials(monkeypatch):
    monkeypatch.setattr(_polynomials, "MOST_SHIFTS", 20)
    monkeypatch.setattr(_polynomials, "LONGEST_PLAIN_DIVISION", 5)
    rng = random.Random(1)
    for _ in range(150):
        a, b, c = (rng.getrandbits(rng.randrange(1, 200)) + 1 for _ in range(3))
        a, b = plain_product(a << rng.randrange(30), c), plain_product(b, c)
        assert Polynomial(a) * b == plain_product(a, b)
        quotient, remainder = divmod(Polynomial(a), b)
        assert remainder == plain_remainder(a, b) == a ^ plain_product(int(quotient), b)
        assert Polynomial(a).gcd(b) == plain_gcd(a, b)


@pytest.mark.slow
def test_arithmetic_on_long_polynomials():
    a, b = Polynomial(dense_polynomial(1, 500_000)), Polynomial(dense_polynomial(2, 500_000))
    assert divmod(a * b + 5, b) == (a, 5)
    check = dense_polynomial(3, 61)
    assert a * b % check == (a % check) * (b % check) % check
    c, d = dense_polynomial(4, 20_000), dense_polynomial(5, 19_000)
    assert Polynomial(c).gcd(d) == plain_gcd(c, d)


@pytest.mark.parametrize("way", ["shifts", "kernel", "division"])
def test_every_way_of_testing_irreducibility(way, backend, monkeypatch):
    squares = getattr(_polynomials, f"_squares_by_{way}")
    monkeypatch.setattr(_polynomials, "_fastest_squaring", lambda a: (0, squares))
    trinomials = [1 << m | 1 << i | 1 for m in (63, 65) for i in (1, 2, 18, 32, 47)]
    pair = plain_product(1 << 63 | 3, 1 << 63 | 1 << 5 | 1)
    for a in [*range(2, 80), *trinomials, pair, 1 << 64 | 0x1B, 1 << 128 | 0x87]:
        assert Polynomial(a).is_irreducible() == plainly_irreducible(a), a


def test_irreducibility_at_high_degrees():
    assert Polynomial("x^19937 + x^881 + 1").is_irreducible()
    assert not Polynomial("x^100000 + x + 1").is_irreducible()
    assert not Polynomial("x^100000 + x + 1").is_primitive()
    assert not (Polynomial(dense_polynomial(1, 10**6)) * "x^10 + x^3 + 1").is_irreducible()


def test_a_long_polynomial_without_a_small_factor_is_refused():
    hard = Polynomial("x^110503 + x^25230 + 1")
    with pytest.raises(pc.LimitError, match="primitivity"):
        hard.is_primitive()
    for factor in ("x^31 + x^3 + 1", "x^127 + x + 1", "x^521 + x^32 + 1", "x^607 + x^105 + 1"):
        hard *= factor
    with pytest.raises(pc.LimitError, match="irreducibility"):
        hard.is_irreducible()


def as_if_large(monkeypatch):
    monkeypatch.setattr(_matrices, "MOST_PLAIN_ROWS", 0)
    monkeypatch.setattr(_matrices, "LIMBS_PER_UPDATE", 2)
    monkeypatch.setattr(construction, "MOST_PLAIN_ROWS", 0)


@pytest.mark.parametrize("shape", [(1, 1), (70, 64), (130, 300), (300, 129), (200, 200)], ids=str)
def test_elimination_in_strips_and_sparse_products(shape, backend, monkeypatch):
    dense = random_bits(1, *shape)
    sparse = (np.random.default_rng(2).random(shape) < 0.015).astype(np.uint8)
    low_rank = times(random_bits(3, shape[0], 40), random_bits(4, 40, shape[1]))
    matrices = [dense, sparse, low_rank, np.zeros_like(dense), np.eye(*shape, dtype=np.uint8)[::-1]]
    expected = [pc.gf2.rref(matrix) for matrix in matrices]
    as_if_large(monkeypatch)
    np.testing.assert_equal([pc.gf2.rref(matrix) for matrix in matrices], expected)
    np.testing.assert_equal(pc.gf2.matmul(sparse, dense.T), times(sparse, dense.T))


def behaviour(code):
    """All that the maps of a code do, to words that are not codewords too."""
    received = random_bits(1, 40, code.n)
    read = pc.TableDecoder(code, radius=0).decode(received, strict=False)
    return code.generator_matrix, code.check_matrix, code.message_positions, read


@pytest.mark.parametrize(
    "build",
    [
        lambda: pc.HammingCode(7).extend().puncture([0]),
        lambda: pc.HammingCode(7, "positional").puncture([2, 70]),
        lambda: pc.HammingCode(7).puncture(range(6)),
        lambda: pc.BCHCode(255, 199).puncture([3, 100, 254]),
        lambda: pc.BCHCode(127, 99, systematic=False).extend(),
        lambda: pc.BCHCode(127, 99).shorten([0, 5]),
        lambda: random_code(1, 130, 70),
        lambda: random_code(3, 12, 7),
    ],
)
def test_the_route_for_long_codes_builds_the_same_code(build, backend, monkeypatch):
    expected = behaviour(build())
    as_if_large(monkeypatch)
    np.testing.assert_equal(behaviour(build()), expected)


@pytest.mark.parametrize("name", ["generator", "positional hamming", "crc", "bch", "simplex"])
def test_the_systematic_form_is_the_reduced_generator(name):
    code = CATALOGUE[name][0]()
    reduced = pc.gf2.rref(code.generator_matrix)
    systematic, permutation = code.systematic_form()
    assert permutation[: code.k] == tuple(reduced.argmax(axis=1))
    assert list(permutation[code.k :]) == sorted(permutation[code.k :])
    assert systematic == pc.LinearCode(reduced[:, permutation])


def test_the_systematic_form_of_a_code_without_checks():
    assert pc.LinearCode(["01", "11"]).systematic_form() == (pc.LinearCode(["10", "01"]), (0, 1))


@pytest.mark.parametrize(
    "derive",
    [
        lambda: pc.HammingCode(12).extend().puncture([0]),
        lambda: pc.HammingCode(12).shorten([4094]),
        lambda: pc.BCHCode(4095, 4035).puncture([100]),
        lambda: pc.BCHCode(4095, 4035).systematic_form().code,
        lambda: pc.HammingCode(12).dual().dual(),
    ],
)
def test_deriving_a_long_code_does_not_visit_every_entry_of_its_generator(derive, monkeypatch):
    kernels, visits = pc._backend.kernels(), []
    eliminate = kernels.eliminate

    def counted(rows, columns):
        pivots = eliminate(rows, columns)
        visits.append(len(rows) * len(pivots))
        return pivots

    monkeypatch.setattr(kernels, "eliminate", counted)
    code = derive()
    assert sum(visits) < code.k * code.n // 8
    messages = random_bits(1, 8, code.k)
    detector = pc.TableDecoder(code, radius=0)
    np.testing.assert_equal(detector.decode(code.encode(messages)), messages)
