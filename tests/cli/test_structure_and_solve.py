import csv
import io

import pytest

import mechtutor as mt
from tests.linkages import four_bar


def test_structure_as_json(cli):
    data = cli("structure", "hook-tilter", "--json").json
    assert [data[key] for key in ("moving_links", "lower_pairs", "mobility", "class")] == [
        5,
        7,
        1,
        2,
    ]
    assert data["formula"] == "I(1) → II(2,3) → II(4,5)"
    assert data["groups"] == [
        {"links": ["2", "3"], "class": 2, "order": 2, "kind": "RRR"},
        {"links": ["4", "5"], "class": 2, "order": 2, "kind": "RRP"},
    ]


def test_structure_with_another_driver(cli):
    out = cli("structure", "hook-tilter", "--driver", "3").out
    assert "3·5 − 2·7 − 0 = 1" in out
    assert "I(3) → II(1,2) → II(4,5)" in out


def test_unreachable_steps_are_null_with_a_warning(cli, tmp_path):
    mt.save(four_bar(80, 70, 60, angle=0), tmp_path / "m.toml")
    run = cli("solve", tmp_path / "m.toml", "--steps", 4, "--json")
    assert run.code == 0
    assert run.json["crank_angle"] == [0, 90, 180, 270]
    assert run.json["assembled"] == [True, True, False, True]
    assert run.json["points"]["A"]["y"] == pytest.approx([0, 80, None, -80])
    assert run.json["links"]["3"]["omega"][2] is None
    assert "91.791°" in run.err
    assert "II(2,3)" in run.err


def test_csv_and_table_keep_names_as_text(cli, tmp_path):
    m = four_bar()
    m = m.replace(links={{"3": "=SUM(1,[b])"}.get(k, k): v for k, v in m.links.items()})
    mt.save(m, tmp_path / "m.toml")
    rows = list(csv.DictReader(io.StringIO(cli("solve", tmp_path / "m.toml", "--csv").out)))
    assert len(rows) == 360
    assert float(rows[0]["'=SUM(1,[b]).angle"]) == pytest.approx(57.325, abs=5e-4)
    assert "Link =SUM(1,[b])" in cli("solve", tmp_path / "m.toml").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "hook-tiltr"], 'Did you mean "hook-tilter"'),
        (["solve", "hook-tilter", "--steps", 0], "hook-tilter: steps must be"),
        (["structure", "rolling-cut-shears", "--driver", 1, "--json"], "Too few drivers"),
        (["structure", "."], "cannot read it"),
    ],
)
def test_bad_input_exits_2_with_one_line(cli, arguments, words):
    run = cli(*arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert words in run.err
