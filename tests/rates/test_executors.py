"""A simulation on a cluster that grows, shrinks, restarts or goes away."""

import concurrent.futures
import time

import pytest

import pycodes as pc
from pycodes.rates.sampling import runners

from .test_soft import Correlating, Gaussian

CODE = pc.HammingCode(3)
JOB = {"words": 2_000_000, "seed": 1}


class CallableChannel:
    def __call__(self, *arguments):
        raise AssertionError("the channel was run as a task")

    def transmit(self, words, seed):
        return words ^ (seed.random(words.shape) < 0.05)


class CountedFuture(concurrent.futures.Future):
    def __init__(self, client):
        super().__init__()
        self.client = client
        client.in_flight.append(client.in_flight[-1] + 1)

    def result(self):
        self.client.in_flight.append(self.client.in_flight[-1] - 1)
        return super().result()


class ImitatedClient:
    """Runs each task at once. `size_after` gives its workers from the number of tasks so far."""

    status = "running"
    scheduler_info = None

    def __init__(self, size_after):
        self.size_after, self.submitted, self.in_flight = size_after, 0, [0]

    def nthreads(self, **options):
        return dict.fromkeys(range(self.size_after(self.submitted)), 1)

    def submit(self, function, *arguments, pure):
        # Dask up to 2024 takes any tuple that starts with a callable for a task.
        assert not any(isinstance(value, tuple) and callable(value[0]) for value in arguments)
        self.submitted += 1
        future = CountedFuture(self)
        future.set_result(function(*arguments))
        return future


@pytest.fixture
def short_tasks(monkeypatch):
    """Makes many small tasks, and has every step of a run look at the cluster and report."""
    monkeypatch.setattr("pycodes.rates.sampling.chunks.LARGEST_CHUNK_BITS", 1 << 17)
    monkeypatch.setattr(runners, "MOST_CHUNKS_PER_TASK", 1)
    monkeypatch.setattr(runners, "CLUSTER_POLL_SECONDS", 0, raising=False)
    monkeypatch.setattr("pycodes.rates.sampling.simulate.REPORT_SECONDS", 0)
    monkeypatch.setattr(runners, "worker_count", lambda workers: workers or 2)


@pytest.fixture
def client():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            scheduler_port=0,
            dashboard_address="127.0.0.1:0",
            silence_logs=50,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def once(action):
    """A progress callback that acts as soon as some words have been counted."""
    actions = [action]

    def report(progress):
        if actions and progress.words and not progress.finished:
            actions.pop()()

    return report


def test_tasks_follow_a_cluster_that_grows_and_shrinks(short_tasks):
    client = ImitatedClient(lambda tasks: 0 if tasks < 10 else 12 if tasks < 60 else 1)
    assert pc.simulate(CODE, 0.05, executor=client, **JOB) == pc.simulate(CODE, 0.05, **JOB)
    assert client.submitted > 100
    assert max(client.in_flight[:14]) == 6
    assert max(client.in_flight) == 36
    assert max(client.in_flight[-40:]) == 3


def test_workers_fixes_the_number_of_tasks(short_tasks):
    client = ImitatedClient(lambda tasks: 12)
    pc.simulate(CODE, 0.05, executor=client, workers=4, **JOB)
    assert max(client.in_flight) == 12


def test_a_scheduler_that_is_slow_to_answer_keeps_its_last_size(short_tasks):
    def size_after(tasks):
        if tasks > 1:
            raise TimeoutError
        return 5

    client = ImitatedClient(size_after)
    pc.simulate(CODE, 0.05, executor=client, **JOB)
    assert max(client.in_flight) == 15


def test_a_callable_channel_is_not_in_a_tuple_that_dask_would_run():
    pc.simulate(CODE, CallableChannel(), words=1000, executor=ImitatedClient(lambda tasks: 1))


def test_a_callable_channel_on_a_real_cluster(client):
    expected = pc.simulate(CODE, CallableChannel(), words=5000, seed=1)
    assert pc.simulate(CODE, CallableChannel(), words=5000, seed=1, executor=client) == expected


def test_a_real_cluster_that_starts_empty(client, short_tasks, monkeypatch):
    client.cluster.scale(0)
    while client.nthreads():
        time.sleep(0.01)
    sizes, nthreads = [], client.nthreads

    def recorded(**options):
        sizes.append(len(threads := nthreads(**options)))
        if len(sizes) == 1:
            client.cluster.scale(3)
        elif len(sizes) == 10:
            client.wait_for_workers(3)
        return threads

    monkeypatch.setattr(client, "nthreads", recorded)
    job = {"words": 300_000, "seed": 1}
    assert pc.simulate(CODE, 0.05, executor=client, **job) == pc.simulate(CODE, 0.05, **job)
    assert (sizes[0], sizes[-1]) == (0, 3)


def close_the_scheduler(client):
    client._timeout = 0.1  # or the client tries to reconnect for 30 seconds before it closes
    client.cluster.close()


MISHAPS = {
    "restart": lambda client: client.restart(wait_for_workers=False),
    "scheduler closed": close_the_scheduler,
    "client closed": lambda client: client.close(),
}


@pytest.mark.parametrize("mishap", MISHAPS)
def test_losing_the_scheduler_does_not_lose_the_run(client, short_tasks, mishap):
    expected = pc.simulate(CODE, [0.05, 0.1], **JOB)
    report = once(lambda: MISHAPS[mishap](client))
    with pytest.warns(RuntimeWarning, match="executor broke") as caught:
        result = pc.simulate(CODE, [0.05, 0.1], executor=client, progress=report, **JOB)
    assert caught[0].filename == __file__
    assert result == expected
    assert sum("executor broke" in str(warning.message) for warning in caught) == 1


class FaultyChannel:
    def transmit(self, words, seed):
        raise OSError("the channel's own fault")


def test_an_error_in_a_task_is_not_taken_for_a_lost_cluster(client):
    with pytest.raises(OSError, match="own fault"):
        pc.simulate(CODE, FaultyChannel(), words=1000, executor=client)


def test_cancelled_tasks_of_any_executor_are_run_here():
    class Cancelling:
        def submit(self, *arguments):
            future = concurrent.futures.Future()
            future.cancel()
            return future

    with pytest.warns(RuntimeWarning, match="tasks were cancelled"):
        result = pc.simulate(CODE, 0.05, words=1000, seed=1, executor=Cancelling())
    assert result == pc.simulate(CODE, 0.05, words=1000, seed=1)


def test_soft_channels_and_decoders_run_on_a_cluster(client):
    channels = [pc.AWGN(ebn0=1), Gaussian(1, 4 / 7), pc.BEC(0.2), 0.05]
    for decoder in (CODE, Correlating(CODE)):
        remote = pc.simulate(decoder, channels, words=2000, seed=1, executor=client)
        assert remote == pc.simulate(decoder, channels, words=2000, seed=1, workers=1)
