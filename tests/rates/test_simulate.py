import itertools
import os
import signal
import sys
import types
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from scipy import stats

import pycodes as pc
from pycodes.channels.user import channel_engine_of
from pycodes.decoders.base import engine_of
from pycodes.rates.sampling import chunks, runners, simulate

from ..helpers import REFERENCE, python, same_on_every_backend
from .counting_decoder import CountsItsArrivals, arrivals
from .test_exact import CODES, assert_consistent

GOLAY = pc.GolayCode(extended=True)
FAST = "c" in pc.backends()
MANY = 60_000_000 if FAST else 3_000_000


class OwnChannel:
    def __init__(self, p):
        self.p = p

    def transmit(self, words, seed):
        return words ^ (seed.random(words.shape) < self.p)


def counts(result):
    return [result.words, result.failed, result.miscorrected, result.bit_error, result.stopped]


@pytest.mark.parametrize("case", REFERENCE["bsc_rates"]["cases"], ids=lambda c: c["code"] + c["p"])
def test_published_rates_lie_in_the_intervals(case):
    result = pc.simulate(CODES[case["code"]], float(case["p"]), words=MANY, seed=1)
    for name in case.keys() & {"word_error", "bit_error"}:
        assert_consistent(getattr(result, name), case[name])


def test_long_runs_are_the_same_on_every_backend():
    for channel in (
        0.01,
        0.2,
        1e-4,
        pc.FixedWeightChannel(4),
        pc.GilbertElliottChannel(1e-3, 0.1),
        OwnChannel(0.1),
    ):
        same_on_every_backend(
            lambda channel=channel: counts(pc.simulate(GOLAY, channel, words=300_001, seed=3))
        )


def test_chunks_are_independent():
    point = chunks.Point(engine_of(pc.HammingCode(3).decoder), channel_engine_of(pc.BSC(0.05)), 1)
    errors = np.array(
        [point.run(chunks.Chunk(i, 2000, True)).word_error.total for i in range(1500)]
    )
    rate = 0.0443805421875
    scores = (errors - 2000 * rate) / np.sqrt(2000 * rate * (1 - rate))
    assert 1e-4 < stats.chi2.cdf((scores**2).sum(), len(scores)) < 1 - 1e-4
    assert all(stats.pearsonr(scores[lag:], scores[:-lag]).pvalue > 1e-4 for lag in (1, 2, 10))


@pytest.mark.slow
@pytest.mark.parametrize(
    "limit", [{"words": MANY + 7}, {"errors": MANY // 3000}, {"precision": 0.05}], ids=str
)
def test_counts_do_not_depend_on_who_runs_the_chunks(limit):
    expected = pc.simulate(GOLAY, [0.02, 0.015], seed=1, workers=1, **limit)
    assert [result.stopped for result in expected] == [*limit] * 2
    for workers in (2, 5):
        assert pc.simulate(GOLAY, [0.02, 0.015], seed=1, workers=workers, **limit) == expected
    for pool in (ThreadPoolExecutor(2), ProcessPoolExecutor(2, get_context("spawn"))):
        with pool:
            assert pc.simulate(GOLAY, [0.02, 0.015], seed=1, executor=pool, **limit) == expected
    assert pc.simulate(GOLAY, 0.015, seed=1, **limit) == expected[1]


def killing(pid):
    """A progress callback that kills a process once the run is under way."""
    victims = [pid]

    def report(progress):
        if victims and progress.words and not progress.finished:
            os.kill(victims.pop(), signal.SIGTERM if sys.platform == "win32" else signal.SIGKILL)

    return report, victims


@pytest.mark.slow
def test_a_broken_pool_does_not_lose_the_run():
    expected = pc.simulate(GOLAY, 0.02, words=5 * MANY, seed=1)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        report, _ = killing(pool.submit(os.getpid).result())
        with pytest.warns(RuntimeWarning, match="executor broke"):
            result = pc.simulate(
                GOLAY, 0.02, words=5 * MANY, seed=1, executor=pool, progress=report
            )
    assert result == expected


@pytest.mark.slow
def test_a_dask_cluster_even_when_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    expected = pc.simulate(GOLAY, 0.02, words=5 * MANY, seed=1)
    settings = {
        "host": "127.0.0.1",
        "scheduler_port": 0,
        "dashboard_address": None,
        "silence_logs": 50,
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert pc.simulate(GOLAY, 0.02, words=5 * MANY, seed=1, executor=client) == expected
        command = [
            "-m",
            "pycodes",
            "simulate",
            "golay:24,12",
            "-p",
            "0.02",
            "--words",
            "1e6",
            "--seed",
            "1",
        ]
        remote = python(*command, "--scheduler", cluster.scheduler_address)
        assert remote.returncode == 0 and remote.stdout == python(*command).stdout
        report, alive = killing(next(iter(client.run(os.getpid).values())))
        result = pc.simulate(GOLAY, 0.02, words=5 * MANY, seed=1, executor=client, progress=report)
    assert result == expected and not alive


def test_a_decoder_reaches_each_worker_once():
    decoder = CountsItsArrivals(pc.HammingCode(3))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        pc.simulate(decoder, [0.1, 0.2], words=50_000, executor=pool)
        assert pool.submit(arrivals).result() == 1


def test_few_tasks_are_in_flight():
    class Recording(ThreadPoolExecutor):
        submitted = 0

        def submit(self, *arguments):
            self.submitted += 1
            return super().submit(*arguments)

    with Recording(2) as pool:
        assert pc.simulate(GOLAY, 0.3, errors=1, executor=pool).words == 256
    assert pool.submitted <= 6


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_memory_does_not_grow_with_words():
    """The system's own peak counts what C allocates too. The last run leaks, to show that."""
    program = f"""
import ctypes, re, pycodes as pc
def peak_after(words, **options):
    pc.simulate(pc.ParityCode(200), 1e-4, words=words, workers=1, **options)
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
peak_after({MANY // 50})
peak_after({MANY // 2})
allocate = ctypes.CDLL(None).malloc
allocate.restype = ctypes.c_void_p
peak_after(100, progress=lambda _: ctypes.memset(allocate(1 << 27), 1, 1 << 27))
"""
    short, long, leaky = map(int, python("-c", program).stdout.split())
    assert long - short < 4096 < leaky - long


def test_a_point_that_counts_nothing_says_so():
    with pytest.warns(RuntimeWarning, match="no word was counted") as caught:
        assert pc.simulate(GOLAY, 0.1, seconds=1e-12).words == 0
    assert caught[0].filename == __file__


@pytest.mark.parametrize("channel", [0.1, pc.GilbertElliottChannel(0.01, 0.1)], ids=repr)
@pytest.mark.parametrize("workers", [1, 2])
def test_the_words_of_a_chunk_that_time_cuts_short_are_kept(
    channel, workers, monkeypatch, tmp_path
):
    """The clock stands still until the run is inside a large chunk, and then jumps."""
    clock, run = types.SimpleNamespace(now=0.0), chunks.Point.run

    def run_out_of_time(point, chunk, stop=lambda: False):
        slices = itertools.count()

        def stop_in_time():
            is_cut = chunk.words > 4096 and next(slices) >= 3
            clock.now += 100 * is_cut
            return stop() and is_cut

        return run(point, chunk, stop_in_time)

    job = {"code": GOLAY, "p": channel, "seed": 1, "checkpoint": tmp_path / "run"}
    with monkeypatch.context() as patch:
        patch.setattr(chunks.Point, "run", run_out_of_time)
        patch.setattr(chunks.Point, "_schedule", lambda point: (256, point.decoder.plan))
        patch.setattr(type(engine_of(GOLAY.decoder)), "cost", 1e4)
        patch.setattr(runners, "time", types.SimpleNamespace(monotonic=lambda: clock.now))
        patch.setattr(simulate, "time", runners.time)
        cut = pc.simulate(**job, seconds=1, workers=workers)
    assert (cut.words, cut.stopped) == (8192 + 3 * 256, "seconds")
    assert cut.bit_error == pc.simulate(GOLAY, channel, words=cut.words, seed=1).bit_error
    assert pc.simulate(**job, words=20_000) == pc.simulate(GOLAY, channel, words=20_000, seed=1)


def test_a_channel_of_another_library_is_named():
    channel = pytest.importorskip("komm").BinarySymmetricChannel(0.1)
    with pytest.raises(pc.InputError, match=r"BinarySymmetricChannel.*\(words, seed\)"):
        pc.simulate(GOLAY, channel)


def test_stopping():
    assert pc.simulate(GOLAY, 0.1).stopped == "errors"
    assert pc.simulate(GOLAY, 1e-9, seconds=0.05).stopped == "seconds"
    precise = pc.simulate(GOLAY, 0.05, precision=0.02, seed=1)
    assert all(r.high - r.low <= 0.04 * r.value for r in (precise.word_error, precise.bit_error))
    for channel in (0, pc.FixedWeightChannel(3)):
        with pytest.raises(pc.InputError, match="never end"):
            pc.simulate(GOLAY, channel, errors=1)


def test_no_errors_give_an_upper_bound_and_all_errors_a_lower():
    rate = pc.simulate(GOLAY, 0, words=1000).word_error
    assert (rate.value, rate.low, rate.count) == (0, 0, 0)
    assert rate.high == pytest.approx(1 - 0.025 ** (1 / 1000))
    assert pc.simulate(GOLAY, 1, words=1000).bit_error.low == pytest.approx(0.025 ** (1 / 1000))
    rate = pc.simulate(GOLAY, 0.1, words=1000, seed=1).word_error
    assert (rate.low, rate.high) == pytest.approx(stats.binomtest(rate.count, 1000).proportion_ci())


def test_a_results_seed_repeats_it():
    for seed in (None, np.random.default_rng(1), np.random.SeedSequence(1)):
        first = pc.simulate(GOLAY, 0.1, words=5000, seed=seed)
        assert pc.simulate(GOLAY, 0.1, words=5000, seed=first.seed) == first


def test_progress(capsys):
    reports = []
    results = pc.simulate(GOLAY, [0.1, 1e-9], errors=10, seconds=0.5, progress=reports.append)
    finished = [(r.point, r.words, r.errors) for r in reports if r.finished]
    assert finished == [(i, r.words, r.word_error.count) for i, r in enumerate(results)]
    assert all(0 <= r.seconds_left <= 0.5 for r in reports) and len(reports) > 2
    assert capsys.readouterr() == ("", "")
    assert pc.simulate(GOLAY, 0.1, words=10, progress=True).words == 10


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"p": [0.1, 2]}, r"p\[1\] must be from 0 to 1"),
        ({"words": 1.5}, "words must be a whole number"),
        ({"words": 0}, "at least 1"),
        ({"precision": 5}, "such as 0.05"),
        ({"seconds": -1}, "above 0"),
        ({"workers": 0}, "workers"),
        ({"executor": 4}, "Executor"),
        ({"progress": "yes"}, "progress"),
        ({"code": "golay"}, "a code or a decoder"),
        ({"p": pc.FixedWeightChannel(25)}, "a word has 24"),
    ],
)
def test_bad_arguments_are_named(arguments, complaint):
    with pytest.raises(pc.InputError, match=complaint):
        pc.simulate(**{"code": GOLAY, "p": 0.1} | arguments)
