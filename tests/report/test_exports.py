"""Exported files, read back by other programs."""

import csv
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from PIL import Image

import mechtutor as mt
from mechtutor.report import export
from tests.report.cases import HOSTILE, R, yoke


def test_dxf_is_full_size_with_a_layer_for_each_position(tmp_path):
    export(yoke(HOSTILE), tmp_path / "yoke.dxf", steps=4, traces=HOSTILE["pin"])
    drawing = ezdxf.readfile(tmp_path / "yoke.dxf")
    assert not drawing.audit().has_errors
    assert drawing.units == ezdxf.units.MM
    space = drawing.modelspace()
    for step, pin in enumerate([R, R * 1j, -R, -R * 1j]):
        circles = space.query(f'CIRCLE[layer=="POSITION-{step}"]')
        centres = [complex(*circle.dxf.center.vec2) for circle in circles]
        assert centres == pytest.approx([pin, pin.real + 150])
    (path,) = space.query('LWPOLYLINE[layer=="PATHS"]')
    assert np.hypot(*np.transpose(path.get_points("xy"))) == pytest.approx(R)
    assert HOSTILE["pin"] in [text.dxf.text for text in space.query("TEXT")]


def test_the_crank_goes_round_in_the_gif(tmp_path):
    crank = mt.Mechanism(
        points={"O": (0, 0), "A": (R, 0)}, links={"frame": ["O"], "1": ["O", "A"]}, drivers=["1"]
    )
    export(crank, tmp_path / "crank.gif", steps=4)
    centres = []
    with Image.open(tmp_path / "crank.gif") as gif:
        assert (gif.n_frames, gif.info["loop"]) == (4, 0)
        for frame in range(4):
            gif.seek(frame)
            pixels = np.asarray(gif.convert("RGB")).astype(int)
            assert tuple(pixels[0, 0]) == (255, 255, 255)
            rows, columns = np.nonzero(pixels[..., 0] - pixels[..., 1] > 90)  # the driver is red
            centres.append(complex(columns.mean(), -rows.mean()))
    ways = np.array(centres) - np.mean(centres)
    assert ways / abs(ways) == pytest.approx([1, 1j, -1, -1j], abs=0.2)


def test_a_rocker_is_played_to_and_fro_and_its_limits_are_told(tmp_path):
    with pytest.warns(mt.MechanismWarning, match="cannot turn fully"):
        export(mt.load("hook-tilter").driven_by(3), tmp_path / "rocker.gif", steps=4)
    with Image.open(tmp_path / "rocker.gif") as gif:
        assert gif.n_frames == 6


def test_svg_is_the_diagram_or_the_plan_of_positions(tmp_path):
    def texts(m, **options):
        export(m, tmp_path / "yoke.SVG", **options)
        root = ElementTree.parse(tmp_path / "yoke.SVG")
        return {"".join(text.itertext()) for text in root.iterfind(".//{*}text")}

    assert HOSTILE["link"] in texts(yoke(HOSTILE).replace(drivers=[]))
    assert {"5", "1, 5", "2, 4"} <= texts(yoke(), steps=6)


@pytest.mark.parametrize(
    ("table", "column", "values"),
    [
        (None, f"{HOSTILE['pin']}.y", [0, R, 0, -R]),
        ("forces", "driving_torque", [0, 50, 0, -50]),
        ("reduction", "torque", [0, -50, 0, 50]),
    ],
)
def test_tables(tmp_path, table, column, values):
    export(yoke(HOSTILE), tmp_path / "table.csv", steps=4, table=table)
    with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [float(row[column]) for row in csv.DictReader(file)] == pytest.approx(
            values, abs=1e-9
        )


def test_the_command_writes_several_files(cli, tmp_path):
    files = [tmp_path / f"boom.{suffix}" for suffix in ("svg", "gif", "dxf", "csv")]
    run = cli("convert", "excavator-boom", *files, "--steps", 3, "--json")
    assert run.json == {"files": list(map(str, files))}
    assert set(tmp_path.iterdir()) == set(files)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a.svg", "a.png"], ".svg, .gif, .dxf or .csv"),
        (["a.svg", "--table", "forces"], "ends in .csv"),
        (["a.csv", "--table", "force"], 'Did you mean "forces"'),
        (["a.gif", "--steps", 100000], "from 2 to 360"),
        (["a.dxf", "--trace", "Q"], 'no point "Q"'),
    ],
)
def test_bad_options_write_nothing(cli, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    run = cli("convert", "four-bar", *arguments)
    assert (run.code, words in run.err, list(tmp_path.iterdir())) == (2, True, [])
