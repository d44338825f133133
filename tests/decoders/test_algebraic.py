"""Algebraic decoding wherever it exists: from a polynomial's roots, and in derived codes."""

import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pycodes as pc
from pycodes.analysis.roots import consecutive_roots
from pycodes.decoders.bch import decoder as bch

from ..helpers import (
    all_words,
    errors_of_weight,
    fields,
    random_bits,
    same_on_every_backend,
    sorted_set,
)
from .test_decoders import assert_brute_force


@pytest.fixture
def without_tables(monkeypatch):
    monkeypatch.setattr(bch, "MOST_TABULATED_CHECKS", 0)


@functools.cache
def divisors(n):
    """The generators of all cyclic codes of a small length."""
    whole = pc.gf2.Polynomial(1 << n | 1)
    return [g for g in range(3, 1 << n, 2) if not whole % g]


@pytest.mark.parametrize("n", [7, 9, 15])
def test_every_small_cyclic_code_equals_the_table(n, without_tables, backend):
    for g in divisors(n):
        code = pc.CyclicCode(n, g, descending=g % 4 == 1)
        run = consecutive_roots(g, n)
        if run is None or run.t == 0:
            with pytest.raises(pc.InputError, match="consecutive roots"):
                pc.BCHDecoder(code)
            continue
        weights = code.weight_distribution()
        radius = pc.BCHDecoder(code).radius
        assert not any(weights[1 : run.length + 1]) and radius == run.t
        words = code.coset_leaders() ^ code.encode(random_bits(1, code.k))
        found, expected = (
            kind(code, radius).correct(words) for kind in (pc.BCHDecoder, pc.TableDecoder)
        )
        np.testing.assert_equal(fields(found), fields(expected))


@pytest.mark.parametrize(
    ("code", "radius"),
    [
        (pc.CyclicCode(23, 0xAE3), 2),  # The Golay code's roots have order 23 in GF(2^11).
        (pc.QuadraticResidueCode(17), 1),
        (pc.PolynomialCode(20, pc.BCHCode(31, 21).generator_polynomial * "x + 1"), 2),
        (pc.PolynomialCode(25, pc.BCHCode(31, 21).generator_polynomial * "x^3 + x + 1"), 2),
        (pc.PolynomialCode(28, pc.BCHCode(31, 16, "x^5+x^4+x^3+x^2+1").generator_polynomial), 3),
    ],
    ids=str,
)
def test_other_fields_steps_and_subcodes(code, radius, without_tables, backend):
    decoder, words = pc.BCHDecoder(code), code.coset_leaders()
    assert decoder.radius == radius
    np.testing.assert_equal(
        fields(decoder.correct(words)), fields(pc.TableDecoder(code, radius).correct(words))
    )


def test_a_cyclic_code_whose_roots_make_it_bch(backend):
    code = pc.CyclicCode(63, 0o157464165547)
    assert code.decoder == pc.BCHDecoder(code) and code.decoder.radius == 6
    assert not code.decode(errors_of_weight(1, 500, 63, 6)).any()
    assert code.distance_bounds(1e-9).lower == 13


def test_stray_roots_do_not_displace_a_better_decoder():
    code = pc.QuadraticResidueCode(73)
    assert pc.BCHDecoder(code).radius < code.decoder.guaranteed_radius == 6


@pytest.mark.parametrize(("n", "k", "triples"), [(32, 21, 4960), (79, 64, 79_079)])
def test_an_extended_bch_code_flags_one_error_too_many(n, k, triples, backend):
    code = pc.BCHCode(n, k, extended=True)
    assert (code.t, code.decoder.radius, code.extended) == (2, 2, True)
    assert pc.outcomes(code, pc.patterns.weight(n, 3)) == (0, triples, 0, 0)
    assert pc.outcomes(code, pc.patterns.weight(n, 2)).corrected == n * (n - 1) // 2


@pytest.mark.parametrize("options", [{}, {"descending": True}, {"systematic": False}])
@pytest.mark.parametrize(("n", "k"), [(16, 7), (128, 64), (1001, 900)])
def test_an_extended_bch_code_is_the_plain_one_with_parity(n, k, options):
    code, plain = pc.BCHCode(n, k, extended=True, **options), pc.BCHCode(n - 1, k, **options)
    messages = random_bits(1, 90, k)
    sent = plain.encode(messages)
    assert np.array_equal(code.encode(messages), np.column_stack([sent, sent.sum(axis=1) % 2]))
    received = code.encode(messages) ^ errors_of_weight(2, 90, n, code.t + np.arange(90) % 2)
    decoded, _, _, status = same_on_every_backend(lambda: fields(code.correct(received)))
    assert np.array_equal(decoded[::2], messages[::2]) and (status[1::2] == pc.Status.FAILED).all()


def test_pocsags_idle_word():
    code = pc.BCHCode(32, 21, descending=True, extended=True)
    assert pc.to_int(code.encode(pc.from_int(0x0F9A42, 21))) == 0x7CD215D8
    with pytest.raises(pc.InputError, match="say extended=True"):
        pc.BCHCode(32, 21)


def test_extend_keeps_the_decoder_and_the_distance():
    code = pc.BCHCode(127, 64).extend()
    assert code.distance_bounds(1e-9).lower == 22 == code.minimum_distance(limit=1 << 27)
    assert code.decoder == pc.BCHDecoder(code)
    assert not code.decode(errors_of_weight(1, 300, 128, 10)).any()
    small = pc.BCHCode(15, 7).extend()
    assert small.decoder == pc.TableDecoder(small) and "extended=True" in small.extend.__doc__
    assert pc.outcomes(pc.BCHDecoder(small), pc.patterns.weight(16, 3)).failed == 560


def test_a_code_too_long_for_a_dense_matrix_is_extended_by_its_maps():
    code = pc.BCHCode(32767, 32722).extend()
    sent = code.encode(random_bits(1, 4, code.k))
    assert not (sent.sum(axis=1) % 2).any()
    assert np.array_equal(code.correct(sent ^ errors_of_weight(1, 4, code.n, 3)).codeword, sent)


ROOTS = {k: pc.BCHCode(15, k) for k in (7, 5)}
STEPS = st.lists(
    st.tuples(st.sampled_from(["extend", "puncture", "shorten", "permute"]), st.integers(0, 999)),
    min_size=1,
    max_size=4,
)


def derive(code, steps):
    """The code, and its codewords as worked out from the list of the first code's."""
    words = code.codewords()
    for step, seed in steps:
        order = np.random.default_rng(seed).permutation(code.n)
        if step == "extend":
            code, words = code.extend(), np.column_stack([words, words.sum(axis=1) % 2])
        elif step == "permute":
            code, words = code.permute(order), words[:, order]
        else:
            gone = [code.n - 1] if seed % 3 == 0 else order[: 1 + seed % 2]
            words = words if step == "puncture" else words[~words[:, gone].any(axis=1)]
            code, words = getattr(code, step)(gone), np.delete(words, gone, axis=1)
    return code, sorted_set(words)


@settings(max_examples=60)
@given(steps=STEPS, k=st.sampled_from([7, 5]))
def test_any_derived_code_equals_brute_force(steps, k, without_tables, backend):
    code, words = derive(ROOTS[k], steps)
    assert np.array_equal(sorted_set(code.codewords()), words)
    decoder = pc.BCHDecoder(code)
    punctured = sum(
        1 if seed % 3 == 0 else 1 + seed % 2 for step, seed in steps if step == "puncture"
    )
    assert decoder.radius >= ({7: 4, 5: 6}[k] - punctured) // 2
    noise = errors_of_weight(1, 400, code.n, np.arange(400) % 5)
    assert_brute_force(decoder, words[np.arange(400) % len(words)] ^ noise, decoder.radius)
    if code.k:
        lower, upper = pc.codes.linear.known_distance(code)
        assert lower <= np.sort(words.sum(axis=1))[1] <= upper


def test_a_punctured_reed_muller_code_keeps_its_votes():
    code = pc.ReedMullerCode(3, 7).puncture([5])
    assert (type(code.decoder), code.decoder.radius) == (pc.ReedDecoder, 7)
    assert not same_on_every_backend(lambda: code.decode(errors_of_weight(1, 200, 127, 7))).any()


@pytest.mark.parametrize(
    "code",
    [
        pc.HsiaoCode(4),
        pc.ParityCode(5, odd=True),
        pc.ReedMullerCode(1, 3),
        pc.RepetitionCode(3, k=3),
        pc.HsiaoCode(1).interleave(2),
    ],
    ids=repr,
)
def test_permuting_moves_the_bits_and_keeps_the_decoder(code, backend):
    first, second = (np.random.default_rng(seed).permutation(code.n) for seed in (1, 2))
    moved, words = code.permute(first).permute(second), all_words(code.n)
    order = first[second]
    assert moved == code.permute(order) and type(moved.decoder) is type(code.decoder)
    assert np.array_equal(moved.syndrome(words[:, order]), code.syndrome(words))
    found, expected = moved.correct(words[:, order]), code.correct(words)
    assert np.array_equal(found.codeword, expected.codeword[:, order])
    assert np.array_equal(found.message, expected.message) and np.array_equal(
        found.status, expected.status
    )
    with pytest.raises(pc.InputError, match="but 0 is missing"):
        code.permute(range(1, code.n))


def test_a_distance_that_was_searched_for_is_passed_on():
    code = pc.LinearCode(pc.QuadraticResidueCode(47).generator_matrix)
    assert code.extend().distance_bounds(1e-9).lower < 12 and code.minimum_distance() == 11
    assert code.extend().distance_bounds(1e-9) == (12, 12)


def test_a_long_history_is_forgotten_and_still_saves(tmp_path):
    code = pc.BCHCode(63, 36)
    for _ in range(30):
        code = code.extend().puncture([0])
    pc.save_code(tmp_path / "code.json", code)
    assert pc.load_code(tmp_path / "code.json") == code
