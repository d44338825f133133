"""Jobs respect the CPUs and the memory that the process may really use."""

import os
import sys

import numpy as np
import pytest

import pycodes as pc
from pycodes._support import machine, threads

from .helpers import python, random_code

NO_LIMIT = 1 << 4000


@pytest.fixture
def cgroups(tmp_path, monkeypatch):
    """Imitates a machine of 64 CPUs, with the given cgroup files."""
    monkeypatch.setattr(machine, "OWN_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(64), raising=False)
    monkeypatch.setattr(threads, "_cpu_quota", threads._cpu_quota.__wrapped__)
    monkeypatch.chdir(tmp_path)

    def imitate(membership, mount, files):
        other_mounts = "1 0 8:1 / / rw - ext4 disk rw\n3 1 0:3 / set rw - cgroup none rw,cpuset\n"
        files = files | {"cgroup": f"5:cpuset:/\n{membership}\n", "mountinfo": other_mounts + mount}
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return imitate


V2 = "2 1 0:2 / fs rw shared:4 - cgroup2 cgroup2 rw\n"
V1 = "2 1 0:2 {} fs rw - cgroup cgroup rw,cpu,cpuacct\n"


def v1_quota(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


QUOTAS = {
    "v2 container": ("0::/", V2, {"fs/cpu.max": "200000 100000\n"}, 2),
    "v2 fraction": ("0::/", V2, {"fs/cpu.max": "250000 100000\n"}, 3),
    "v2 under one": ("0::/", V2, {"fs/cpu.max": "1000 100000\n"}, 1),
    "v2 none": ("0::/", V2, {"fs/cpu.max": "max 100000\n"}, 64),
    "v2 generous": ("0::/", V2, {"fs/cpu.max": "9900000 100000\n"}, 64),
    "v2 parent": ("0::/a/b", V2, {"fs/a/cpu.max": "4 1", "fs/a/b/cpu.max": "8 1"}, 4),
    "v2 elsewhere": ("0::/../a", V2, {"fs/cpu.max": "4 1"}, 64),
    "v2 damaged": ("0::/", V2 + "nonsense\n", {"fs/cpu.max": "4 0"}, 64),
    "v1 host": ("2:cpu,cpuacct:/job", V1.format("/"), v1_quota("fs/job", 300000), 3),
    "v1 container": ("2:cpu,cpuacct:/pod/1", V1.format("/pod/1"), v1_quota("fs", 500000), 5),
    "v1 none": ("2:cpu,cpuacct:/", V1.format("/"), v1_quota("fs", -1), 64),
    "not mounted": ("0::/", "", {}, 64),
}


@pytest.mark.parametrize("case", QUOTAS)
def test_the_default_workers_keep_to_a_cpu_quota(cgroups, case):
    *machine, expected = QUOTAS[case]
    cgroups(*machine)
    assert threads.worker_count(None) == expected
    assert threads.worker_count(100) == 100


def test_a_system_without_cgroups_uses_every_cpu(cgroups):
    assert threads.worker_count(None) == 64


def many_words():
    return pc.from_int(np.arange(1 << 13), 13)


# Each needs between 128 MiB and a few GiB, and is refused by a machine that has 100 MB.
LARGE_JOBS = {
    "codewords": lambda: pc.ParityCode(22).codewords(limit=NO_LIMIT),
    "coset_leaders": lambda: pc.RepetitionCode(24).coset_leaders(limit=NO_LIMIT),
    "coset_leader_weights": lambda: pc.RepetitionCode(27).coset_leader_weights(limit=NO_LIMIT),
    "covering_radius": lambda: random_code(0, 30, 4).covering_radius(limit=NO_LIMIT),
    "standard_array": lambda: pc.GolayCode().standard_array(limit=NO_LIMIT),
    "nearest": lambda: pc.RepetitionCode(2, k=22).nearest("0" * 22 + "1" * 22, limit=NO_LIMIT),
    "addition_table": lambda: pc.Codebook(many_words()).addition_table(limit=NO_LIMIT),
    "distance_matrix": lambda: pc.distance_matrix(many_words(), limit=NO_LIMIT),
    "sphere": lambda: pc.sphere("0" * 60, 5, limit=NO_LIMIT),
    "TableDecoder": lambda: pc.TableDecoder(pc.RepetitionCode(27), limit=NO_LIMIT),
    "SearchDecoder": lambda: pc.SearchDecoder(pc.ParityCode(25), limit=NO_LIMIT),
    "hamming weights": lambda: pc.HammingCode(16).weight_distribution(limit=NO_LIMIT),
    "parity weights": lambda: pc.ParityCode(60_000).weight_distribution(limit=NO_LIMIT),
    "repetition weights": lambda: pc.RepetitionCode(2, 40_000).weight_distribution(limit=NO_LIMIT),
    "interleaved weights": lambda: (
        pc.HammingCode(3).interleave(5000).weight_distribution(limit=NO_LIMIT)
    ),
}


@pytest.mark.parametrize("job", LARGE_JOBS)
def test_a_job_past_a_containers_memory_is_refused_beforehand(cgroups, job):
    cgroups("0::/", V2, {"fs/memory.max": "100000000\n"})
    with pytest.raises(pc.LimitError, match=r"bytes of memory, and this process can have 2\^26.6"):
        LARGE_JOBS[job]()


def test_the_memory_limit_of_version_1(cgroups):
    mount = "2 1 0:2 / fs rw - cgroup cgroup rw,memory\n"
    cgroups("4:memory:/job", mount, {"fs/job/memory.limit_in_bytes": "100000000\n"})
    assert machine.usable_memory() == 100_000_000


@pytest.mark.parametrize("k", [50, 60, 200])
def test_no_limit_lets_through_a_job_that_no_machine_holds(k):
    for job in (
        lambda: pc.ParityCode(k).codewords(limit=NO_LIMIT),
        lambda: pc.SearchDecoder(pc.ParityCode(k), limit=NO_LIMIT).decode("0" * (k + 1)),
        lambda: pc.RepetitionCode(2, k).nearest("0" * k + "1" * k, limit=NO_LIMIT),
    ):
        with pytest.raises(pc.LimitError, match="memory"):
            job()


@pytest.mark.parametrize(
    ("allocator", "job"),
    [
        ("full", lambda: pc.GolayCode().covering_radius()),
        ("full", lambda: pc.GolayCode().decode("0" * 23)),
        ("full", lambda: pc.exact_rates(pc.GolayCode(), 0.1)),
        ("unpackbits", pc.ParityCode(5).codewords),
        ("lexsort", lambda: pc.GolayCode().coset_leaders()),
        ("lexsort", lambda: pc.HammingCode(3).standard_array()),
        ("lexsort", lambda: pc.HammingCode(3).interleave(2).nearest("0" * 14)),
        ("lexsort", lambda: pc.sphere("000", 1)),
        ("empty", lambda: pc.distance_matrix(["00", "01"])),
    ],
)
def test_running_out_of_memory_all_the_same_names_the_cause(monkeypatch, allocator, job):
    def fail(*arguments, **options):
        raise MemoryError

    monkeypatch.setattr(np, allocator, fail)
    with pytest.raises(pc.LimitError, match="ran out of memory: limit=") as raised:
        job()
    assert isinstance(raised.value.__cause__, MemoryError)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_limit_on_the_address_space():
    program = (
        "import resource, pycodes as pc; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31));"
        "pc.TableDecoder(pc.RepetitionCode(31), limit=1 << 40).decode('0' * 31)"
    )
    assert "LimitError: A table of cosets" in python("-c", program, text=True).stderr
