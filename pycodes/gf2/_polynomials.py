"""Polynomials over GF(2). Inside the package they are ints: bit i is the coefficient of x^i."""

from __future__ import annotations

import numbers
import re
from typing import Any

from .._checks import MAX_LENGTH, limited, shown, whole, within_limit
from .._errors import InputError

_TERM = re.compile(r"1|[xXD](?:(?:\^|\*\*)(?:([0-9]{1,9})|\{([0-9]{1,9})\}))?")


def as_polynomial(value: Any, name: str) -> int:
    if isinstance(value, Polynomial):
        return int(value)
    if isinstance(value, numbers.Integral):
        return whole(name, value)
    if not isinstance(value, str):
        raise InputError(
            f"{name} must be a polynomial such as 'x^3 + x + 1', or an int whose bit i is the "
            f"coefficient of x^i, not {shown(value)}"
        )
    if value.strip() == "0":
        return 0
    polynomial = 0
    for term in value.split("+"):
        term = re.sub(r"\s*(\^|\*\*)\s*", r"\1", term.strip())
        if not (match := _TERM.fullmatch(term)):
            hint = ""
            if re.fullmatch("[01]{2,}", term):
                hint = (
                    f"; books order coefficients both ways, so write terms, or an int as 0b{term}"
                )
            raise InputError(f"{name} has the term {shown(term)}; terms are 1, x, x^2, ...{hint}")
        power = 0 if term == "1" else int(match[1] or match[2] or 1)
        limited(f"a power in {name}", power, 0, MAX_LENGTH)
        if polynomial >> power & 1:
            raise InputError(f"{name} has the term {shown(term)} twice")
        polynomial |= 1 << power
    return polynomial


def degree(a: int) -> int:
    return a.bit_length() - 1


def powers_in(a: int) -> list[int]:
    return [power for power, digit in enumerate(reversed(f"{a:b}")) if digit == "1"]


def spelled(a: int) -> str:
    names = {0: "1", 1: "x"}
    return " + ".join(names.get(power, f"x^{power}") for power in powers_in(a)[::-1]) or "0"


def reciprocal(a: int) -> int:
    return int(f"{a:b}"[::-1], 2)


def multiply(a: int, b: int) -> int:
    if a.bit_count() > b.bit_count():
        a, b = b, a
    total = 0
    for power in powers_in(a):
        total ^= b << power
    return total


def divide(a: int, b: int) -> tuple[int, int]:
    quotient = 0
    while (shift := a.bit_length() - b.bit_length()) >= 0:
        quotient |= 1 << shift
        a ^= b << shift
    return quotient, a


def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, divide(a, b)[1]
    return a


def power_mod(a: int, exponent: int, modulus: int) -> int:
    result = divide(1, modulus)[1]
    for digit in f"{exponent:b}":
        result = int("0".join(f"{result:b}"), 2)  # squaring spreads the coefficients out
        result = divide(multiply(result, a) if digit == "1" else result, modulus)[1]
    return result


def series_inverse(a: int, terms: int) -> int:
    """1 / a mod x^terms, for a with constant term 1."""
    quotient = divide(1 << degree(a) + terms - 1, reciprocal(a))[0] if terms else 0
    return reciprocal(quotient)


def prime_factors(number: int) -> list[int]:
    primes, candidate = [], 2
    while candidate * candidate <= number:
        if number % candidate == 0:
            primes.append(candidate)
            while number % candidate == 0:
                number //= candidate
        candidate += 1
    return primes + [number] * (number > 1)


def is_irreducible(a: int) -> bool:
    """Rabin's test."""
    m = degree(a)
    if m < 1:
        return False

    def frobenius_less_x(times: int) -> int:
        return divide(power_mod(2, 1 << times, a) ^ 2, a)[1]

    return not frobenius_less_x(m) and all(
        gcd(a, frobenius_less_x(m // prime)) == 1 for prime in prime_factors(m)
    )


def is_primitive(a: int) -> bool:
    if not a & 1 or not is_irreducible(a):
        return False
    within_limit("Testing for primitivity", degree(a), 48, "as its degree", keyword=None)
    order = (1 << degree(a)) - 1
    return all(power_mod(2, order // prime, a) != 1 for prime in prime_factors(order))


class Polynomial:
    """A polynomial over GF(2), from text or from an int whose bit i is the coefficient of x^i.

    >>> g = pc.gf2.Polynomial("x^3 + x + 1")
    >>> print(pc.gf2.Polynomial("x^7 + 1") // g)
    x^4 + x^2 + x + 1
    >>> int(g), g.degree, g.is_primitive()
    (11, 3, True)
    """

    __slots__ = ("_bits",)

    def __init__(self, value: Polynomial | int | str) -> None:
        self._bits = as_polynomial(value, "the polynomial")

    @property
    def degree(self) -> int:
        """The highest power; -1 for the zero polynomial."""
        return degree(self._bits)

    def gcd(self, other: Polynomial | int | str) -> Polynomial:
        return Polynomial(gcd(self._bits, as_polynomial(other, "other")))

    def reciprocal(self) -> Polynomial:
        """The coefficients in reverse order."""
        return Polynomial(reciprocal(self._bits))

    def is_irreducible(self) -> bool:
        return is_irreducible(self._bits)

    def is_primitive(self) -> bool:
        """Whether x generates all nonzero remainders. Degrees up to 48 can be tested."""
        return is_primitive(self._bits)

    def __add__(self, other: Polynomial | int | str) -> Polynomial:
        return Polynomial(self._bits ^ as_polynomial(other, "the other polynomial"))

    def __mul__(self, other: Polynomial | int | str) -> Polynomial:
        return Polynomial(multiply(self._bits, as_polynomial(other, "the other polynomial")))

    __radd__ = __sub__ = __add__
    __rmul__ = __mul__

    def __divmod__(self, other: Polynomial | int | str) -> tuple[Polynomial, Polynomial]:
        divisor = as_polynomial(other, "the divisor")
        if not divisor:
            raise InputError("the divisor is the zero polynomial")
        quotient, remainder = divide(self._bits, divisor)
        return Polynomial(quotient), Polynomial(remainder)

    def __floordiv__(self, other: Polynomial | int | str) -> Polynomial:
        return divmod(self, other)[0]

    def __mod__(self, other: Polynomial | int | str) -> Polynomial:
        return divmod(self, other)[1]

    def __int__(self) -> int:
        return self._bits

    def __bool__(self) -> bool:
        return self._bits != 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial | numbers.Integral) and self._bits == int(other)

    def __hash__(self) -> int:
        return hash(self._bits)

    def __str__(self) -> str:
        return spelled(self._bits)

    def __repr__(self) -> str:
        return f"Polynomial({str(self)!r})"
