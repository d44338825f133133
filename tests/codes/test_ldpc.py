"""Quasi-cyclic codes, codes by progressive edge growth, and their graphs."""

import hashlib
import json

import numpy as np
import pytest
import scipy.sparse.csgraph

import pycodes as pc
from pycodes.analysis import tanner
from pycodes.cli import main
from pycodes.codes.edge_growth import grown_checks
from pycodes.gf2._sparse import SparseMatrix

from ..sparse_samples import random_sparse


def test_the_example_in_matlabs_manual():
    # These are the rows and columns, counted from 1, that its page for ldpcQuasiCyclicMatrix lists.
    rows = [1, 5, 2, 6, 3, 4, 6, 4, 5, 3, 1, 2, 2, 4, 3, 5, 1, 6]
    columns = [1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9, 10, 10, 11, 11, 12, 12]
    check = pc.QuasiCyclicCode(np.array([[0, -1, 1, 2], [2, 1, -1, 0]]), 3).check_matrix
    np.testing.assert_array_equal(np.add(np.nonzero(check.T), 1), [columns, rows])


def test_tanners_code_has_its_published_dimension_and_girth():
    code = pc.QuasiCyclicCode([[2**j * 5**i % 31 for j in range(5)] for i in range(3)], 31)
    assert (code.n, code.k, girth_of(code.check_matrix)) == (155, 64, 8)


def test_a_block_may_be_a_sum_of_shifts():
    code, identity = pc.QuasiCyclicCode([[[3, 0], [1], []]], 5), np.eye(5, dtype=int)
    blocks = [identity + np.roll(identity, 3, 1), np.roll(identity, 1, 1), 0 * identity]
    np.testing.assert_array_equal(code.check_matrix, np.hstack(blocks))
    assert code == pc.QuasiCyclicCode([[(0, 3), 1, -1]], 5)


@pytest.mark.parametrize(
    ("base", "size", "complaint"),
    [
        ([[0, 4]], 4, r"base\[0\]\[1\] is 4, but a shift must be less than the size"),
        ([[0, -2]], 4, "at least -1"),
        ([[0, 0.5]], 4, "whole number"),
        ([[0, 1], [0]], 4, r"base\[1\] has 1 entries"),
        ([[[1, 1]]], 4, "twice"),
        ([0, 1], 4, "rows of shifts"),
        ("01", 4, "rows of shifts"),
        ([[]], 4, "no columns"),
        ([[0]], 0, "size must be at least 1"),
    ],
)
def test_a_bad_base_is_named(base, size, complaint):
    with pytest.raises(pc.InputError, match=complaint):
        pc.QuasiCyclicCode(base, size)


def test_codes_that_are_too_long_are_refused():
    for make in (lambda: pc.QuasiCyclicCode([[0, 1]], 10**12), lambda: pc.LDPCCode(10**6, 10)):
        with pytest.raises(pc.LimitError):
            make()


@pytest.mark.parametrize(("n", "k"), [(12, 4), (40, 1), (61, 30), (96, 80), (200, 50)])
@pytest.mark.parametrize("weight", [2, 3, 4, 5])
def test_a_grown_code_has_the_size_and_weights_asked_for(n, k, weight):
    code = pc.LDPCCode(n, k, weight)
    check = code.check_matrix
    assert (code.n, code.k, n - pc.gf2.rank(check)) == (n, k, k)
    assert set(check.sum(axis=0)) == {weight}
    assert np.ptp(check.sum(axis=1)) <= 3
    assert code.message_positions == tuple(range(k))


def test_edge_growth_avoids_short_cycles():
    assert girth_of(pc.LDPCCode(96, 48).check_matrix) >= 6
    assert girth_of(pc.LDPCCode(504, 252).check_matrix) >= 8


@pytest.mark.parametrize(
    ("arguments", "digest"),
    [
        ((96, 48), "61820180655d494e"),
        ((96, 48, 3, 1), "2deeabe3f2ebd45f"),
        ((300, 200, 4), "5dfe6995438e8403"),
        ((3000, 1500), "d5f4fcd21243cb21"),
    ],
)
def test_the_arguments_give_the_code_that_they_always_did(arguments, digest):
    """A saved code holds only its arguments. Other tests show that these codes are right."""
    check = pc.LDPCCode(*arguments).check_matrix
    assert hashlib.sha256(check.tobytes()).hexdigest()[:16] == digest


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ((10, 10), "k must be from 1 to 9"),
        ((10, 8), "needs n - k of at least 4"),
        ((10, 5, 1), "column_weight must be at least 2"),
        ((10, 5, 3, -1), "seed must be"),
        ((6, 1, 4), "dependent in each of 50 attempts"),
    ],
)
def test_an_impossible_code_is_refused(arguments, complaint):
    with pytest.raises(pc.InputError, match=complaint):
        pc.LDPCCode(*arguments)


def girth_of(check):
    length, exact = tanner.girth(SparseMatrix.of(check), 10**10)
    assert exact
    return length


def girth_by_cutting_each_edge(check):
    height, width = check.shape
    graph, lengths = np.zeros((height + width,) * 2), [np.inf]
    graph[:height, height:] = check
    for row, column in zip(*np.nonzero(graph), strict=True):
        graph[row, column] = 0
        distances = scipy.sparse.csgraph.dijkstra(graph, directed=False, indices=row)
        lengths.append(distances[column] + 1)
    return None if min(lengths) == np.inf else min(lengths)


def test_girth(monkeypatch):
    monkeypatch.setattr(tanner, "MOST_PATHS_AT_ONCE", 20)
    checks = [random_sparse(seed, 24, 10 + seed, 2).toarray() for seed in range(0, 24, 2)]
    checks += [pc.LDPCCode(n, n - 20, 2).check_matrix for n in (21, 24, 30)]
    expected = [girth_by_cutting_each_edge(check) for check in checks]
    assert [girth_of(check) for check in checks] == expected
    assert {None, 4} < set(expected) and max(filter(None, expected)) >= 10


def test_a_search_that_is_cut_short_gives_a_lower_bound():
    ring = SparseMatrix.of(np.eye(50, dtype=np.uint8) + np.roll(np.eye(50, dtype=np.uint8), 1, 1))
    length, exact = tanner.girth(ring, 10**6)
    assert 4 < length < 100 and not exact
    assert tanner.girth(ring, 10**10) == (100, True)


def info(capfd, *arguments):
    with pytest.raises(SystemExit) as ended:
        main(["info", "--seconds", "0.2", *arguments], "pycodes")
    assert ended.value.code == 0
    return capfd.readouterr().out


def test_info_shows_the_graph_of_a_sparse_code(capfd, tmp_path):
    rows = "1 2 4 8 16\n5 10 20 9 18\n25 19 7 14 28\n"
    (path := tmp_path / "tanner.qc").write_text(f"5 3 31\n{rows}1 1 1 1 0\n")
    shown = " ".join(info(capfd, str(path)).split())
    assert "graph 155 bits, 93 checks, 465 edges; 2 dependent checks; that of the code" in shown
    assert "bits 155 of degree 3 checks 93 of degree 5 girth 8 " in shown
    facts = json.loads(info(capfd, "ldpc:96,48", "--json"))
    assert (facts["k"], facts["graph"]["bit_degrees"]) == (48, {"3": 96})
    assert "girth" not in info(capfd, "hamming:7,4")


@pytest.mark.parametrize(("size", "seconds"), [(31, 1), (251, 0.5)])
def test_info_searches_a_long_sparse_code_for_less_time(size, seconds, tmp_path, monkeypatch):
    (path := tmp_path / "H.qc").write_text(f"4 2 {size}\n0 0 0 0\n0 1 3 7\n")
    given = []
    monkeypatch.setattr("pycodes.cli.info._distance", lambda _, time: given.append(time.seconds))
    monkeypatch.setattr("pycodes.cli.info.time.monotonic", lambda: 0)
    main(["info", str(path)], "pycodes", standalone_mode=False)
    assert given == [seconds]


@pytest.mark.parametrize(
    ("arguments", "digest"),
    [
        ((300, 400, 2), "ad09a54321c9baa8"),
        ((40, 200, 3), "0e507f178afd0f7c"),
        ((300, 200, 8), "195c99e35f3eaed2"),
    ],
)
def test_searches_that_end_in_each_way_grow_the_same_graph(arguments, digest):
    """These searches reach the greatest depth, every check, and the widest level, in that order."""
    columns = grown_checks(*arguments, "key").columns.astype("<i8")
    assert hashlib.sha256(columns.tobytes()).hexdigest()[:16] == digest
