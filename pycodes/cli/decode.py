from __future__ import annotations

from collections import Counter
from typing import IO

import click
import numpy as np

from .._backend.layout import Array, Status
from ..decoders.base import Decoder
from ..io.framing import Unframed, decoded_pieces
from . import options
from .streams import UNCORRECTABLE, Lines, StreamOptions, mark_option, stream_options


class _Outcomes(Counter[Status]):
    def add(self, status: Array) -> None:
        self.update({kind: int(np.count_nonzero(status == kind.value)) for kind in Status})

    def __str__(self) -> str:
        ties = self[Status.AMBIGUOUS]
        corrected = f"{self[Status.CORRECTED] + ties} corrected" + f" ({ties} of them ties)" * bool(
            ties
        )
        return f"{self[Status.CLEAN]} clean, {corrected}, {self[Status.FAILED]} failed"


def _decode_lines(
    decoder: Decoder,
    lines: Lines,
    target: IO[bytes],
    outcomes: _Outcomes,
    codewords: bool,
    status: bool,
) -> None:
    result = decoder.correct(lines.bits.reshape(-1, decoder.code.n))
    outcomes.add(result.status)
    starts = np.cumsum([0, *lines.lengths[:-1]]) // decoder.code.n
    worst = np.maximum.reduceat(result.status, starts).tolist() if status else []
    words = result.codeword if codewords else result.message
    target.write(lines.spelled(words, (f" {Status(outcome).name}" for outcome in worst)))
    target.flush()


@click.command("decode")
@click.argument("spec", metavar="CODE")
@stream_options
@click.option("--codewords", is_flag=True, help="Print corrected codewords in place of messages.")
@click.option(
    "--status", is_flag=True, help="Print CLEAN, CORRECTED, AMBIGUOUS or FAILED on each line."
)
@mark_option
@options.radius_option
@options.code_options
def command(
    spec: str,
    codes: options.CodeOptions,
    radius: int | None,
    streams: StreamOptions,
    marked: bool,
    **shown: bool,
) -> None:
    """Decode words, lines of text, or bytes.

    The counts of clean, corrected and failed words go to standard error. A word that fails yields
    its message uncorrected, and the exit status is then 1.

    \b
    Example:
      pycodes decode hamming:7,4 1111010 --status
      echo hello | pycodes encode bch:63,45 --binary \\
        | pycodes decode bch:63,45 --binary
    """
    if streams.binary and any(shown.values()):
        raise click.UsageError("--codewords and --status are for text, not --binary")
    decoder, outcomes, problem = codes.decoder(spec, radius), _Outcomes(), None
    with streams.files() as (source, target):
        if streams.binary:
            try:
                target.writelines(
                    decoded_pieces(decoder, source, streams.bitorder, marked, outcomes.add)
                )
            except Unframed as error:  # what was decoded is kept
                problem = error
        else:
            for lines in streams.lines(source, decoder.code.n):
                _decode_lines(decoder, lines, target, outcomes, **shown)
    click.echo(str(outcomes), err=True)
    if problem and not outcomes[Status.FAILED]:
        raise problem
    if problem:
        click.echo(f"Note: {problem}", err=True)
    if outcomes[Status.FAILED]:
        raise click.exceptions.Exit(UNCORRECTABLE)
