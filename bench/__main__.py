from __future__ import annotations

import argparse
import datetime
import importlib
import json
import os
import platform
import re
from pathlib import Path

for _library in ("OPENBLAS", "OMP", "NUMBA"):  # one thread for everyone, set before they load
    os.environ[f"{_library}_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402

import pycodes as pc  # noqa: E402

from . import harness, peers, report  # noqa: E402

ROOT = Path(__file__).parent.parent
SECTIONS = [
    "simulation",
    "soft_ml",
    "long_codes",
    "soft_lists",
    "ldpc",
    "polar",
    "noise",
    "calls",
    "streams",
    "standards",
    "analysis",
    "words",
    "budgets",
    "sparse",
]
"""Each of these modules has `rows()`, `budgets()`, or both."""


def _from_every_section(function: str) -> list:
    modules = (importlib.import_module(f"bench.{name}") for name in SECTIONS)
    return [item for module in modules for item in getattr(module, function, list)()]


def _cpu() -> str:
    info = Path("/proc/cpuinfo")
    fields = dict(re.findall(r"(?m)^([\w ]+)\t+: (.*)$", info.read_text())) if info.exists() else {}
    if "model name" not in fields:
        return platform.processor()
    return (
        f"{fields['model name']} (family {fields.get('cpu family')}, model {fields.get('model')})"
    )


def main() -> None:
    parser = argparse.ArgumentParser("python -m bench", description="Run nothing else meanwhile.")
    parser.add_argument(
        "--only", default="", help="just the rows that match this regex; docs/ is then left alone"
    )
    parser.add_argument("--skip", default="", help="leave out these contenders, as in python,komm")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if "c" not in pc.backends():
        parser.error("the C core is not built; run `make build`")
    about = {"date": str(datetime.date.today()), "cpu": _cpu(), "cpus": os.cpu_count()}
    about |= {
        "system": platform.system(),
        "python": platform.python_version(),
        "numpy": np.__version__,
        "rounds": options.rounds,
    }
    results = {
        "about": about | {"backends": pc.backends(), "peers": peers.installed()},
        "rows": [],
        "budgets": [],
    }
    for row in _from_every_section("rows"):
        if re.search(options.only, f"{row.section}: {row.job}"):
            results["rows"].append(
                harness.measure(row, options.rounds, options.skip.split(",").__contains__)
            )
            print(report.line(results["rows"][-1]), flush=True)
    for budget in _from_every_section("budgets"):
        if re.search(options.only, f"Budgets: {budget.job}"):
            measured = budget._asdict()
            measured["value"] = measured.pop("measure")()
            results["budgets"].append(measured)
            print(": ".join(report.budget_cells(measured)), flush=True)
    (ROOT / "build").mkdir(exist_ok=True)
    (ROOT / "build/bench.json").write_text(json.dumps(results, indent=1))
    if not options.only and not options.skip:
        report.write_pages(results, ROOT / "docs")


main()
