import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import pycodes as pc
from pycodes._support.objects import lock_for
from pycodes.analysis.cosets import CosetTable

from ..helpers import CATALOGUE, random_bits


@pytest.mark.parametrize("name", ["golay", "bch", "algebraic bch", "codebook", "interleaved hsiao"])
def test_many_threads_share_a_new_decoder(name, backend):
    reference, shared = CATALOGUE[name][0](), CATALOGUE[name][0].__wrapped__()
    words = pc.BSC(0.02).transmit(reference.encode(random_bits(1, 500, reference.k)), seed=1)
    start = threading.Barrier(8)

    def decode(_):
        start.wait()
        return shared.decode(words, strict=False)

    with ThreadPoolExecutor(8) as pool:
        for result in pool.map(decode, range(8)):
            assert np.array_equal(result, reference.decode(words, strict=False))


def test_a_table_is_built_once_however_many_threads_ask(monkeypatch):
    built, build = [], CosetTable.__init__

    def slow_build(self, *arguments):
        built.append(time.sleep(0.05))
        build(self, *arguments)

    monkeypatch.setattr(CosetTable, "__init__", slow_build)
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(pc.GolayCode().decode, ["0" * 22 + "1"] * 8)) == {"0" * 12}
    assert len(built) == 1


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_other_processes(method):
    decoder, word = pc.TableDecoder(pc.GolayCode(), radius=2), "11" + "0" * 21
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        assert pool.submit(decoder.correct, word).result().errors == 2
        with pytest.raises(pc.UncorrectableError) as caught:
            pool.submit(decoder.decode, [word, "111" + "0" * 20]).result()
    assert caught.value.indices.tolist() == [1]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a safe fork")
def test_a_fork_does_not_inherit_another_threads_lock():
    code, held, release = pc.GolayCode(), threading.Event(), threading.Event()

    def hold():
        with lock_for(code, "_own_decoder"):
            held.set()
            release.wait()

    threading.Thread(target=hold).start()
    held.wait()
    child = multiprocessing.get_context("fork").Process(
        target=code.decode, args=["0" * 23], daemon=True
    )
    child.start()
    child.join(20)
    release.set()
    assert child.exitcode == 0


def test_a_pickle_carries_no_table():
    code = pc.BCHCode(63, 45)
    code.decode("0" * 63)
    assert len(pickle.dumps(code.decoder)) < 1000


JOBS = {
    "weights": "pc.LinearCode(bits(36, 80)).weight_distribution(limit=2**40)",
    "distance": "pc.LinearCode(bits(100, 200)).minimum_distance(limit=2**80)",
    "table": "pc.LinearCode(check=bits(26, 80)).covering_radius(limit=2**26)",
    "search": "pc.SearchDecoder(pc.LinearCode(bits(20, 60))).decode(bits(10**5, 60))",
    "simulate": "pc.simulate(pc.BCHCode(255, 131), 0.05, words=1e12, workers=2)",
}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
@pytest.mark.parametrize("job", JOBS)
def test_ctrl_c_stops_a_long_job(job):
    program = (
        "import signal, numpy as np, pycodes as pc\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "bits = lambda *shape: np.random.default_rng(1).integers(0, 2, shape)\n"
        f"print(flush=True); {JOBS[job]}"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=-1, stderr=-1, text=True
    ) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=10)[1].endswith("KeyboardInterrupt\n")
        finally:
            child.kill()
