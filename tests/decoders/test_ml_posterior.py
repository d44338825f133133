"""MLDecoder.posterior against its definition, and against formulas."""

import numpy as np
import pytest

import pycodes as pc

from ..helpers import nordstrom_robinson, random_code

CODES = {
    "listed": lambda: random_code(1, 20, 5),
    "trellis": lambda: random_code(2, 16, 13),
    "odd-parity": lambda: pc.ParityCode(11, odd=True),
    "idle-bits": lambda: pc.LinearCode(check=["110111011101100", "000000000000010"]),
    "codebook": nordstrom_robinson,
}


def by_definition(code, llrs):
    logsumexp = np.logaddexp.reduce  # Unlike SciPy 1.13's, this takes an empty sum.
    ones = code.codewords().T.astype(bool)
    return np.array(
        [[logsumexp(logs[~one]) - logsumexp(logs[one]) for one in ones] for logs in -llrs @ ones]
    )


@pytest.mark.parametrize("scale", [0.01, 2, 4000])
@pytest.mark.parametrize("name", CODES)
def test_it_follows_the_definition(name, scale):
    code = CODES[name]()
    llrs = scale * np.random.default_rng(0).normal(size=(3, code.n))
    llrs[0, :2] = 0
    expected = by_definition(code, llrs)
    np.testing.assert_allclose(pc.MLDecoder(code).posterior(llrs), expected, rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize("k", [3, 200])
def test_a_parity_code_follows_the_tanh_rule(k):
    llrs = np.random.default_rng(1).normal(8, 3, k + 1)
    llrs[:2] = -1.5, 0.5
    others = np.prod(np.tanh(llrs / 2)) / np.tanh(llrs / 2)
    found = pc.MLDecoder(pc.ParityCode(k)).posterior(llrs)
    np.testing.assert_allclose(found, llrs + 2 * np.arctanh(others))


@pytest.mark.parametrize("certain", [1e300, np.inf])
@pytest.mark.parametrize("k", [3, 200])
def test_a_certain_bit_leaves_the_others_exact(k, certain):
    llrs = np.random.default_rng(2).normal(8, 3, k)
    found = pc.MLDecoder(pc.ParityCode(k)).posterior([*llrs, -certain])
    np.testing.assert_allclose(
        found[:-1], pc.MLDecoder(pc.ParityCode(k - 1, odd=True)).posterior(llrs)
    )
    assert found[-1] == -certain


def test_it_keeps_the_shape_and_refuses_bad_input():
    decoder = pc.MLDecoder(pc.RepetitionCode(3))
    for shape in [(3,), (6,), (2, 4, 3), (0, 3)]:
        found = decoder.posterior(np.full(shape, -2, np.int8))
        assert found.shape == shape and np.allclose(found, -6)
    for llrs, message in [
        ([[1, 2, 3], [np.inf, -np.inf, 1]], "infinite LLRs of word 1"),
        ([1, np.nan, 2], "NaN"),
        ([0, 1, 1], "looks like bits"),
        ([1.5, 2], "must be 3"),
    ]:
        with pytest.raises(pc.InputError, match=message):
            decoder.posterior(llrs)
