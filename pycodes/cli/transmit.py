from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import IO

import click
import numpy as np

from .._backend.plans import Signal
from ..channels.base import Channel, Transmitter
from ..channels.engine import ChannelEngine
from ..channels.indel import IndelChannel
from ..channels.seeds import seed_number
from ..channels.user import channel_engine_of
from ..io.framing import pieces
from ..words.bits import bits_to_text
from . import options
from .indels import transmit_lines
from .llr_text import llr_lines
from .streams import Lines, StreamOptions, stream_options


def _engine(channel: Channel, noise: options.ChannelOptions, rate: str | None) -> ChannelEngine:
    if bool(noise.ebn0) != (rate is not None):
        raise click.UsageError("--ebn0 and --code-rate go together, as in --ebn0 3 --code-rate 4/7")
    engine = channel_engine_of(channel)
    return engine if rate is None else engine.at_rate(options.code_rate(rate))


def _send_soft(
    engine: ChannelEngine, batches: Iterable[Lines], target: IO[bytes], seed: int
) -> None:
    """Writes LLRs, or for a channel that only erases, the words with ? in them."""
    # The first batch gets the noise that the library gives for this seed, and the others new noise.
    later = (np.random.SeedSequence(seed, spawn_key=(i,)) for i in itertools.count())
    for lines, own_seed in zip(batches, itertools.chain([seed], later), strict=False):
        received = engine.channel.transmit(bits_to_text(lines.bits), own_seed)
        is_text = isinstance(received, str)
        target.write(
            lines.text_in_lines(received) if is_text else llr_lines(received, lines.lengths)
        )
        target.flush()


UNUSED_LENGTH = "-n goes with --weight, or with words in hex"


@click.command("transmit")
@stream_options
@options.channel_options()
@click.option(
    "-n",
    type=click.IntRange(1),
    metavar="N",
    help="The length of a word: for hex, or for --weight if it is not a line.",
)
@click.option("--code-rate", metavar="K/N", help="With --ebn0: the rate of the code, such as 4/7.")
@options.seed_option
def command(
    streams: StreamOptions,
    noise: options.ChannelOptions,
    n: int | None,
    code_rate: str | None,
    seed: int | None,
) -> None:
    """Add noise to words, lines of text, or bytes.

    With --erasure a lost bit becomes ?. With --ebn0 each line becomes LLRs, for decode --soft.

    \b
    Example:
      pycodes transmit --weight 1 --seed 1 1011010
      pycodes transmit --ebn0 3 --code-rate 4/7 1011010
      echo hello | pycodes transmit -p 0.01 --binary > noisy.txt
    """
    channel, *others = noise.channels(n)
    if others:
        raise click.UsageError("give just one channel")
    is_for_hex = n is not None and not noise.weight
    if is_for_hex and streams.binary:
        raise click.UsageError(UNUSED_LENGTH)
    if n is None and noise.weight and streams.binary:
        raise click.UsageError("--weight on bytes needs -n, the length of a word")
    if isinstance(channel, IndelChannel):
        transmit_lines(channel, seed, streams)
        return
    if (engine := _engine(channel, noise, code_rate)).description.gives == Signal.LLRS:
        if streams.binary:
            raise click.UsageError("bytes cannot hold LLRs or erasures, so leave out --binary")
        with streams.files() as (source, target):
            _send_soft(engine, streams.lines(source, n), target, seed_number(seed))
        return
    transmitter = Transmitter(channel, seed)
    with streams.files() as (source, target):
        if streams.binary:
            for piece in pieces(source, n or 64):
                target.write(transmitter.send(piece, bitorder=streams.bitorder))
            return
        for lines in streams.lines(source, n):
            if is_for_hex and not any(lines.in_hex):
                raise click.UsageError(UNUSED_LENGTH)
            by_line = noise.weight and n is None
            words = np.split(lines.bits, np.cumsum(lines.lengths)[:-1]) if by_line else [lines.bits]
            target.write(
                lines.with_same_line_breaks(
                    np.concatenate([transmitter.send(word) for word in words])
                )
            )
            target.flush()
