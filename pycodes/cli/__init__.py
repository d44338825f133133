"""The `pycodes` command."""

from __future__ import annotations

import importlib
import os
import re
import sys
import warnings
from typing import Any

import click

from .._support.checks import did_you_mean
from .._support.errors import PycodesError
from .._support.tables import printable
from .._version import VERSION

COMMANDS = (
    *("info", "rates", "simulate", "outcomes", "plot", "encode", "transmit", "decode"),
    *("explain", "array", "convert", "export", "backends"),
)

BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141

# The library's messages name its keywords and methods. These are their counterparts here.
_AS_OPTIONS = (
    (r"\btransposed=True", "--transposed"),
    (r"\btransposed=False", "--not-transposed"),
    (r'\bkind="(\w+)"', r"\1:FILE"),
    (r"\bskip_(rows|columns)=(\d+)", r"--skip-\1 \2"),
    (r"\bskip_(rows|columns)=", r"--skip-\1"),
    (r"\b(variable|format|words|seconds|errors|radius)=(?=[ ,;.]|$)", r"--\1"),
    (r"say extended=True", "add ,extended"),
    (r"pass code\.decoder", "add --decoder hard"),
    (r"^p\[\d+\] is ", "a channel is "),
    (r"needs a number from 0 to 1, or AWGN", "needs -p or --ebn0"),
    (r"pc\.simulate\b", "pycodes simulate"),
    (r"pc\.exact_rates", "--method exact"),
    (r"Pass a larger limit= to go ahead\.", "The library can go further, with limit=."),
)


def _in_command_terms(message: str) -> str:
    for pattern, replacement in _AS_OPTIONS:
        message = re.sub(pattern, replacement, message)
    return printable(message)


class _Commands(click.Group):
    """Imports a command only when it is used, and turns errors into exit statuses."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            if ctx.resilient_parsing:
                return None
            ctx.fail(f"there is no command {cmd_name!r}{did_you_mean(cmd_name, COMMANDS)}")
        command: click.Command = importlib.import_module(f".{cmd_name}", __name__).command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                try:
                    return super().invoke(ctx)
                finally:
                    sys.stdout.flush()
        except BrokenPipeError:
            # Python flushes again at exit, and would report the same error.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(CLOSED_PIPE)
        except KeyboardInterrupt:
            click.echo("Interrupted", err=True)
            ctx.exit(INTERRUPTED)
        except (PycodesError, OSError, MemoryError) as error:
            click.echo(f"Error: {_in_command_terms(str(error) or 'out of memory')}", err=True)
            ctx.exit(BAD_INPUT)


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    click.echo(f"Note: {_in_command_terms(str(message))}", err=True)


@click.group("pycodes", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="pycodes")
def main() -> None:
    """Binary error-correcting block codes.

    \b
    CODE is a spec, in which the numbers are always n,k, or a file:
      hamming:7,4   hamming:72,64,extended   hamming:7,4,positional
      golay:23,12   parity:9,8   repetition:9,3   hsiao:72,64   bch:63,45
      rm:32,16   simplex:7,3   qr:47,24   cyclic:7,4,x^3+x+1
      bch:128,64,extended   crc:104,72,CRC-32   polar:128,64   ldpc:1008,504
      ldpc:1008,504,seed=1   polynomial:24,16,x^8+x^2+x+1
      lexicode:24,12   vt:15,11   direct:CODE+CODE   plotkin:CODE+CODE
      generator:1000110,0100101,0010011,0001111
      generator:FILE   check:FILE   codebook:FILE   FILE

    \b
    Example:
      pycodes simulate golay:23,12 -p 0.01,0.02 --words 1e8 --seed 1

    Exit status: 0 fine, 1 some word was uncorrectable, 2 bad usage or input, 130 interrupted, 141
    the output pipe was closed.
    """
