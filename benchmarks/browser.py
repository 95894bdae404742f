"""The mechanism view of the rolling-cut shears, in JupyterLab in headless Chromium.

It must play at 60 frames a second with no kernel traffic. A length slider is timed from the key
press until the frame with the new drawing is painted, and every move solves and draws a design that
is new. The aim is 1.15 times as long as a view of two circles, which is nearly all JupyterLab's own
time. Three more views show the bounds: a kernel that solves the shears but draws two circles, one
that only sends pictures drawn beforehand, and designs that lock, whose limits must be found. They
take turns, so that the machine's drift touches all alike. The peer is the usual way to do it,
`ipywidgets.interact` with matplotlib, which draws the same solved mechanism and its curve in one
position. The pair bench must follow a press on a pair in under 100 ms. From a checkout:

    python benchmarks/browser.py
"""

import sys
from pathlib import Path
from statistics import median, quantiles

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.browser.lab import chromium, jupyterlab

TARGET_RATIO, BENCH_MS, TARGET_FPS, MOVES, SECONDS = 1.15, 100, 60, 16, 5
ROUNDS = 4

OURS = """
import mechtutor as mt
m = mt.load("rolling-cut-shears")
(view := mt.show(m, lengths="A-C", traces="K", plot="K.y", playing=False))
"""
LOCKING = OURS + 'view.set(**{"A-C": 480})'
BEFOREHAND = f"""{OURS}
import itertools
pages = [view.set(**{{"A-C": 601 - 2 * i}}).stage.page for i in range({MOVES + 4})]
view.refresh = lambda pages=itertools.cycle(pages): setattr(view.stage, "page", next(pages))
view
"""
SOLVING = """
import mechtutor as mt
from mechtutor.drawing import Scene, cycle
from mechtutor.widgets.explorer import Explorer, slider
m = mt.load("rolling-cut-shears")

def build(r):
    cycle(m.with_lengths({"A-C": 403 + 40 * r}))
    return [[Scene().circle(0, 9).circle(0, r)]]

Explorer(build, {"r": slider("radius", 1, 9)})
"""
FLOOR = """
from mechtutor.drawing import Scene
from mechtutor.widgets.explorer import Explorer, slider
Explorer(lambda r: [[Scene().circle(0, 9).circle(0, r)]], {"r": slider("radius", 1, 9)})
"""
BENCH = """
import mechtutor as mt
from mechtutor.widgets.redundancy import PairBench
PairBench(mt.load("parallel-shears"))
"""
PEER = """
import ipywidgets, matplotlib.pyplot as plt, mechtutor as mt, numpy as np
m = mt.load("rolling-cut-shears")
rod = round(m.length("A-C"))

@ipywidgets.interact(length=(rod - 50, rod + 50))
def draw(length):
    motion = mt.solve(m.with_lengths({"A-C": length}), steps=360)
    _, (left, right) = plt.subplots(1, 2, figsize=(8.4, 4))
    for link in m.moving_links:
        left.plot(*np.transpose([motion.position(p)[0] for p in m.links[link][:3]]), "o-")
    right.plot(motion.crank_angle, motion.position("K")[:, 1])
    plt.show()
"""
SLIDERS = {
    "two circles": (FLOOR, "radius"),
    "two circles, after solving the shears": (SOLVING, "radius"),
    "the shears": (OURS, "A–C"),
    "the shears, drawn beforehand": (BEFOREHAND, "A–C"),
    "the shears, where they lock": (LOCKING, "A–C"),
}
# A view counts its drawings in `data-drawn`, in the task that changes them; the peer adds an image.
# A message posted from an animation frame arrives once that frame has been painted.
TIME_A_MOVE = """(cell) => {
  window.moved = new Promise((done, fail) => addEventListener("keydown", (press) => {
    setTimeout(() => fail(new Error("nothing was drawn")), 20000);
    const watch = new MutationObserver((changes) => {
      const isPicture = (node) => node.querySelector?.("img") || node.tagName === "IMG";
      const isDrawing = (change) => change.attributeName || [...change.addedNodes].some(isPicture);
      if (!changes.some(isDrawing)) return;
      watch.disconnect();
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => done(performance.now() - press.timeStamp);
      requestAnimationFrame(() => port2.postMessage(0));
    });
    watch.observe(cell, { childList: true, subtree: true, attributeFilter: ["data-drawn"] });
  }, { once: true, capture: true }));
}"""
COUNT_FRAMES = """(page, seconds) => new Promise((done) => {
  let frames = 0;
  const [start, watch] = [performance.now(), new MutationObserver(() => frames++)];
  watch.observe(page, { attributeFilter: ["data-step"] });
  setTimeout(() => done([frames, (performance.now() - start) / 1000]), 1000 * seconds);
})"""


def page_time(tools):
    """The processor time of the page's main thread so far, in milliseconds."""
    metrics = tools.send("Performance.getMetrics")["metrics"]
    return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")


def redraws(notebook, label, count):
    """Milliseconds for each of so many moves of a slider, or with no label, presses on pairs."""
    times = []
    for move in range(count):
        if label:
            control, key = notebook.slider(label), "ArrowLeft"
        else:
            name = f"Pair {'BDHEFLNM'[move % 8]}:"
            control, key = notebook.view().get_by_role("button", name=name), "Enter"
        control.focus()
        notebook.cell(0).evaluate(TIME_A_MOVE)
        notebook.page.wait_for_timeout(150)
        notebook.page.keyboard.press(key)
        times.append(notebook.page.evaluate("window.moved"))
    return times


def follow(name, notebook, label, tools):
    """Print how quickly a control is followed, and return the times."""

    def used():
        return 1000 * notebook.evaluate("__import__('time').process_time()"), page_time(tools)

    redraws(notebook, label, 4)
    before, times, after = used(), redraws(notebook, label, MOVES), used()
    kernel, page = ((b - a) / MOVES for a, b in zip(before, after, strict=True))
    print(
        f"{name}: median {median(times):.0f} ms, "
        f"90th percentile {quantiles(times, n=10)[-1]:.0f} ms; "
        f"processor {kernel:.0f} ms in the kernel and {page:.0f} ms in the page"
    )
    return times


def main():
    with chromium() as browser, jupyterlab(browser) as lab:
        tools = lab.context.new_cdp_session(lab.page)
        tools.send("Performance.enable")
        times = {name: [] for name in SLIDERS}
        for name, (code, label) in [*SLIDERS.items()] * ROUNDS:
            times[name] += follow(name, lab.run(code), label, tools)
            lab.close_notebooks()
        view = lab.run(OURS).view()
        view.get_by_role("button", name="Play").click()
        lab.traffic.clear()
        start = page_time(tools)
        frames, seconds = view.locator(".mt-page").evaluate(COUNT_FRAMES, SECONDS)
        each, messages = (page_time(tools) - start) / frames, len(lab.traffic)
        print(
            f"playing: {frames / seconds:.1f} frames/s, {messages} kernel messages; "
            f"processor {each:.1f} ms a frame in the page"
        )
        lab.close_notebooks()
        peer = follow("interact and matplotlib", lab.run(PEER), "length", tools)
        lab.close_notebooks()
        bench = follow("the pair bench", lab.run(BENCH), None, tools)
    ours, floor = median(times["the shears"]), median(times["two circles"])
    for name, each in times.items():
        print(f"{name}: {median(each):.0f} ms, {median(each) / floor:.2f} times the two circles")
    print(
        f"the aim for the shears is {TARGET_RATIO}; {median(peer) / ours:.1f}× as fast as the peer"
    )
    smooth = frames / seconds > 0.97 * TARGET_FPS and not messages
    return int(ours > TARGET_RATIO * floor or median(bench) >= BENCH_MS or not smooth)


if __name__ == "__main__":
    sys.exit(main())
