"""Lists the translation units of the C core, and compiles them in parallel through a cache.

setup.py uses this module for the extension. tools/c-checks.mk runs it to build a program that
needs no Python:

    python csrc/units.py OUTPUT MAIN.c COMPILER [FLAG...]
"""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

SOURCES = Path("csrc")
CACHE = Path("build/objects")
"""pip compiles in a temporary folder, so the objects are kept here instead."""

INSTRUCTION_SETS = ("AVX512", "AVX2", "NEON", "PORTABLE")
UNUSED_SECONDS = 7 * 24 * 3600
"""An object that no build has used for this long is deleted."""

COMPILER_VARIABLES = (
    *("CPATH", "C_INCLUDE_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX"),
    *("SDKROOT", "DEVELOPER_DIR", "MACOSX_DEPLOYMENT_TARGET", "ARCHFLAGS"),
    *("CL", "_CL_", "INCLUDE"),
)
"""These environment variables change what a compiler does without showing in its command."""

_INCLUDE = re.compile(rb'^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)[">]', re.MULTILINE)


class Unit(NamedTuple):
    """One run of the compiler. `files` holds the file that it is given, and then any file that it
    reaches through a macro, which a search for #include lines would miss."""

    name: str
    files: tuple[Path, ...]
    flags: tuple[str, ...] = ()

    def with_flags_for(self, companions: Mapping[str, str]) -> Unit:
        """The same unit, with the companion of each of its flags that has one."""
        added = (companions[flag] for flag in self.flags if flag in companions)
        return self._replace(flags=(*self.flags, *added))


class Compiler(NamedTuple):
    command: Sequence[str]
    """The program, and every flag that all units share."""
    run: Callable[[Unit, Path], Path]
    """Compiles a unit somewhere inside the given folder, and returns the object."""


def included_files(files: Iterable[Path], folders: Sequence[Path] = ()) -> dict[Path, bytes]:
    """The contents of some files, and of all that they include, however indirectly.

    Conditions are ignored, so this may find too much, which costs only a needless compilation.
    Headers that are neither beside the including file nor in `folders` belong to the compiler.
    """
    contents: dict[Path, bytes] = {}
    waiting = list(files)
    while waiting:
        path = waiting.pop().resolve()
        if path not in contents:
            contents[path] = path.read_bytes()
            for name in _INCLUDE.findall(contents[path]):
                candidates = (folder / os.fsdecode(name) for folder in (path.parent, *folders))
                waiting += filter(Path.is_file, candidates)
    return contents


def core_units(sources: Path = SOURCES) -> list[Unit]:
    """A source that includes vectors.h gives a unit for each instruction set, and any other source
    gives one. The slow units come first, so that no core is left working alone at the end."""
    wrapper, vectors = sources / "vectors/for_one_set.c", (sources / "vectors.h").resolve()
    vector_units, plain_units = [], []
    paths = sorted(sources.rglob("*.c"), key=lambda path: (-path.stat().st_size, path.as_posix()))
    for path in paths:
        if vectors in included_files([path]):
            source = f'-DPCX_SOURCE="../{path.relative_to(sources).as_posix()}"'
            for target in INSTRUCTION_SETS:
                name, flags = f"{path.stem}-{target.lower()}", (f"-DPCX_FOR_{target}", source)
                vector_units.append(Unit(name, (wrapper, path), flags))
        elif path != wrapper:
            plain_units.append(Unit(path.stem, (path,)))
    return vector_units + plain_units


def _compiler_identity(command: Sequence[str]) -> str:
    """Text that changes whenever the compiler, its flags or its environment do."""
    parts: list[object] = [list(command), [os.environ.get(name) for name in COMPILER_VARIABLES]]
    programs = []
    for word in command:  # There are two programs in a command such as `ccache gcc`.
        if not (program := shutil.which(word)):
            break
        programs.append(program)
        status = os.stat(program)
        parts += [program, status.st_size, status.st_mtime_ns]
    if programs:
        # The program may only pass the work on, as `cc` does on macOS, so it is asked too. MSVC
        # does not know this flag, but it prints its version before it says so.
        answer = subprocess.run([*programs, "--version"], capture_output=True, check=False)
        parts += [answer.stdout, answer.stderr]
    return repr(parts)


def _paths_after(options: Sequence[str], command: Sequence[str]) -> list[Path]:
    """The paths that a command gives to these options, whether as `-Ipath` or as `-I path`."""
    return [
        Path(word.removeprefix(option) or following)
        for word, following in zip(command, [*command[1:], ""], strict=True)
        for option in options
        if word.startswith(option)
    ]


def _cached_name(unit: Unit, command: Sequence[str], identity: str) -> str:
    """The name of a unit's object, with a hash of everything that goes into it."""
    folders = _paths_after(("-I", "/I", "-isystem", "-iquote"), command)
    for variable in ("CPATH", "C_INCLUDE_PATH"):
        folders += map(Path, filter(None, os.environ.get(variable, "").split(os.pathsep)))
    forced = [
        folder / path
        for path in _paths_after(("-include", "-imacros", "/FI"), command)
        for folder in (Path(), *folders)
        if (folder / path).is_file()
    ]
    digest = hashlib.sha256(repr((identity, unit.flags)).encode())
    # The folders are left out of the hash, because cffi writes its source to a new one each time.
    for path, content in included_files([*forced, *unit.files], folders).items():
        digest.update(repr((path.name, len(content))).encode() + content)
    return f"{unit.name}-{digest.hexdigest()[:32]}"


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def compile_units(
    units: Sequence[Unit], compiler: Compiler, suffix: str = ".o", cache: Path = CACHE
) -> list[Path]:
    """Returns an object for each unit, and compiles only those that are not in the cache."""
    identity = _compiler_identity(compiler.command)
    cache.mkdir(parents=True, exist_ok=True)

    def object_for(unit: Unit) -> Path:
        while True:
            name = _cached_name(unit, compiler.command, identity)
            cached = cache / (name + suffix)
            if cached.exists():
                os.utime(cached)
                return cached
            # The object gets its name only when it is complete, so an interrupted build leaves
            # nothing to be trusted. If a source was saved meanwhile, the unit is compiled again.
            with tempfile.TemporaryDirectory(dir=cache) as folder:
                built = compiler.run(unit, Path(folder))
                if name == _cached_name(unit, compiler.command, identity):
                    built.replace(cached)
                    return cached

    # When a unit fails, `map` cancels those that have not started.
    with ThreadPoolExecutor(min(_usable_cores(), 16)) as pool:
        objects = list(pool.map(object_for, units))
    for path in cache.glob(f"*{suffix}"):
        if path.stat().st_mtime < time.time() - UNUSED_SECONDS:
            path.unlink(missing_ok=True)
    return objects


def command_line_compiler(command: Sequence[str]) -> Compiler:
    """A compiler that takes GCC's options."""

    def run(unit: Unit, folder: Path) -> Path:
        built = folder / "unit.o"
        subprocess.run([*command, *unit.flags, "-c", unit.files[0], "-o", built], check=True)
        return built

    return Compiler(command, run)


def build_program(output: str, main: str, *command: str) -> None:
    units = [*core_units(), Unit(Path(main).stem, (Path(main),))]
    objects = compile_units(units, command_line_compiler(command))
    subprocess.run([*command, *objects, "-o", output], check=True)


if __name__ == "__main__":
    try:
        build_program(*sys.argv[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)  # The compiler has already said what is wrong.
