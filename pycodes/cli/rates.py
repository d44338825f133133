from __future__ import annotations

import dataclasses
import itertools
import sys
import warnings
from typing import Any

import click

from .._support.errors import InputError, LimitError
from ..channels.base import Channel
from ..codes.base import Code
from ..decoders.base import Decoder
from ..rates.arguments import jobs_of
from ..rates.exact.evaluate import exact_rates
from ..rates.results.fields import RATES
from ..rates.results.rate import Rate
from ..rates.results.types import Result, Results
from ..rates.sampling.estimate import ShortEstimateWarning, can_estimate, estimate_rates
from ..rates.sampling.stopping import checked_limits
from . import options
from .reports import ReportOptions, report_options


def _within(rate: Rate, ceiling: float) -> Rate:
    return Rate(min(rate.value, ceiling), min(rate.low, ceiling), min(rate.high, ceiling))


def _best_of(exact: Result, estimate: Result) -> Result:
    """Each rate from the better method. No estimate may pass the word error, which holds them."""
    rates: dict[str, Any] = {
        name: getattr(exact, name) or _within(getattr(estimate, name), float(exact.word_error))
        for name in RATES
    }
    return dataclasses.replace(estimate, **rates)


def _rates(decoder: Code | Decoder, points: list[Channel], method: str, **sampling: Any) -> Results:
    """The rates on channels of one kind."""
    if method == "exact":
        return exact_rates(decoder, points)
    if method == "estimate":
        return estimate_rates(decoder, points, **sampling)
    can_be_estimated = can_estimate(jobs_of(decoder, points, None, None)[0])
    try:
        exact = exact_rates(decoder, points)
    except (InputError, LimitError):
        if not can_be_estimated:
            raise
        return estimate_rates(decoder, points, **sampling)
    if not can_be_estimated or all(getattr(exact[0], name) is not None for name in RATES):
        return exact
    with warnings.catch_warnings(action="ignore", category=ShortEstimateWarning):
        return Results(map(_best_of, exact, estimate_rates(decoder, points, **sampling)))


@click.command("rates")
@click.argument("specs", metavar="CODE...", nargs=-1, required=True)
@options.channel_options(simulated=False)
@click.option(
    "--method",
    type=click.Choice(["auto", "exact", "estimate"]),
    default="auto",
    help="By default each rate is exact if that is within reach, and otherwise estimated.",
)
@click.option(
    "--precision", default=0.05, metavar="X", help="An estimate's relative half-width (0.05)."
)
@click.option("--seconds", type=float, metavar="S", help="The most time for each code's estimate.")
@options.seed_option
@options.progress_option
@report_options
@options.decoder_option
@options.radius_option
@options.code_options
def command(
    specs: tuple[str, ...],
    codes: options.CodeOptions,
    radius: int | None,
    decoder_names: tuple[str, ...],
    noise: options.ChannelOptions,
    progress: bool | None,
    method: str,
    reports: ReportOptions,
    **sampling: Any,
) -> None:
    """Compute error rates, however small.

    An estimated rate has an interval, and an exact one has none. The method column says exact if
    all are. Without a channel, it takes five values of p from 0.1 to 1e-5. A p such as 1/10 also
    gets its rates as exact fractions. With --ebn0 a code uses its soft decoder, and --decoder hard
    gives hard decisions. For bursts, and for lost or added bits, use simulate.

    \b
    Example:
      pycodes rates hamming:7,4 bch:255,131 -p 1e-3..0.05:4
    """
    if noise.burst or noise.indel:
        option = "--burst" if noise.burst else "--indel"
        raise InputError(f"the rates with {option} can only be simulated; use pycodes simulate")
    decoders = codes.decoders(specs, radius, decoder_names)
    channels = (noise if any(noise) else noise._replace(p=("0.1..1e-5:5",))).channels()
    reports.check(decoders, channels)
    checked_limits(None, None, sampling["precision"], sampling["seconds"])
    sampling["progress"] = sys.stderr.isatty() if progress is None else progress
    results: list[Result] = []
    for decoder in decoders:
        for _, points in itertools.groupby(channels, type):
            results += _rates(decoder, list(points), method, **sampling)
    reports.report(results, decoders)
