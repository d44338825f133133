"""Saves error rates as a figure."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence

import click

from .._support.errors import InputError, LimitError, warn
from .._support.files import as_path, atomic_file
from ..bounds import union
from ..channels.engine import Axis
from ..channels.gaussian import EBN0_AXIS
from ..codes.base import Code
from ..io.reading import ReadOptions
from ..rates.results.curves import axis_of, placed
from ..rates.results.fields import ALL_RATES
from ..rates.results.plot import need_matplotlib
from ..rates.results.references import Bound, applies
from ..rates.results.types import Result, Results
from .specs import code_from_spec

IMAGE_FORMATS = ("png", "svg", "pdf")
BOUNDS = {"converse": "converse", "normal": "normal_approximation", "ml": "ml_bound"}

rate_option = click.option(
    "--rate", type=click.Choice(ALL_RATES), default="word_error", help="Which rate to plot."
)
bound_option = click.option(
    "--bound",
    multiple=True,
    metavar="NAME",
    help="Draw a bound too: converse, normal (the approximation), ml (as simulated), or union.",
)


def image_format(path: str) -> str:
    need_matplotlib()
    if (ending := as_path(path).suffix.lower().lstrip(".")) not in IMAGE_FORMATS:
        raise InputError(
            f"the name of a figure must end in .png, .svg or .pdf, which {path} does not"
        )
    return ending


def check_bounds(names: Sequence[str], rate: str, axes: set[Axis]) -> None:
    if names and rate != "word_error":
        raise click.UsageError(f"the bounds are on the word error, so they do not go with {rate}")
    for name in names:
        if name in BOUNDS:
            is_drawn = any(applies(BOUNDS[name], axis) for axis in axes)
        elif name.partition(":")[0] == "union":
            is_drawn = EBN0_AXIS in axes
        else:
            raise click.UsageError(f"--bound takes {', '.join(BOUNDS)} or union, not {name!r}")
        if not is_drawn:
            titles = " or ".join(sorted(axis.title for axis in axes))
            raise click.UsageError(f"--bound {name} cannot be drawn against {titles}")


def _with_known_weights(codes: Iterable[Code]) -> Iterable[Code]:
    """One code that is too large should not cost the figure of all the others."""
    for code in dict.fromkeys(codes):
        try:
            union(code, ebn0=0)
        except LimitError as error:
            warn(f"{code!r} gets no union bound. {error}", RuntimeWarning)
        else:
            yield code


def named_bounds(names: Sequence[str], codes: Sequence[Code]) -> list[Bound]:
    """`union` stands for that of each code, and `union:CODE` for that of the one named."""
    found: list[Bound] = []
    for name in names:
        if name in BOUNDS:
            found.append(BOUNDS[name])
        else:
            spec = name.partition(":")[2]
            found += _with_known_weights([code_from_spec(spec, ReadOptions())] if spec else codes)
    return found


def save_figure(
    results: Results, path: str, rate: str, bounds: Sequence[Bound], title: str | None = None
) -> None:
    """Results that go by different axes get a panel each."""
    ending = image_format(path)
    from matplotlib.figure import Figure

    panels: dict[Axis, list[Result]] = {}
    for result in placed(results, rate):
        panels.setdefault(axis_of(result), []).append(result)
    if not panels:
        raise InputError(f"there is nothing to plot: no result has a {rate} and a place on an axis")
    figure = Figure(figsize=(7.5 * len(panels), 5), layout="constrained")
    for i, (axis, members) in enumerate(panels.items(), 1):
        ax, drawn = figure.add_subplot(1, len(panels), i), [b for b in bounds if applies(b, axis)]
        Results(members).plot(ax, rate=rate, bounds=drawn).set_title(title or "", parse_math=False)
    image = io.BytesIO()
    figure.savefig(image, format=ending, dpi=150)
    with atomic_file(path) as file:
        file.write(image.getvalue())
