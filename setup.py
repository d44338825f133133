"""Builds the C core. PYCODES_BUILD chooses what happens without a working compiler:

optional   install anyway, on the Python backend (the default)
required   stop with the compiler's error (development, CI and wheels)
pure       do not compile: a py3-none-any wheel

PYCODES_CFLAGS adds compiler flags that, unlike CFLAGS, come after our own.

csrc/units.py lists what is compiled, and keeps the objects in build/objects between builds.
"""

import copy
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

sys.path.insert(0, str(Path("csrc").resolve()))
import units

MODE = os.environ.get("PYCODES_BUILD") or "optional"
if MODE not in ("optional", "required", "pure"):
    sys.exit(f"PYCODES_BUILD is {MODE!r}; it must be optional, required or pure")

GNU_FLAGS = ["-std=c11", "-O3", "-g0", "-fvisibility=hidden", "-falign-functions=64"]
MSVC_FLAGS = ["/std:c11", "/O2"]

# MSVC cannot be told the instruction set of one function. Without these it takes the intrinsics,
# but uses only SSE2 for the plain loops around them.
MSVC_X64_FLAGS = {"-DPCX_FOR_AVX2": "/arch:AVX2", "-DPCX_FOR_AVX512": "/arch:AVX512"}

# On Intel's CPUs of the Skylake family, a loop runs up to 1.7 times slower if one of its jumps
# happens to cross a multiple of 32 bytes. With one of these flags (GCC's, then Clang's), the
# assembler pads the code so that none does. Only recent tools for x86 know them.
JUMP_PADDING_FLAGS = ["-Wa,-mbranches-within-32B-boundaries", "-mbranches-within-32B-boundaries"]


def first_accepted(command, candidates):
    """A list of the first of these flags that the compiler takes without complaint, if any."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("typedef int probe;\n")
        for flag in candidates:
            trial = [*command, flag, "-Werror", "-c", source, "-o", source.with_suffix(".o")]
            try:
                if subprocess.run(trial, capture_output=True, check=False).returncode == 0:
                    return [flag]
            except OSError:
                break  # There is no compiler, which the build itself will report.
    return []


class BuildCore(build_ext):
    def build_extension(self, extension):
        # A library left by an earlier build must not stand in for one that no longer compiles.
        Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
        extension.optional = MODE == "optional"
        try:
            # The base class is left with only the linking.
            compiled = copy.copy(extension)
            compiled.sources, compiled.language = [], "c"
            compiled.extra_objects = list(map(str, self.compile_objects(extension)))
            super().build_extension(compiled)
        except (BaseError, CCompilerError) as error:
            if MODE == "required":
                raise
            self.warn(f"the C core was not built, so pycodes will run on Python alone: {error}")

    def compile_objects(self, extension):
        compiler, core_units = self.compiler, units.core_units()
        if compiler.compiler_type == "msvc":
            # MSVC's class would initialise itself on first use, which is not safe among threads.
            if not compiler.initialized:
                compiler.initialize()
            command = [compiler.cc, *compiler.compile_options]
            flags, light_optimisation = MSVC_FLAGS, "/O1"
            if self.plat_name == "win-amd64":
                core_units = [unit.with_flags_for(MSVC_X64_FLAGS) for unit in core_units]
        else:
            command = compiler.compiler_so
            flags = [*GNU_FLAGS, *first_accepted(command, JUMP_PADDING_FLAGS)]
            light_optimisation = "-O1"
        user_flags = os.environ.get("PYCODES_CFLAGS", "").split()

        def run(unit, folder):
            (built,) = compiler.compile(
                [str(unit.files[0])],
                output_dir=str(folder),
                macros=extension.define_macros,
                include_dirs=extension.include_dirs,
                debug=self.debug,
                extra_postargs=[*flags, *unit.flags, *user_flags],
            )
            return Path(built)

        # The cache must see everything that setuptools will put on the command line.
        settings = [
            *(f"-I{folder}" for folder in (*extension.include_dirs, *compiler.include_dirs)),
            *map(repr, (*extension.define_macros, *compiler.macros, bool(self.debug))),
        ]
        # cffi's wrapper only converts arguments, so optimising it hard would gain nothing.
        (wrapper,) = extension.sources
        return units.compile_units(
            [*core_units, units.Unit("cffi", (Path(wrapper),), (light_optimisation,))],
            units.Compiler([*command, *settings, *flags, *user_flags], run),
            compiler.obj_extension,
        )


if MODE == "pure":
    setup(options={"build": {"build_base": "build/pure"}})
else:
    free_threaded = sysconfig.get_config_var("Py_GIL_DISABLED")
    setup(
        cffi_modules=["csrc/build_core.py:builder"],
        cmdclass={"build_ext": BuildCore},
        options={} if free_threaded else {"bdist_wheel": {"py_limited_api": "cp311"}},
    )
