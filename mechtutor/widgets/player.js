// Moves a picture that Python drew. The markup is the static SVG; an element that moves names a
// track, which says in which columns of the frames its numbers are. Nothing here knows what a
// mechanism is, and nothing here talks to the kernel.

/** Make an element: element("button", {className: "x"}, child, "text"). */
function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role") made.setAttribute(name, value);
    else made[name] = value;
  }
  made.append(...children);
  return made;
}

/** The same in SVG, with attributes. */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function formatNumber(value, digits) {
  if (!Number.isFinite(value)) return "—";
  return (Number(value.toFixed(digits)) + 0).toFixed(digits).replace("-", "−");
}

/** Where a pointer event is, in the pixels and in the user's coordinates of the picture `sheet`. */
function locate(event, sheet) {
  const pixel = new DOMPoint(event.clientX, event.clientY).matrixTransform(
    sheet.getScreenCTM().inverse(),
  );
  const [x0, dx, y0, dy] = JSON.parse(sheet.dataset.axes);
  return { pixel, x: x0 + dx * pixel.x, y: y0 + dy * pixel.y };
}

/** Cut markup before each opening tag, so that a piece belongs to each element in turn. */
function piecesOf(markup) {
  return markup.split(/(?=<[a-z])/i);
}

/**
 * Turn the element of one piece of markup into that of another, and return whether that could be
 * done. It can if they differ only in values of attributes and in their first text, and those have
 * no entities.
 */
function patch(node, before, after) {
  // Between the quotes, at the odd places, are the values. The last place has all that follows.
  const [old, fresh] = [before.split('"'), after.split('"')];
  if (old.length !== fresh.length) return false;
  for (let i = 0; i < fresh.length; i++) {
    if (old[i] === fresh[i]) continue;
    const inText = fresh.slice(0, i).some((part) => part.includes(">"));
    if (inText || fresh[i].includes("&")) return false;
    if (i % 2) {
      const name = /^(?:<\w+)? ([\w-]+)=$/.exec(fresh[i - 1])?.[1];
      if (!name || name === "data-track") return false;
      node.setAttribute(name, fresh[i]);
    } else {
      const [was, is] = [old[i], fresh[i]].map((rest) => /^((?:<\w+)?>)([^<]+)(.*)$/s.exec(rest));
      const alike = was && is && was[1] === is[1] && was[3] === is[3];
      if (!alike || !(node.firstChild instanceof Text)) return false;
      node.firstChild.data = is[2];
    }
  }
  return true;
}

/** Read the bytes of `Frames.packed`. Return a function from a step to its row of numbers. */
function unpackFrames(view) {
  if (!view?.byteLength) return () => [];
  const { buffer } = new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice();
  const [floats, bytes] = [new Float32Array(buffer, 0, buffer.byteLength >> 2), new Int8Array(buffer)];
  const [steps, width] = floats;
  const grains = floats.subarray(2, 2 + width);
  const smooth = grains.filter(Boolean).length;
  const table = new Float32Array(steps * width);
  let whole = 2 + width;
  let first = whole + steps * (width - smooth);
  let bend = 4 * (first + Math.min(steps, 2) * smooth);
  for (let step = 0, i = 0; step < steps; step++) {
    for (let column = 0; column < width; column++, i++) {
      const grain = grains[column];
      if (!grain) table[i] = floats[whole++];
      else if (step < 2) table[i] = grain * floats[first++];
      else table[i] = grain * bytes[bend++] + 2 * table[i - width] - table[i - 2 * width];
    }
  }
  return (step) => table.subarray(step * width, (step + 1) * width);
}

class Player {
  constructor(container) {
    this.container = container;
    this.moving = [];
    this.ticked = new Map();
    this.stage = 0;
  }

  /** Put a page, made by `mechtutor.widgets.page.pack`, in the container. */
  load(page) {
    this.container.innerHTML = page.markup;
    this.nodes = this.container.querySelectorAll("*");
    this.pieces = piecesOf(page.markup);
    // The parser adds or drops elements in some HTML, and then a piece's element is not known.
    const own = (piece, i) => piece.startsWith(`<${this.nodes[i]?.localName}`);
    if (this.nodes.length !== this.pieces.length || !this.pieces.every(own)) this.pieces = [];
    this.adopt(page);
  }

  /** The same, but keep the elements if it can: the browser then has little to lay out afresh. */
  update(page) {
    const [before, after] = [this.pieces ?? [], piecesOf(page.markup)];
    // What a track has moved is put right only by a track of the same kind.
    const kinds = ({ tracks }) => tracks.map(Object.keys).join(";");
    // The parts of a text that moves are gone since it was first shown, and need no patch.
    const settled = (piece, i) => piece === before[i] || !this.container.contains(this.nodes[i]);
    const patched =
      before.length === after.length &&
      kinds(page) === kinds(this.page) &&
      after.every((piece, i) => settled(piece, i) || patch(this.nodes[i], before[i], piece));
    if (!patched) return this.load(page);
    this.pieces = after;
    this.adopt(page);
  }

  adopt(page) {
    this.frame = unpackFrames(page.buffer);
    this.page = page;
    this.moving = Array.from(this.container.querySelectorAll("[data-track]"), (node) => ({
      node,
      track: page.tracks[node.dataset.track],
    }));
    this.restyle();
  }

  /** The names of the page's layers. One that begins with "-" starts hidden. */
  get layers() {
    const nodes = this.container.querySelectorAll("[data-layer]");
    return [...new Set(Array.from(nodes, (node) => node.dataset.layer))];
  }

  shows(layer) {
    return this.ticked.get(layer) ?? !layer.startsWith("-");
  }

  /** Hide the layers that are not ticked, and fade what has been taken away at this stage. */
  restyle() {
    for (const node of this.container.querySelectorAll("[data-layer]")) {
      node.classList.toggle("mt-hidden", !this.shows(node.dataset.layer));
    }
    for (const item of this.moving) item.hidden = item.node.classList.contains("mt-hidden");
    for (const node of this.container.querySelectorAll("[data-until]")) {
      node.classList.toggle("mt-gone", this.stage >= Number(node.dataset.until));
    }
  }

  /** The pixel position of a track at a step. */
  place(track, step) {
    if (track.at === undefined) return track.pose;
    return this.frame(step).subarray(track.at, track.at + 2);
  }

  show(step) {
    const numbers = this.frame(step);
    for (const item of this.moving) {
      const { node, track } = item;
      if (item.hidden) continue;
      if (track.pose) {
        const [x, y] = this.place(track, step);
        const c = track.turn === undefined ? track.pose[2] : numbers[track.turn];
        const s = track.turn === undefined ? track.pose[3] : numbers[track.turn + 1];
        if (Number.isFinite(x + y + c + s)) {
          node.removeAttribute("visibility");
          node.setAttribute("transform", `matrix(${c} ${s} ${-s} ${c} ${x} ${y})`);
        } else {
          node.setAttribute("visibility", "hidden");
        }
      }
      if (track.points !== undefined) node.setAttribute("d", this.outline(track, numbers));
      const words =
        track.values === undefined
          ? track.texts?.[step]
          : track.markup.replace("{}", formatNumber(numbers[track.values], track.digits));
      if (words !== undefined && words !== item.words) node.innerHTML = item.words = words;
    }
  }

  outline(track, numbers) {
    let data = "";
    let pen = "M";
    for (let i = 0, at = track.points; i < track.n; i++, at += 2) {
      const x = numbers[at];
      const y = numbers[at + 1];
      const finite = Number.isFinite(x + y);
      if (finite) data += `${pen}${x.toFixed(2)} ${y.toFixed(2)}`;
      pen = finite ? "L" : "M";
    }
    return data && track.closed ? `${data}Z` : data;
  }

  /** Of `steps`, the index of the one at which a handle is nearest the pointer. */
  nearest(track, action, pixel, steps, current) {
    const [cx, cy] = action.about ?? [0, 0];
    const aim = Math.atan2(pixel.y - cy, pixel.x - cx);
    let best = current;
    let least = Infinity;
    steps.forEach((step, index) => {
      const [x, y] = this.place(track, step);
      let distance = Math.hypot(x - pixel.x, action.scrub === "x" ? 0 : y - pixel.y);
      if (action.scrub === "turn") {
        const apart = Math.atan2(y - cy, x - cx) - aim;
        distance = 100 * Math.abs(Math.atan2(Math.sin(apart), Math.cos(apart)));
      }
      // Where the handle passes the same place twice, keep to the pass that it is on.
      const away = Math.abs(index - current);
      distance += 0.01 * Math.min(away, steps.length - away);
      if (distance < least) [best, least] = [index, distance];
    });
    return best;
  }
}

const ICONS = {
  play: '<svg viewBox="0 0 16 16" aria-hidden="true"><path d="M4 2.5v11l9.5-5.5z"/></svg>',
  pause: '<svg viewBox="0 0 16 16" aria-hidden="true"><path d="M3.5 3h3v10h-3zM9.5 3h3v10h-3z"/></svg>',
};

/** The play button, the scrubber and the clock of a Player. It rests while it is off screen. */
class Transport {
  constructor(player, { playing = true } = {}) {
    this.player = player;
    this.playing = playing && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.steps = [];
    this.position = 0;
    this.direction = 1;
    this.speed = 1;
    this.button = element("button", { className: "mt-play", onclick: () => this.toggle() });
    this.range = element("input", { type: "range", min: 0, "aria-label": "Position" });
    this.range.oninput = () => this.seek(Number(this.range.value));
    this.clock = element("span", { className: "mt-clock" });
    const speeds = [0.25, 0.5, 1, 2, 4].map((k) => new Option(`${k}×`, k, k === 1, k === 1));
    const pace = element("select", { "aria-label": "Speed", title: "Speed" }, ...speeds);
    pace.onchange = () => (this.speed = Number(pace.value));
    const parts = [this.button, this.range, this.clock, pace];
    this.element = element("div", { className: "mt-transport" }, ...parts);
    this.observer = new IntersectionObserver((entries) => {
      this.visible = entries.at(-1).isIntersecting;
      this.wake();
    });
    this.observer.observe(player.container);
    this.play(this.playing);
  }

  /** Follow the player's new page, from the position nearest to the one that was showing. */
  reload() {
    const before = this.timeline?.values[this.step];
    const index = Math.floor(this.position);
    this.timeline = this.player.page.timeline;
    this.element.hidden = !this.timeline;
    if (!this.timeline) return;
    const { values, first } = this.timeline;
    // Start after the steps that cannot be reached, so that those which can are in one run.
    const start = values.lastIndexOf(null) + 1;
    this.steps = values.map((_, i) => (start + i) % values.length).filter((i) => values[i] !== null);
    const last = String(this.steps.length - 1);
    if (this.range.max !== last) this.range.max = last;
    if (before === undefined) this.position = Math.max(this.steps.indexOf(first), 0);
    else if (values[this.steps[index]] !== before) {
      const whole = (values.at(-1) - values[0]) * (1 + 1 / (values.length - 1));
      const period = (this.timeline.loop === "repeat" && Math.abs(whole)) || Infinity;
      const gaps = this.steps.map((step) => Math.abs(values[step] - before) % period);
      const apart = gaps.map((gap) => Math.min(gap, period - gap));
      this.position = apart.reduce((best, gap, i) => (gap < apart[best] ? i : best), 0);
    }
    this.draw();
    this.wake();
  }

  get step() {
    return this.steps[Math.floor(this.position)];
  }

  get atFirst() {
    return this.step === this.timeline?.first;
  }

  /** Stop at the step that the static picture shows. */
  rewind() {
    this.seek(Math.max(this.steps.indexOf(this.timeline.first), 0));
  }

  draw() {
    if (!this.timeline) return;
    const { values, label, digits } = this.timeline;
    this.shown = this.step;
    this.player.show(this.step);
    this.player.container.dataset.step = this.step;
    // Even the same value, written again, would have the bar laid out and painted.
    const index = Math.floor(this.position);
    const time = label.replace("{}", formatNumber(values[this.step], digits));
    if (this.range.valueAsNumber !== index) this.range.value = index;
    if (this.clock.textContent !== time) this.clock.textContent = time;
    if (!this.playing) this.range.setAttribute("aria-valuetext", time);
    this.ondraw?.();
  }

  play(playing) {
    this.playing = playing;
    this.button.innerHTML = playing ? ICONS.pause : ICONS.play;
    this.button.title = this.button.ariaLabel = playing ? "Pause" : "Play";
    this.wake();
  }

  toggle() {
    const finished = this.timeline?.loop === "once" && this.position >= this.steps.length - 1;
    if (finished && !this.playing) this.position = 0;
    this.play(!this.playing);
  }

  /** Stop at the step with this index. */
  seek(index) {
    const count = this.steps.length;
    const wraps = this.timeline?.loop === "repeat";
    this.position = wraps ? (index + 10 * count) % count : Math.min(Math.max(index, 0), count - 1);
    if (this.playing) this.play(false);
    this.draw();
  }

  wake() {
    if (this.request || !(this.playing && this.visible && this.timeline)) return;
    this.request = requestAnimationFrame((now) => this.tick(now, now));
  }

  tick(now, then) {
    this.request = 0;
    if (!(this.playing && this.visible && this.timeline)) return;
    const count = this.steps.length;
    const { loop, seconds } = this.timeline;
    const advance = ((Math.min(now - then, 100) / 1000) * this.speed * count) / seconds;
    this.position += loop === "rock" ? this.direction * advance : advance;
    if (loop === "repeat") this.position %= count;
    else if (this.position >= count || this.position < 0) {
      this.direction = this.position < 0 ? 1 : -1;
      this.position = this.position < 0 ? 0 : count - 1e-6;
      if (loop === "once") this.play(false);
    }
    if (this.step !== this.shown) this.draw();
    this.request = requestAnimationFrame((next) => this.tick(next, now));
  }

  /** Answer a key; return whether it was one of the transport's. */
  key(event) {
    if (!this.timeline) return false;
    const here = Math.floor(this.position);
    const stride = event.shiftKey ? 10 : 1;
    const last = this.steps.length - 1;
    const to = { ArrowLeft: here - stride, ArrowRight: here + stride, Home: 0, End: last }[event.key];
    if (to !== undefined) this.seek(to);
    else if (event.key === " ") this.toggle();
    return to !== undefined || event.key === " ";
  }

  close() {
    this.observer.disconnect();
    cancelAnimationFrame(this.request);
  }
}

/** Keep keys that are pressed in a widget from JupyterLab, for which "x" cuts the cell. */
function keepKeys(root) {
  root.addEventListener("keydown", (event) => {
    const { key, ctrlKey, metaKey, shiftKey, target } = event;
    const edits = target.matches("input") && /^[acvxyz]$/i.test(key);
    const leaves = key === "Escape" || (shiftKey && key === "Enter");
    if (ctrlKey || metaKey ? edits : !leaves) event.stopPropagation();
  });
}

/** A style that hides the static stand-in of a widget, for as long as the widget is on the page. */
function hideStill(name) {
  return element("style", {}, `.${name}, .jp-OutputArea-child:has(.${name}) { display: none }`);
}
