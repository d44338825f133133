"""The cache of objects saves work, and never serves an object that is out of date."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from .helpers import ROOT

pytestmark = pytest.mark.skipif(
    not (ROOT / "csrc").exists(), reason="the tests of a wheel come without the C sources"
)

FILES = {
    "first.c": '#include "inner/near.h"\n#include <far.h>\n',
    "second.c": "int second;\n",
    "inner/near.h": '#if 1\n  #  include "../nested.h"\n#endif\n',
    "nested.h": '#include "inner/near.h"\n',
    "include/far.h": "",
    "forced.h": "",
    "unused.h": "",
}


@pytest.fixture(scope="module")
def units():
    spec = importlib.util.spec_from_file_location("units", ROOT / "csrc" / "units.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def build(units, tmp_path, monkeypatch):
    """Builds a small project with a compiler that only copies, and returns what it compiled."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)

    def build(command=("no-such-cc", "-Iinclude"), flags=(), meanwhile=lambda unit: None):
        compiled = []

        def run(unit, folder):
            compiled.append(unit.name)
            built = Path(shutil.copy(unit.files[0], folder / "unit.o"))
            meanwhile(unit)
            return built

        sources = [Path("first.c"), Path("second.c")]
        listed = [units.Unit(path.stem, (path,), flags) for path in sources]
        objects = units.compile_units(listed, units.Compiler(command, run))
        assert list(map(Path.read_text, objects)) == list(map(Path.read_text, sources))
        return sorted(compiled)

    return build


def edit(name):
    """Changes a file but keeps its date, as a checkout or an unpacked archive may."""
    before = os.stat(name)
    Path(name).write_text(Path(name).read_text() + "\n")
    os.utime(name, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("first.c", ["first"]),
        ("second.c", ["second"]),
        ("inner/near.h", ["first"]),
        ("nested.h", ["first"]),
        ("include/far.h", ["first"]),
        ("unused.h", []),
    ],
)
def test_an_edit_compiles_just_the_units_that_read_the_file(build, name, expected):
    assert build() == ["first", "second"]
    assert build() == []
    edit(name)
    assert build() == expected


def test_a_new_header_that_hides_another_is_noticed(build):
    command = ("no-such-cc", "-I", "inner", "-I", "include")
    build(command)
    Path("inner/far.h").write_text("int other;")
    assert build(command) == ["first"]


def test_a_header_that_a_flag_includes_is_followed(build):
    command = ("no-such-cc", "-include", "forced.h")
    build(command)
    edit("forced.h")
    assert build(command) == ["first", "second"]


def test_other_flags_or_another_environment_compile_everything(build, monkeypatch):
    build()
    assert len(build(("no-such-cc", "-Iinclude", "-fsanitize=address"))) == 2
    assert len(build(flags=("-DPCX_FOR_AVX2",))) == 2
    assert build() == []
    monkeypatch.setenv("MACOSX_DEPLOYMENT_TARGET", "10.1")
    assert len(build()) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="the compiler is a shell script")
def test_another_compiler_under_the_same_name_compiles_everything(build):
    Path("cc").write_text('#!/bin/sh\nread version <version\necho "$version"\n')
    Path("cc").chmod(0o755)
    Path("version").write_text("12\n")
    build(["./cc"])
    assert build(["./cc"]) == []
    Path("version").write_text("13\n")
    assert len(build(["./cc"])) == 2
    edit("cc")
    assert len(build(["./cc"])) == 2


def test_a_compilation_that_fails_leaves_no_object(build):
    def fail(unit):
        raise RuntimeError

    with pytest.raises(RuntimeError):
        build(meanwhile=fail)
    assert build() == ["first", "second"]


def test_a_source_that_is_saved_during_the_build_is_compiled_again(build):
    def save(unit):
        if unit.name == "second":
            Path("second.c").write_text("int saved;\n")

    assert build(meanwhile=save) == ["first", "second", "second"]
    Path("second.c").write_text(FILES["second.c"])
    assert build() == ["second"]


def test_only_objects_that_have_long_been_unused_are_deleted(build, units):
    build()
    for path in units.CACHE.iterdir():
        os.utime(path, (0, 0))
    edit("second.c")
    assert build() == ["second"]
    assert len(list(units.CACHE.iterdir())) == 2


def test_every_source_is_compiled_once_or_once_for_each_instruction_set(units):
    sources = ROOT / "csrc"
    compiled = [unit.files[-1] for unit in units.core_units(sources)]
    assert set(sources.rglob("*.c")) - set(compiled) == {sources / "vectors" / "for_one_set.c"}
    assert compiled.count(sources / "kernels" / "matrix.c") == len(units.INSTRUCTION_SETS)
    assert compiled.count(sources / "simulate.c") == 1


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a compiler with GCC's options")
@pytest.mark.slow
def test_the_cache_knows_every_file_of_the_core_that_the_compiler_reads(units, tmp_path):
    (tmp_path / "immintrin.h").touch()  # The real one is slow to read, and is no part of the core.
    for unit in units.core_units(ROOT / "csrc"):
        command = ["cc", "-MM", "-isystem", tmp_path, *unit.flags, unit.files[0].relative_to(ROOT)]
        rule = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
        read = {(ROOT / name).resolve() for name in rule.replace("\\\n", " ").split()[1:]}
        assert read <= units.included_files(unit.files).keys(), unit.name


def test_only_the_units_of_an_instruction_set_get_its_flag(units):
    flagged = [
        u.with_flags_for({"-DPCX_FOR_AVX2": "/arch"}) for u in units.core_units(ROOT / "csrc")
    ]
    assert {u.name.rpartition("-")[2] for u in flagged if "/arch" in u.flags} == {"avx2"}
    assert not any(u.name.endswith("-avx2") for u in flagged if "/arch" not in u.flags)
