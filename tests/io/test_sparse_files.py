"""Sparse matrices and tables of shifts in files."""

import gzip
import json

import numpy as np
import pytest
import scipy.io

import pycodes as pc
from pycodes.cli import main

from ..helpers import DATA, random_bits
from ..sparse_samples import random_sparse, repeat_accumulate, syndromes
from .test_formats import saved

BASE = [[0, -1, 13, 2], [22, 1, -1, 10]]
SHIFTS = "4 2 27\n\n0 -1 13 2\n22 1 -1 10\n"


@pytest.fixture(scope="module")
def wide():
    """It has more entries than a dense matrix may, so any dense copy would be refused."""
    check = repeat_accumulate(24_000, 1_000, weight=3)
    return check, pc.LinearCode(check=check)


def write_octave(path, check):
    lines = ["# name: H", "# type: sparse bool matrix", f"# nnz: {check.nnz}"]
    lines += [f"# rows: {check.shape[0]}", f"# columns: {check.shape[1]}"]
    lines += [f"{row + 1} {column + 1} 1" for row, column in zip(*check.nonzero(), strict=True)]
    path.write_text("\n".join(lines))


WRITERS = {
    "H.alist": pc.write_matrix,
    "H.mtx": pc.write_matrix,
    "H.npz": pc.write_matrix,
    "double.mat": lambda path, check: scipy.io.savemat(path, {"H": check.astype(float)}),
    "logical.mat": lambda path, check: scipy.io.savemat(
        path, {"n": 5, "H": check.astype(bool)}, do_compression=True
    ),
    "uncompressed.mat": lambda path, check: scipy.io.savemat(
        path, {"about": "odd", "flag": np.ones((1, 1), bool), "H": check.astype(bool)}
    ),
    "octave.txt": write_octave,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITERS)
def test_a_matrix_that_cannot_be_dense_loads(name, wide, tmp_path):
    WRITERS[name](tmp_path / name, wide[0])
    assert pc.load_code(tmp_path / name, "check") == wide[1]


def test_what_needs_every_entry_says_what_to_do(wide, tmp_path):
    pc.write_matrix(tmp_path / "H.npz", wide[0])
    with pytest.raises(pc.LimitError, match=r"load_code\(path\).sparse_check_matrix"):
        pc.read_matrix(tmp_path / "H.npz")
    with pytest.raises(pc.LimitError, match="Write it as alist, mtx or npz"):
        pc.write_matrix(tmp_path / "H.csv", wide[0])


def test_a_dense_logical_variable_is_still_held_to_the_dense_limit(tmp_path, monkeypatch):
    scipy.io.savemat(tmp_path / "H.mat", {"H": np.eye(40, dtype=bool)}, do_compression=True)
    for module in ("pycodes.io.arrays", "pycodes._support.checks"):
        monkeypatch.setattr(f"{module}.MAX_MATRIX_ENTRIES", 1000)
    with pytest.raises(pc.LimitError, match="The matrix in .* entries"):
        pc.load_code(tmp_path / "H.mat")


def test_a_long_code_is_saved_and_converted(wide, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pc.save_code("code.json", wide[1])
    for line in ("code.json H.npz --matrix check", "H.npz copy.npz"):
        with pytest.raises(SystemExit, match="0"):
            main(["convert", *line.split()], "pycodes")
    assert (scipy.sparse.load_npz("copy.npz") != wide[0]).nnz == 0


def test_only_a_code_with_a_sparse_matrix_needs_version_2(tmp_path):
    sparse = pc.LinearCode(check=random_sparse(1, 150, 300))
    versions = {sparse: 2, sparse.puncture([0]): 2, pc.LDPCCode(300, 150): 1, pc.GolayCode(): 1}
    for code, version in versions.items():
        pc.save_code(path := tmp_path / "code.json", code)
        assert json.loads(path.read_text())["version"] == version
        assert pc.load_code(path) == code


def test_a_saved_code_of_version_2():
    path = DATA / "formats/code-v2.json"
    stored = json.loads(path.read_text())["code"]["arguments"]["check"]
    check = np.zeros((len(stored["ones"]), stored["columns"]), np.uint8)
    for row, ones in zip(check, stored["ones"], strict=True):
        row[[int(column) for column in ones.split()]] = 1
    code, words = pc.load_code(path), random_bits(1, 9, 260)
    np.testing.assert_array_equal(code.syndrome(words), syndromes(check, words))
    assert code.message_positions == tuple(range(130))
    assert not syndromes(check, code.encode(words[:, :130])).any()


def stored_check(check, version):
    code = {"family": "LinearCode", "arguments": {"check": check}}
    return json.dumps({"format": "pycodes-code", "version": version, "code": code})


def test_a_sparse_matrix_that_version_1_stored_in_full(tmp_path):
    check = random_sparse(1, 150, 300)
    text = stored_check({"columns": 300, "rows": pc.to_text(check.toarray())}, 1)
    assert pc.load_code(saved(tmp_path, text)) == pc.LinearCode(check=check)


@pytest.mark.parametrize("row", ["2 1", "1 1", "0 5", "-1", "0,1", [0, 1], None])
def test_a_damaged_row_of_ones_is_named(row, tmp_path):
    with pytest.raises(pc.InputError, match="row 1 of check must list columns below 5"):
        pc.load_code(saved(tmp_path, stored_check({"columns": 5, "ones": ["", row]}, 2)))


@pytest.mark.parametrize(
    "content",
    [
        SHIFTS,
        SHIFTS.rstrip(),
        SHIFTS + "\n1 1 1 1\n",
        SHIFTS.replace(" ", "\t").replace("\n", "\r\n"),
        SHIFTS.replace(" ", ",").replace("-", "\N{MINUS SIGN}"),
        "A small code\n# columns, rows, size\n" + SHIFTS,
        SHIFTS.encode("utf-16"),
        gzip.compress(SHIFTS.encode(), mtime=0),
    ],
)
def test_a_table_of_shifts(content, tmp_path):
    path, code = saved(tmp_path, content), pc.QuasiCyclicCode(BASE, 27)
    assert pc.load_code(path) == pc.load_code(path, "check") == code
    np.testing.assert_array_equal(pc.read_matrix(path), code.check_matrix)


def test_the_ending_tells_a_table_with_no_empty_block(tmp_path):
    path = saved(tmp_path, "3 2 4\n0 0 0\n0 1 1\n", "H.qc")
    assert pc.load_code(path) == pc.QuasiCyclicCode([[0, 0, 0], [0, 1, 1]], 4)


def test_a_mask_punctures(tmp_path):
    path, whole = saved(tmp_path, SHIFTS + "\n1 1 0 1\n"), pc.QuasiCyclicCode(BASE, 27)
    assert pc.load_code(path) == whole.puncture(range(54, 81))
    with pytest.warns(UserWarning, match="punctures 27 positions") as caught:
        np.testing.assert_array_equal(pc.read_matrix(path), whole.check_matrix)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (SHIFTS.replace("22", "27"), "line 4.*'27', but a shift is from -1 to 26"),
        (SHIFTS.replace("13", "l3"), "line 3.*'l3'"),
        (SHIFTS.replace("4 2", "2 4"), "line 3.*4 entries, but the header gives 2 columns"),
        (SHIFTS.replace("4 2", "4 3"), "ends here with 2 rows, but line 1 gives 3"),
        (SHIFTS.replace("4 2", "4 1"), "line 4.*puncturing mask is from 0 to 1"),
        (SHIFTS + "1 1 1 1\n" * 2, "ends here with 4 rows"),
        (SHIFTS + "0 0 0 0\n", "sends no column"),
        (SHIFTS[:-2], "cut short in its last shift"),
        (SHIFTS[8:], "line 1.*expected three sizes"),
    ],
)
def test_damage_to_a_table_of_shifts_is_named(content, complaint, tmp_path):
    with pytest.raises(pc.InputError, match=complaint):
        pc.load_code(saved(tmp_path, content, "H.qc"))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", " \t\n\n"])
def test_a_plain_alist_is_read_at_once_as_it_would_be_by_lines(line_end, tmp_path, monkeypatch):
    check = random_sparse(1, 30, 120)
    pc.write_matrix(path := tmp_path / "H.alist", check)
    text = path.read_text().replace("\n", line_end)

    def outcomes(ending):
        assert np.array_equal(pc.read_matrix(saved(tmp_path, text + ending)), check.toarray())
        with pytest.raises(pc.InputError, match="more indices") as refused:
            pc.read_matrix(saved(tmp_path, f"{text}007{ending}"))
        return str(refused.value)

    with pytest.raises(pc.InputError, match="not a count"):
        pc.read_matrix(saved(tmp_path, text + "1" * 19))
    by_lines = outcomes(" # A remark makes the file other than plain.")
    monkeypatch.delattr("pycodes.io.alist._Numbers._line_by_line")
    assert outcomes("") == by_lines
