"""Every code decodes: by a table of few patterns, or by information sets."""

import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import pycodes as pc
from pycodes.decoders.information_set import decoder as information_set
from pycodes.decoders.information_set import plan
from pycodes.decoders.table import decoder as table
from pycodes.decoders.table import sparse

from ..helpers import (
    SAMPLES,
    all_words,
    assert_equal,
    errors_of_weight,
    fields,
    random_bits,
    random_code,
    same_on_every_backend,
    sample_code,
)
from .test_decoders import assert_brute_force

CRC_32 = 0x104C11DB7
needs_c = pytest.mark.skipif("c" not in pc.backends(), reason="slow without the C core")


@settings(max_examples=80)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(1, 10),
    rows=st.integers(1, 8),
    radius=st.none() | st.integers(0, 4),
)
def test_every_word_of_small_random_codes(seed, n, rows, radius, backend, monkeypatch):
    code = pc.LinearCode(random_bits(seed, rows, n), transposed=False)
    monkeypatch.setattr(table, "_is_sparse", lambda *arguments: True)
    by_sets = pc.InformationSetDecoder
    for kind, pair_limbs in ((pc.TableDecoder, 1 << 19), (by_sets, 1 << 19), (by_sets, 0)):
        monkeypatch.setattr(plan, "MOST_PAIR_LIMBS", pair_limbs)
        status = assert_brute_force(decoder := kind(code, radius), all_words(n), radius)
        assert decoder.preimage_size("0" * code.k) << code.k == np.count_nonzero(status != 3)


@pytest.mark.parametrize(("n", "k", "radius"), [(30, 9, 4), (75, 6, 3), (140, 8, 2), (200, 3, 2)])
def test_long_syndromes_with_ties_equal_a_search(n, k, radius, backend):
    generator = random_bits(n, k, n)
    generator[:2] = errors_of_weight(1, 2, n, [2, 2 * radius])  # These light rows make ties.
    code = pc.LinearCode(generator)
    errors = errors_of_weight(2, 600, n, np.arange(600) % (radius + 3))
    errors[::3] = generator[np.arange(200) % 2] & random_bits(3, 200, n)
    words = code.encode(random_bits(4, 600, k)) ^ errors
    expected = pc.SearchDecoder(code, radius).correct(words)
    assert set(expected.status.tolist()) == {0, 1, 2, 3}
    for kind in (pc.TableDecoder, pc.InformationSetDecoder):
        assert_equal(fields(kind(code, radius).correct(words)), fields(expected))


def test_a_hash_that_collides_changes_no_answer(monkeypatch, backend):
    def weak_hasher(checker, columns, attempt):
        hasher = real(checker, columns, attempt)
        hasher.rows[:] &= np.uint64(3 if attempt == 0 else 0x3FFF)
        attempts.append(attempt)
        return hasher

    real, attempts, code = sparse._hasher, [], random_code(1, 90, 5)
    monkeypatch.setattr(sparse, "_hasher", weak_hasher)
    words = errors_of_weight(1, 5000, 90, np.arange(5000) % 9)
    found, expected = (kind(code, 1).correct(words) for kind in (pc.TableDecoder, pc.SearchDecoder))
    np.testing.assert_equal(fields(found), fields(expected))
    assert len(attempts) > 1


@pytest.mark.parametrize("kind", [pc.InformationSetDecoder, pc.TableDecoder])
def test_codes_with_a_constant_or_from_a_table(kind, backend, monkeypatch):
    monkeypatch.setattr(table, "_is_sparse", lambda *arguments: True)
    assert_brute_force(kind(pc.ParityCode(2, odd=True).interleave(3), 2), all_words(9), 2)
    assert_brute_force(kind(pc.Codebook(pc.HammingCode(k=3).codewords()), 1), all_words(6), 1)


def assert_all_corrected(decoder, radius):
    for weight in range(radius + 1):
        counts = pc.outcomes(decoder, pc.patterns.weight(decoder.code.n, weight))
        assert counts.corrected == counts.total


@pytest.mark.parametrize("radius", [1, 2])
def test_a_crc_32_corrects_from_a_small_table(radius, backend):
    decoder = pc.TableDecoder(pc.PolynomialCode(104, CRC_32), radius)
    assert_all_corrected(decoder, radius)
    assert decoder.correct("111" + "0" * 101).status == pc.Status.FAILED
    assert pc.exact_rates(decoder, 1e-3).word_error.value == pytest.approx(
        stats.binom.sf(radius, 104, 1e-3)
    )


@needs_c
@pytest.mark.parametrize(
    ("name", "radius"),
    [pytest.param("WIMAX_288_576.alist", 2, marks=pytest.mark.slow), ("BCH_N63_K36.txt", 5)],
)
def test_matrices_from_other_projects_correct_from_a_table(name, radius):
    assert_all_corrected(pc.TableDecoder(sample_code(name), radius), radius)


def test_chosen_patterns(backend):
    code, bursts = pc.PolynomialCode(26, 0x5B9, descending=True), pc.patterns.bursts(26, 5)
    for patterns in (bursts, [*bursts, "0" * 26, *bursts]):
        decoder = pc.TableDecoder(code, patterns=patterns)
        assert pc.outcomes(decoder, bursts) == (367, 0, 0, 0)
        assert np.count_nonzero(decoder.correct(code.coset_leaders()).status != 3) == 368
        expected = 0.99**26 + sum(pc.probability.pattern("0" * 26, word, 0.01) for word in bursts)
        assert pc.probability.success(decoder, 0.01) == pytest.approx(expected)
    assert eval(repr(pc.TableDecoder(code, patterns=bursts)), vars(pc)).decode("0" * 26) == "0" * 16
    long = pc.TableDecoder(pc.PolynomialCode(3000, CRC_32), patterns=pc.patterns.bursts(3000, 4))
    assert pc.outcomes(long, pc.patterns.adjacent(3000, 4) + pc.patterns.adjacent(3000, 5)) == (
        2997,
        2996,
        0,
        0,
    )


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"patterns": ["1000000", "0000110"]}, "1000000 and 0000110 have the same syndrome"),
        ({"patterns": ["1000110"]}, "0000000 and 1000110 have the same syndrome"),
        ({"patterns": pc.patterns.bursts(7, 2)}, "same syndrome"),
        ({"patterns": pc.patterns.bursts(8, 2)}, "8 bits, but a word has 7"),
        ({"patterns": ["1000000"], "radius": 1}, "neither radius"),
    ],
)
def test_patterns_that_cannot_be_are_named(options, complaint):
    with pytest.raises(pc.InputError, match=complaint):
        pc.TableDecoder(pc.HammingCode(3), **options)


@pytest.mark.parametrize("n", [4, 100])
def test_leaders_for_just_some_cosets(n, backend):
    def word(*ones):
        return "".join("01"[i in ones] for i in range(n))

    code = pc.LinearCode([word(0, 1), word(2, 3)])
    decoder = pc.TableDecoder(code, 1, leaders=[word(0)])
    assert decoder.decode([word(0), word(1), word(2), word(3)]) == ["00", "10", "01", "00"]
    for leaders, complaint in (([word(0), word(1)], "same coset"), ([word(0, 2, 3)], "lighter")):
        with pytest.raises(pc.InputError, match=complaint):
            pc.TableDecoder(code, 1, leaders=leaders)


LARGE = {
    "QR (71,36)": (lambda: pc.QuadraticResidueCode(71), 5),
    "CCSDS": (lambda: sample_code("CCSDS_N128_K64.alist"), 6),
    "random": (lambda: random_code(2, 128, 64), 6),
    "the dual of RM(3,7)": (lambda: pc.ReedMullerCode(3, 7).dual(), 7),
}


@needs_c
@pytest.mark.parametrize("name", LARGE)
def test_codes_too_large_for_a_table_or_a_search(name):
    code, radius = LARGE[name][0](), LARGE[name][1]
    errors = errors_of_weight(1, 400, code.n, np.arange(400) % (radius + 1))
    decoder = pc.InformationSetDecoder(code)
    assert code.decoder == (pc.BPDecoder(code) if name == "CCSDS" else decoder)
    assert not decoder.decode(errors).any()
    rate = pc.simulate(
        pc.InformationSetDecoder(code, radius), 0.03, words=30_000, seed=1
    ).word_error
    assert stats.binomtest(rate.count, 30_000, stats.binom.sf(radius, code.n, 0.03)).pvalue > 1e-3
    assert pc.simulate(decoder, 0.03, words=3000, seed=1).word_error.high < rate.value


def test_what_it_guarantees_without_a_radius(monkeypatch):
    monkeypatch.setattr(information_set, "EFFORT", 1 << 10)
    code = random_code(5, 44, 18)
    decoder, words = (
        pc.InformationSetDecoder(code),
        errors_of_weight(1, 300, 44, np.arange(300) % 12),
    )
    _, codewords, errors, _ = same_on_every_backend(lambda: fields(decoder.correct(words)))
    nearest = pc.SearchDecoder(code).correct(words)
    within = nearest.errors <= decoder.searched_radius
    assert (
        np.array_equal(codewords[within], nearest.codeword[within])
        and not code.detect(codewords).any()
    )
    assert (errors > nearest.errors).any() and (errors == nearest.errors)[~within].any()
    assert decoder.guaranteed_radius == min(decoder.searched_radius, code.corrects())


def test_a_decoder_that_is_too_slow_says_so_before_it_starts():
    code = random_code(1, 400, 200)
    with pytest.raises(pc.LimitError, match="one word of a .400,200. code to radius 20"):
        pc.InformationSetDecoder(code, 20)
    with pytest.raises(pc.LimitError, match="InformationSetDecoder"):
        pc.TableDecoder(code, 5)

    def stop(progress):
        raise KeyboardInterrupt

    with pytest.warns(RuntimeWarning, match="hours"), pytest.raises(KeyboardInterrupt):
        pc.simulate(code, 0.1, words=1e12, progress=stop)


def assert_corrects_one_error(code):
    words = errors_of_weight(1, 3, code.n, 1)
    assert (code.correct(words).errors <= 1).all()


@needs_c
@pytest.mark.parametrize(
    "make",
    [
        lambda: pc.QuadraticResidueCode(4079),
        lambda: pc.PolynomialCode(4095, CRC_32, systematic=False),
        lambda: pc.PolynomialCode(4000, 0x1864CFB),
        lambda: pc.CyclicCode(4094, "x^2047 + 1"),
        lambda: pc.BCHCode(4095, 3975).dual(),
        lambda: pc.HsiaoCode(64).interleave(20).extend(),
        lambda: pc.ReedMullerCode(4, 11).dual().puncture([0]),
        lambda: pc.RepetitionCode(3, k=600).shorten([0]),
        lambda: pc.QuadraticResidueCode(71).interleave(3).shorten([5]),
    ],
)
def test_long_codes_of_any_family_have_a_decoder(make):
    assert_corrects_one_error(make())


@needs_c
@pytest.mark.skipif(not SAMPLES.exists(), reason="no folder of sample matrices")
def test_every_sample_matrix_under_4096_bits_has_a_decoder():
    with (SAMPLES / "SOURCES.tsv").open() as listing:
        sources = [row for row in csv.DictReader(listing, delimiter="\t") if row["n"]]
    for source in sources:
        if int(source["n"]) < 4096 and not source["file"].endswith(".qc"):
            assert_corrects_one_error(sample_code(source["file"]))
