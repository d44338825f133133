"""The distance of long codes of high rate."""

import itertools
import json

import numpy as np
import pytest
from click.testing import CliRunner

import pycodes as pc
from pycodes.analysis import column_sums, distance
from pycodes.analysis.syndrome_search import SyndromeSearch
from pycodes.cli import main
from pycodes.structure import LinearStructure

from .small_codes import CRC_32, small_code, weights_of


@pytest.mark.parametrize("seed", range(48))
def test_the_distance_by_syndromes_alone_equals_brute_force(seed, monkeypatch):
    monkeypatch.setattr(column_sums, "FIRST_ROUND", 4)
    monkeypatch.setattr(SyndromeSearch, "likely_work", lambda self, weights: 0)
    monkeypatch.delattr(distance.DistanceSearch, "_prepare")
    monkeypatch.delattr(distance.DistanceSearch, "_read_weights")
    code = small_code(seed)
    expected = np.flatnonzero(weights_of(code))[1]
    assert code.minimum_distance() == expected == code.minimum_weight_word().sum()
    assert not code.detect(code.minimum_weight_word())


@pytest.mark.parametrize(
    "g, n, expected",
    [
        (CRC_32, 203, 7),
        (CRC_32, 204, 6),
        (CRC_32, 300, 6),
        (CRC_32, 301, 5),
        (CRC_32, 3006, 5),
        (CRC_32, 3007, 4),
        (CRC_32, 12144, 4),
        (CRC_32, 91639, 4),
        (CRC_32, 91640, 3),
        (0x1A2EB, 32767, 4),
        (0x11021, 12016, 4),
    ],
)
def test_published_distances_of_crcs(g, n, expected, monkeypatch):
    if n > 3000:
        monkeypatch.setattr(LinearStructure, "generator_rows", lambda _: pytest.fail("dense G"))
    code = pc.PolynomialCode(n, g, descending=n % 2 == 0)
    assert code.minimum_distance() == expected == code.minimum_weight_word().sum()
    assert not code.detect(code.minimum_weight_word())


def test_codes_made_from_a_long_crc():
    frame = pc.PolynomialCode(12144, CRC_32)
    for code, expected in (
        (frame.shorten(range(3006, 12144)), 5),
        (frame.shorten([100, 5000]), 4),
        (pc.PolynomialCode(3006, CRC_32).extend(), 6),
        (pc.PolynomialCode(91640, CRC_32).extend(), 4),
    ):
        assert code.minimum_distance() == expected == code.minimum_weight_word().sum()
        assert not code.detect(code.minimum_weight_word())


@pytest.mark.slow
def test_a_long_crc_given_by_its_check_matrix():
    code = pc.LinearCode(check=pc.PolynomialCode(6000, CRC_32).check_matrix)
    assert code.minimum_distance() == 4 == code.minimum_weight_word().sum()
    assert not code.detect(code.minimum_weight_word())


def test_an_interrupted_search_goes_on_where_it_stopped(monkeypatch):
    search, calls = column_sums.ColumnSums.search, itertools.count(1)

    def interrupted(self, plan):
        for batch in search(self, plan):
            if next(calls) % 4 == 0:
                raise KeyboardInterrupt
            yield batch

    monkeypatch.setattr(column_sums.ColumnSums, "search", interrupted)
    code, interruptions = pc.PolynomialCode(3007, CRC_32), 0
    while interruptions < 100:
        try:
            assert code.minimum_distance() == 4
            break
        except KeyboardInterrupt:
            interruptions += 1
    assert 2 < interruptions < 100


def test_short_runs_add_up():
    code = pc.PolynomialCode(3006, CRC_32)
    for _ in range(5000):
        lower, upper = code.distance_bounds(seconds=0.005)
        assert lower <= 5 <= upper
        if lower == upper:
            break
    assert lower == upper


def test_a_search_past_the_limit_is_refused():
    with pytest.raises(pc.LimitError, match=r"limit=.*distance_bounds"):
        pc.PolynomialCode(12144, CRC_32).minimum_distance(limit=1000)
    with pytest.raises(pc.LimitError, match=r"limit=.*distance_bounds"):
        pc.PolynomialCode(50_000, CRC_32 << 96 | CRC_32 << 41 | 0x12345).minimum_distance()


def test_info_settles_an_ethernet_frame():
    arguments = "info", "--json", "polynomial:12144,12112,0x104C11DB7"
    facts = json.loads(CliRunner().invoke(main, arguments).stdout)
    assert (facts["distance"], facts["detects"]) == (4, 3)


def test_each_round_is_planned_once(monkeypatch):
    planned = []

    def plan(*arguments):
        planned.append(arguments)
        return column_sums.next_round(*arguments)

    monkeypatch.setattr("pycodes.analysis.syndrome_search.next_round", plan)
    pc.LinearCode(check=pc.BCHCode(255, 239).check_matrix).minimum_distance()
    assert 0 < len(planned) == len(set(planned))
