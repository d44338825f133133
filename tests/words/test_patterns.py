import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pycodes as pc
from pycodes.words import combinations, pattern_sets

from ..helpers import all_words


def span_of(word):
    return len(word.strip("0"))


@given(st.data(), st.integers(1, 10), st.sampled_from([1, 40, 1 << 22]))
def test_any_union_equals_its_definition(monkeypatch, data, n, listed_bytes):
    monkeypatch.setattr(combinations, "LISTED_BYTES", listed_bytes)
    monkeypatch.setattr(pattern_sets, "LISTED_BYTES", listed_bytes)
    rules = {
        "weight": lambda word, w: word.count("1") == w,
        "bursts": lambda word, length: 0 < span_of(word) <= length,
        "adjacent": lambda word, w: word.count("1") == span_of(word) == w,
    }
    terms = data.draw(
        st.lists(st.tuples(st.sampled_from([*rules]), st.integers(0, n)), min_size=1, max_size=4)
    )
    terms = [(name, number if name == "weight" else max(1, number)) for name, number in terms]
    first, *rest = (getattr(pc.patterns, name)(n, number) for name, number in terms)
    union, words = sum(rest, first), pc.to_text(all_words(n))
    expected = [word for word in words if any(rules[name](word, x) for name, x in terms)]
    members = list(union)
    assert sorted(members) == expected == [word for word in words if word in union]
    assert len(union) == len(expected) and eval(repr(union), vars(pc)) == union
    batches = pattern_sets.pattern_positions(union)
    listed = [tuple(ones) for batch in batches for ones in batch.tolist()]
    assert listed == [tuple(i for i, bit in enumerate(word) if bit == "1") for word in members]


@pytest.mark.parametrize(("n", "w"), [(70, 3), (200, 2), (40, 38), (9000, 1)])
def test_one_weight_comes_in_the_order_of_strings(n, w):
    words = list(pc.patterns.weight(n, w))
    assert words == sorted(set(words)) and len(words) == math.comb(n, w)
    assert set(map(int, np.unique(pc.weight(words)))) == {w}


def test_a_huge_set_is_counted_and_started_without_listing_it():
    huge = pc.patterns.weight(1000, 40) + pc.patterns.bursts(1000, 100)
    assert huge.size > math.comb(1000, 40) and "1" * 100 + "0" * 900 in huge
    assert next(itertools.islice(huge, 1)) == "0" * 960 + "1" * 40


def test_mistakes_are_named():
    with pytest.raises(pc.InputError, match="w must be from 0 to 7"):
        pc.patterns.weight(7, 8)
    with pytest.raises(pc.InputError, match="7 bits cannot be joined with patterns of 8"):
        pc.patterns.weight(7, 1) + pc.patterns.bursts(8, 2)
