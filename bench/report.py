"""Turns measurements into pages and a chart. Targets show only on the console."""

from __future__ import annotations

import itertools
import re
from pathlib import Path

HEADLINE_PAGE = """\
# Benchmark results

These are from one run of `make bench` on {date}, on one thread of an {cpu}
with the `{best}` backend. [All results](all-benchmarks.md) has every row of that run, and
[Performance](performance.md) gives the method.

{headlines}

![Speed against other libraries](speed.png)

## Where pycodes loses

These are all the rows on which another library was faster.
[Performance](performance.md#where-it-is-slow) says why.

{losses}
"""

FULL_PAGE = """\
# All benchmark results

`make bench` wrote this page on {date}.
[Benchmark results](benchmarks.md) picks out the main rows.

- Machine: {cpu}, {cpus} CPUs, {system}
- Software: Python {python}, NumPy {numpy}, {peers}
- Backends: {backends}. Not available: {missing}

Speeds are per second on one thread: the median of up to {rounds} rounds, with half the
interquartile range. The last column has the speed of the `{best}` backend over that of each other
contender.
"""

HEADLINES = [
    r"simulate (Hamming \(7,4\)|Golay \(23,12\)), p = 0.01$",
    r"Golay \(24,12\).* ML",
    r"OSD order 2",
    r"simulate WiMAX.*layered",
    r"simulate .*\(1024,512\)",
    r"SECDED \(72,64\) decode_bytes",
    r"BCH t = 8 decode_bytes, 512",
    r"One word a call: Golay \(23,12\) decode, uint8",
]
LIBRARIES = {"komm", "galois", "bchlib", "ldpc", "IT++", "liquid-dsp", "GUAVA", "NumPy", "zlib"}


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"


def speed(summary: dict[str, float] | None) -> str:
    if summary is None:
        return ""
    median = summary["median"]
    scale, prefix = next(
        (s, p) for s, p in ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1, "")) if median >= s or s == 1
    )
    return (
        f"{rounded(median / scale)}{prefix} ±{(summary['high'] - summary['low']) / 2 / median:.0%}"
    )


def ratio(row: dict, name: str) -> str:
    if name not in row["ratios"]:
        return ""
    value, target = row["ratios"][name], row["targets"].get(name)
    text = f"{rounded(value)}x" + ("" if target in (None, 1) else f" (target {rounded(target)})")
    return f"**{text}**" if target and value < target else text


def budget_cells(budget: dict) -> list[str]:
    value, most, least = budget["value"], budget["most"], budget["least"]
    text = f"{rounded(value)} {budget['unit']}"
    if most is not None:
        met, wanted = value <= most, f"at most {most:g}"
    else:
        met, wanted = (value >= least, f"at least {least:g}") if least else (True, "")
    return [budget["job"], text if met else f"**{text}**", wanted]


def line(row: dict) -> str:
    speeds = ", ".join(f"{name} {speed(summary)}" for name, summary in row["per_second"].items())
    ratios = ", ".join(f"{ratio(row, name)} {name}" for name in row["ratios"])
    return f"{row['job']}\n    {row['unit']}/s: {speeds}\n    {ratios}"


def _table(rows: list[list[str]]) -> str:
    return "\n".join(
        f"| {' | '.join(row)} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    )


def _ratios(row: dict, names) -> str:
    return ", ".join(f"{rounded(row['ratios'][name])}x {name}" for name in names)


def _libraries(row: dict) -> list[str]:
    return [name for name in row["ratios"] if name in LIBRARIES]


def _headline_rows(results: dict) -> list[dict]:
    return [
        row
        for pattern in HEADLINES
        for row in results["rows"]
        if re.search(pattern, f"{row['section']}: {row['job']}")
    ]


def _job(row: dict) -> str:
    return row["job"] + (", one word a call" if row["section"] == "One word a call" else "")


def headline_page(results: dict) -> str:
    best = results["about"]["backends"][-1]

    def table(rows: list[dict]) -> str:
        cells = [
            [
                _job(row),
                f"{speed(row['per_second'][best]).split()[0]} {row['unit']}/s",
                _ratios(row, _libraries(row)),
            ]
            for row in rows
        ]
        return _table([["Job", "Speed", "Against"], *cells])

    losses = [
        row for row in results["rows"] if any(row["ratios"][name] < 1 for name in _libraries(row))
    ]
    tables = {"headlines": table(_headline_rows(results)), "losses": table(losses)}
    return HEADLINE_PAGE.format(**results["about"], **tables, best=best)


def full_page(results: dict) -> str:
    about, backends = results["about"], results["about"]["backends"]
    peers = ", ".join(
        f"{name} {version}".strip()
        for name, version in about["peers"].items()
        if version is not None
    )
    missing = [name for name, version in about["peers"].items() if version is None]
    missing += [name for name in ("avx2", "avx512", "neon") if name not in backends]
    spelled = {"peers": peers, "backends": ", ".join(backends), "missing": ", ".join(missing)}
    parts = [FULL_PAGE.format(**about | spelled, best=backends[-1])]
    for section, rows in itertools.groupby(results["rows"], lambda row: row["section"]):
        table = [["Job", "Unit", *backends[::-1], "Against"]]
        for row in rows:
            speeds = [speed(row["per_second"].get(name)) for name in backends[::-1]]
            others = [name for name in row["ratios"] if name not in backends]
            table.append([row["job"], row["unit"], *speeds, _ratios(row, others)])
        parts.append(f"## {section}\n\n{_table(table)}\n")
    budgets = [
        [budget["job"], f"{rounded(budget['value'])} {budget['unit']}"]
        for budget in results["budgets"]
    ]
    return "\n".join(
        [*parts, f"## Scaling, memory and latency\n\n{_table([['Job', 'Measured'], *budgets])}\n"]
    )


def chart(results: dict, path: Path) -> None:
    """The headline rows, against each library that can do the job."""
    from matplotlib.figure import Figure

    bars = {
        f"{_job(row)}  vs {name}": row["ratios"][name]
        for row in reversed(_headline_rows(results))
        for name in _libraries(row)
    }
    figure = Figure(figsize=(9, 1 + 0.25 * len(bars)), layout="constrained")
    ax = figure.subplots()
    drawn = ax.barh(list(bars), list(bars.values()), color="#3b7dbd")
    ax.bar_label(drawn, [f" {rounded(ratio)}x" for ratio in bars.values()], fontsize=8)
    ax.set(xscale="log", xlim=(1, 4 * max(bars.values())), xlabel="times as fast, one thread")
    ax.tick_params(axis="y", labelsize=8)
    figure.savefig(path, dpi=110)


def write_pages(results: dict, folder: Path) -> None:
    (folder / "benchmarks.md").write_text(headline_page(results), encoding="utf-8")
    (folder / "all-benchmarks.md").write_text(full_page(results), encoding="utf-8")
    chart(results, folder / "speed.png")
