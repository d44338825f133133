"""What every code must do. A new family joins these tests by joining the catalogue."""

import functools
import itertools
import math
import pickle

import numpy as np
import pytest

import pycodes as pc
from pycodes.codes.families import FAMILIES
from pycodes.decoders.base import engine_of

from ..helpers import CATALOGUE, errors_of_weight, fields, random_bits, same_on_every_backend, times


@pytest.fixture(params=CATALOGUE)
def entry(request):
    return CATALOGUE[request.param]


def test_every_family_is_in_the_catalogue():
    assert {type(make()) for make, _ in CATALOGUE.values()} == set(FAMILIES.values())


@functools.cache
def patterns_within(n, radius):
    """All of them, or a sample if they are too many."""
    if math.comb(n, radius) * n >= 1 << 21:
        return errors_of_weight(1, 300, n, np.arange(300) % (radius + 1))
    ones = [c for w in range(radius + 1) for c in itertools.combinations(range(n), w)]
    errors = np.zeros((len(ones), n), np.uint8)
    for pattern, positions in zip(errors, ones, strict=True):
        pattern[list(positions)] = 1
    return errors


def test_patterns_within_the_radius_are_corrected(entry, backend):
    code = entry[0]()
    errors = patterns_within(code.n, entry[1])
    messages = random_bits(2, len(errors), code.k)
    sent = code.encode(messages)
    result = code.correct(sent ^ errors)
    assert np.array_equal(result.message, messages) and np.array_equal(result.codeword, sent)
    assert np.array_equal(result.errors, errors.sum(axis=1))
    assert np.array_equal(result.status, errors.any(axis=1))
    assert np.array_equal(code.detect(sent ^ errors), errors.any(axis=1))
    assert code.decode(pc.pack(sent ^ errors)) == pc.pack(messages)


def test_heavier_patterns_give_a_codeword_or_fail_honestly(entry):
    code, radius = entry[0](), entry[1]
    weights = np.where(np.arange(200) < 150, radius + 1 + np.arange(200) % 3, code.n // 2)
    received = code.encode(random_bits(1, 200, code.k)) ^ errors_of_weight(2, 200, code.n, weights)
    message, codeword, errors, status = same_on_every_backend(
        lambda: fields(code.correct(received))
    )
    failed = status == pc.Status.FAILED
    if "interleave" not in repr(code):  # There, the parts that did not fail are corrected.
        assert np.array_equal(codeword[failed], received[failed])
    assert np.array_equal(code.detect(codeword), failed)
    assert np.array_equal(code.encode(message)[~failed], codeword[~failed])
    assert np.array_equal(errors, (codeword ^ received).sum(axis=1))
    assert np.array_equal(
        same_on_every_backend(lambda: code.decode(received, strict=False)), message
    )
    if failed.any():
        with pytest.raises(pc.UncorrectableError) as caught:
            code.decode(received)
        assert np.array_equal(caught.value.indices, np.flatnonzero(failed))


def test_the_matrices_describe_the_code(entry, backend):
    code = entry[0]()
    messages, words = random_bits(1, 40, code.k), random_bits(2, 40, code.n)
    sent = code.encode(messages)
    if isinstance(code, pc.Codebook):
        table = dict(zip(pc.to_text(code.messages()), pc.to_text(code.codewords()), strict=True))
        assert pc.to_text(sent) == [table[message] for message in pc.to_text(messages)]
        return
    if not isinstance(code, pc.LinearCode):
        assert np.array_equal(sent[:, list(code.message_positions)], messages)
        return
    offset = code.encode(np.zeros(code.k, np.uint8))
    assert code.is_group() == (not offset.any())
    if code.is_group():
        assert np.array_equal(sent, times(messages, code.generator_matrix))
    else:
        with pytest.raises(pc.InputError, match="not linear"):
            _ = code.generator_matrix
    assert np.array_equal(code.syndrome(words), times(words ^ offset, code.check_matrix.T))
    assert not code.syndrome(sent).any() and pc.gf2.rank(code.check_matrix) == code.n - code.k
    if code.message_positions is not None:
        assert np.array_equal(sent[:, list(code.message_positions)], messages)


@pytest.mark.parametrize(
    "channel",
    [0.03, pytest.param(pc.GilbertElliottChannel(0.01, 0.2), marks=pytest.mark.slow)],
    ids=repr,
)
def test_simulation_is_the_same_on_every_backend(entry, channel):
    code = entry[0]()
    engine_of(code.decoder).guaranteed()  # This is found once, so the fastest backend should do it.
    result = same_on_every_backend(
        lambda: pc.simulate(code, channel, words=333, seed=1).__getstate__() | {"seconds": 0}
    )
    assert result["words"] == 333
    assert result["word_error"].count == result["failed"].count + result["miscorrected"].count


def test_saving_and_pickling(entry, tmp_path):
    code = entry[0]()
    pc.save_code(tmp_path / "code.json", code)
    words = random_bits(1, 20, code.n)
    for copy in (pc.load_code(tmp_path / "code.json"), pickle.loads(pickle.dumps(code))):
        assert copy == code and hash(copy) == hash(code) and copy.decoder == code.decoder
        np.testing.assert_equal(fields(copy.correct(words)), fields(code.correct(words)))
    assert pickle.loads(pickle.dumps(code.decoder)) == code.decoder


def test_it_is_immutable_and_prints_without_work(entry):
    code = entry[0]()
    before = set(vars(code))
    text = repr(code)
    assert set(vars(code)) == before
    assert text.startswith("<") or eval(text, vars(pc)) == code
    for owner, name in ((code, "n"), (code, "generator_matrix"), (code.decoder, "radius")):
        with pytest.raises(AttributeError, match="immutable"):
            setattr(owner, name, 1)


def test_explain_agrees_with_correct(entry):
    code, radius = entry[0](), entry[1]
    for weight in (0, radius, radius + 1):
        word = code.encode(random_bits(1, code.k)) ^ errors_of_weight(2, 1, code.n, weight)[0]
        working, result = code.explain(word), code.correct(pc.to_text(word))
        assert (working.codeword, working.message) == (result.codeword, result.message)
        assert (len(working.flipped), working.status) == (result.errors, result.status)
        assert result.status.name in str(working)
