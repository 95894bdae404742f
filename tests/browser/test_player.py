"""The player alone, on a blank page: what it reads from the frames, and what it patches."""

import base64

import numpy as np
import pytest
from IPython.display import HTML

import mechtutor as mt
from mechtutor.drawing import Scene, Timeline, marks
from mechtutor.widgets.page import pack, script

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]

FOLLOW = """(pages) => {
  const made = () => new Player(document.body.appendChild(document.createElement("div")));
  const player = made();
  return pages.map((page) => {
    page.buffer = Uint8Array.from(atob(page.buffer), (c) => c.charCodeAt(0));
    const [fresh, before] = [made(), player.container.firstChild];
    player.update(page);
    fresh.load(page);
    if (page.timeline) for (const each of [player, fresh]) each.show(2);
    const same = player.container.isEqualNode(fresh.container);
    return !same ? "wrong" : before === player.container.firstChild ? "patched" : "loaded";
  });
}"""
# For each step, where every element that moves has put its point (500, 0); null if it is hidden.
PLACES = """([page]) => {
  // JupyterLab hands over a view into a longer message.
  const bytes = Uint8Array.from(`abc${atob(page.buffer)}d`, (c) => c.charCodeAt(0));
  const player = new Player(document.body.appendChild(document.createElement("div")));
  player.load({ ...page, buffer: new DataView(bytes.buffer, 3, bytes.length - 4) });
  return page.timeline.values.map((_, step) => {
    player.show(step);
    return player.moving.map(({ node }) => {
      if (node.hasAttribute("visibility")) return null;
      const { x, y } = new DOMPoint(500, 0).matrixTransform(node.transform.baseVal[0].matrix);
      return [x, y];
    });
  });
}"""
# The x of each track that has a place, at every step.
ACROSS = """([{ buffer, tracks, timeline }]) => {
  const frame = unpackFrames(Uint8Array.from(atob(buffer), (c) => c.charCodeAt(0)));
  const placed = tracks.filter((track) => "at" in track);
  return placed.map((track) => timeline.values.map((_, step) => frame(step)[track.at]));
}"""


@pytest.fixture(scope="module")
def run(browser):
    """Call a function on some pages, in a tab that has the player."""
    tab = browser.new_page()
    tab.add_script_tag(content=script())
    yield lambda function, pages: tab.evaluate(
        function, [page | {"buffer": base64.b64encode(page["buffer"]).decode()} for page in pages]
    )
    tab.close()


@pytest.fixture
def follow(run):
    """Give a player some pages in turn, and say what became of each after the first."""
    return lambda pages: run(FOLLOW, pages)[1:]


@pytest.mark.parametrize("steps", [2, 3, 25, 4320])
def test_every_step_is_shown_within_a_twentieth_of_a_pixel(run, steps):
    turn = np.exp(2j * np.pi * np.arange(steps) / 360)
    smooth = 300 + 200j + 150 * turn
    jumping = smooth + 50 * (np.arange(steps) > steps / 2)
    broken = np.where(np.arange(steps) == 1, np.nan, smooth)
    poses = [(smooth, turn), (jumping, 1), (broken, turn**9), (smooth + 1e4, 1), (7, turn.conj())]
    scene = Scene(timeline=Timeline(np.arange(steps)))
    scene.add(lambda _: [marks.path([0, 9], at=at, turn=r) for at, r in poses])
    shown = [[complex(*xy) if xy else np.nan for xy in row] for row in run(PLACES, [pack(scene)])]
    np.testing.assert_allclose(np.transpose(shown), [z + 500 * r for z, r in poses], 0, 0.05)


def test_the_frames_that_are_sent_hold_the_pistons_travel(run):
    pump = mt.Mechanism(
        points={"O": (0, 0), "A": (0, 30), "B": (40, 0)},
        links={"frame": ["O"], 1: ["O", "A"], 2: ["A", "B"], 3: ["B"]},
        sliders=[{"link": 3, "on": "frame", "at": "B", "angle": 0}],
        drivers=[{"link": 1, "rpm": 60}],
    )
    page, phi = mt.show(pump, steps=24).stage.page, np.radians(90 + 15 * np.arange(24))
    travel = 30 * np.cos(phi) + np.sqrt(50**2 - (30 * np.sin(phi)) ** 2)
    across = np.array(run(ACROSS, [page]))
    shape = (travel - travel.min()) / 60
    assert any(np.allclose(x - x.min(), np.ptp(x) * shape, atol=0.01) for x in across if np.ptp(x))
    assert page["timeline"]["values"] == pytest.approx(np.degrees(phi - phi[0]))


def test_another_length_is_patched_in(follow):
    view = mt.show(mt.load("rolling-cut-shears"), lengths="A-C", traces="K", plot="K.y")
    pages = [view.set(**{"A-C": length}).stage.page for length in (601, 599, 597)]
    assert follow(pages) == ["patched", "patched"]


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [
        ("r = 1", "r = 2", "patched"),
        ("r = 1", "r < 2", "loaded"),
        ("one", "one\ntwo", "loaded"),
        (HTML('<p>a="1" b="2"</p>'), HTML('<p>a="1" b="3"</p>'), "loaded"),
        (HTML("<p><b>a</b> 1</p>"), HTML("<p><b>a</b> 2</p>"), "loaded"),
        (HTML("<table><tr><td>1</td></table>"), HTML("<table><tr><td>2</td></table>"), "loaded"),
        (Scene().dot(0, colour="red"), Scene().dot(0, colour="blue"), "patched"),
        (Scene().dot(np.arange(3) + 0j), Scene().dot(0).line([0, 2]), "loaded"),
    ],
)
def test_only_values_and_plain_texts_are_patched(follow, before, after, outcome):
    assert follow([pack(before), pack(after)]) == [outcome]
