"""Options that several commands share."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import click
import numpy as np

from .._support.checks import require_int, require_probability
from .._support.errors import InputError
from ..channels.base import Channel
from ..channels.burst import GilbertElliottChannel
from ..channels.erasure import BEC
from ..channels.fixed_weight import FixedWeightChannel
from ..channels.gaussian import AWGN
from ..channels.indel import IndelChannel
from ..channels.symmetric import BSC
from ..channels.z_channel import ZChannel
from ..codes.base import Code
from ..codes.linear import LinearCode
from ..decoders.base import Decoder
from ..io.reading import ReadOptions
from ..rates.arguments import decoder_of
from ..words.forms import parse_one
from .decoder_specs import DECODER_HELP, decoder_from_spec, decoder_with_radius
from .specs import code_from_spec, file_in

Command = Callable[..., None]
MOST_POINTS = 10_000
RANGE = r"(.+?)\.\.(.+?)(?::([0-9]{1,9}))?"


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda done, add: add(done), options[::-1], command)


def bundled_as(
    name: str, kind: Any, *options: Callable[[Command], Command]
) -> Callable[[Command], Command]:
    """Passes the options' values to the command as one named tuple."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def bundle(**values: Any) -> None:
            bundled = kind(*(values.pop(field) for field in kind._fields))
            command(**values, **{name: bundled})

        return together(*options)(bundle)

    return decorate


class CodeOptions(NamedTuple):
    interleave: int | None
    offset: str | None
    variable: str | None
    transposed: bool | None
    skip_rows: int
    skip_columns: int

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(*self[2:])

    def _code(self, spec: str) -> Code:
        code = code_from_spec(spec, self.reading)
        if self.offset is not None:
            if not isinstance(code, LinearCode):
                raise InputError(f"--offset is for linear codes, not {code!r}")
            code = code.offset(parse_one(self.offset, "--offset", code.n).bits())
        if self.interleave is None:
            return code
        if not isinstance(code, LinearCode):
            raise InputError(f"--interleave is for linear codes, not {code!r}")
        return code.interleave(self.interleave)

    def decoders(
        self, specs: Sequence[str], radius: int | None, names: Sequence[str] = ()
    ) -> list[Code | Decoder]:
        """Each code with each decoder. If none is named, it is the code itself, which stands for
        the decoder that suits the channel."""
        self._need_a_file(specs)
        found: list[Code | Decoder] = []
        for code in map(self._code, specs):
            chosen = [] if radius is None else [decoder_with_radius(code, radius)]
            chosen += [decoder_from_spec(code, name) for name in names]
            found += chosen or [code]
        return found

    def decoder(
        self, spec: str, radius: int | None, names: Sequence[str] = (), soft: bool = False
    ) -> Decoder:
        first, *others = self.decoders([spec], radius, names)
        if others:
            raise click.UsageError("give just one decoder, by --decoder or by --radius")
        return decoder_of(first, soft)

    def code(self, spec: str) -> Code:
        self._need_a_file([spec])
        return self._code(spec)

    def _need_a_file(self, specs: Sequence[str]) -> None:
        if self.reading != ReadOptions() and not any(map(file_in, specs)):
            raise click.UsageError("--variable, --transposed and the --skip options are for files")


code_options = bundled_as(
    "codes",
    CodeOptions,
    click.option(
        "--interleave", type=click.IntRange(1), metavar="DEPTH", help="Interleave the code."
    ),
    click.option("--offset", metavar="WORD", help="Add this word, as 0x5412, to every codeword."),
    click.option("--variable", metavar="NAME", help="Which matrix of a file to use."),
    click.option(
        "--transposed/--not-transposed",
        default=None,
        help="Whether a file's rows and columns are swapped.",
    ),
    click.option("--skip-rows", default=0, metavar="N", help="Leave out a file's first lines."),
    click.option(
        "--skip-columns", default=0, metavar="N", help="Leave out a file's first columns."
    ),
)

radius_option = click.option(
    "--radius",
    type=click.IntRange(0),
    metavar="T",
    help="Correct up to T errors and fail on the rest, in place of the code's own decoder.",
)
decoder_option = click.option(
    "--decoder", "decoder_names", multiple=True, metavar="SPEC", help=DECODER_HELP
)
seed_option = click.option("--seed", type=int, metavar="N", help="Makes the noise repeatable.")
progress_option = click.option(
    "--progress/--no-progress", default=None, help="A progress bar (default: on a terminal)."
)
output_option = click.option(
    "-o", "--output", metavar="FILE", help="Write to this file, and not to standard output."
)


def count(text: str) -> int:
    """A whole number, which may be written as 1e8."""
    try:
        return require_int("a count", int(text) if text.isdigit() else float(text), 1)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a number that is whole and at least 1") from None


def whole_numbers(option: str, texts: Sequence[str]) -> list[int]:
    """From an option that may be repeated, and may hold a list such as 1,2,3."""
    parts = [part.strip() for text in texts for part in text.split(",")]
    if wrong := [part for part in parts if not re.fullmatch("[0-9]{1,10}", part)]:
        raise InputError(f"{option} takes whole numbers such as 3 or 1,2,3, not {wrong[0]!r}")
    return list(map(int, parts))


def _chance(text: str) -> float | Fraction:
    try:
        number = Fraction(text) if re.fullmatch(r"\s*[0-9]+/[0-9]+\s*", text) else float(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{text!r} is not a probability such as 0.01, 1e-3 or 1/100") from None
    return require_probability("a probability", number)


def chances(texts: tuple[str, ...]) -> list[float | Fraction]:
    """Read lists such as 0.01,1/50, and ranges such as 1e-4..0.1:10, spaced on a log scale."""
    values: list[float | Fraction] = []
    for text in texts:
        if re.fullmatch(r"0,0[0-9]+", text):
            raise InputError(
                f"commas separate values; for one number write {text.replace(',', '.')}"
            )
        for part in text.split(","):
            if span := re.fullmatch(RANGE, part):
                ends = float(_chance(span[1])), float(_chance(span[2]))
                if 0 in ends:
                    raise InputError(f"the range {part} is on a log scale, so it cannot end at 0")
                points = require_int("the number of points", int(span[3] or 10), 2, MOST_POINTS)
                values += [float(f"{p:.12g}") for p in np.geomspace(*ends, points)]
            else:
                values.append(_chance(part))
    return values


def code_rate(text: str) -> Fraction:
    with contextlib.suppress(InputError):
        if rate := _chance(text):
            return Fraction(rate)
    raise InputError(f"--code-rate takes k/n, such as 4/7 or 0.5, not {text!r}")


def _decibel(text: str) -> float:
    number = re.fullmatch(r"\s*([-+]?[0-9]*\.?[0-9]+)\s*(?:dB)?\s*", text, re.IGNORECASE)
    if not number:
        raise InputError(f"{text!r} is not an Eb/N0 in dB such as 3.5, 0,2,4 or 0..5:11")
    return float(number[1])


def decibels(texts: tuple[str, ...]) -> list[float]:
    """Read lists such as 1,2.5, and ranges such as 0..5:11, in even steps of about 1 by default."""
    values: list[float] = []
    for part in (part for text in texts for part in text.split(",")):
        if span := re.fullmatch(RANGE, part):
            first, last = _decibel(span[1]), _decibel(span[2])
            points = int(span[3]) if span[3] else max(2, round(abs(last - first)) + 1)
            points = require_int("the number of points", points, 2, MOST_POINTS)
            values += [
                round(value, 10) + 0.0 for value in np.linspace(first, last, points).tolist()
            ]
        else:
            values.append(_decibel(part))
    return values


p_option = click.option(
    "-p",
    multiple=True,
    metavar="P",
    help="Flip probabilities: 0.01,0.02 or 1/100, or 1e-4..0.1:10 for ten on a log scale.",
)


class ChannelOptions(NamedTuple):
    p: tuple[str, ...]
    weight: tuple[str, ...]
    burst: tuple[str, ...]
    indel: tuple[str, ...]
    ebn0: tuple[str, ...]
    erasure: tuple[str, ...]
    drop: tuple[str, ...]

    def channels(self, n: int | None = None) -> list[Channel]:
        found: list[Channel] = [BSC(p) for p in chances(self.p)]
        found += [FixedWeightChannel(w, n) for w in whole_numbers("--weight", self.weight)]
        for text in self.burst:
            settings = [_chance(part) for part in text.split(",")]
            if len(settings) not in (2, 4):
                raise InputError("--burst takes GOOD_TO_BAD,BAD_TO_GOOD, and perhaps ,P_GOOD,P_BAD")
            found.append(GilbertElliottChannel(*settings))
        for text in self.indel:
            if text.count(",") != 1:
                raise InputError("--indel takes DELETION,INSERTION, as in 0.01,0")
            found.append(IndelChannel(*map(_chance, text.split(","))))
        found += [AWGN(ebn0=ebn0) for ebn0 in decibels(self.ebn0)]
        found += [BEC(p) for p in chances(self.erasure)]
        found += [ZChannel(p) for p in chances(self.drop)]
        if not found:
            raise click.UsageError(
                "give a channel: -p, --weight, --burst, --indel, --ebn0, --erasure or --drop"
            )
        return found


def channel_options(simulated: bool = True) -> Callable[[Command], Command]:
    """Without `simulated`, the help leaves out the channels whose rates need a simulation. Their
    options are still read, so that the command can say where to take them."""
    return bundled_as(
        "noise",
        ChannelOptions,
        p_option,
        click.option(
            "--weight", multiple=True, metavar="W", help="Flip exactly W bits a word: 3, or 3,4."
        ),
        click.option(
            "--burst",
            multiple=True,
            hidden=not simulated,
            metavar="A,B[,PG,PB]",
            help="A Gilbert-Elliott channel: the chances of going bad and of going good, then the "
            "flip rates in each state (0 and 0.5).",
        ),
        click.option(
            "--indel",
            multiple=True,
            hidden=not simulated,
            metavar="D,I",
            help="The chances that a bit is deleted, and that one is inserted before it.",
        ),
        click.option(
            "--ebn0",
            multiple=True,
            metavar="DB",
            help="BPSK on AWGN, at this Eb/N0 in dB: 2,3.5, or 0..5:11 for eleven in even steps.",
        ),
        click.option(
            "--erasure", multiple=True, metavar="P", help="Erase bits with chance P, as -p."
        ),
        click.option(
            "--drop", multiple=True, metavar="P", help="The Z channel: a 1 becomes 0 with chance P."
        ),
    )
