"""Pictures are true to scale and well-formed, and users' text stays text in them."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

import mechtutor as mt
from mechtutor.catalogue import catalogue
from mechtutor.drawing import Graph, Row, Scene, Timeline, plot
from mechtutor.widgets.page import pack
from tests.example_topic import DOCS

ODD = '<b>"Ж" & $x$</b>'


def elements(svg, tag):
    return [node for node in ElementTree.fromstring(svg).iter() if node.tag.endswith("}" + tag)]


def texts(svg):
    return ["".join(node.itertext()).replace("\u200b", "") for node in elements(svg, "text")]


def place(node):
    *_, x, y = map(float, re.findall(r"-?[\d.]+", node.get("transform")))
    return complex(x, -y)


def corners(node):
    return np.array(re.findall(r"[ML](-?[\d.]+) (-?[\d.]+)", node.get("d")), float) @ [1, -1j]


def oddly_named():
    return mt.Mechanism(
        name=ODD,
        points={"O": (0, 0), ODD: (0, 30), "B": (90, 80), "C": (100, 0)},
        links={"frame": ["O", "C"], 1: ["O", ODD], f"{ODD}!": [ODD, "B"], 3: ["B", "C"]},
        drivers=[{"link": 1}],
    )


@pytest.mark.parametrize("name", catalogue())
def test_every_built_in_mechanism_has_all_its_links_named_within_the_picture(name):
    m = mt.load(name)
    svg = mt.draw(m, groups=True).svg()
    assert set(m.moving_links) <= set(texts(svg))
    width, height = (float(ElementTree.fromstring(svg).get(side)) for side in ("width", "height"))
    for z in map(place, elements(svg, "text")):
        assert 0 <= z.real <= width
        assert 0 <= -z.imag <= height


def test_hinges_are_drawn_where_they_are_with_equal_axes():
    points = np.array([0, 30j, 90 + 80j, 100])
    circles = elements(mt.draw(oddly_named()).svg(), "circle")
    drawn = np.array(sorted({place(node) for node in circles}, key=lambda z: (z.real, z.imag)))
    assert (drawn - drawn[0]) / abs(drawn[3] - drawn[0]) * 100 == pytest.approx(points, abs=0.1)


def test_a_low_graph_has_two_numbers_on_its_axis_to_give_the_scale():
    for top in np.linspace(1, 10, 46):
        for values in ([-top, top], [top / 7, top]):
            marks = Graph([0, 1], values, height=130).sheet().marks
            assert sum(mark.anchor == "end" for mark in marks) >= 2, values


def test_a_graph_is_linear_in_both_axes_and_has_a_gap_where_there_is_no_value():
    svg = Graph([0, 1, 2, 3, 4], [0, 10, np.nan, 40, 20]).svg()
    (curve,) = [node for node in elements(svg, "path") if "s-blue" in node.get("class")]
    z = corners(curve) - corners(curve)[0]
    assert z.real / z[1].real == pytest.approx([0, 1, 3, 4], abs=0.01)
    assert z.imag / z[1].imag == pytest.approx([0, 1, 4, 2], abs=0.01)
    assert curve.get("d").count("M") == 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: mt.draw(oddly_named(), groups=True, traces=ODD),
        lambda: mt.draw(mt.load("four-bar"), labels={"B": ODD}),
        lambda: Scene().dot(0, label=ODD).text(1, ODD).legend(ODD).arrow(0, 1j, label="\x00"),
        lambda: Graph([0, 1], {ODD: [0, 1]}, xlabel=ODD, ylabel=ODD).band(0, 1, label=ODD),
        lambda: Row({ODD: Scene().circle(0, 1)}),
    ],
)
def test_text_stays_text(make):
    picture = make()
    svg = picture.svg()
    assert elements(svg, "b") == []
    assert any('<b>"Ж" &' in "".join(node.itertext()) for node in elements(svg, "text"))


def test_a_matplotlib_plot_is_well_formed_whatever_its_labels():
    assert elements(plot([0, 1], [0, 1], xlabel=f"--> {ODD}", ylabel="y").svg(), "b") == []


def test_text_stays_text_in_a_live_view_and_its_moving_words():
    words = Scene(timeline=Timeline([0, 1])).text(0, [ODD, "v_{<b>}"]).dot(1, layer=ODD)
    view = mt.show(oddly_named(), groups=True, plot=f"{ODD}.x", decorate=lambda _: ODD)
    for page in (pack(words), view.stage.page):
        assert "&lt;b&gt;" in page["markup"]
        assert "<b>" not in page["markup"] + str(page["tracks"])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda m: mt.draw("four-bar"), "mechtutor.load"),
        (lambda m: mt.draw(m, traces="Q"), '"Q"'),
        (lambda m: mt.draw(m, colours={"frame": "rde"}), "red"),
        (lambda m: mt.draw(mt.solve(m, 12), step=12), "from 0 to 11"),
        (lambda m: mt.draw(m).save("picture.png"), "End the name with .svg"),
        (lambda m: Graph([0, 1], [0, 1, 2]), "3"),
    ],
)
def test_a_bad_request_names_the_cure(make, words):
    with pytest.raises(mt.MechtutorError, match=words):
        make(mt.load("four-bar"))


def test_the_examples_of_the_guide_run():
    guide = (DOCS / "drawing.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", guide, re.S)), space := {})
    assert space["view"].motion.assembled.all()
