// The sketchpad's view. The kernel holds the drawing: this sends it the pointer's strokes, and
// shows meanwhile what a stroke will do. It builds on player.js and forms.js.

// For each tool: its icon, the number of places that a stroke has, and how it is used.
const TOOLS = {
  move: ["M4 2v11l3-3 2 4.5 2-1-2-4.3h4z", 0, "Drag a point to move it, even while it runs. Drag the grid to pan."],
  pivot: ["M8 3a2 2 0 1 0 .01 0M7 7l-3 6M9 7l3 6M2 13h12", 1, "Click to place a fixed pivot, or click a point to fix it."],
  link: ["M3.5 10.5a2 2 0 1 0 .01 0M12.5 1.5a2 2 0 1 0 .01 0M5 11l6-6", 2, "Drag from one end to the other. Ends that meet a point or a link are hinged to it."],
  point: ["M2 13h12L9 3z", 2, "Drag from the middle of a link to a new or an old point: the link becomes a plate."],
  slider: ["M4 5h8v6H4zM1 13h14", 2, "Drag from a point in the direction of a fixed guide, or on to the link that is its guide."],
  cylinder: ["M1 5h9v6H1zM5 6v4M5 8h10", 2, "Drag from the foot of the cylinder to the point that its rod pushes."],
  drive: ["M13 8a5 5 0 1 1-2-4M11.5 1v3.5H8", 1, "Click a link on a pivot, or a slider, to drive it. Click again to free it."],
  erase: ["M3 3l10 10M13 3L3 13", 1, "Click a point, a link or a slider to erase it."],
  gears: ["M5 5a3.5 3.5 0 1 0 .01 0M11.5 3a2.6 2.6 0 1 0 .01 0M5 8.5h.01M11.5 5.6h.01", 2, "Drag from the centre of one gear to that of the other: two pivots, or two points of one link."],
  cam: ["M8 6c3 0 6 2 6 5s-3 4-6 4-4-2-4-4.5S5.5 6 8 6M8 6V1M8 11h.01", 2, "Drag from the cam's pivot to the point that it pushes, or to an open place for a new follower."],
  rack: ["M8 2a4 4 0 1 0 .01 0M1 11h14v3H1z", 2, "Drag from the pinion's centre to the place where it touches the rack."],
  slot: ["M4 5h8a3 3 0 0 1 0 6H4a3 3 0 0 1 0-6M9 6.8a1.2 1.2 0 1 0 .01 0", 2, "Drag from a pin in the direction of a fixed slot, or on to the link that has the slot."],
};

/** Sends requests to the kernel. Of the moves of a drag, only the latest waits its turn. */
class Line {
  constructor(model, root) {
    Object.assign(this, { model, root, name: Math.random(), count: 0, awaited: null, next: null });
    root.ariaBusy = false;
  }

  send(request) {
    this.flush();
    this.awaited = `${this.name}:${++this.count}`;
    this.root.ariaBusy = true;
    this.model.send({ ...request, id: this.awaited });
  }

  offer(request) {
    if (this.awaited) this.next = request;
    else this.send(request);
  }

  flush() {
    const { next } = this;
    this.next = null;
    if (next) this.send(next);
  }

  heard(id) {
    if (this.awaited && id !== this.awaited) return;
    this.awaited = null;
    this.root.ariaBusy = false;
    this.flush();
  }
}

/** The grid under the pointer: it turns presses and drags into requests. */
class Board {
  constructor(page, line, transport) {
    Object.assign(this, { page, line, transport, start: null, here: null });
    this.overlay = shape("g", { class: "mt-overlay" });
    page.onpointerdown = (event) => event.button || this.press(event);
    page.onpointermove = (event) => this.hover(event);
    page.onpointerup = (event) => event.button || this.release(event);
    page.onpointercancel = () => this.cancel();
    page.onpointerleave = () => {
      this.here = null;
      this.draw();
    };
  }

  update(shown) {
    this.shown = shown;
    this.sheet = this.page.querySelector("svg svg > [data-axes]");
    this.axes = JSON.parse(this.sheet.dataset.axes);
    this.sheet.append(this.overlay);
    this.draw();
  }

  pixel({ x, y }) {
    const [x0, dx, y0, dy] = this.axes;
    return [(x - x0) / dx, (y - y0) / dy];
  }

  /** Where the pointer is, the point that it is on, and the place that it would snap to. */
  spot(event) {
    const { x, y } = locate(event, this.sheet);
    const gap = (point) => Math.hypot(point.x - x, point.y - y) / this.axes[1];
    const near = this.shown.points.filter((point) => gap(point) <= this.shown.reach);
    const [point] = near.sort((a, b) => gap(a) - gap(b));
    const step = this.shown.step / (event.altKey ? 10 : 1);
    const grid = { x: Math.round(x / step) * step, y: Math.round(y / step) * step };
    return { x, y, point, grid, at: point ?? grid, snap: !event.altKey, event };
  }

  press(event) {
    this.page.setPointerCapture(event.pointerId);
    this.here = this.pressed = this.spot(event);
    this.moved = false;
    if (TOOLS[this.tool][1] === 2) this.start ??= this.here;
    this.draw();
  }

  hover(event) {
    const here = (this.here = this.spot(event));
    const { pressed } = this;
    const [dx, dy] = ["clientX", "clientY"].map((axis) => event[axis] - pressed?.event[axis]);
    this.moved ||= Math.hypot(dx, dy) > 4;
    if (this.tool === "move" && pressed && this.moved) {
      const { point, event: down } = pressed;
      const request = { do: "drag", point: point?.name, gesture: down.timeStamp };
      if (point) this.line.offer({ ...request, to: [here.x, here.y], snap: here.snap });
      else this.slide(dx, dy);
    }
    this.draw();
  }

  /** Shift the picture with the pointer, until the kernel draws it anew. */
  slide(dx, dy) {
    const zoom = this.sheet.getScreenCTM().a;
    this.pan = [(-dx / zoom) * this.axes[1], (-dy / zoom) * this.axes[3]];
    this.sheet.setAttribute("transform", `translate(${dx / zoom} ${dy / zoom})`);
  }

  release(event) {
    if (!this.pressed) return;
    const here = this.spot(event);
    const start = this.start ?? this.pressed;
    // A click begins a stroke that a second click ends.
    const waits = this.start === this.pressed && !this.moved;
    this.pressed = null;
    if (waits) return;
    if (this.pan) this.line.send({ do: "look", by: this.pan });
    if (this.tool !== "move") {
      const places = [start, here].map(({ x, y }) => [x, y]);
      this.line.send({ do: "stroke", tool: this.tool, places, snap: here.snap });
    }
    this.cancel();
  }

  cancel() {
    this.start = this.pressed = this.pan = null;
    this.draw();
  }

  draw() {
    if (!this.shown) return;
    const { here, start, tool, shown } = this;
    const parts = this.transport.timeline && !this.transport.atFirst ? this.ghost() : [];
    const held = tool === "move" && this.pressed?.point;
    this.page.dataset.over = held || here?.point ? "point" : "";
    if (here && !this.pan) {
      const at = held ? here.grid : here.at;
      const [cx, cy] = this.pixel(at);
      const places = !["move", "drive", "erase"].includes(tool);
      let words = `${short(at.x)}, ${short(at.y)}`;
      if (start) {
        const [x1, y1] = this.pixel(start.at);
        const aimed = tool === "slider" || tool === "slot";
        const to = aimed ? here : at;
        const [dx, dy] = [to.x - start.at.x, to.y - start.at.y];
        let angle = (Math.atan2(dy, dx) * 180) / Math.PI;
        if (aimed && here.snap) angle = Math.round(angle / 15) * 15;
        const length = `${Number(Math.hypot(dx, dy).toPrecision(4))} ${shown.unit} at `;
        words = `${aimed ? "" : length}${Number(angle.toFixed(1))}°`;
        parts.push(shape("line", { class: "mt-band", x1, y1, x2: cx, y2: cy }));
      }
      if (held || here.point || places) {
        parts.push(shape("circle", { class: "mt-ring", cx, cy, r: held || here.point ? 10 : 3 }));
        const label = { class: "mt-halo f-blue", x: Math.min(cx + 14, 700), y: Math.max(cy - 14, 14) };
        parts.push(shape("text", label, words));
      }
    }
    this.overlay.replaceChildren(...parts);
  }

  /** The sketch in outline, which can still be edited while the mechanism is elsewhere. */
  ghost() {
    const places = new Map(this.shown.points.map((point) => [point.name, this.pixel(point)]));
    const outline = (link) => link.points.map((name) => places.get(name)).join(" ");
    return [
      ...this.shown.links.map((link) => shape("polygon", { class: "mt-ghost", points: outline(link) })),
      ...[...places.values()].map(([cx, cy]) => shape("circle", { class: "mt-ghost", cx, cy, r: 5 })),
    ];
  }
}

function render({ model, el }) {
  const root = element("div", { className: "mt-live mt-pad" });
  const line = new Line(model, root);
  const type = (form, fields) => line.send({ do: "type", form, fields });
  const page = element("div", { className: "mt-page", tabIndex: 0, role: "group" });
  page.ariaLabel = "Sketch. The keys 1 to 9 choose a tool, and Space runs the mechanism.";
  const player = new Player(page);
  const transport = new Transport(player, { playing: false });
  const board = new Board(page, line, transport);
  const [form, tables] = [new ToolForm(type), new Tables(type)];
  const button = (text, title, onclick) => element("button", { title, onclick }, text);
  const ask = (text, title, request) => button(text, title, () => line.send(request));
  const bar = (...parts) => element("div", { className: "mt-bar" }, ...parts);
  const group = (...parts) => element("span", { className: "mt-group" }, ...parts);

  const tools = Object.entries(TOOLS).map(([name, [d]], i) => {
    const made = button(name[0].toUpperCase() + name.slice(1), i < 9 ? `Key ${i + 1}` : TOOLS[name][2], () => choose(name));
    made.prepend(shape("svg", { viewBox: "0 0 16 16", "aria-hidden": true }));
    made.firstChild.append(shape("path", { d }));
    return made;
  });
  const undo = ask("Undo", "Ctrl+Z", { do: "undo" });
  const redo = ask("Redo", "Ctrl+Shift+Z", { do: "redo" });
  const hint = element("span", { className: "mt-hint" });
  const zoom = group(
    ask("−", "Zoom out", { do: "look", zoom: 0.8 }),
    ask("+", "Zoom in", { do: "look", zoom: 1.25 }),
    ask("Fit", "Show the whole motion", { do: "fit" }),
  );
  const paths = element("input", { type: "checkbox", checked: true });
  paths.onchange = () => {
    player.ticked.set("paths", paths.checked);
    player.restyle();
  };
  const rewind = () => transport.timeline && transport.rewind();
  const running = bar(
    transport.element,
    button("As drawn", "Stop at the position of the sketch", rewind),
    element("label", {}, paths, "paths"),
  );
  const facts = element("div", { className: "mt-facts" });
  const verdict = element("div", { className: "mt-verdict", role: "status" });
  const refusal = element("div", { className: "mt-message", role: "alert" });

  const title = element("input", { className: "mt-wide", name: "title" });
  title.onchange = () => type("title", { name: title.value });
  const files = element("datalist", { id: `mt-files-${line.name}` });
  const file = element("input", { className: "mt-wide", name: "file", placeholder: "six-bar.toml" });
  file.setAttribute("list", files.id);
  const save = button("Save", "Write the mechanism file", () => {
    line.send({ do: "save", file: file.value });
  });
  const open = button("Open", "Open a file, or a built-in mechanism", () => {
    choose("move");
    line.send({ do: "open", file: file.value });
  });
  const clear = button("New", "Clear the pad. Undo brings the drawing back.", () => {
    choose("pivot");
    line.send({ do: "clear" });
  });
  const notice = element("span", { className: "mt-hint", role: "status" });
  const text = element("pre");

  root.append(
    bar(group(...tools.slice(0, 8)), group(undo, redo)),
    bar(group(...tools.slice(8)), zoom),
    bar(hint),
    form.element,
    element("div", { className: "mt-board" }, page, refusal),
    running,
    facts,
    verdict,
    bar(
      element("label", {}, "Title", title),
      element("label", {}, "File", file, files),
      group(save, open),
      clear,
      notice,
    ),
    tables.element,
    element("details", {}, element("summary", {}, "The mechanism file"), text),
  );
  keepKeys(root);
  el.append(root, hideStill(model.get("_still")));

  function choose(name) {
    board.tool = page.dataset.tool = name;
    Object.keys(TOOLS).forEach((other, i) => (tools[i].ariaPressed = other === name));
    hint.textContent = TOOLS[name][2];
    form.choose(name);
    form.update(model.get("_shown"));
    if (name !== "move") rewind();
    board.cancel();
  }

  function load() {
    const [shown, before] = [model.get("_shown"), board.shown];
    const resting = !transport.timeline || (transport.atFirst && !transport.playing);
    player.load(shown.page);
    transport.reload();
    if (resting) rewind();
    running.classList.toggle("mt-idle", !shown.moves);
    board.update(shown);
    form.update(shown);
    tables.update(shown);
    facts.replaceChildren(...shown.facts.map((fact) => element("span", {}, fact)));
    if (shown.verdict !== before?.verdict) verdict.textContent = shown.verdict;
    verdict.dataset.moves = shown.moves;
    refusal.textContent = shown.refusal;
    refusal.hidden = !shown.refusal;
    [undo.ariaDisabled, redo.ariaDisabled] = [!shown.undo, !shown.redo];
    if (shown.title !== before?.title) title.value = shown.title;
    if (shown.file !== before?.file) file.value = shown.file;
    files.replaceChildren(...shown.files.map((name) => new Option(name)));
    save.textContent = shown.replace ? "Replace" : "Save";
    notice.textContent = shown.notice || (shown.unsaved ? "Not saved." : "");
    text.textContent = shown.text;
    line.heard(shown.answered);
  }

  let wasFirst = true;
  transport.ondraw = () => {
    if (wasFirst !== (wasFirst = transport.atFirst)) board.draw();
  };

  root.onkeydown = (event) => {
    if (event.target.matches("input, select") || event.altKey) return;
    const key = event.key.toLowerCase();
    const tool = Object.keys(TOOLS)[Number(key) - 1];
    if (event.ctrlKey || event.metaKey) {
      // By the key's place too, for keyboards in other alphabets.
      const letter = /^[a-z]$/.test(key) ? key : event.code.slice(3).toLowerCase();
      if (letter !== "z" && letter !== "y") return;
      line.send({ do: letter === "y" || event.shiftKey ? "redo" : "undo" });
    } else if (key === "escape") board.cancel();
    else if (tool) choose(tool);
    else if (event.target !== page || !transport.key(event)) return;
    event.preventDefault();
    event.stopPropagation();
  };

  model.on("change:_shown", load);
  choose(model.get("_shown").links.length ? "move" : "pivot");
  load();
  return () => {
    transport.close();
    model.off("change:_shown", load);
  };
}

export default { render };
