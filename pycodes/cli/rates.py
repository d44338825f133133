from __future__ import annotations

from fractions import Fraction
from typing import Any

import click

from .._errors import LimitError
from ..decoders.base import Decoder
from ..rates.estimate import estimate_rates
from ..rates.exact import exact_rates
from ..rates.results import RATES, Result, Results
from ..rates.stopping import checked_limits
from . import options
from .reports import ReportOptions, report_options


def _rates(
    decoder: Decoder, points: list[float | Fraction], method: str, **sampling: Any
) -> Results:
    if method == "exact":
        return exact_rates(decoder, points)
    if method == "auto":
        try:
            exact = exact_rates(decoder, points)
            if all(getattr(exact[0], name) is not None for name in RATES):
                return exact
        except LimitError:
            pass
    return estimate_rates(decoder, points, **sampling)


@click.command("rates")
@click.argument("specs", metavar="CODE...", nargs=-1, required=True)
@options.p_option
@click.option(
    "--method",
    type=click.Choice(["auto", "exact", "estimate"]),
    default="auto",
    help="By default exact if all four rates are within reach, and otherwise estimated.",
)
@click.option(
    "--precision", default=0.05, metavar="X", help="An estimate's relative half-width (0.05)."
)
@click.option("--seconds", type=float, metavar="S", help="The most time for each code's estimate.")
@options.seed_option
@report_options
@options.radius_option
@options.code_options
def command(
    specs: tuple[str, ...],
    codes: options.CodeOptions,
    radius: int | None,
    p: tuple[str, ...],
    method: str,
    reports: ReportOptions,
    **sampling: Any,
) -> None:
    """Compute error rates, however small.

    The method column says whether each is exact or estimated. Without -p, it takes five values from
    0.1 to 1e-5.

    \b
    Example:
      pycodes rates hamming:7,4 bch:255,131 -p 1e-3..0.05:4
    """
    decoders, points = (
        codes.decoders(specs, radius),
        options.chances(p or ("0.1..1e-5:5",)),
    )
    reports.check()
    checked_limits(None, None, sampling["precision"], sampling["seconds"])
    results: list[Result] = []
    for decoder in decoders:
        results += _rates(decoder, points, method, **sampling)
    reports.report(results)
