"""`make dist` and the wheel builds test a wheel in the same way, and the workflows are pinned."""

import ast
import importlib.util
import re
import subprocess
import sys
import tomllib

import pytest

from .helpers import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
TABLE = PROJECT["tool"]["cibuildwheel"]
OTHER_TABLE = """
[tool.cibuildwheel]
test-requires = ["first>=1", "second"]
test-sources = ["pyproject.toml"]
test-command = ["one", "two"]
"""

needs_the_source = pytest.mark.skipif(
    not (ROOT / "Makefile").exists(), reason="the tests of a wheel come without the build scripts"
)


@pytest.fixture
def check_wheel():
    spec = importlib.util.spec_from_file_location("check_wheel", ROOT / "tools" / "check_wheel.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def package_names(requirements):
    return {re.match(r"[\w-]+", requirement)[0] for requirement in requirements}


@needs_the_source
def test_the_wheel_check_installs_and_runs_just_what_the_table_says(
    check_wheel, tmp_path, monkeypatch
):
    calls = []
    monkeypatch.setattr(subprocess, "run", lambda command, **options: calls.append(command))
    (tmp_path / "pyproject.toml").write_text(OTHER_TABLE)
    check_wheel.run_tests(tmp_path, "python", "the.whl")
    _, install, *commands = calls
    assert install[1:] == ["-m", "pip", "install", "-q", "the.whl", "first>=1", "second"]
    assert commands == ["one", "two"]


@needs_the_source
@pytest.mark.parametrize(
    "addition",
    ['test-extras = ["plot"]', 'before-test = "true"', "[tool.cibuildwheel.linux]\nskip = []"],
)
def test_a_setting_that_the_wheel_check_would_miss_is_refused(check_wheel, tmp_path, addition):
    (tmp_path / "pyproject.toml").write_text(OTHER_TABLE + addition)
    with pytest.raises(SystemExit, match="does not follow"):
        check_wheel.read_table(tmp_path)


@needs_the_source
def test_make_dist_runs_the_wheel_check_and_has_no_list_of_its_own(check_wheel):
    assert check_wheel.read_table(ROOT) == TABLE
    assert "bash tools/check-dist.sh" in (ROOT / "Makefile").read_text()
    script = (ROOT / "tools" / "check-dist.sh").read_text()
    assert '"${check_wheel[@]}" test "$interpreter" "$wheel"\n' in script
    named = set(re.findall(r"[\w-]+", script.replace("-m pytest", "")))
    assert not named & package_names(TABLE["test-requires"])


def test_the_table_installs_what_the_tests_import_unconditionally():
    required = package_names(PROJECT["project"]["dependencies"] + TABLE["test-requires"])
    available = required | sys.stdlib_module_names | {"pycodes"}
    for path in (ROOT / "tests").rglob("*.py"):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            imported = []
            if isinstance(node, ast.Import):
                imported = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported = [node.module]
            assert {name.partition(".")[0] for name in imported} <= available, path


@pytest.mark.skipif(not (ROOT / ".github").exists(), reason="only a checkout has the workflows")
def test_the_workflows_pin_their_runners_and_leave_the_table_in_charge():
    text = "".join(path.read_text() for path in (ROOT / ".github" / "workflows").iterdir())
    assert "-latest" not in text
    assert "CIBW_" not in text, "such a variable overrides the table, and make dist would miss it"
    (pinned,) = (name for name in PROJECT["dependency-groups"]["release"] if "cibuildwheel" in name)
    assert pinned in text
    versions = set(re.findall(r"uses: (\S+)@(\S+)", text))
    assert len(versions) == len(dict(versions)), "an action is used at two versions"


@needs_the_source
def test_make_dist_has_every_program_that_the_manual_runs():
    script = (ROOT / "tools" / "check-dist.sh").read_text()
    provided = re.search(r"for program in (.*?);", script)[1].split()
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    commands = re.findall(r"(?m)^\$ (.*)", "".join(page.read_text("utf-8") for page in pages))
    used = {step.split()[0] for command in commands for step in re.split(r" \| | && ", command)}
    assert "pycodes" in used and used <= {"pycodes", "echo", *provided}
