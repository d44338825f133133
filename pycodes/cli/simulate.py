from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator
from typing import Any

import click

from .._support.errors import InputError, missing_extra
from .._support.files import as_path
from ..channels.seeds import seed_number
from ..rates.results.types import Result
from ..rates.sampling.simulate import simulate
from . import options
from .reports import ReportOptions, report_options

CONNECT_SECONDS = 10


@contextlib.contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "distributed", "dask") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client


def _checkpoint_for(path: str | None, index: int, codes: int) -> str | None:
    if path is None or codes == 1:
        return path
    file = as_path(path, "--checkpoint")
    return str(file.parent / f"{file.stem}-{index + 1}{file.suffix}")


@click.command("simulate")
@click.argument("specs", metavar="CODE...", nargs=-1, required=True)
@options.channel_options()
@click.option("--words", type=options.count, metavar="N", help="Stop after this many words.")
@click.option("--errors", type=options.count, metavar="N", help="Stop after this many word errors.")
@click.option("--precision", type=float, metavar="X", help="Stop at this relative half-width.")
@click.option("--seconds", type=float, metavar="S", help="Stop after this long.")
@options.seed_option
@click.option("--workers", type=int, metavar="N", help="Threads (default: one for each CPU).")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--checkpoint",
    metavar="FILE",
    help="Save to this file, and resume from it. Several codes or decoders get -1, -2, ... in "
    "its name.",
)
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
    reports: ReportOptions,
    seed: int | None,
    scheduler: str | None,
    checkpoint: str | None,
    progress: bool | None,
    **settings: Any,
) -> None:
    """Measure error rates by sending random words.

    Each point stops at the first limit that it meets. With none given, they are 1e8 words, 1000
    errors and 10 seconds. Intervals are 95%. With --ebn0 or --erasure a code uses its soft decoder,
    and --decoder hard gives hard decisions. Give --decoder more than once to compare several.

    \b
    Example:
      pycodes simulate golay:23,12 bch:63,45 -p 0.01,0.02 --words 1e7 --seed 1
      pycodes simulate golay:24,12 --ebn0 0..3 --decoder ml --decoder hard
    """
    decoders, channels = codes.decoders(specs, radius, decoder_names), noise.channels()
    reports.check(decoders, channels)
    settings["progress"] = sys.stderr.isatty() if progress is None else progress
    # A checkpoint knows its own seed, so none is drawn for it here.
    settings["seed"] = seed if checkpoint else seed_number(seed)
    results: list[Result] = []
    with _cluster(scheduler) as client:
        for i, decoder in enumerate(decoders):
            path = _checkpoint_for(checkpoint, i, len(decoders))
            results += simulate(decoder, channels, executor=client, checkpoint=path, **settings)
    reports.report(results, decoders)
    words, seconds = sum(r.words or 0 for r in results), sum(r.seconds or 0 for r in results)
    seeds = ", ".join(dict.fromkeys(str(result.seed) for result in results))
    click.echo(f"{words:,} words in {seconds:.2f} s, seed {seeds}", err=True)
