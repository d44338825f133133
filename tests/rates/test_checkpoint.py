import contextlib
import itertools
import json
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import pycodes as pc
from pycodes.rates.sampling import checkpoint

from ..helpers import python
from .test_simulate import MANY, CountsItsArrivals, OwnChannel

CODE = pc.GolayCode(extended=True)
needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run [1].json"


@contextlib.contextmanager
def running(path, words, save_seconds):
    program = f"""
import signal, sys, pycodes as pc, pycodes.rates.sampling.checkpoint as checkpoint
signal.signal(signal.SIGINT, signal.default_int_handler)
checkpoint.SAVE_SECONDS = {save_seconds}
said = []
def report(progress):
    if progress.words and not said:
        said.append(print(flush=True))
code = pc.GolayCode(extended=True)
pc.simulate(code, [0.02, 0.03], words={words}, seed=1, checkpoint=sys.argv[1], progress=report)
"""
    with subprocess.Popen([sys.executable, "-c", program, path], stdout=-1, stderr=-1) as child:
        try:
            assert child.stdout.readline()
            yield child
        finally:
            child.kill()


def saved_words(path):
    return sum(point["counts"]["words"] for point in json.loads(path.read_text())["points"])


@pytest.mark.parametrize(
    "channel",
    [0.05, pc.GilbertElliottChannel(0.01, 0.1), OwnChannel(0.05)],
    ids=lambda c: type(c).__name__,
)
def test_raising_a_limit_continues_the_run(path, channel):
    for limit in (
        {"words": 100},
        {"words": 1000},
        {"words": 4096},
        {"words": 70_001},
        {"errors": 9000},
    ):
        expected = pc.simulate(CODE, channel, seed=1, **limit)
        for _ in "first", "again":
            assert pc.simulate(CODE, channel, seed=1, checkpoint=path, **limit) == expected
    assert [file.name for file in path.parent.iterdir()] == [path.name]


def test_finished_work_is_not_done_again(path, monkeypatch):
    first = pc.simulate(CODE, 0.05, words=5000, checkpoint=path)
    monkeypatch.delattr("pycodes.rates.sampling.chunks.Point.run")
    assert pc.simulate(CODE, 0.05, words=5000, checkpoint=path) == first
    assert pc.simulate(CODE, 0.05, words=10, checkpoint=path) == first


@pytest.mark.slow
@needs_signals
def test_kills_at_random_moments(path):
    delays, words, saved = random.Random(1), 4 * MANY, []
    for _ in range(5):
        with running(path, words, save_seconds=0):  # always saving, so kills land in mid-write
            time.sleep(delays.uniform(0, 0.05))
        saved.append(saved_words(path))
    assert saved == sorted(saved) and 0 < saved[0] < 2 * words
    resumed = pc.simulate(CODE, [0.02, 0.03], words=words, seed=1, checkpoint=path)
    assert resumed == pc.simulate(CODE, [0.02, 0.03], words=words, seed=1)
    assert [file.name for file in path.parent.iterdir()] == [path.name]


@needs_signals
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_and_a_second_run_is_refused(path, number):
    with running(path, 10**14, save_seconds=1000) as child:
        with pytest.raises(pc.CheckpointError, match="in use"):
            pc.simulate(CODE, [0.02, 0.03], words=10, seed=1, checkpoint=path)
        assert saved_words(path) == 0
        child.send_signal(number)
        assert child.wait(10) == -number
    assert saved_words(path) > 0


def test_a_second_run_in_the_same_process_is_refused_and_keeps_the_lock(path):
    other = f"import pycodes as pc; pc.simulate(pc.GolayCode(), 0.1, checkpoint={str(path)!r})"
    refusals = []

    def intrude(progress):
        with pytest.raises(pc.CheckpointError, match="in use"):
            pc.simulate(CODE, 0.1, words=10, checkpoint=path)
        refusals.append(b"in use" in python("-c", other).stderr)

    pc.simulate(CODE, 0.1, words=10, checkpoint=path, progress=intrude)
    assert refusals and all(refusals)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"code": pc.TableDecoder(pc.LinearCode(CODE.generator_matrix[::-1]), 3)}, "code"),
        ({"code": pc.TableDecoder(CODE, 2)}, "decoder"),
        ({"code": CountsItsArrivals(CODE)}, "decoder"),
        ({"seed": 2}, "seed: it has 1, and this run has 2"),
    ],
)
def test_another_job_is_refused(path, change, reason):
    job = {"code": CODE, "p": 0.1, "seed": 1, "words": 500, "checkpoint": path}
    pc.simulate(**job)
    before = path.read_bytes()
    with pytest.raises(pc.CheckpointError, match=f"different {reason}"):
        pc.simulate(**job | change)
    assert path.read_bytes() == before


def test_points_may_be_added_left_out_and_reordered(path):
    def run(points, words, **options):
        return pc.simulate(CODE, points, words=words, seed=1, **options)

    soft = pc.AWGN(ebn0=2)
    first = run([0.1, 0.05], 3000, checkpoint=path)
    # A limit of one word returns whatever was counted before.
    assert run([0.05, soft, 0.1], 1, checkpoint=path) == first[1] + run(soft, 1) + first[0]
    assert run(soft, 2000, checkpoint=path) == run(soft, 2000)
    assert run([0.1, soft], 1, checkpoint=path) == first[0] + run(soft, 2000)
    assert run([0.2, 0.05], 5000, checkpoint=path) == run([0.2, 0.05], 5000)


class Faint:
    """Its noise is too weak to show on a checkpoint's fixed words, and it has no repr."""

    def __init__(self, strength):
        self.strength, self.calls = strength, 0

    def transmit(self, words, seed):
        self.calls += 1
        return words ^ (seed.random(words.shape) < self.strength)


def test_own_channels_keep_their_counts_and_their_noise_when_moved(path):
    a, b = OwnChannel(0.1), OwnChannel(0.11)
    pc.simulate(CODE, [a, b], words=1500, seed=1, checkpoint=path)
    moved = pc.simulate(CODE, [b, b, a], words=3000, checkpoint=path)
    assert moved[2] + moved[0] == pc.simulate(CODE, [a, b], words=3000, seed=1)
    assert moved[0].bit_error != moved[1].bit_error


def test_own_channels_that_act_alike_are_told_apart_by_their_settings(path):
    pc.simulate(CODE, used := Faint(1e-12), words=700, checkpoint=path)
    results = pc.simulate(CODE, [Faint(1e-13), used], words=1, checkpoint=path)
    assert [result.words for result in results] == [1, 700]


def test_another_decoder_on_soft_channels_is_refused(path):
    pc.simulate(CODE.decoder, ebn0=2, words=500, checkpoint=path)
    pc.simulate(CODE, 0.1, words=500, checkpoint=path)
    with pytest.raises(pc.CheckpointError, match="different decoder on soft channels"):
        pc.simulate(pc.TableDecoder(CODE, 2), ebn0=2, words=500, checkpoint=path)


def test_another_stream_version_is_refused(path, monkeypatch):
    pc.simulate(CODE, OwnChannel(0.1), words=500, checkpoint=path)
    monkeypatch.setattr("pycodes.rates.sampling.identity.STREAM_VERSION", 2)
    with pytest.raises(pc.CheckpointError, match="different stream version"):
        pc.simulate(CODE, OwnChannel(0.1), words=500, checkpoint=path)


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda text: text[:-30], "not valid JSON"),
        (lambda text: text.replace('"words": 256', '"words": 257'), "damaged"),
        (lambda text: text.replace('"version": 2', '"version": 3', 1), "upgrade"),
        (lambda text: '{"my": "notes"}', "not a pycodes-checkpoint"),
    ],
)
def test_a_damaged_or_foreign_file_is_left_alone(path, damage, complaint):
    pc.simulate(CODE, 0.1, words=500, checkpoint=path)
    path.write_text(text := damage(path.read_text()))
    with pytest.raises(pc.CheckpointError, match=complaint):
        pc.simulate(CODE, 0.1, words=500, checkpoint=path)
    assert path.read_text() == text


def test_a_failed_write_keeps_the_last_file(path, monkeypatch):
    pc.simulate(CODE, 0.1, words=500, checkpoint=path)
    before = path.read_bytes()

    def full(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(pc.FileError, match="No space"):
        pc.simulate(CODE, 0.1, words=5000, checkpoint=path)
    assert path.read_bytes() == before and len(list(path.parent.iterdir())) == 1


@pytest.mark.parametrize("failures", [3, 10**9])
def test_a_failed_save_does_not_end_the_run(path, monkeypatch, failures):
    write, calls = checkpoint.write_text, itertools.count()

    def write_unless_held_open(*arguments):
        if 1 <= next(calls) <= failures:
            raise pc.FileError("cannot write run.json: Access is denied")
        write(*arguments)

    monkeypatch.setattr(checkpoint, "write_text", write_unless_held_open)
    monkeypatch.setattr(checkpoint, "SAVE_SECONDS", 0)
    with pytest.warns(RuntimeWarning) as caught:
        result = pc.simulate(CODE, 0.1, words=1 << 16, seed=1, checkpoint=path)
    assert caught[0].filename == __file__
    assert result == pc.simulate(CODE, 0.1, words=1 << 16, seed=1)
    assert "the run goes on" in str(caught[0].message)
    assert (len(caught), saved_words(path)) == ((1, 1 << 16) if failures == 3 else (2, 0))


def test_a_state_that_could_not_replace_the_file_is_resumed(path, tmp_path):
    pc.simulate(CODE, 0.1, words=500, seed=1, checkpoint=path)
    later = pc.simulate(CODE, 0.1, words=5000, seed=1, checkpoint=tmp_path / "later")
    (tmp_path / "later").rename(f"{path}.pycodes-unsaved")
    assert pc.simulate(CODE, 0.1, words=1, checkpoint=path) == later
    assert [file.name for file in path.parent.iterdir()] == [path.name]
