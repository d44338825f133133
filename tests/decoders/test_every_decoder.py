"""What every decoder must do, on every code of the catalogue that it accepts.

A new decoder joins these tests by joining the registry.
"""

import functools
import pickle

import numpy as np
import pytest

import pycodes as pc
from pycodes.decoders.base import engine_of
from pycodes.decoders.registry import DECODERS

from ..helpers import CATALOGUE, errors_of_weight, fields, random_bits, same_on_every_backend

MOST_CODES = 7
"""A decoder that takes any code is tried on this many, spread over the catalogue."""


@functools.cache
def decoder_for(kind, name):
    return kind(CATALOGUE[name][0]())


def accepts(kind, name):
    code = CATALOGUE[name][0]()
    try:
        decoder = kind(code)
    except (pc.InputError, pc.LimitError):
        return False
    # The tables of the others would make these tests slow.
    return decoder == code.decoder or (code.n <= 130 and min(code.k, code.n - code.k) <= 12)


def cases():
    for kind in DECODERS:
        names = [name for name in CATALOGUE if accepts(kind, name)]
        assert names, f"add a code that {kind.__name__} accepts to the catalogue"
        for name in names[:: -(-len(names) // MOST_CODES)]:
            yield pytest.param((kind, name), id=f"{kind.__name__}-{name}")


@pytest.fixture(params=list(cases()))
def decoder(request):
    return decoder_for(*request.param)


def noisy_words(decoder, count=120):
    code, radius = decoder.code, max(0, engine_of(decoder).guaranteed())
    weights = np.minimum(np.arange(count) % 4 * (radius + 3) // 3, code.n)
    sent = code.encode(random_bits(1, count, code.k))
    return sent, sent ^ errors_of_weight(2, count, code.n, weights), weights <= radius


def test_it_keeps_its_guarantee_and_is_honest_beyond_it(decoder):
    code, (sent, received, within) = decoder.code, noisy_words(decoder)
    message, codeword, errors, status = same_on_every_backend(
        lambda: fields(decoder.correct(received))
    )
    failed = status == pc.Status.FAILED
    assert np.array_equal(codeword[within], sent[within]) and not failed[within].any()
    assert not code.detect(codeword)[~failed].any()
    assert np.array_equal(code.encode(message)[~failed], codeword[~failed])
    assert np.array_equal(errors, (codeword ^ received).sum(axis=1))
    assert np.array_equal(status == pc.Status.CLEAN, ~code.detect(received))
    assert decoder.decode(pc.pack(received), strict=False) == pc.pack(message)
    assert engine_of(decoder).can_fail or not failed.any()


def test_what_it_says_of_itself_is_true(decoder):
    engine, (sent, received, _) = engine_of(decoder), noisy_words(decoder)
    assert engine.description.key == type(decoder).__name__
    result = decoder.correct(received)
    if engine.description.syndrome_alone and isinstance(decoder.code, pc.LinearCode):
        moved = decoder.correct(received ^ sent ^ sent[::-1])
        assert np.array_equal(moved.codeword ^ sent[::-1], result.codeword ^ sent)
        assert np.array_equal(moved.status, result.status)
    if (radius := engine.sphere_radius()) is not None:
        assert result.errors.max() <= radius


def test_the_fused_loop_equals_its_separate_steps(decoder, monkeypatch):
    def counts():
        result = pc.simulate(decoder, 0.04, words=150, seed=1)
        return [result.failed, result.miscorrected, result.bit_error]

    fused = same_on_every_backend(counts)
    monkeypatch.setattr("pycodes.rates.sampling.chunks.Point._schedule", lambda self: (64, None))
    assert counts() == fused


def test_it_pickles_prints_and_explains(decoder):
    assert pickle.loads(pickle.dumps(decoder)) == decoder
    if "<" not in (text := repr(decoder)):
        assert eval(text, vars(pc) | {type(decoder).__name__: type(decoder)}) == decoder
    for word in noisy_words(decoder, 4)[1]:
        working, result = decoder.explain(word), decoder.correct(pc.to_text(word))
        assert (working.codeword, working.status) == (result.codeword, result.status)


def test_strict_decoding_finds_its_failures_in_one_pass(monkeypatch, backend):
    monkeypatch.setattr("pycodes.decoders.batches.STRICT_SLICE_WORDS", 16)
    code, words, seen = pc.HsiaoCode(8), np.zeros((100, 13), np.uint8), []
    words[[3, 16, 99], :2] = 1

    class Counting(pc.Decoder):
        def correct_batch(self, received):
            seen.append(len(received))
            return self.code.decoder.correct_batch(received)

    stream = np.packbits(words).tobytes()
    for decoder in (code.decoder, Counting(code)):
        for decode in (
            functools.partial(decoder.decode, words),
            lambda d=decoder: d.decode_bytes(stream),
        ):
            with pytest.raises(pc.UncorrectableError) as caught:
                decode()
            assert caught.value.indices.tolist() == [3, 16, 99]
    assert seen == [100, 100]
