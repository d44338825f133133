from __future__ import annotations

import dataclasses
import json

import click

from .._backend.layout import Status
from . import options
from .streams import UNCORRECTABLE


@click.command("explain")
@click.argument("spec", metavar="CODE")
@click.argument("words", metavar="WORD...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each word.")
@options.radius_option
@options.code_options
def command(
    spec: str, words: tuple[str, ...], codes: options.CodeOptions, radius: int | None, as_json: bool
) -> None:
    """Show the working of a decoding.

    \b
    Example:
      pycodes explain hamming:7,4,positional 0001011
    """
    decoder = codes.decoder(spec, radius)
    workings = [decoder.explain(word) for word in words]
    if as_json:
        for working in workings:
            click.echo(json.dumps(dataclasses.asdict(working) | {"status": working.status.name}))
    else:
        click.echo("\n\n".join(map(str, workings)))
    if any(working.status == Status.FAILED for working in workings):
        raise click.exceptions.Exit(UNCORRECTABLE)
