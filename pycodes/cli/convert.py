from __future__ import annotations

import click

from .._backend.layout import Bits
from .._errors import InputError
from ..codes.base import Code
from ..io.reading import contents, read_matrix
from ..io.saved_codes import code_text
from ..io.writing import FORMATS, format_of, matrix_bytes
from . import options
from .specs import file_in
from .streams import output_file


def _matrix(spec: str, codes: options.CodeOptions, wanted: str | None, format: str) -> Bits:
    path, kind = file_in(spec) or (None, None)
    as_it_is = path and not (wanted or kind or codes.interleave)
    if path and as_it_is and not isinstance(found := contents(path, codes.reading), Code):
        # An alist file is always read as H, so a matrix that may be something else must not go
        # there.
        if format == "alist" and all(entry.kind != "check" for entry in found):
            raise InputError(
                f"an alist file holds H; say what the input is: generator:{path} or check:{path}"
            )
        return read_matrix(path, **codes.reading._asdict())
    if format == "alist" and wanted == "generator":
        raise InputError(
            "an alist file holds H, and would be read back as H; use another format for G"
        )
    code = codes.code(spec)._as_linear("a matrix")
    check = (wanted or ("check" if format == "alist" else kind)) == "check"
    click.echo(f"Writing the {'check' if check else 'generator'} matrix", err=True)
    return code.check_matrix if check else code.generator_matrix


@click.command("convert")
@click.argument("spec", metavar="CODE")
@click.argument("output", metavar="[OUTPUT]", required=False)
@click.option("--matrix", type=click.Choice(["generator", "check"]), help="Which matrix to write.")
@click.option(
    "--format",
    type=click.Choice([*FORMATS.values(), "json"]),
    help="By default, from OUTPUT's ending.",
)
@options.code_options
def command(
    spec: str,
    output: str | None,
    codes: options.CodeOptions,
    matrix: str | None,
    format: str | None,
) -> None:
    """Write a code's G or H in another format, or save the code.

    OUTPUT ends in .txt, .csv, .alist, .mtx, .npy or .tex for a matrix, or .json for the whole code.
    Without it, text goes to standard output. A file's own matrix is kept unless --matrix asks for
    the other.

    \b
    Example:
      pycodes convert hamming:7,4 H.alist
      pycodes convert H.alist G.csv --matrix generator
    """
    output = None if output == "-" else output
    if format == "json" or (format is None and output and output.lower().endswith(".json")):
        data = code_text(codes.code(spec)).encode()
    else:
        format = format_of(output, format) if output else format or "text"
        data = matrix_bytes(_matrix(spec, codes, matrix, format), format)
    with output_file(output) as file:
        file.write(data)
