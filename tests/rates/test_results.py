import codecs
import csv
import io
import math
from fractions import Fraction

import numpy as np
import pytest

import pycodes as pc

HOSTILE = '=1+1 <b>$x^$</b> [red] "a",b;\x1b[2J'


class Named:
    p = 0.1

    def transmit(self, words, seed):
        return words

    def __repr__(self):
        return HOSTILE


@pytest.fixture(scope="module")
def results():
    code = pc.GolayCode(extended=True)
    channels = [0.05, 0.03, 1e-4, pc.FixedWeightChannel(4), Named()]
    simulated = pc.simulate(code, channels, words=9000, seed=1)
    return (
        simulated
        + pc.estimate_rates(code, [0.01, 1e-9], seed=1)
        + pc.exact_rates(pc.BCHCode(255, 131), [0.05, 0.01])
    )


def test_files_read_back_equal(results, tmp_path):
    for write in (results.to_json, results.to_csv):
        assert write(tmp_path / "results") == write()
        assert pc.load_results(tmp_path / "results") == results


def test_json_keeps_long_fractions(tmp_path):
    result = pc.exact_rates(pc.HammingCode(10), Fraction(1, 100_000))
    result.to_json(tmp_path / "exact.json")
    assert pc.load_results(tmp_path / "exact.json")[0] == result


def test_csv_as_a_european_spreadsheet_saves_it(results, tmp_path):
    rows, text = list(csv.reader(io.StringIO(results[:4].to_csv()))), io.StringIO()
    csv.writer(text, delimiter=";").writerows(
        [[cell.replace(".", ",") for cell in row] for row in rows]
    )
    (tmp_path / "saved.csv").write_bytes(codecs.BOM_UTF8 + text.getvalue().encode() + b";;;\r\n")
    assert pc.load_results(tmp_path / "saved.csv") == results[:4]


@pytest.mark.parametrize(
    ("write", "old", "new", "complaint"),
    [
        ("to_csv", ",9000,", ",9e3,", "line 2: words is '9e3'"),
        ("to_csv", ",9000,", ",9.000,", "line 2: words is '9.000'"),
        ("to_csv", "word_error_low", "low", "not a results file"),
        ("to_csv", ",2\n", ",3\n", "upgrade"),
        ("to_csv", ",2\n", "\n", "format version"),
        ("to_json", '"p": 0.05', '"p": 5', "result 0: p is 5"),
        ("to_json", '"word_error"', '"other"', "no word_error"),
        ("to_json", '"results"', '"rows"', "no list"),
    ],
)
def test_damage_is_named(results, write, old, new, complaint, tmp_path):
    (tmp_path / "file").write_text(getattr(results, write)().replace(old, new, 1))
    with pytest.raises(pc.InputError, match=complaint):
        pc.load_results(tmp_path / "file")


def test_a_label_in_a_code_page_is_not_guessed_at(results, tmp_path):
    (tmp_path / "file").write_bytes(results.to_csv().replace("Golay", "Голей").encode("cp1251"))
    with pytest.raises(pc.InputError, match="not in UTF-8"):
        pc.load_results(tmp_path / "file")


def test_users_text_stays_text(results):
    assert "[red]" in results.table() and "\x1b" not in results.table()
    assert "<b>" not in results._repr_html_() and "&lt;b&gt;" in results._repr_html_()
    assert list(csv.DictReader(io.StringIO(results.to_csv())))[4]["channel"] == "'" + HOSTILE


def test_a_rate_formats_and_does_arithmetic_as_its_value():
    rate, exact = pc.Rate(0.001, 0.0005, 0.002, 7), pc.Rate(*[Fraction(1, 4)] * 3)
    assert (f"{rate:.2e}", f"{exact:6.1%}", f"{rate}") == ("1.00e-03", " 25.0%", str(rate))
    assert (100 * rate, rate * 100, 1 - rate, rate / 2, 1 / exact) == (0.1, 0.1, 0.999, 0.0005, 4)
    assert (exact + exact, exact**2, 16**exact, -exact) == (0.5, Fraction(1, 16), 2, -0.25)
    assert isinstance(1 - exact, Fraction) and round(exact, 1) == Fraction(1, 5)
    assert rate < exact <= 0.25 and 1 > exact >= rate and max(rate, exact) is exact
    assert np.log10(rate) == math.log10(rate) == -3
    assert np.log10([rate, rate]).tolist() == [-3, -3] and np.array([exact]).dtype == float
    assert (np.ones(2) * exact).tolist() == (exact * np.ones(2)).tolist() == [0.25, 0.25]
    assert sum([exact] * 4) == 1
    with pytest.raises(TypeError):
        rate + "1"


def test_records_are_flat_and_match_the_csv(results):
    records, rows = results.to_records(), list(csv.DictReader(io.StringIO(results.to_csv())))
    assert [[*record, "format_version"] for record in records] == [list(row) for row in rows]
    assert {type(cell) for row in records for cell in row.values()} == {str, int, float, type(None)}
    assert records[0]["word_error"] == records[0]["word_error_count"] / 9000 > 0


def test_pandas_gives_one_row_a_point():
    pandas = pytest.importorskip("pandas")
    results = pc.exact_rates(pc.RepetitionCode(3), [Fraction(1, 10), 0.5])
    frame = pandas.DataFrame(results.to_records())
    assert frame[["p", "word_error"]].to_numpy().tolist() == [[0.1, 0.028], [0.5, 0.5]]
    assert frame["word_error"].dtype == float


def test_plot(results):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = figure.subplots()
    assert results.plot(ax) is ax and ax.get_xscale() == ax.get_yscale() == "log"
    pc.exact_rates(pc.GolayCode(), [0.1, 0.2]).plot(ax, label="_" + HOSTILE)
    figure.savefig(io.BytesIO())
    lines = {line.get_gid(): line for line in ax.lines}
    simulated, estimated = (
        lines[f"series: {method}: GolayCode(extended=True)"]
        for method in ("simulated", "estimated")
    )
    assert (
        simulated.get_color()
        == estimated.get_color()
        != lines["series: exact: BCHCode(255, 131)"].get_color()
    )
    np.testing.assert_equal(
        simulated.get_ydata(), [np.nan, results[1].word_error.value, results[0].word_error.value]
    )
    bounds = [line.get_xydata().tolist() for line in ax.lines if line.get_marker() == "v"]
    assert [[1e-4, results[2].word_error.high]] in bounds
    p, uncoded = lines["uncoded, 12 bits"].get_data()
    assert (p[0], p[-1]) == pytest.approx((1e-9, 0.2)) and uncoded[-1] == pytest.approx(1 - 0.8**12)
    assert any("[red]" in text.get_text() for text in ax.get_legend().get_texts())
    with pytest.raises(pc.InputError, match="nothing to plot"):
        results[-2:].plot(ax, rate="bit_error")
