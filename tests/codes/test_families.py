import binascii
import functools
import itertools
import math
import zlib

import numpy as np
import pytest

import pycodes as pc

from ..helpers import (
    REFERENCE,
    errors_of_weight,
    nordstrom_robinson,
    random_bits,
    same_on_every_backend,
)

PUBLISHED = {
    "golay23": pc.GolayCode,
    "golay24": lambda: pc.GolayCode(extended=True),
    "nordstrom_robinson": nordstrom_robinson,
    "rm_2_6": lambda: pc.ReedMullerCode(2, 6),
    "rm_3_7": lambda: pc.ReedMullerCode(3, 7),
    "rm_1_4": lambda: pc.ReedMullerCode(1, 4),
}


def published(name):
    return PUBLISHED[name]() if name in PUBLISHED else pc.BCHCode(*map(int, name.split("_")[1:]))


@pytest.mark.parametrize("name", REFERENCE["weight_distributions"])
def test_published_weight_distributions(name, backend):
    code, expected = published(name), REFERENCE["weight_distributions"][name]["A"]
    assert code.minimum_distance() == sorted(map(int, expected))[1]
    if name == "rm_3_7":
        with pytest.raises(pc.LimitError):
            code.weight_distribution()
    else:
        assert {
            str(w): count for w, count in enumerate(code.weight_distribution()) if count
        } == expected


@pytest.mark.parametrize("name", sorted(set(REFERENCE["coset_leader_weights"]) - {"source"}))
def test_published_coset_weights(name, backend):
    assert published(name).coset_leader_weights() == REFERENCE["coset_leader_weights"][name]


def test_hamming_layouts():
    matlab, expected = pc.HammingCode(3, "matlab"), REFERENCE["matlab_hammgen_3"]
    assert pc.to_text(matlab.check_matrix) == expected["H"]
    assert pc.to_text(matlab.generator_matrix) == expected["G"]
    codewords = [
        pc.HammingCode(3, name).encode("1011") for name in ("systematic", "positional", "matlab")
    ]
    assert codewords == ["1011010", "0110011", "1001011"]
    assert pc.HammingCode(3).encode("1101") == "1101100"
    syndromes = pc.HammingCode(5, "positional").syndrome(np.eye(31))
    assert pc.to_int(syndromes).tolist() == list(range(1, 32))


def test_secded_fails_on_every_double_error(backend):
    assert pc.HammingCode(3, extended=True).correct("00110000").status == pc.Status.FAILED
    for code in (pc.HammingCode(k=64, extended=True), pc.HsiaoCode(64), pc.HammingCode(4).extend()):
        pairs = [a + b for a, b in itertools.combinations(np.eye(code.n), 2)]
        assert (code.correct(pairs).status == pc.Status.FAILED).all()


@pytest.mark.parametrize("k", [*range(1, 131), 247, 248, 256, 1000, 4096, 32768])
def test_hsiao_structure(k):
    check = pc.HsiaoCode(k).check_matrix
    checks, n = check.shape
    lightest = [w for w in range(1, checks + 1, 2) for _ in range(math.comb(checks, w))][:n]
    assert sorted(check.sum(axis=0)) == lightest and len(set(pc.to_text(check.T))) == n
    assert np.ptp(check.sum(axis=1)) <= 1
    assert 2 ** (checks - 2) < n - 1


KNOWN_DISTANCES = [
    *(
        pc.HammingCode(k=k, layout=layout, extended=k % 2 == 0)
        for k in (1, 2, 5, 12, 27)
        for layout in ("systematic", "positional", "matlab")
    ),
    *(pc.HsiaoCode(k) for k in (1, 4, 5, 64)),
    *(pc.ReedMullerCode(r, m) for m in range(6) for r in range(m + 1)),
    *(pc.BCHCode(63, k) for k in (57, 51, 45, 39, 36, 24, 18, 16, 10, 7, 1)),
    pytest.param(pc.BCHCode(63, 30), marks=pytest.mark.slow),
    *(pc.BCHCode(n, n - 12) for n in (32, 40)),
    *(pc.QuadraticResidueCode(n) for n in (7, 17, 23, 31, 41, 47)),
    pc.SimplexCode(1),
    pc.SimplexCode(6),
    pc.RepetitionCode(4, k=3, layout="bit"),
    pc.ParityCode(9),
]


@pytest.mark.parametrize("code", KNOWN_DISTANCES, ids=repr)
def test_a_familys_shortcuts_match_its_weights(code):
    weights = pc.LinearCode(code.generator_matrix).weight_distribution()
    assert code.minimum_distance() == np.flatnonzero(weights)[1]
    assert code.weight_distribution() == weights


@pytest.mark.parametrize(
    ("n", "distance"),
    [
        *zip((7, 17, 23, 31, 41, 47, 71, 73, 79), (3, 5, 7, 7, 9, 11, 11, 13, 15), strict=True),
        *(pytest.param(*case, marks=pytest.mark.slow) for case in ((89, 17), (97, 15), (103, 19))),
    ],
)
def test_published_distances_of_residue_codes(n, distance):
    assert pc.QuadraticResidueCode(n).minimum_distance() == distance


def test_odd_parity():
    code = pc.ParityCode(3, odd=True)
    assert code.weight_distribution() == [0, 4, 0, 4, 0] and not code.is_group()
    assert (code.syndrome("0000"), code.minimum_distance(), code.covering_radius()) == ("1", 2, 1)
    assert code.nearest("0000") == ["0001", "0010", "0100", "1000"]
    assert pc.ParityCode(30, odd=True).nearest("0" * 31)[0] == "0" * 30 + "1"
    for method in (code.dual, code.extend, code.standard_array, lambda: code.generator_matrix):
        with pytest.raises(pc.InputError, match="not linear"):
            method()


@pytest.mark.parametrize("size", [1, 9, 100, 1000])
def test_crcs_equal_the_standard_librarys(size, backend):
    data = np.random.default_rng(size).bytes(size)
    xmodem = pc.PolynomialCode(8 * size + 16, 0x11021, descending=True)
    assert xmodem.encode_bytes(data) == data + binascii.crc_hqx(data, 0).to_bytes(2, "big")
    crc32 = pc.PolynomialCode(8 * size + 32, 0x104C11DB7, descending=True)
    plain = zlib.crc32(data, 0xFFFFFFFF) ^ 0xFFFFFFFF  # without zlib's two inversions
    assert crc32.encode_bytes(data, bitorder="little") == data + plain.to_bytes(4, "little")


@pytest.mark.parametrize(("n", "degree"), [(20, 7), (700, 1), (700, 64), (700, 65), (900, 330)])
@pytest.mark.parametrize("systematic", [True, False])
def test_codewords_are_multiples_of_the_generator(n, degree, systematic, backend):
    g = pc.gf2.Polynomial(pc.to_int(random_bits(n, degree)) | 1 << degree | 1)
    code, mirror = (pc.PolynomialCode(n, g, systematic, descending) for descending in (False, True))
    message, word = random_bits(1, code.k), random_bits(2, n)
    sent = code.encode(message)
    m, c, r = (pc.gf2.Polynomial(pc.to_int(bits, "little")) for bits in (message, sent, word))
    assert not c % g and (int(c) >> degree == m if systematic else c == m * g)
    assert pc.to_int(code.syndrome(word), "little") == r % g
    assert np.array_equal(mirror.encode(message[::-1]), sent[::-1])
    for each, codeword, expected in ((code, sent, message), (mirror, sent[::-1], message[::-1])):
        assert np.array_equal(pc.TableDecoder(each, radius=0).decode(codeword), expected)


@pytest.mark.parametrize("degree", [1, 33, 63, 64, 65, 104, 127, 128, 129])
@pytest.mark.parametrize("k", [575, 576, 577, 640, 641])
def test_long_division_at_every_limb_boundary(k, degree):
    g = pc.gf2.Polynomial(pc.to_int(random_bits(k, degree)) | 1 << degree | 1)
    words = random_bits(degree, 3, k + degree)
    expected = [int(pc.gf2.Polynomial(pc.to_int(word, "little")) % g) for word in words]
    for descending, step in ((False, 1), (True, -1)):
        code = pc.PolynomialCode(k + degree, g, descending=descending)
        found = same_on_every_backend(functools.partial(code.syndrome, words[:, ::step]))
        assert [pc.to_int(syndrome[::step], "little") for syndrome in found] == expected


@pytest.mark.parametrize(("k", "t"), [(65535 - 16 * 12, 12), (65535 - 16 * 100, 100)])
def test_the_longest_bch_codes_need_no_matrix(k, t, backend):
    code, messages = pc.BCHCode(65535, k), random_bits(1, 3, k)
    received = code.encode(messages) ^ errors_of_weight(1, 3, code.n, [t, 3, t + 1])
    result = code.correct(received)
    assert code.t == t and result.status.tolist() == [1, 1, 3]
    assert np.array_equal(result.message[:2], messages[:2])
    with pytest.raises(pc.LimitError, match="generator matrix"):
        _ = code.generator_matrix


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: pc.BCHCode(63, 44), r"\(63,39\) with t = 4, \(63,45\) with t = 3"),
        (lambda: pc.BCHCode(45, 63), "no .45,63. BCH"),
        (lambda: pc.BCHCode(15, 7, "x^4+x^3+x^2+x+1"), "not primitive"),
        (lambda: pc.BCHCode(31, 21, "x^4+x+1"), "allows n up to 15"),
        (lambda: pc.BCHCode(65536, 65520), "65535"),
        (
            lambda: pc.CyclicCode(8, "x^3+x+1"),
            r"does not divide x\^8 \+ 1 .the remainder is 'x \+ 1'",
        ),
        (lambda: pc.PolynomialCode(8, "x^3+x"), "constant term"),
        (lambda: pc.PolynomialCode(2, "x^3+1"), "degree 3"),
        (lambda: pc.QuadraticResidueCode(19), "try 17 or 23"),
        (lambda: pc.HammingCode(7, 4), r"try HammingCode\(k=4\)"),
        (lambda: pc.HammingCode(3, k=4), "or else"),
        (lambda: pc.HammingCode(3, "positonal"), "did you mean 'positional'"),
        (lambda: pc.GolayCode(24), "True or False"),
        (lambda: pc.ReedMullerCode(5, 2), "r must be from 0 to 2"),
        (lambda: pc.RepetitionCode(2.5), "whole number"),
        (lambda: pc.RepetitionCode(10**9), "limit"),
        (lambda: pc.HsiaoCode(10**12), "limit"),
        (lambda: pc.HammingCode(3).puncture(range(7)), "no code"),
    ],
)
def test_impossible_codes_are_explained(make, complaint):
    with pytest.raises(pc.PycodesError, match=complaint):
        make()


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: pc.BCHCode(65536, 65520), 65535),
        (lambda: pc.BCHCode(15, 7, "x^17 + x^3 + 1"), 16),
        (lambda: pc.QuadraticResidueCode(65537), 65535),
        (lambda: pc.ReedMullerCode(1, 17), 16),
        (lambda: pc.HammingCode(21), 20),
        (lambda: pc.HammingCode(17, "matlab"), 16),
        (lambda: pc.SimplexCode(21), 20),
        (lambda: pc.PolynomialCode(8, "x^9999999 + 1"), 2**20),
        (lambda: pc.bounds.hamming(2**20 + 1, 3), 2**20),
        (lambda: pc.FixedWeightChannel(1, n=2**31), 2**31 - 1),
        (lambda: pc.Packed([0], 2**31), 2**31 - 1),
    ],
)
def test_a_size_past_a_fixed_limit_is_a_limit_error(make, limit):
    with pytest.raises(pc.LimitError, match=f"the limit is {limit}[.]"):
        make()
