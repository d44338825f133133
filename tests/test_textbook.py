"""Classroom problems, with answers that were recomputed by brute force, through the public API."""

import json
from fractions import Fraction

import pytest

import pycodes as pc

from .helpers import DATA

CASES = json.loads((DATA / "textbook.json").read_text())["cases"]

CODES = {
    "parity": lambda c: pc.ParityCode(k=c["k"], odd=c["odd"]),
    "repetition": lambda c: pc.RepetitionCode(c["times"], k=c["k"], layout=c["layout"]),
    "generator": lambda c: pc.LinearCode(generator=c["rows"]),
    "check": lambda c: pc.LinearCode(check=c["rows"]),
    "hamming_positional": lambda c: pc.HammingCode(c["r"], layout="positional"),
    "codebook": lambda c: pc.Codebook(c["table"]),
    "codewords": lambda c: pc.Codebook(c["words"]),
}


def chance(case, formula):
    """Checks the float, and returns what the case expects of the Fraction."""
    assert formula(float(case["p"])) == pytest.approx(case["expected"]["value"], rel=1e-12, abs=0)
    return {"value": case["expected"]["value"], "exact": str(formula(Fraction(case["p"])))}


def success(case, code):
    blocks = case["blocks"]
    rules = {
        "nearest": lambda p: pc.probability.success(code, p, blocks),
        "at_most_one_error": lambda p: pc.probability.at_most(1, code.n, p) ** blocks,
        "resend_until_accepted": lambda p: pc.probability.resend_success(code, p, blocks),
    }
    return chance(case, rules[case["rule"]])


def check_decode(case, code):
    expected, received = case["expected"], case["received"]
    messages = {option["codeword"]: option.get("message") for option in expected["any_of"]}
    assert sorted(code.nearest(received)) == sorted(messages)
    decoder = code.decoder if code.decoder.radius is None else pc.TableDecoder(code)
    result = decoder.correct(received)
    assert result.codeword in messages
    assert messages[result.codeword] in (None, result.message)
    assert result.errors == expected["distance"]
    assert (result.status == pc.Status.AMBIGUOUS) == (len(messages) > 1)
    working = decoder.explain(received)
    assert sorted([working.codeword, *working.candidates]) == sorted(messages)


def check_coset_leaders(case, code):
    leaders = pc.to_text(code.coset_leaders())
    assert leaders == [min(coset["any_of"]) for coset in case["expected"]]
    assert code.standard_array().tied == [len(coset["any_of"]) > 1 for coset in case["expected"]]


def group_facts(case, code):
    facts = {"is_group": code.is_group()}
    if "encoding_is_linear" in case["expected"]:
        facts["encoding_is_linear"] = code.is_linear()
    if "addition_table" in case["expected"]:
        facts["addition_table"] = pc.to_text(code.addition_table())
    return facts


def capability(case, code):
    pairs = pc.capabilities(case["d"])
    trade_offs = [{"correct": correct, "detect": detect} for correct, detect in pairs]
    return {"detects": pairs[0][1], "corrects": pairs[-1][0], "trade_offs": trade_offs}


def parameters(case, code):
    rate = Fraction(code.rate).limit_denominator(code.n)
    return {"n": code.n, "k": code.k, "rate": str(rate), "perfect": code.is_perfect()}


ANSWERS = {
    "xor": lambda c, _: pc.xor(c["a"], c["b"]),
    "weight": lambda c, _: pc.weight(c["word"]),
    "distance": lambda c, _: pc.distance(c["a"], c["b"]),
    "sphere": lambda c, _: pc.sphere(c["center"], c["radius"]),
    "sphere_size": lambda c, _: pc.sphere_size(c["n"], c["radius"]),
    "matrix_sum": lambda c, _: pc.to_text(pc.gf2.add(c["a"], c["b"])),
    "matrix_product": lambda c, _: pc.to_text(pc.gf2.matmul(c["a"], c["b"])),
    "difference_matrix": lambda c, _: pc.distance_matrix(c["rows"], c["columns"]).tolist(),
    "pattern_probability": lambda c, _: chance(
        c, lambda p: pc.probability.pattern(c["sent"], c["received"], p)
    ),
    "exactly_k_errors": lambda c, _: chance(c, lambda p: pc.probability.exactly(c["k"], c["n"], p)),
    "at_most_k_errors": lambda c, _: chance(c, lambda p: pc.probability.at_most(c["k"], c["n"], p)),
    "encode": lambda c, code: code.encode(c["message"]),
    "detect": lambda c, code: code.detect(c["received"]),
    "strip_parity": lambda c, code: {
        "message": code.decode(c["received"], strict=False),
        "parity_ok": not code.detect(c["received"]),
    },
    "preimage_size": lambda c, code: code.decoder.preimage_size(c["message"]),
    "min_distance": lambda c, code: {
        "d": code.minimum_distance(),
        "detects": code.detects(),
        "corrects": code.corrects(),
    },
    "capability": capability,
    "parameters": parameters,
    "is_group_code": group_facts,
    "codewords": lambda c, code: sorted(pc.to_text(code.codewords())),
    "parity_check_matrix": lambda c, code: pc.to_text(code.check_matrix),
    "syndrome": lambda c, code: code.syndrome(c["word"]),
    "standard_array": lambda c, code: code.standard_array(c["leaders"], c["columns"]).rows,
    "success_probability": success,
    "undetected_probability": lambda c, code: (
        chance(c, lambda p: pc.probability.undetected(code, p))
        | {"weight_counts": code.weight_distribution()}
    ),
}
CHECKS = {"decode": check_decode, "coset_leaders": check_coset_leaders}


def solve(case):
    code = CODES[case["code"]["type"]](case["code"]) if "code" in case else None
    if case["kind"] in CHECKS:
        CHECKS[case["kind"]](case, code)
    else:
        assert ANSWERS[case["kind"]](case, code) == case["expected"]


def test_all_cases_are_here():
    assert len(CASES) == 366


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    for name in pc.backends():
        print("on the backend", name)
        with pc.use_backend(name):
            if case["expected"] == {"error": "wrong_length"}:
                with pytest.raises(pc.InputError, match=r"has \d+ bits"):
                    solve(case)
            else:
                solve(case)
