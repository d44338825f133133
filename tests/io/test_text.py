import codecs

import numpy as np
import pytest

import pycodes as pc

from ..helpers import random_bits

ROWS = ["10110", "01011", "00101"]
PLAIN = "1 0 1 1 0\n0 1 0 1 1\n0 0 1 0 1\n"


@pytest.fixture
def read(tmp_path):
    def read(content, reader=pc.read_matrix, **options):
        path = tmp_path / "matrix.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        found = reader(path, **options)
        return pc.to_text(found) if reader is pc.read_matrix else found

    return read


def spaced(separator, end=""):
    return PLAIN.replace(" ", separator).replace("\n", end + "\n")


SPELLINGS = {
    **{
        f"separator {s!r}": spaced(s)
        for s in ("", " ", "   ", "\t", ",", ", ", ";", "; ", " & ", "\xa0")
    },
    **{f"trailing {s!r}": spaced(s, s) for s in (" ", "\t", ",", ";")},
    "matlab rows": spaced(" ", ";"),
    "empty first column": "".join(f",{line}\n" for line in spaced(",").split()),
    "empty rows": ",,,,\n" + spaced(",", "\n,,,,"),
    "quoted": "".join('"' + '","'.join(row) + '"\n' for row in ROWS),
    "quoted rows": "".join(f'"{row}"\n' for row in ROWS),
    "text cells": "".join(f"'{row}\n" for row in ROWS),
    "savetxt": "# header\n" + PLAIN.replace("0", "0.000e+00").replace("1", "1.000e+00"),
    "decimal commas": spaced(";").replace("0", "0,0").replace("1", "1,0"),
    "booleans": spaced(",").replace("0", "FALSE").replace("1", "TRUE"),
    "crlf, no end": PLAIN.replace("\n", "\r\n").rstrip(),
    "cr": PLAIN.replace("\n", "\r"),
    "blank lines": "\n" + PLAIN.replace("\n", "\n\n"),
    "bom": codecs.BOM_UTF8 + PLAIN.encode(),
    **{name: PLAIN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "code page": ("% Prüfmatrix\n" + PLAIN).encode("cp1252"),
    "comments": "// a\n" + spaced(" ", " # row 1"),
    "title": "Table 1: the (5,3) code\n" + PLAIN,
    "sizes": "n = 5\nk = 3\n" + PLAIN,
    "size line": "3 5\n" + PLAIN,
    "footer": PLAIN + "From the lecture notes, page 10\n",
    "header": "c0,c1,c2,c3,c4\n" + spaced(","),
    "numbered header": "0,1,2,3,4\n" + spaced(","),
    "sep line": "sep=;\n" + spaced(";"),
    "name": "H =\n\n" + PLAIN,
    "name on the row": "H = " + PLAIN,
    "blocks": "101|10\n010|11\n001|01\n",
    "spaced blocks": "1 0 1 | 1 0\n0 1 0 | 1 1\n0 0 1 | 0 1\n",
    "markdown": "| a | b | c | d | e |\n|---|---|---|---|---|\n"
    + "".join(f"| {' | '.join(row)} |\n" for row in ROWS),
    "python": "G = [[1, 0, 1, 1, 0], [0, 1, 0, 1, 1],\n     [0, 0, 1, 0, 1]]\n",
    "python strings": "['10110', '01011',\n '00101']",
    "json": '{"H": [[1,0,1,1,0],[0,1,0,1,1],[0,0,1,0,1]]}',
    "python tuples": "((1,0,1,1,0),(0,1,0,1,1),(0,0,1,0,1))",
    "numpy str": "[[1. 0. 1. 1. 0.]\n [0. 1. 0. 1. 1.]\n [0. 0. 1. 0. 1.]]",
    "numpy repr": ">>> G\narray([[1, 0, 1, 1, 0],\n       [0, 1, 0, 1, 1],\n       [0, 0, 1, 0, 1]], dtype=uint8)\n>>> ",
    "numpy source": "import numpy as np\nH = np.array(\n    [[1,0,1,1,0],\n[0,1,0,1,1],\n[0,0,1,0,1]],\n dtype=np.uint8,\n)\n",
    "galois": "GF([[1, 0, 1, 1, 0],\n    [0, 1, 0, 1, 1],\n    [0, 0, 1, 0, 1]], order=2)",
    "matlab source": "G = [1 0 1 1 0; 0 1 0 ...\n 1 1\n 0,0,1,0,1];",
    "matlab line": "1 0 1 1 0; 0 1 0 1 1; 0 0 1 0 1",
    "matlab output": ">> G\n\nG =\n\n  3\xd75 logical array\n\n" + PLAIN + "\n>> ",
    "matlab pages": "G =\n  Columns 1 through 3\n\n1 0 1\n0 1 0\n0 0 1\n\n  Columns 4 through 5\n\n1 0\n1 1\n0 1\n",
    "sage": "sage: C.generator_matrix()\n[1 0 1|1 0]\n[-----+---]\n[0 1 0|1 1]\n[0 0 1|0 1]\n",
    "sage source": "matrix(GF(2), [[1,0,1,1,0],[0,1,0,1,1],[0,0,1,0,1]])",
    "magma": "> C;\n[5, 3, 2] Linear Code over GF(2)\nGenerator matrix:\n[1 0 1 1 0]\n[0 1 0 1 1]\n[0 0 1 0 1]\n",
    "magma source": "G := Matrix(GF(2), 3, 5, [1,0,1,1,0, 0,1,0,\n1,1, 0,0,1,0,1]);",
    "gap": "gap> Display(G);\n" + PLAIN.replace("0", "."),
    "gap list": "[ [ Z(2)^0, 0*Z(2), Z(2)^0, Z(2)^0, 0*Z(2) ], [0,1,0,1,1], [0,0,1,0,1] ] * Z(2);",
    "latex body": spaced(" & ", " \\\\"),
    "latex": "\\[ \\mathbf{G} = \\begin{bmatrix}\n1&0&1&1&0\\\\ 0&1&0&\n1&1\\\\\n0&0&1&0&1 \\end{bmatrix}. \\]",
    "latex array": "$H=\\left[\\begin{array}{ccc|cc}\n"
    + spaced("&", "\\\\ \\hline")
    + "\\end{array}\\right]$",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_matrix(read, name):
    assert read(SPELLINGS[name]) == ROWS


def test_wrapped_and_large_printouts(read):
    matrix = random_bits(1, 9, 100)
    for text in (
        str(matrix),
        repr(matrix),
        repr(matrix.astype(bool)),
        str(matrix.tolist()),
        repr(matrix.astype(float)),
    ):
        assert read(text) == pc.to_text(matrix)
    large = pc.to_text(random_bits(1, 300, 400))
    for separator in ("", " ", ","):
        assert read("".join(separator.join(row) + "\n" for row in large)) == large
    with pytest.raises(pc.InputError, match="left out"):
        read(repr(np.eye(100, dtype=int)))


@pytest.mark.parametrize(
    ("content", "complaint", "option"),
    [
        (PLAIN.replace("0 1 1\n", "0 2 1\n"), "line 2: entry 4 is '2'", None),
        (PLAIN.replace("0 1 1\n", "0 -1 1\n"), "line 2: entry 4 is '-1'", None),
        (PLAIN.replace("0 1 1\n", "0 1\n"), "line 2 has 4 bits, but line 1 has 5", None),
        (PLAIN.replace("0 1 1\n", "01 1\n"), "line 2: its bits are grouped differently", None),
        (spaced(",").replace("0,1,1\n", "0,,1\n"), "line 2: entry 4 is empty", None),
        ("1\t\t1\n\t1\t1\n", "is empty", None),
        ("#N/A,0,1,1,0\n" + spaced(","), "line 1: '#N/A' is not a bit", {"skip_rows": 1}),
        ("1 O 1 1 0\n" + PLAIN, "line 1: 'O' is not a bit.*skip_rows=1", {"skip_rows": 1}),
        ("lOllO\n" + spaced(""), "line 1.*skip_rows=1", {"skip_rows": 1}),
        ("1 a b c d\n" + PLAIN, "line 1.*skip_rows=1", {"skip_rows": 1}),
        ("1 0 1 1 0 first row\n" + PLAIN, "line 1: 'first'", {"skip_rows": 1}),
        (PLAIN + "1 0 x 1 0\n", "line 4: 'x'", None),
        (PLAIN + "another\n" + PLAIN, "line 4: 'another'", None),
        ("1 0\n" + PLAIN, "line 1 has 2 bits.*skip_rows=1", {"skip_rows": 1}),
        (
            "".join(f"{i},{row}\n" for i, row in enumerate(spaced(",").split())),
            "skip_columns=1",
            {"skip_columns": 1},
        ),
        (
            ",0,1,2,3,4\n" + "".join(f"{i},{row}\n" for i, row in enumerate(spaced(",").split())),
            "skip_columns=1",
            {"skip_columns": 1},
        ),
        (
            "".join(f"r{i}: {row}\n" for i, row in enumerate(ROWS)),
            "skip_columns=1|variable=",
            {"skip_columns": 1},
        ),
        (",a,b,c\n0,1,0,1\n1,0,1,1\n", "row numbers; skip_columns=1", None),
        ("   0  1  2  3\n0  1  0  1  1\n1  0  1  1  0\n", "row numbers; skip_columns=1", None),
        (
            "G =\n" + PLAIN + "H =\n11111\n",
            r"several matrices \(G, H\).*variable=",
            {"variable": "G"},
        ),
        ("G =\n" + PLAIN + "G =\n11111\n", "all named G", None),
        ("[[1,0],[0,1]]\n[[1,1],[0,1]]", "line 2: this is more than one matrix", None),
        ("[[1,0],\n[0,1", "line 2: a bracket is never closed", None),
        ("[1 0]\n0 1\n[1 1]", "line 2: '0 1' is outside", None),
        ("a,b,c,d,e,f\n" + spaced(",", ","), "line 1 names 6 columns", {"skip_rows": 1}),
        ("1\t0\t1\n####\t1\t1\n0\t1\t1\n", "line 2: entry 1 is '####'", None),
        ("1,0\n#SPILL!,1\n0,1\n", "line 2: '#SPILL!'", None),
        ("# G\n" + PLAIN + "\n# H\n11111\n", r"several matrices \(G, H\)", {"variable": "G"}),
        ("G = [[1 0;0 1], [1 1;0 1]]", "in blocks", None),
        ("\\begin{pmatrix}1&0\\\\1&1\\end{pmatrix}^T", "line 1: a transpose", None),
        ("np.array([[1, 0], [1, 1]]).T", "a transpose", None),
        ("H = [1 0; 1 1]';", "a transpose", None),
        ("   a  b  c\n0  1  0  1\n1  0  1  1\n", "row numbers", None),
        ("Columns 1 through 6\n" + PLAIN, "has 5 columns", None),
        ("110 011 101", "one row in pieces, or several", None),
        ("10110\n1011\n101\n10110\n", "leading zeros", None),
        ("00 00000\n01 01110\n10 10111\n11 11001\n", 'kind="codebook"', None),
        ("", "no rows", None),
        (b"\x00\x01\x02\xff" * 9, "neither text|not valid", None),
    ],
)
def test_doubt_is_an_error_that_names_the_way_out(read, content, complaint, option):
    with pytest.raises(pc.InputError, match=complaint):
        read(content)
    if option:
        assert read(content, **option) == ROWS


@pytest.mark.parametrize("separator", ["", " ", ","])
@pytest.mark.parametrize("typo", "xO2-?lé")
def test_no_typo_makes_a_row_a_title(read, separator, typo):
    text = spaced(separator)
    for at in (i for i, character in enumerate(text) if character in "01"):
        with pytest.raises(pc.InputError, match="line"):
            read(text[:at] + typo + text[at + 1 :])


@pytest.mark.parametrize(
    "text",
    [
        "00 -> 00000\n01 -> 01110\n10 -> 10111\n11 -> 11001\n",
        "message → codeword\n0 0 → 0 0 0 0 0\n0 1 → 0 1 1 1 0\n1 0 → 1 0 1 1 1\n1 1 → 1 1 0 0 1",
        "message,codeword\n00,00000\n01,01110\n10,10111\n11,11001\n",
        '{"00": "00000", "01": "01110",\n "10": "10111", "11": "11001"}',
        "00000\n01110\n10111\n11001\n",
    ],
)
def test_codebooks(read, text):
    code = read(text, pc.load_code, kind="codebook")
    assert code.encode(["00", "01", "10", "11"]) == ["00000", "01110", "10111", "11001"]


def test_the_kind_comes_from_the_file_or_the_user(read):
    assert (
        read("G =\n" + PLAIN, pc.load_code).k == read(PLAIN, pc.load_code, kind="generator").k == 3
    )
    assert (
        read("H =\n" + PLAIN, pc.load_code).k
        == read("Parity-check matrix:\n" + PLAIN, pc.load_code).k
        == 2
    )
    assert read("0 -> 00\n1 -> 11", pc.load_code).encode("1") == "11"
    both = read("G = [1 1 1]\nH = [1 1 0; 0 1 1]", pc.load_code)
    assert (both.encode("1"), both.syndrome("100")) == ("111", "10")
    with pytest.warns(UserWarning, match="dual"):
        assert read("G =\n" + PLAIN, pc.load_code, kind="check").k == 2
    tall = "11\n10\n01\n"
    assert read(tall, pc.load_code, kind="check", transposed=True).n == 3
    for content, options, complaint in (
        (PLAIN, {}, 'kind="generator"'),
        ("H' =\n" + tall, {}, 'kind="generator"'),
        (tall, {"kind": "check"}, "transposed=True"),
        ("G = [1 1 0]\nH = [1 1 0; 0 1 1]", {}, "different codes"),
        ("000,0\n111,1\n", {"kind": "codebook"}, "message before its codeword"),
        (PLAIN, {"kind": "parity"}, "kind must be"),
    ):
        with pytest.raises(pc.InputError, match=complaint):
            read(content, pc.load_code, **options)
