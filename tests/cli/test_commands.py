import json
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import pycodes as pc
from pycodes.cli import COMMANDS
from pycodes.cli.specs import FAMILIES

from ..helpers import python


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example(run, command):
    assert re.search(rf"Example:\n(.*\n)*.*pycodes {command}", run(f"{command} --help"))


SPECS = {
    "hamming:7,4": pc.HammingCode(3),
    "Hamming:72,64,extended": pc.HammingCode(k=64, extended=True),
    "hamming:7,4,positional": pc.HammingCode(3, "positional"),
    "golay:23,12": pc.GolayCode(),
    "golay:24,12": pc.GolayCode(True),
    "parity:9,8,odd": pc.ParityCode(8, odd=True),
    "repetition:9,3,bit": pc.RepetitionCode(3, 3, "bit"),
    "hsiao:72,64": pc.HsiaoCode(64),
    "bch:15,7,descending,x^4+x^3+1": pc.BCHCode(15, 7, 0b11001, descending=True),
    "rm:32,16": pc.ReedMullerCode(2, 5),
    "simplex:7,3": pc.SimplexCode(3),
    "qr:17,9,nonsystematic": pc.QuadraticResidueCode(17, systematic=False),
    "cyclic:7,4,0xb": pc.CyclicCode(7, 11),
    "polynomial:24,16,x^8+x^2+x+1": pc.PolynomialCode(24, 0x107),
    "golay:23,12 --interleave 3": pc.GolayCode().interleave(3),
}


@pytest.mark.parametrize("spec", SPECS)
def test_specs(run, spec):
    run(f"convert {spec} code.json")
    assert pc.load_code("code.json") == SPECS[spec]


@pytest.mark.parametrize("name", FAMILIES)
def test_each_familys_example_is_real(run, name):
    facts = json.loads(run(f"info {name}:{FAMILIES[name].example} --json --seconds 0.5"))
    assert FAMILIES[name].example.startswith(f"{facts['n']},{facts['k']}")


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("info haming:7,4", "did you mean 'hamming'"),
        ("info golay23", "did you mean 'golay'"),
        ("info golay", "as in golay:23,12"),
        ("info hamming:4,7", "did you mean hamming:7,4"),
        ("info hamming:8,4", "hamming:8,4,extended"),
        ("info hamming:16,10", "did you mean hamming:14,10"),
        ("info hamming:7,4,extnded", "did you mean 'extended'"),
        ("info bch:63,44", "(63,45)"),
        ("info rm:32,15", "rm:32,16"),
        ("info rm:1,3", "rm:8,4"),
        ("info hamming:7,4 --transposed", "are for files"),
        ("rates hamming:7,4 --precision 5", "such as 0.05"),
        ("info cyclic:7,4", "needs its polynomial"),
        ("info missing.txt", "cannot read missing.txt"),
        ("info .", "cannot read ."),
        ("info tall.txt", "generator:FILE, check:FILE"),
        ("info check:tall.txt", "--transposed"),
        ("inf", "did you mean 'info'"),
        ("simulate golay:23,12", "give a channel"),
        ("simulate golay:23,12 -p 2", "from 0 to 1"),
        ("simulate golay:23,12 -p 0,01", "write 0.01"),
        ("simulate golay:23,12 -p 0.1 --words many", "not a number"),
        ("simulate golay:23,12 -p 0 --errors 5", "--words or --seconds"),
        ("simulate golay:23,12 -p 0.1 --words 1e14 -o no/such.csv", "cannot write"),
        ("rates rm:64,22 --method exact", "estimate"),
        ("encode hamming:7,4 10x1", "word 1 has 'x'"),
        ("encode hamming:7,4 -i tall.txt", "line 1 has 2 bits"),
        ("array bch:63,45", "limit"),
        ("convert tall.txt out.doc", "--format"),
        ("convert tall.txt out.alist", "say what the input is"),
        ("transmit --weight 1 --binary", "needs -n"),
    ],
)
def test_mistakes_get_a_message_and_status_2(run, tmp_path, line, complaint):
    (tmp_path / "tall.txt").write_text("11\n10\n01\n")
    assert not run(line, status=2)
    assert complaint in run.err


def test_a_figure_that_cannot_be_written_is_refused_before_the_run(run):
    pytest.importorskip("matplotlib")
    run("simulate golay:23,12 -p 0.1 --words 1e14 --plot no/such.png", status=2)
    assert "cannot write" in run.err


def test_info(run):
    facts = json.loads(run("info golay:23,12 --json"))
    assert (facts["distance"], facts["corrects"], facts["perfect"], facts["weights"]["7"]) == (
        7,
        3,
        True,
        253,
    )
    assert facts["check_matrix"] == pc.to_text(pc.GolayCode().check_matrix)
    assert re.search(r"distance +from 115 to \d+", run("info bch:1023,513 --seconds 0.2"))
    assert "group            no" in run("info parity:4,3,odd")
    assert "65519" in run("info hamming:65535,65519 --seconds 0.5")


def test_info_blames_the_time_only_where_more_would_help(run):
    hopeless = run("info rm:128,64 --seconds 10000")
    assert hopeless.count("out of reach") == 2 and "--seconds" not in hopeless
    hurried = run("info bch:63,36 --seconds 0.001")
    assert hurried.count("not found in the time") == 2 and "out of reach" not in hurried


def test_simulate_rates_and_plot(run, tmp_path):
    line = "simulate golay:23,12 hamming:7,4 -p 0.01,0.02 --burst 0.01,0.1 --words 1e4 --seed 1"
    channels = [0.01, 0.02, pc.GilbertElliottChannel(0.01, 0.1)]
    golay, hamming = (
        pc.simulate(code, channels, words=1e4, seed=1)
        for code in (pc.GolayCode(), pc.HammingCode(3))
    )
    assert run(line) == run(line + " --checkpoint run.json") == (golay + hamming).table() + "\n"
    assert (tmp_path / "run-2.json").exists() and "\x1b" not in run.err
    for option in ("--json", "--csv"):
        (tmp_path / "saved").write_text(run(f"{line} {option}"))
        assert pc.load_results("saved") == golay + hamming
    run("rates hamming:7,4 bch:255,131 -p 1e-3..0.1:3 -o rates.json")
    assert [(r.method, r.p) for r in pc.load_results("rates.json")][2:5] == [
        ("exact", 0.1),
        ("estimated", 0.001),
        ("estimated", 0.01),
    ]
    assert "93559/625000" in run("rates hamming:7,4 -p 1/10 --json")
    pytest.importorskip("matplotlib")
    run("plot saved rates.json -o figure.png --title $x^$")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


def test_each_rate_comes_from_the_best_method(run):
    run("rates bch:255,223 --interleave 64 -p 1e-4 --seed 1 -o rates.json")
    (result,) = pc.load_results("rates.json")
    exact = -np.expm1(64 * np.log1p(-stats.binom.sf(4, 255, 1e-4)))
    assert result.word_error.low == result.word_error.high == pytest.approx(exact, rel=1e-9)
    assert result.stopped == "precision" and result.failed.high <= result.word_error.value
    # Nearly every wrong part has five errors, and a few of them gain four more.
    assert result.bit_error.value == pytest.approx(exact / 64 * 5 / 255, rel=0.1)


def test_outcomes(run):
    assert run("outcomes hamming:7,4 --weight 1,3 --burst-length 2 --adjacent 7").splitlines() == [
        "patterns        total  corrected  failed  miscorrected  undetected",
        "weight 1        7      7          0       0             0",
        "weight 3        35     0          0       28            7",
        "bursts up to 2  13     7          0       6             0",
        "adjacent 7      1      0          0       0             1",
    ]
    (row,) = json.loads(run("outcomes bch:32,21,extended --weight 3 --json"))
    assert (row["total"], row["failed"]) == (4960, 4960)
    (row,) = json.loads(run("outcomes qr:71,36 --radius 1 --weight 2 --json"))
    assert row["failed"] == 71 * 35
    for options, complaint in (("", "give the patterns"), ("--weight two", "such as 3")):
        run(f"outcomes hamming:7,4 {options}", status=2)
        assert complaint in run.err


def test_words_and_lines(run):
    assert run("encode hamming:7,4 1011 0000_1011") == "1011010\n00000001011010\n"
    assert (
        run("encode hamming:7,4", "# two\r\n1011\r\n\r\n0001".encode("utf-16"))
        == "1011010\n0001111\n"
    )
    assert run("transmit -p 1 0011 1") == "1100\n0\n"
    assert [line.count("1") for line in run("transmit --weight 2", "000\n00000\n").split()] == [
        2,
        2,
    ]
    received = "10110100\n11110100\n00110000\n"
    assert (
        run("decode hamming:8,4,extended --status", received, status=1)
        == "1011 CLEAN\n1011 CORRECTED\n0011 FAILED\n"
    )
    assert run.err.strip() == "1 clean, 1 corrected, 1 failed"
    assert run("decode hamming:7,4 1111010 --codewords") == "1011010\n"
    run("decode hamming:7,4 1111010 --radius 0", status=1)
    assert (
        json.loads(run("explain hamming:8,4,extended 00110000 --json", status=1))["status"]
        == "FAILED"
    )


def test_array_and_convert(run):
    assert (
        run("array repetition:2,1 --leaders 00,10 --format latex").strip()
        == pc.RepetitionCode(2).standard_array(["00", "10"]).to_latex()
    )
    run("convert hamming:7,4 H.alist")
    run("convert H.alist G.csv --matrix generator")
    run("convert H.alist H.tex")
    assert np.array_equal(pc.read_matrix("G.csv"), pc.HammingCode(3).generator_matrix)
    assert np.array_equal(pc.read_matrix("H.tex"), pc.HammingCode(3).check_matrix)
    assert run("encode generator:G.csv 1011") == run("encode H.alist 1011") == "1011010\n"
    assert f"{pc.backend()} (in use)" in run("backends")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell and /dev/full")
def test_a_closed_pipe_or_a_full_disk_gives_no_traceback():
    command = f"'{sys.executable}' -m pycodes"
    for line in (
        f"{command} encode hamming:7,4 --binary < /dev/zero",
        f"{command} array hamming:15,11",
    ):
        assert subprocess.run(f"{line} | head -c 1", shell=True, capture_output=True).stderr == b""
    if sys.platform == "linux":
        full = subprocess.run(
            f"{command} info hamming:7,4 > /dev/full", shell=True, capture_output=True
        )
        assert full.returncode == 2 and full.stderr.count(b"\n") == 1


def test_ctrl_c_gives_status_130(run, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("pycodes.rates.sampling.chunks.Point.run", interrupt)
    run("simulate golay:23,12 -p 0.1", status=130)


def test_info_loads_no_heavy_package():
    imported = python("-X", "importtime", "-m", "pycodes", "info", "hamming:7,4", text=True).stderr
    assert "click" in imported and not re.search(
        r"\| +(scipy|rich|matplotlib)$", imported, re.MULTILINE
    )


def test_an_ldpc_spec_takes_a_seed_and_a_column_weight(run):
    message = "1011" * 12
    for words, code in (
        ("", pc.LDPCCode(96, 48)),
        (",seed=7", pc.LDPCCode(96, 48, seed=7)),
        (",column_weight=4,seed=1", pc.LDPCCode(96, 48, 4, 1)),
    ):
        assert run(f"encode ldpc:96,48{words} {message}").strip() == code.encode(message)
    run("info ldpc:96,48,7", status=2)
    assert "the ldpc spec takes seed=N, column_weight=N, not '7'" in run.err
    run("info ldpc:96", status=2)
    assert "the ldpc spec needs n,k" in run.err


@pytest.mark.parametrize("option", ["--burst", "--indel"])
def test_rates_leaves_to_simulate_the_channels_that_it_cannot_take(run, option):
    assert option not in run("rates --help")
    assert option in run("simulate --help") and option in run("transmit --help")
    run(f"rates vt:7,4 -p 0.1 {option} 0.1,0.2", status=2)
    assert f"{option} can only be simulated; use pycodes simulate" in run.err


def test_a_channel_that_cannot_be_estimated_is_refused_in_the_commands_terms(run):
    run("rates hamming:7,4 --method estimate --erasure 0.1", status=2)
    assert "a channel is BEC(0.1), but an estimate needs -p or --ebn0" in run.err
