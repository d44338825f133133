"""Builds the C core. PYCODES_BUILD chooses what happens without a working compiler:

optional   install anyway, on the Python backend (the default)
required   stop with the compiler's error (development, CI and wheels)
pure       do not compile: a py3-none-any wheel

PYCODES_CFLAGS adds compiler flags that, unlike CFLAGS, come after our own.
"""

import os
import sys
import sysconfig
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

MODE = os.environ.get("PYCODES_BUILD") or "optional"
if MODE not in ("optional", "required", "pure"):
    sys.exit(f"PYCODES_BUILD is {MODE!r}; it must be optional, required or pure")

GNU_FLAGS = ["-std=c11", "-O3", "-g0", "-fvisibility=hidden"]
MSVC_FLAGS = ["/std:c11", "/O2"]


class BuildCore(build_ext):
    def build_extension(self, extension):
        msvc = self.compiler.compiler_type == "msvc"
        extension.extra_compile_args += MSVC_FLAGS if msvc else GNU_FLAGS
        extension.extra_compile_args += os.environ.get("PYCODES_CFLAGS", "").split()
        # A library left by an earlier build must not stand in for one that no longer compiles.
        Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
        extension.optional = MODE == "optional"
        try:
            super().build_extension(extension)
        except (BaseError, CCompilerError) as error:
            if MODE == "required":
                raise
            self.warn(f"the C core was not built, so pycodes will run on Python alone: {error}")


if MODE == "pure":
    setup(options={"build": {"build_base": "build/pure"}})
else:
    free_threaded = sysconfig.get_config_var("Py_GIL_DISABLED")
    setup(
        cffi_modules=["csrc/build_core.py:builder"],
        cmdclass={"build_ext": BuildCore},
        options={} if free_threaded else {"bdist_wheel": {"py_limited_api": "cp311"}},
    )
