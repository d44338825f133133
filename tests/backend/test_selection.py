import threading

import pytest

import pycodes as pc

from ..helpers import python

WITHOUT_CORE = "import sys; sys.modules['pycodes._backend._core'] = None; import pycodes as pc;"


def test_a_block_applies_to_other_threads_and_is_undone():
    before, seen = pc.backend(), []
    with pc.use_backend("python"):
        thread = threading.Thread(target=lambda: seen.append(pc.backend()))
        thread.start()
        thread.join()
    assert (seen, pc.backend()) == (["python"], before)


def test_blocks_may_end_in_any_order():
    before, first, second = (
        pc.backend(),
        pc.use_backend(pc.backends()[-1]),
        pc.use_backend("python"),
    )
    first.__enter__(), second.__enter__(), first.__exit__(None, None, None)
    assert pc.backend() == "python"
    second.__exit__(None, None, None)
    assert pc.backend() == before


def test_the_default_is_the_fastest_and_the_environment_overrides_it():
    program = "import pycodes as pc; print(pc.backend())"
    for setting, expected in (("", pc.backends()[-1]), ("python", "python")):
        assert (
            python("-c", program, env={"PYCODES_BACKEND": setting}, text=True).stdout.strip()
            == expected
        )


def test_a_backend_that_cannot_run_is_an_error():
    absent = "avx2" if "neon" in pc.backends() else "neon"
    with (
        pytest.raises(pc.BackendError, match=f"{absent}.*can run here: python"),
        pc.use_backend(absent),
    ):
        pass
    with pytest.raises(pc.BackendError, match="did you mean 'avx2'"), pc.use_backend("avx"):
        pass


def test_a_missing_core_falls_back_with_one_warning():
    program = (
        WITHOUT_CORE + "print([pc.HammingCode(3).encode('1011') for _ in 'ab'], pc.backends())"
    )
    result = python("-W", "always", "-c", program, env={"PYCODES_BACKEND": ""}, text=True)
    assert result.stdout == "['1011010', '1011010'] ['python']\n"
    assert result.stderr.count("slower Python backend") == 1
    asked = python("-c", WITHOUT_CORE + "pc.backend()", env={"PYCODES_BACKEND": "c"}, text=True)
    assert "BackendError" in asked.stderr and "not installed" in asked.stderr
