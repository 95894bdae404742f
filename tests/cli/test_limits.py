"""Beyond its stated limit a command refuses before it has done any work."""

import pytest

import mechtutor as mt
from benchmarks.large import one_group


@pytest.fixture(scope="module")
def ladder(tmp_path_factory):
    """1,502 links: rockers in a row, each moved by a rod from the one before."""
    points, links = {"O": (0, 0), "D0": (0, 10)}, {"frame": ["O"], "crank": ["O", "D0"]}
    for i in range(1, 751):
        points |= {f"B{i}": (100 * i, 60), f"C{i}": (100 * i, 0), f"D{i}": (100 * i, 59)}
        links |= {f"rod{i}": [f"D{i - 1}", f"B{i}"], f"rocker{i}": [f"C{i}", f"B{i}", f"D{i}"]}
        links["frame"].append(f"C{i}")
    path = tmp_path_factory.mktemp("limits") / "ladder.toml"
    mt.save(mt.Mechanism(points=points, links=links, drivers=["crank"]), path)
    return path


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("forces --steps 10000 --csv", "limit of 6,756"),
        ("convert r.csv --table reduction --steps 13000", "limit of 11,859"),
        ("forces --steps 2000", "the limit is 2,000,000"),
        ("redundancy", "2,251 pairs in 750 loops"),
        ("self-align", "2,251 pairs in 750 loops"),
        ("assemblies", "Lower the limit to 3,546"),
        ("analyse --out r.html", "at most 500 links"),
        ("convert r.gif", "at most 66 steps"),
        ("convert r.dxf --steps 3600", "at most 332 steps"),
    ],
)
def test_what_is_too_large_is_refused(cli, ladder, monkeypatch, command, words):
    monkeypatch.chdir(ladder.parent)
    name, *options = command.split()
    run = cli(name, ladder, *options)
    assert (run.code, run.out, words in run.err) == (2, "", True)
    assert list(ladder.parent.iterdir()) == [ladder]


def test_a_group_too_large_to_solve_is_refused_and_still_drawn(cli, tmp_path):
    mt.save(one_group(1002), tmp_path / "m.toml")
    run = cli("solve", tmp_path / "m.toml", "--json")
    assert (run.code, run.out) == (2, "")
    assert "at most 1,000 links" in run.err
    assert cli("convert", tmp_path / "m.toml", tmp_path / "m.svg").code == 0


def test_a_generous_limit_on_assemblies_is_not_refused_if_there_are_few():
    """Each of four dyads on one crank pin closes in two ways."""
    points, links = {"O": (0, 0), "A": (0, 10)}, {"frame": ["O"], "crank": ["O", "A"]}
    for i in range(1, 5):
        points |= {f"B{i}": (100 * i, 60), f"C{i}": (100 * i, 0)}
        links |= {f"rod{i}": ["A", f"B{i}"], f"rocker{i}": [f"C{i}", f"B{i}"]}
        links["frame"].append(f"C{i}")
    m = mt.Mechanism(points=points, links=links, drivers=["crank"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mechtutor.kinematics.assembly_modes.MAX_PLACES", 16 * len(points))
        assert len(mt.assemblies(m, limit=10**9)) == 16
