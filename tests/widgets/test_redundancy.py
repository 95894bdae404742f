import ast
import re
from html import unescape
from xml.etree import ElementTree

import pytest

import mechtutor as mt
from mechtutor.drawing.pair_signs import pair_sign
from mechtutor.drawing.scene import Scene
from mechtutor.model.pair_kinds import FREEDOMS
from mechtutor.structure.redundancy import misfit
from mechtutor.widgets.redundancy import PairBench

TILTER = mt.load("hook-tilter")


def markup(bench):
    return bench.stage.page["markup"]


def clicked(bench, keys):
    for key in keys.split():
        bench.click(key)
    return bench


def test_clicks_step_through_the_kinds_and_back():
    bench = PairBench(TILTER)
    seen = [clicked(bench, "B").pairs.get("B") for _ in range(3)]
    assert seen == ["cylindrical", "spherical", None]
    assert clicked(bench, "F'").pairs == {"F'": "cylindrical"}
    bench.controls["reset"].click()
    assert bench.pairs == {}


def test_the_bad_loop_is_lit_and_the_idle_link_named():
    bench = clicked(PairBench(TILTER), "I I F F")
    assert "q by formula = 2, q by rank = 3" in markup(bench)
    assert "rod 4 spins" in markup(bench)
    assert bench.content[0][0].look.lit == {"1", "2", "3"}


def test_the_gap_follows_the_slider_and_goes_with_the_last_constraint():
    bench = PairBench(TILTER).set(tilt=0.1)
    assert "C: 0.977 mm" in markup(bench)  # 560 mm times 0.1°
    clicked(bench, "B C C I F F")
    assert "nothing has to be forced" in markup(bench)
    assert not bench.content[0][0].look.lit
    line = unescape(re.search(r"pairs = (.*?)</code>", markup(bench))[1])
    assert mt.redundancy(TILTER.with_pairs(ast.literal_eval(line))).self_aligning


def test_a_kind_that_does_not_fit_changes_nothing():
    bench = clicked(PairBench(TILTER, keep="A").set(fit="universal"), "B F'")
    assert "cannot take the place of the slider" in bench.message
    assert "stays as it is" in clicked(bench, "A").message
    assert bench.pairs == {"B": "universal"}


@pytest.mark.parametrize("name", ["jansen", "shaper", "excavator-boom", "double-parallelogram"])
def test_every_pair_of_another_mechanism_has_a_button(name):
    bench = PairBench(mt.load(name))
    for key in bench.result.kinds:
        assert f'aria-label="Pair {key}:' in unescape(markup(bench))
    assert clicked(bench, key).pairs == {key: "cylindrical"}


def test_each_kind_has_a_sign_of_its_own():
    assert len({Scene().symbol(0j, pair_sign(kind)).svg() for kind in FREEDOMS}) == len(FREEDOMS)


@pytest.mark.parametrize("tilt", [0, 0.1])
def test_a_misfit_shows_itself(tilt):
    html = misfit(TILTER, "D", tilt=tilt)._repr_html_()
    texts = "".join(ElementTree.fromstring(re.search("<svg.*</svg>", html)[0]).itertext())
    assert ("F: 1.47 mm" in texts) == bool(tilt)
