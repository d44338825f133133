"""The rules of docs/architecture.md."""

import ast
import functools
from pathlib import Path

import pytest

import pycodes as pc
from pycodes.channels.registry import CHANNELS
from pycodes.codes.families import FAMILIES
from pycodes.decoders.registry import DECODERS

from .helpers import python

PACKAGE = Path(pc.__file__).parent
LAYERS = [
    {"_support", "_version"},
    {"_backend"},
    {"words", "gf2"},
    {"structure"},
    {"decoders", "analysis", "channels", "bounds", "patterns"},
    {"codes"},
    {"rates", "probability"},
    {"io", "export"},
    {"cli"},
    {"__init__", "__main__"},
]
LEVELS = {name: level for level, names in enumerate(LAYERS) for name in names}
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))
NAMED_TUPLE_MEMBERS = {"_asdict", "_fields", "_replace"}


@functools.cache
def nodes_of(module):
    return list(ast.walk(ast.parse((PACKAGE / module).read_text(encoding="utf-8"))))


def imported_by(module):
    """Dotted names as tuples, relative to the package. Imports for typing count too."""
    for node in nodes_of(module):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = module.parts[: len(module.parts) - node.level]
            named = tuple(node.module.split(".")) if node.module else ()
            yield from ((*base, *named, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom | ast.Import):
            assert "pycodes" not in ast.unparse(node), "use relative imports"


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_a_layer_imports_nothing_above_it(module):
    level = LEVELS[module.parts[0].removesuffix(".py")]
    for name in imported_by(module):
        assert LEVELS[name[0]] <= level, name
        assert "_core" not in name or module.parts[:2] == ("_backend", "native")


def foreign_members(nodes):
    """Underscore members that are reached on other objects, and that the module does not define."""
    members = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.attr for node in members if isinstance(node.ctx, ast.Store)}
    own |= {ast.unparse(node.target) for node in nodes if isinstance(node, ast.AnnAssign)}
    return [
        ast.unparse(node)
        for node in members
        if node.attr.startswith("_")
        and not node.attr.endswith("__")
        and node.attr not in own | NAMED_TUPLE_MEMBERS
        and ast.unparse(node.value) not in ("self", "cls", "super()")
    ]


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_no_module_reaches_into_anothers_underscore_members(module):
    assert foreign_members(nodes_of(module)) == []


def test_reaching_in_would_be_noticed():
    assert foreign_members(list(ast.walk(ast.parse("code._maps")))) == ["code._maps"]


@pytest.mark.parametrize("module", [m for m in MODULES if m.parts[0] == "rates"], ids=str)
def test_rates_switch_on_no_concrete_class(module):
    concrete = {kind.__name__ for kind in (*DECODERS, *CHANNELS)} | set(FAMILIES)
    concrete |= {"BuiltInDecoder", "Channel"}
    for node in nodes_of(module):
        is_test = isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance"
        if is_test or isinstance(node, ast.MatchClass):
            names = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
            assert not names & concrete, ast.unparse(node)


def test_every_public_decoder_and_channel_is_registered():
    public = [kind for kind in vars(pc).values() if isinstance(kind, type)]
    decoders = {kind for kind in public if issubclass(kind, pc.Decoder)} - {pc.Decoder}
    assert decoders <= set(DECODERS)
    assert {kind for kind in public if hasattr(kind, "transmit")} == set(CHANNELS)


def test_import_and_use_load_no_heavy_package():
    program = (
        "import sys, pycodes; pycodes.GolayCode().decode('0' * 23);"
        "print({'scipy', 'rich', 'click', 'matplotlib', 'distributed'} & set(sys.modules))"
    )
    assert python("-c", program, text=True).stdout == "set()\n"
