"""Every example in the README, the manual and the docstrings runs, and prints what it shows."""

import doctest
import importlib
import linecache
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import pycodes as pc
from pycodes.cli import COMMANDS, main

from .helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = ["pycodes"] + [
    module.name
    for module in pkgutil.walk_packages(pc.__path__, "pycodes.")
    if "_backend." not in module.name
]
needs_shell = pytest.mark.skipif(
    sys.platform == "win32" or not shutil.which("bash"), reason="needs bash"
)


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def blocks(page, language):
    return "".join(re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8")))


def need_what_it_uses(text):
    for package, sign in (("komm", "import komm"), ("matplotlib", "plot")):
        if sign in text:
            pytest.importorskip(package)


def assert_doctest(test):
    report = []
    linecache.clearcache()  # or the runner checks the date of every source that was ever read
    failed, _ = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, out=report.append)
    assert not failed, "".join(report)


def shell(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", command],
        capture_output=True,
        env=os.environ | {"PATH": path},
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.decode("latin-1")


def output_of(command):
    """A new process is slow to start, so a command that needs nothing of a shell runs here."""
    if not re.fullmatch(r"pycodes( ([\w:,./+-]+|'[^' ]+'))+", command):
        return shell(command)
    result = CliRunner().invoke(main, shlex.split(command)[1:], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    names = {"pc": pc, "np": np, "Fraction": Fraction}
    for test in doctest.DocTestFinder().find(importlib.import_module(name), globs=names):
        assert_doctest(test)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda p: p.name
)
def test_python_examples(page):
    need_what_it_uses(text := blocks(page, "pycon"))
    assert_doctest(
        doctest.DocTestParser().get_doctest(text, {"__name__": "page"}, page.name, None, 0)
    )


@needs_shell
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda p: p.name
)
@pytest.mark.slow
def test_shell_examples(page):
    need_what_it_uses(text := blocks(page, "console"))
    for example in re.split(r"(?m)^\$ ", text)[1:]:
        command, _, expected = example.partition("\n")
        assert output_of(command) == expected, command


@needs_shell
@pytest.mark.parametrize("command", COMMANDS)
def test_help_examples(command):
    need_what_it_uses(command)
    help_text = importlib.import_module(f"pycodes.cli.{command}").command.help
    for example in re.split(r"(?<!\\)\n", help_text.partition("Example:")[2].strip()):
        output_of(example.strip())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_fences(page):
    text = page.read_text(encoding="utf-8")
    assert set(re.findall(r"(?m)^```(\w+)", text)) <= {"pycon", "console", "sh", "text"}
    for target, anchor in re.findall(r"\]\(([^)#:]+)#?([^)]*)\)", text):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(
                r"(?m)^#+ (.*)", (page.parent / target).read_text(encoding="utf-8")
            )
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
