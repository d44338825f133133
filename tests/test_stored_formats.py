"""Stored data keeps opening. The samples in data/formats/ were written by a release: never change
one.

These tests pin what that release did. Other tests show that it was right.
`python -m tests.test_stored_formats` adds a sample for each family that has none.
"""

import hashlib
import json
import shutil
import warnings
from fractions import Fraction

import numpy as np
import pytest
from click.testing import CliRunner

import pycodes as pc
from pycodes.cli import main
from pycodes.codes.families import FAMILIES
from pycodes.io.saved_codes import code_text

from .helpers import CATALOGUE, DATA

FORMATS = DATA / "formats"
SAVED_CODES = json.loads((FORMATS / "codes-v1.json").read_text())
NOISE = json.loads((FORMATS / "noise-v1.json").read_text())
CHECKPOINTS = json.loads((FORMATS / "checkpoints-v1-by-decoder.json").read_text())
TEXT = b"Stored data keeps opening.\0\0"


def digest(*parts):
    return hashlib.sha256(
        b"".join(np.asarray(part, np.uint8).tobytes() for part in parts)
    ).hexdigest()[:16]


def behaviour(code):
    """Of the encoder, the syndromes and the decoder, on fixed words."""
    values = np.frombuffer(hashlib.shake_256(b"sample").digest(60 * code.n), np.uint8).reshape(
        60, -1
    )
    sent = code.encode(values[:, : code.k] & 1)
    received = sent ^ (values < np.arange(60)[:, None] ** 2 // 40)
    result = code.correct(received)
    syndromes = code.syndrome(received) if isinstance(code, pc.LinearCode) else []
    messages, failed = result.message, result.status == pc.Status.FAILED
    if "interleave" in repr(code):
        # The samples left a failed word whole as it was received. That was a fault, and
        # decoders/test_interleaved.py holds the right answer.
        messages[failed] = received[failed][:, list(code.message_positions)]
    return digest(sent, syndromes, messages, result.status)


def noise(channel):
    result = pc.simulate(pc.GolayCode(), channel, words=5000, seed=1)
    flips = channel.transmit(np.zeros((9000, 23), np.uint8), seed=1)
    return [digest(flips), result.word_error.count, result.bit_error.count]


@pytest.mark.parametrize("name", SAVED_CODES)
def test_saved_codes(name, tmp_path):
    (tmp_path / "code.json").write_text(json.dumps(SAVED_CODES[name]["file"]))
    assert behaviour(pc.load_code(tmp_path / "code.json")) == SAVED_CODES[name]["behaviour"]


def sampled_families():
    return {sample["file"]["code"]["family"] for sample in SAVED_CODES.values()}


def test_every_family_has_a_sample():
    assert sampled_families() == set(FAMILIES)


@pytest.mark.parametrize("channel", NOISE)
def test_a_seed_gives_the_noise_of_its_stream_version(channel, backend):
    assert noise(eval(channel, vars(pc))) == NOISE[channel]


class Own:
    def transmit(self, words, seed):
        return words ^ (seed.random(words.shape) < 0.05)


class Wrapping(pc.Decoder):
    def correct_batch(self, received):
        return self.code.decoder.correct_batch(received)


def test_a_seed_gives_a_users_channel_the_same_generator(backend):
    results = pc.simulate(pc.GolayCode(), [Own(), Own()], words=5000, seed=1)
    assert [(r.word_error.count, r.bit_error.count) for r in results] == [(142, 544), (118, 443)]


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_of_each_decoder_still_matches_and_goes_on(name, tmp_path):
    (path := tmp_path / "run.json").write_text(json.dumps(CHECKPOINTS[name]))
    job = eval(name, vars(pc) | {"Wrapping": Wrapping}), [0.05, Own()]
    assert pc.simulate(*job, words=1, checkpoint=path) == pc.simulate(*job, words=300, seed=1)
    assert pc.simulate(*job, words=600, checkpoint=path) == pc.simulate(*job, words=600, seed=1)


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_results(ending):
    exact, simulated, estimated = pc.load_results(FORMATS / f"results-v1.{ending}")
    assert exact.word_error.value == (Fraction(93559, 625000) if ending == "json" else 0.1496944)
    again = pc.simulate(pc.GolayCode(True), simulated.p, simulated.words, seed=simulated.seed)
    for name in ("failed", "miscorrected", "word_error", "bit_error"):
        assert vars(getattr(simulated, name)) == pytest.approx(vars(getattr(again, name)))
    assert (estimated.method, estimated.bit_error.count, estimated.n) == ("estimated", None, 255)


def test_a_checkpoint_resumes(tmp_path):
    path = shutil.copyfile(FORMATS / "checkpoint-v1.json", tmp_path / "run.json")
    job = pc.GolayCode(True), [0.05, pc.GilbertElliottChannel(0.01, 0.1), pc.FixedWeightChannel(4)]
    assert pc.simulate(*job, words=1, checkpoint=path)[0].words == 5000
    assert pc.simulate(*job, words=20_000, checkpoint=path) == pc.simulate(
        *job, words=20_000, seed=1
    )


def test_a_checkpoint_of_version_1_takes_more_points(tmp_path):
    path = shutil.copyfile(FORMATS / "checkpoint-v1.json", tmp_path / "run.json")
    results = pc.simulate(pc.GolayCode(True), [0.01, 0.05], words=1, checkpoint=path)
    assert results[1] == pc.simulate(pc.GolayCode(True), 0.05, words=5000, seed=1)
    left_out = pc.simulate(pc.GolayCode(True), pc.FixedWeightChannel(4), words=1, checkpoint=path)
    assert (results[0].words, left_out.words) == (1, 5000)


def test_a_checkpoint_of_version_1_needs_a_users_channel_in_its_place_once(tmp_path):
    (path := tmp_path / "run.json").write_text(json.dumps(CHECKPOINTS["BCHCode(63, 36).decoder"]))
    code = pc.BCHCode(63, 36)
    with pytest.raises(pc.CheckpointError, match=r"once with its own list, BSC\(0.05\), Own"):
        pc.simulate(code, [Own(), 0.05], words=1, checkpoint=path)
    first = pc.simulate(code, [0.05, Own()], words=1, checkpoint=path)
    assert pc.simulate(code, [Own(), 0.05], words=1, checkpoint=path) == first[::-1]


def version_2_job():
    return pc.GolayCode(True).decoder, [0.05, pc.AWGN(ebn0=-0.5), Own()]


def test_a_checkpoint_of_version_2_resumes(tmp_path):
    path, job = shutil.copyfile(FORMATS / "checkpoint-v2.json", tmp_path / "run"), version_2_job()
    assert pc.simulate(*job, words=1, checkpoint=path) == pc.simulate(*job, words=5000, seed=1)
    assert pc.simulate(*job, words=9000, checkpoint=path) == pc.simulate(*job, 9000, seed=1)


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_results_of_version_2(ending):
    exact, gaussian, dropping = pc.load_results(FORMATS / f"results-v2.{ending}")
    assert exact.word_error.value == (Fraction(93559, 625000) if ending == "json" else 0.1496944)
    again = pc.simulate(pc.GolayCode(True).decoder, ebn0=-0.5, words=5000, seed=gaussian.seed)
    assert gaussian.to_records()[0] | {"seconds": 0} == pytest.approx(
        again.to_records()[0] | {"seconds": 0}
    )
    assert (gaussian.ebn0, gaussian.axis) == (-0.5, None) and gaussian.ml_bound.count > 0
    assert (dropping.p, dropping.axis) == (0.1, "probability p that a 1 becomes a 0")


def test_a_checkpoint_from_before_parts_were_corrected_separately(tmp_path):
    path = shutil.copyfile(FORMATS / "checkpoint-v1-interleaved.json", tmp_path / "run.json")
    job, before = (pc.HammingCode(3, extended=True).interleave(4), [0.05, 0.02]), path.read_bytes()
    with pytest.warns(RuntimeWarning, match="returned as they are"):
        old = pc.simulate(*job, words=5000, checkpoint=path)
    assert [(r.word_error.count, r.bit_error.count) for r in old] == [(1054, 1673), (218, 299)]
    assert path.read_bytes() == before
    with pytest.warns(RuntimeWarning, match="counts again from its seed, 1"):
        assert pc.simulate(*job, words=9000, checkpoint=path) == pc.simulate(*job, 9000, seed=1)
    with warnings.catch_warnings(action="error"):
        assert pc.simulate(*job, words=1, checkpoint=path)[0].words == 9000


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(("version", "trailer"), [(1, b"END\x01"), (2, b"\x1c\0\0\0\0\0\0\0")])
def test_encoded_streams(version, trailer):
    stream = FORMATS / f"stream-v{version}.bch-63-45"
    decoded = CliRunner().invoke(main, ["decode", "bch:63,45", "--binary", "--input", str(stream)])
    assert (decoded.exit_code, decoded.stdout_bytes) == (0, TEXT)
    assert pc.BCHCode(63, 45).decode_bytes(stream.read_bytes()).startswith(TEXT + trailer)


if __name__ == "__main__":
    for name, (make, _) in CATALOGUE.items():
        if type(code := make()).__name__ not in sampled_families():
            sample = {"behaviour": behaviour(code), "file": json.loads(code_text(code))}
            SAVED_CODES.setdefault(name, sample)
    lines = (f"{json.dumps(name)}: {json.dumps(sample)}" for name, sample in SAVED_CODES.items())
    (FORMATS / "codes-v1.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
