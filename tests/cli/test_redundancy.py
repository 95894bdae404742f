import pytest

import mechtutor as mt


def test_redundancy_as_json(cli, tmp_path):
    file = tmp_path / "tilter.toml"
    mt.save(mt.load("hook-tilter").with_pairs({"I": "spherical", "F": "spherical"}), file)
    data = cli("redundancy", file, "--json").json
    assert [data[key] for key in ("redundant", "mobility", "by_formula")] == [3, 2, 2]
    assert [idle["links"] for idle in data["idle"]] == [["4"]]
    assert {"".join(c["loop"]) for c in data["constraints"]} == {"ABCD"}


def test_redundancy_in_words(cli):
    out = cli("redundancy", "hook-tilter", "--pair", "I=ball,F=ball", "--tilt", "D=0.1").out
    for words in ("1 − 6·5 + 5·5 + 3·2 = 2", "rod 4 spins", "A–B–C–D", "0.977 mm"):
        assert words in out


def test_every_placement_is_listed(cli):
    data = cli("redundancy", "hook-tilter", "--replace", "2", "--json").json
    assert sorted(p["redundant"] for p in data["placements"]) == [4] * 8 + [5] * 2
    assert data["redundant"] == 6
    assert "q by rank" in cli("redundancy", "hook-tilter", "--replace", "2").out


def test_self_align_under_limits(cli):
    counts = ("--count", "cylindrical=5,spherical=5")
    data = cli("self-align", "parallel-shears", *counts, "--limit", "2", "--json").json
    assert (data["total"], data["by_count"], len(data["placements"])) == (5600, 72072, 2)
    assert "4 self-aligning placements" in cli("self-align", "hook-tilter", "--keep", "D").out


def test_addressed_replacement_step_by_step(cli):
    data = cli("self-align", "parallel-shears", "--total", "6,5,5", "--json").json
    assert (len(data["count_solutions"]), len(data["common_totals"])) == (8, 4)
    assert data["solutions"] == 32
    assert "E + F = p₄ + p₃" in cli("self-align", "parallel-shears", "--addressed").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("redundancy --pair B", "B=spherical"),
        ("redundancy --pair Z=spherical", 'no pair "Z"'),
        ("redundancy --pair B=prismatic", "is a hinge"),
        ("redundancy --tilt D=much", "D=0.1"),
        ("redundancy --keep D", "--replace"),
        ("self-align --kinds wobbly", "no kind of pair"),
        ("self-align --addressed --limit 3", "Leave those out"),
        ("self-align --total 6", "6,5,5"),
    ],
)
def test_bad_options_get_one_plain_message(cli, arguments, words):
    command, *options = arguments.split()
    run = cli(command, "hook-tilter", *options)
    assert (run.code, run.out) == (2, "")
    assert words in run.err
