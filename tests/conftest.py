import contextlib
import gc
import os

import pytest
from hypothesis import HealthCheck, settings

import pycodes as pc

gc.set_threshold(20_000)  # the default of 700 spends seconds on syntax trees alone
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "agg"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # test workers inherit it, and already fill the cores
os.environ["NUMBA_DISABLE_JIT"] = "1"  # galois would compile for far longer than it runs here

# The jobs of most tests are small, and would never reach the avx512 kernels. test_widths.py tests
# the backend as users get it.
with contextlib.suppress(ImportError):
    from pycodes._backend.native import widths

    widths.NARROWER.clear()


def pytest_configure():
    wanted = os.environ.get("PYCODES_TEST_PACKAGE")
    if wanted and not os.path.samefile(wanted, pc.__path__[0]):
        raise pytest.UsageError(f"pycodes was imported from {pc.__path__[0]}, and not {wanted}")
    # A checkout whose extension did not build would otherwise pass on the fallback alone.
    expected = os.environ.get("PYCODES_TEST_BACKENDS", "c").split(",")
    if missing := set(expected) - set(pc.backends()):
        raise pytest.UsageError(
            f"the backends {sorted(missing)} are missing; build the C core with `make build`, or "
            f"set PYCODES_TEST_BACKENDS=python to test a pure installation"
        )


def pytest_collection_finish():
    gc.freeze()  # or each full collection walks thousands of test items


def pytest_terminal_summary(terminalreporter):
    skipped = [name for name in ("c", "avx2", "avx512", "neon") if name not in pc.backends()]
    terminalreporter.write_line(
        f"backends tested: {', '.join(pc.backends())}; cannot run here: {', '.join(skipped)}"
    )


@pytest.fixture(params=pc.backends())
def backend(request):
    with pc.use_backend(request.param):
        assert pc.backend() == request.param
        yield request.param
