"""Turns a CODE argument, such as hamming:7,4 or check:H.alist, into a code."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from .._support.checks import did_you_mean, short_repr
from .._support.errors import InputError
from ..codes.base import Code
from ..codes.bch import BCHCode
from ..codes.crc import CRCCode
from ..codes.cyclic import CyclicCode, PolynomialCode, QuadraticResidueCode
from ..codes.golay import GolayCode
from ..codes.hamming import HammingCode, SimplexCode
from ..codes.hsiao import HsiaoCode
from ..codes.ldpc import LDPCCode
from ..codes.lexicode import lexicode_of_size
from ..codes.parity import ParityCode
from ..codes.polar.code import PolarCode
from ..codes.polar.standard import CRCS
from ..codes.reed_muller import ReedMullerCode
from ..codes.repetition import RepetitionCode
from ..codes.vt import VTCode
from ..gf2 import Polynomial
from ..io.reading import KINDS, ReadOptions, load_code
from ..words.operations import sphere_size
from .compound_specs import SUMS, code_in_line, is_matrix_in_line, sum_of_specs


class Family(NamedTuple):
    example: str
    build: Callable[..., Code]
    """It makes the code from n, k and keywords. The caller checks that it has that size."""
    words: dict[str, dict[str, Any]] = {}  # noqa: RUF012
    """The keywords that each word after n,k stands for."""
    polynomial: str | None = None
    """The keyword of a polynomial after n,k."""
    numbers: tuple[str, ...] = ()
    """The keywords that take a number after n,k, as in m=14."""


def _reed_muller(n: int, k: int) -> Code:
    m = min(16, (n - 1).bit_length())
    return ReedMullerCode(min(range(m + 1), key=lambda r: abs(sphere_size(m, r) - k)), m)


def _hamming(n: int, k: int, **options: Any) -> Code:
    code = HammingCode(k=k, **options)
    if not code.extended and n == code.n + 1:
        raise InputError(
            f"the ({n},{k}) Hamming code is an extended one: write hamming:{n},{k},extended"
        )
    return code


def _polar(n: int, k: int, crc: int | str | None = None) -> Code:
    """A number in hex is a polynomial, however small it is."""
    return PolarCode(n, k, Polynomial(crc) if isinstance(crc, int) else crc)


_ORDERS = {"descending": {"descending": True}, "nonsystematic": {"systematic": False}}
_LAYOUTS = {layout: {"layout": layout} for layout in ("systematic", "positional", "matlab")}

FAMILIES = {
    "hamming": Family("7,4", _hamming, {"extended": {"extended": True}, **_LAYOUTS}),
    "golay": Family(
        "23,12",
        lambda n, k, extended=False: GolayCode(extended or n >= 24),
        {"extended": {"extended": True}},
    ),
    "parity": Family(
        "9,8", lambda n, k, **o: ParityCode(k, **o), {"odd": {"odd": True}, "even": {"odd": False}}
    ),
    "repetition": Family(
        "9,3",
        lambda n, k, **o: RepetitionCode(max(1, round(n / k)), k, **o),
        {layout: {"layout": layout} for layout in ("block", "bit")},
    ),
    "hsiao": Family("72,64", lambda n, k: HsiaoCode(k)),
    "bch": Family(
        "63,45",
        BCHCode,
        _ORDERS | {"extended": {"extended": True}, "even": {"even": True}},
        "primitive_polynomial",
        ("m",),
    ),
    "rm": Family("32,16", _reed_muller),
    "polar": Family("128,64", _polar, {name.lower(): {"crc": name} for name in CRCS}, "crc"),
    "ldpc": Family("1008,504", LDPCCode, numbers=("seed", "column_weight")),
    "simplex": Family("7,3", lambda n, k: SimplexCode(k)),
    "lexicode": Family("24,12", lexicode_of_size),
    "vt": Family("15,11", lambda n, k: VTCode(n)),
    "qr": Family("47,24", lambda n, k, **o: QuadraticResidueCode(n, **o), _ORDERS),
    "cyclic": Family("7,4,x^3+x+1", lambda n, k, **o: CyclicCode(n, **o), _ORDERS, "g"),
    "polynomial": Family(
        "24,16,x^8+x^2+x+1", lambda n, k, **o: PolynomialCode(n, **o), _ORDERS, "g"
    ),
    "crc": Family(
        "104,72,CRC-32",
        lambda n, k, **o: CRCCode(k=k, **o),
        {"reflected": {"reflected": True}},
        "g",
        ("init", "xorout"),
    ),
}
_OTHER_NAMES = {"reedmuller": "rm", "reed-muller": "rm", "secded": "hsiao"}
_NUMBER = re.compile("([a-z_]+)=(0x[0-9a-f]+|0|[1-9][0-9]{0,30})")


def _keywords(name: str, family: Family, words: list[str]) -> dict[str, Any]:
    keywords: dict[str, Any] = {}
    for word in words:
        if word in family.words:
            given = family.words[word]
        elif family.polynomial and re.fullmatch("0x[0-9a-f]+|0b[01]+", word):
            given = {family.polynomial: int(word, 0)}
        elif family.polynomial and re.fullmatch(r"[x0-9^+* ]+", word):
            given = {family.polynomial: word}
        elif name == "crc" and word.startswith("crc"):
            given = {"g": word.upper()}
        elif (number := _NUMBER.fullmatch(word)) and number[1] in family.numbers:
            given = {number[1]: int(number[2], 0)}
        else:
            accepted = [*family.words, *(f"{keyword}=N" for keyword in family.numbers)]
            if family.polynomial:
                accepted.append("a polynomial")
            known = ", ".join(accepted) or "nothing"
            hint = did_you_mean(word, family.words)
            raise InputError(
                f"after n,k the {name} spec takes {known}, not {short_repr(word)}{hint}"
            )
        if given.keys() & keywords.keys():
            raise InputError(
                f"{short_repr(word)} repeats or contradicts an earlier part of the spec"
            )
        keywords |= given
    if family.polynomial == "g" and "g" not in keywords:
        raise InputError(f"the {name} spec needs its polynomial, as in {name}:{family.example}")
    return keywords


def _family_code(name: str, rest: str) -> Code:
    family, parts = FAMILIES[name], [part.strip().lower() for part in rest.split(",")]
    if len(parts) < 2 or not all(re.fullmatch("[1-9][0-9]{0,8}", part) for part in parts[:2]):
        raise InputError(f"the {name} spec needs n,k, as in {name}:{family.example}")
    n, k = int(parts[0]), int(parts[1])
    if k > n and name == "rm" and k <= 16:
        raise InputError(
            f"the numbers are n,k, and not r,m; did you mean rm:{1 << k},{sphere_size(k, n)}?"
        )
    if k > n:
        raise InputError(
            f"the numbers are n,k, with the length first; did you mean {name}:{k},{n}?"
        )
    code = family.build(n, k, **_keywords(name, family, parts[2:]))
    if (code.n, code.k) != (n, k):
        nearest = ",".join([f"{name}:{code.n}", str(code.k), *parts[2:]])
        raise InputError(f"there is no ({n},{k}) {name} code; did you mean {nearest}?")
    return code


def file_in(spec: str) -> tuple[str, str | None] | None:
    """(path, kind), if the spec names a file."""
    name, colon, rest = spec.partition(":")
    if colon and name.lower() in KINDS:
        # A shell leaves ~ alone after a colon, so it is expanded here.
        return os.path.expanduser(rest), name.lower()
    if colon and name.lower() in FAMILIES:
        return None
    if os.path.exists(spec) or re.search(r"[./\\]", spec if len(name) == 1 else name):
        return spec, None
    return None


def code_from_spec(spec: str, options: ReadOptions) -> Code:
    name, _, rest = spec.partition(":")
    if name.lower() in KINDS and is_matrix_in_line(rest):
        return code_in_line(name.lower(), rest, options)
    if file := file_in(spec):
        return load_code(*file, **options._asdict())
    if name.lower() in SUMS:
        return sum_of_specs(name.lower(), rest, lambda part: code_from_spec(part, options))
    if name.lower() in FAMILIES:
        return _family_code(name.lower(), rest)
    hint = did_you_mean(re.sub(r"[0-9,()]", "", name), [*FAMILIES, *KINDS, *_OTHER_NAMES])
    for other, family in _OTHER_NAMES.items():
        hint = hint.replace(other, family)
    raise InputError(
        f"{short_repr(name)} is neither a family of codes nor a file{hint or '.'} The families are "
        f"{', '.join(FAMILIES)}"
    )
