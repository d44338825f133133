from __future__ import annotations

import contextlib
import json
import re
import sys
import textwrap
import time
from collections.abc import Iterator
from typing import Any

import click

from .._backend import kernels
from .._support.checks import limit_needed, require_positive
from .._support.errors import LimitError
from .._support.tables import as_text, labelled_rows, plural
from ..analysis.tanner import degree_counts, girth
from ..codes.base import Code
from ..codes.codebook import Codebook, as_linear_code
from ..codes.linear import LinearCode, linear_structure_of
from ..decoders.base import engine_of
from ..structure import is_sparse, structure_of
from ..words.bits import bits_to_texts
from . import options

WIDEST_MATRIX, TALLEST_MATRIX = 96, 64
MOST_WEIGHTS_SHOWN = 40
USUAL_SECONDS, SPARSE_SECONDS, LONG_SPARSE_SECONDS = 5.0, 1.0, 0.5
"""The distance of a long sparse code is out of reach, and waiting for it would not help."""
LONG_CODE = 1000
HOPELESS_STEPS = 1 << 50
"""So many steps take weeks, and the advice to allow more time would mislead."""


class _Budget:
    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + require_positive("--seconds", seconds)

    @property
    def seconds(self) -> float:
        return max(1e-3, self._deadline - time.monotonic())

    @property
    def steps(self) -> int:
        """What fits in half of the time that is left, at a nanosecond each."""
        return int(self.seconds * 5e8 / kernels().slowness)


def _default_seconds(code: Code) -> float:
    if not is_sparse(structure_of(code)):
        return USUAL_SECONDS
    return LONG_SPARSE_SECONDS if code.n > LONG_CODE else SPARSE_SECONDS


def _distance(code: Code, budget: _Budget) -> tuple[int, int] | None:
    if structure_of(code).size < 2:
        return None
    if isinstance(code, LinearCode):
        return code.distance_bounds(budget.seconds)
    try:
        distance = code.minimum_distance(limit=budget.steps)
    except LimitError:
        return 1, code.n
    return distance, distance


@contextlib.contextmanager
def _noting_reach(facts: dict[str, Any], name: str, hopeless: int) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        needed = limit_needed(error)
        if needed is None or needed > hopeless:
            facts["out_of_reach"].append(name)


def _graph_facts(code: LinearCode, budget: _Budget) -> dict[str, Any]:
    """A code with no H of its own, such as a punctured one, has the graph of its root."""
    structure = linear_structure_of(code)
    if structure.given_check is None:
        structure = structure.origin().root
    check = structure.sparse_checks
    length, exact = girth(check, int(budget.seconds * 1e9))
    return {
        "bits": check.width,
        "checks": check.height,
        "dependent_checks": check.height - (structure.n - structure.k),
        "edges": len(check.columns),
        "bit_degrees": degree_counts(check.column_weights),
        "check_degrees": degree_counts(check.row_weights),
        "girth": length,
        "girth_is_exact": exact,
    }


def _facts(code: Code, budget: _Budget, all_matrices: bool) -> dict[str, Any]:
    """What is known of the code, by name.

    None stands for what the time did not allow, and `out_of_reach` lists what no time would.
    """
    facts: dict[str, Any] = {
        "code": re.sub("[<>]", "", repr(code)),
        "n": code.n,
        "k": code.k,
        "rate": code.rate,
    }
    facts |= dict.fromkeys(
        ("decoder", "distance", "distance_bounds", "detects", "corrects", "perfect")
    )
    facts |= dict.fromkeys(("covering_radius", "weights", "soft_decoder"))
    facts["group"] = code.is_group()
    if isinstance(code, LinearCode) and is_sparse(structure_of(code)):
        facts["graph"] = _graph_facts(code, budget)
    with contextlib.suppress(LimitError):
        decoder = code.decoder
        facts["decoder"] = type(decoder).__name__
        if decoder.radius is not None:
            facts["decoder"] += f", radius {decoder.radius}"
        engine = engine_of(decoder)
        if remark := engine.remark():
            facts["decoder"] += f", {remark}"
        elif decoder.radius is None:
            facts["decoder"] = engine.name()
    with contextlib.suppress(LimitError):
        facts["soft_decoder"] = engine_of(code.soft_decoder).name()
    if bounds := _distance(code, budget):
        lower, upper = bounds
        facts.update(distance_bounds=[lower, upper], detects=lower - 1, corrects=(lower - 1) // 2)
        if lower == upper:
            facts.update(distance=lower, perfect=code.is_perfect())
    facts["out_of_reach"] = []
    with _noting_reach(facts, "weights", HOPELESS_STEPS):
        counts = code.weight_distribution(limit=budget.steps)
        facts["weights"] = {weight: count for weight, count in enumerate(counts) if count}
    each = 100 + 4 * code.n if code.is_group() or isinstance(code, LinearCode) else 1
    with _noting_reach(facts, "covering_radius", HOPELESS_STEPS // each):
        facts["covering_radius"] = code.covering_radius(limit=budget.steps // each)
    if isinstance(code, Codebook):
        facts["linear_map"] = code.is_linear()
    small = code.n <= WIDEST_MATRIX and max(code.k, code.n - code.k) <= TALLEST_MATRIX
    if (small or all_matrices) and (isinstance(code, LinearCode) or code.is_group()):
        linear = as_linear_code(code, "matrices")
        if linear.is_group():
            facts["generator_matrix"] = bits_to_texts(linear.generator_matrix)
        facts["check_matrix"] = bits_to_texts(linear.check_matrix)
    return facts


def _weights_lines(weights: dict[int, int]) -> list[str]:
    terms = [f"A{weight}={count}" for weight, count in list(weights.items())[:MOST_WEIGHTS_SHOWN]]
    if len(weights) > MOST_WEIGHTS_SHOWN:
        terms.append("... (--json lists all)")
    return textwrap.wrap(" ".join(terms), 72, break_long_words=False)


def _degree_lines(counts: dict[int, int]) -> list[str]:
    # The terms are wrapped with a mark in place of their spaces, so that none is broken.
    terms = ", ".join(f"{count}_of_degree_{degree}" for degree, count in counts.items())
    return [line.replace("_", " ") for line in textwrap.wrap(terms, 72)]


def _graph_lines(graph: dict[str, Any], n: int) -> dict[str, Any]:
    size = f"{graph['bits']} bits, {graph['checks']} checks, {graph['edges']} edges"
    if dependent := graph["dependent_checks"]:
        size += f"; {dependent} dependent {plural('check', dependent)}"
    if graph["bits"] != n:
        size += "; that of the code which it is derived from"
    shortest = graph["girth"] or "none: the graph has no cycle"
    if not graph["girth_is_exact"]:
        shortest = f"at least {shortest} (--seconds may settle it)"
    return {
        "graph": size,
        "bits": _degree_lines(graph["bit_degrees"]),
        "checks": _degree_lines(graph["check_degrees"]),
        "girth": shortest,
    }


def _table(facts: dict[str, Any]) -> str:
    def unknown(name: str) -> str:
        if name in facts["out_of_reach"]:
            return "out of reach: the code is too large, however long it is given"
        return "not found in the time given (--seconds)"

    lines: dict[str, Any] = {"code": facts["code"], "n": facts["n"], "k": facts["k"]}
    lines["rate"] = f"{facts['rate']:.4g}"
    if "graph" in facts:
        lines |= _graph_lines(facts["graph"], facts["n"])
    lines["distance"] = "none: there is only one codeword"
    if facts["distance_bounds"]:
        exact = facts["distance"] is not None
        lines["distance"] = facts["distance"] or "from {} to {} (--seconds may narrow this)".format(
            *facts["distance_bounds"]
        )
        for name in ("detects", "corrects"):
            lines[name] = (
                f"{'' if exact else 'at least '}{facts[name]} {plural('error', facts[name])}"
            )
    for name in ("perfect", "group", "linear_map"):
        if facts.get(name) is not None:
            lines[name.replace("_", " ")] = "yes" if facts[name] else "no"
    lines["covering radius"] = (
        unknown("covering_radius") if facts["covering_radius"] is None else facts["covering_radius"]
    )
    lines["decoder"] = facts["decoder"] or "none: the code is too large"
    lines["soft decoder"] = facts["soft_decoder"] or "none: the code is too large"
    lines["weights"] = _weights_lines(facts["weights"]) if facts["weights"] else unknown("weights")
    lines["G"], lines["H"] = facts.get("generator_matrix", []), facts.get("check_matrix", [])
    if facts["group"] and "check_matrix" not in facts:
        lines["G, H"] = "large; --matrices prints them"
    listed = {name: value if isinstance(value, list) else [value] for name, value in lines.items()}
    return as_text([row for name in listed for row in labelled_rows(name, listed[name])])


@click.command("info")
@click.argument("spec", metavar="CODE")
@click.option(
    "--seconds",
    type=float,
    metavar="S",
    help="Roughly the most time to search (5; for a sparse code 1, or 0.5 past 1,000 bits).",
)
@click.option("--matrices", is_flag=True, help="Print G and H however large they are.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@options.code_options
def command(
    spec: str, codes: options.CodeOptions, seconds: float | None, matrices: bool, as_json: bool
) -> None:
    """Show a code's size, distance, weights and matrices, and a sparse code's degrees and girth.

    \b
    Example:
      pycodes info hamming:7,4
    """
    code = codes.code(spec)
    if seconds is None:
        seconds = _default_seconds(code)
    facts = _facts(code, _Budget(seconds), matrices)
    # A long code has counts with more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    click.echo(json.dumps(facts, indent=2) if as_json else _table(facts))
