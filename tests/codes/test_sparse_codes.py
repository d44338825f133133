"""A sparse H gives just the code that its dense copy would, and works where no such copy fits."""

import pickle
import tracemalloc

import numpy as np
import pytest
import scipy.sparse

import pycodes as pc
from pycodes._backend.layout import to_slots
from pycodes.gf2 import _sparse
from pycodes.structure import is_sparse, structure_of

from ..helpers import random_bits, same_on_every_backend
from ..sparse_samples import random_sparse, repeat_accumulate, syndromes


@pytest.fixture
def both_ways(monkeypatch):
    """Builds a code with its H kept sparse however small it is, and again with a dense one."""

    def build(make):
        monkeypatch.setattr(_sparse, "ENTRIES_PER_SPARSE_ONE", 1)
        monkeypatch.setattr(_sparse, "SMALLEST_SPARSE_MATRIX", 0)
        sparse = make()
        assert isinstance(structure_of(sparse).origin().root.given_check, _sparse.SparseMatrix)
        monkeypatch.setattr(_sparse, "SMALLEST_SPARSE_MATRIX", 1 << 60)
        return sparse, make()

    return build


def behaviour(code):
    words = random_bits(1, 20, code.n)
    read = structure_of(code).read_messages(to_slots(words))
    matrices = code.generator_matrix, code.check_matrix, code.sparse_check_matrix.toarray()
    return code.message_positions, *matrices, code.syndrome(words), code.detect(words), read


def derive(code, seed):
    generator = np.random.default_rng(seed)
    for step in generator.integers(0, 4, 4):
        positions = generator.permutation(code.n)
        few = positions[: generator.integers(1, code.n // 3 + 1)]
        if step == 0:
            code = code.permute(positions)
        elif step == 1:
            code = code.puncture(few)
        elif step == 2:
            code = code.shorten(few[:4])
        elif code.message_positions:
            code = code.shorten(code.message_positions[-2:])
    return code


@pytest.mark.parametrize("seed", range(60))
def test_derived_codes_are_those_of_the_dense_matrix(seed, both_ways):
    check = random_sparse(seed, 20 + seed % 5 * 12, 70, weight=2 + seed % 3)
    for make in (
        lambda: pc.LinearCode(check=check),
        lambda: derive(pc.LinearCode(check=check), seed),
    ):
        np.testing.assert_equal(*map(behaviour, both_ways(make)))


@pytest.mark.parametrize("seed", range(4))
def test_a_table_decodes_as_with_the_dense_matrix(seed, both_ways):
    codes = both_ways(lambda: pc.LinearCode(check=random_sparse(seed, 12, 40)))
    ours, expected = (code.correct(random_bits(seed, 300, 40)) for code in codes)
    np.testing.assert_equal((ours.codeword, ours.status), (expected.codeword, expected.status))


def test_message_positions_are_honoured_or_refused(both_ways):
    check = random_sparse(1, 30, 70)
    backwards = pc.LinearCode(check=check[:, ::-1]).message_positions
    positions = [69 - position for position in backwards]
    codes = both_ways(lambda: pc.LinearCode(check=check, message_positions=positions))
    np.testing.assert_equal(*map(behaviour, codes))
    large = repeat_accumulate(600, 300)
    with pytest.raises(pc.InputError, match="has 2 entries, but k is 300"):
        pc.LinearCode(check=large, message_positions=[0, 1])
    tied = np.flatnonzero(large[[0]].toarray())
    others = np.setdiff1d(np.arange(600), tied)[: 300 - len(tied)]
    with pytest.raises(pc.InputError, match="not an information set"):
        pc.LinearCode(check=large, message_positions=[*tied, *others])


def test_dependent_rows_are_kept_in_their_order():
    check = random_sparse(2, 200, 400)
    check = scipy.sparse.vstack([check[[5]] != check[[9]], check, check[[0]]], "csr")
    code, words = pc.LinearCode(check=check), random_bits(3, 70, 400)
    assert code.k == 400 - pc.gf2.rank(check) >= 200
    assert (code.sparse_check_matrix != check).nnz == 0
    found = same_on_every_backend(lambda: code.syndrome(words))
    np.testing.assert_array_equal(found, syndromes(check, words))
    codewords = same_on_every_backend(lambda: code.encode(words[:, : code.k]))
    assert not syndromes(check, codewords).any()


def test_a_code_does_not_depend_on_the_form_that_its_matrix_came_in():
    for check in (random_sparse(4, 200, 400), random_sparse(4, 5, 9)):
        forms = [check.tocsc(), scipy.sparse.coo_matrix(check), check.toarray()]
        codes = {pc.LinearCode(check=form) for form in forms}
        assert codes == {pc.LinearCode(check=check.T, transposed=True)}


def test_the_sparse_matrix_is_the_callers_own():
    code = pc.LinearCode(check=repeat_accumulate(600, 300))
    code.sparse_check_matrix.indices[:] = 0
    assert (code.sparse_check_matrix != repeat_accumulate(600, 300)).nnz == 0


def test_which_codes_count_as_sparse():
    ldpc = pc.LDPCCode(96, 48)
    sparse = [
        ldpc,
        ldpc.puncture([0, 95]),
        ldpc.shorten([3]),
        pc.LinearCode(check=ldpc.check_matrix),
    ]
    assert all(is_sparse(structure_of(code)) for code in sparse)
    dense = [pc.GolayCode(), pc.BCHCode(255, 131), pc.HsiaoCode(64), pc.RepetitionCode(3)]
    dense += [pc.LinearCode(check=code.check_matrix) for code in dense]
    dense += [pc.Codebook(["001", "010", "111"]), pc.LinearCode(ldpc.generator_matrix)]
    assert not any(is_sparse(structure_of(code)) for code in dense)


@pytest.fixture(scope="module")
def long_check():
    return repeat_accumulate(36_000, 18_000)


@pytest.fixture(scope="module")
def long_code(long_check):
    return pc.LinearCode(check=long_check)


def test_a_long_code_encodes_and_pickles(long_code, long_check):
    messages = random_bits(5, 3, 18_000)
    codewords = long_code.encode(messages)
    np.testing.assert_array_equal(codewords[:, :18_000], messages)
    assert not syndromes(long_check, codewords).any()
    assert len(stored := pickle.dumps(long_code)) < 12 * long_check.nnz
    assert pickle.loads(stored) == long_code


@pytest.mark.parametrize(
    "operation",
    [
        "code.generator_matrix",
        "code.check_matrix",
        "code.dual()",
        "code.systematic_form()",
        "code.weight_distribution()",
        "code.covering_radius()",
        "pc.LinearCode(generator=code.sparse_check_matrix)",
    ],
)
def test_what_needs_a_dense_matrix_is_refused_before_it_allocates(operation, long_code):
    tracemalloc.start()
    try:
        with pytest.raises(pc.LimitError, match="the limit is"):
            eval(operation, {"code": long_code, "pc": pc})
        assert tracemalloc.get_traced_memory()[1] < 2e7
    finally:
        tracemalloc.stop()


@pytest.mark.slow
def test_a_long_code_is_shortened_punctured_and_permuted(long_code, long_check):
    order, zeros = np.random.default_rng(6).permutation(36_000), [7, 20_000, 35_000]
    messages = random_bits(7, 2, 18_000)
    codewords = long_code.encode(messages)
    np.testing.assert_array_equal(long_code.permute(order).encode(messages), codewords[:, order])

    shorter = long_code.shorten(zeros)
    sent = shorter.encode(messages[:, 3:])
    assert not syndromes(long_check, np.insert(sent, np.subtract(zeros, range(3)), 0, axis=1)).any()
    assert shorter.sparse_check_matrix.shape == (18_000, 35_997)

    punctured = long_code.puncture(order[:500])
    sent = punctured.encode(messages)
    np.testing.assert_array_equal(sent, np.delete(codewords, order[:500], axis=1))
    np.testing.assert_array_equal(pc.BPDecoder(punctured).decode(sent), messages)
    sent[1, 9] ^= 1
    assert punctured.detect(sent).tolist() == [False, True]
