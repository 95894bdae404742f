// The plan board. A vector is [start, length, degrees], and is null until it has a direction.

const POLE = "pole";
const [WIDE, HIGH, BORDER] = [480, 360, 40];
const RADIAN = Math.PI / 180;

const along = (degrees) => [Math.cos(degrees * RADIAN), Math.sin(degrees * RADIAN)];
const wedge = (a, b) => a[0] * b[1] - a[1] * b[0];
const less = (a, b) => [a[0] - b[0], a[1] - b[1]];

function arrow(start, length, degrees) {
  const turned = degrees + (length < 0 ? 180 : 0);
  const angle = Number((((turned % 360) + 360) % 360).toFixed(2));
  return [start, Number(Math.abs(length).toPrecision(4)), angle];
}

// The tip of each vector whose start leads back to the pole.
function tipsOf(vectors) {
  const tips = new Map([[POLE, [0, 0]]]);
  for (const _ of vectors) {
    for (const [name, vector] of vectors) {
      if (!vector || tips.has(name) || !tips.has(vector[0])) continue;
      const [tail, way] = [tips.get(vector[0]), along(vector[2])];
      tips.set(name, [tail[0] + vector[1] * way[0], tail[1] + vector[1] * way[1]]);
    }
  }
  return tips;
}

function python(variable, vectors) {
  const value = (v) => (v ? `(${JSON.stringify(v[0])}, ${v[1]}, ${v[2]})` : "...");
  const lines = [...vectors].map(([name, v]) => `    ${JSON.stringify(name)}: ${value(v)},\n`);
  return `${variable} = {\n${lines.join("")}}`;
}

// Put the plan in place of the dictionary in the board's own cell, and tell whether that worked.
// A widget has no handle on its cell, so the editor is found as CodeMirror's findFromDOM finds it.
function writeInCell(el, variable, text) {
  const content = el.closest(".jp-Cell")?.querySelector(".jp-InputArea .cm-content");
  const editor = content?.cmTile?.root?.view ?? content?.cmView?.rootView?.view;
  if (!editor || editor.state.readOnly) return false;
  const literal = new RegExp(`^${variable} *= *\\{[^{}]*\\}`, "gmu");
  const found = [...editor.state.doc.toString().matchAll(literal)].at(-1);
  if (!found) return false;
  const changes = { from: found.index, to: found.index + found[0].length, insert: text };
  if (found[0] !== text) editor.dispatch({ changes });
  return editor.state.doc.toString().includes(text);
}

function menu(label, options) {
  const items = options.map(([value, words]) => element("option", { value }, words));
  return element("select", { "aria-label": label }, ...items);
}

class Board {
  constructor(model, el) {
    Object.assign(this, { model, el, current: "", held: null }, model.get("setting"));
    this.rows = new Map();
    this.paper = shape("svg", { class: "mt-paper", viewBox: `0 0 ${WIDE} ${HIGH}`, role: "img" });
    this.paper.setAttribute("aria-label", "Your plan. The table below holds the same vectors.");
    this.status = element("p", { role: "status" });
    this.paste = element("pre", { hidden: true, tabIndex: 0 });
    const picture = element("div", {});
    picture.innerHTML = this.picture;
    const heads = ["Vector", "From", "Direction", "", `Length, ${this.unit}`, "Angle, °"];
    const table = element(
      "table",
      {},
      element("thead", {}, element("tr", {}, ...heads.map((words) => element("th", {}, words)))),
      element("tbody", {}, ...this.names.map((parts) => this.row(...parts))),
    );
    const sheets = element("div", { className: "mt-sheets" }, picture, this.paper);
    const parts = [sheets, table, this.crossing(), this.status, this.paste];
    const root = element("div", { className: "mt-live mt-board" }, ...parts);
    keepKeys(root);
    el.append(root, hideStill(this.still));
    this.paper.onpointerdown = (event) => this.grip(event);
    this.paper.onpointermove = (event) => this.slide(event);
    this.paper.onpointerup = this.paper.onpointercancel = () => this.release();
    this.load();
  }

  load() {
    const stored = this.model.get("vectors");
    this.vectors = new Map(this.names.map(([name]) => [name, stored[name] ?? null]));
    this.show();
  }

  row(name, letter, mark, index) {
    const others = this.names.map(([other]) => other).filter((other) => other !== name);
    const field = (what) =>
      element("input", { type: "number", step: "any", "aria-label": `${what} of ${name}` });
    const tips = others.map((k) => [k, `tip of ${k}`]);
    const start = menu(`Start of ${name}`, [[POLE, "the pole"], ...tips]);
    const direction = menu(`Direction of ${name}`, [
      ["", "not drawn"],
      ...this.lines.flatMap(([line, angle]) => [
        [`line:${angle}:${line}`, `along ${line}`],
        [`line:${angle + 90}:${line}`, `square to ${line}`],
      ]),
      ...others.map((k) => [`like:${k}`, `along ${k}`]),
      ...others.map((k) => [`to:${k}`, `to the tip of ${k}`]),
      ["free", "at the angle typed"],
    ]);
    const reverse = element("button", { "aria-label": `Reverse ${name}` }, "Reverse");
    const [length, angle] = [field("Length"), field("Angle")];
    const row = { start, direction, length, angle };
    const typed = () => arrow(start.value, Number(length.value), Number(angle.value));
    start.onchange = () => {
      if (direction.value.startsWith("to:")) this.aim(name);
      else if (this.vectors.get(name)) this.put({ [name]: typed() });
    };
    direction.onchange = () => this.aim(name);
    length.onchange = angle.onchange = () => this.put({ [name]: typed() });
    reverse.onclick = () => {
      const v = this.vectors.get(name);
      if (v) this.put({ [name]: arrow(v[0], v[1], v[2] + 180) });
    };
    this.rows.set(name, row);
    const label = [element("i", {}, letter), element("sup", {}, mark), element("sub", {}, index)];
    const cells = [start, direction, reverse, length, angle].map((x) => element("td", {}, x));
    const line = element("tr", {}, element("th", { scope: "row" }, ...label), ...cells);
    line.addEventListener("focusin", () => {
      this.current = name;
      this.draw();
    });
    return line;
  }

  // Give a vector the direction that is chosen in its row.
  aim(name) {
    const { start, direction, length, angle } = this.rows.get(name);
    const [kind, ...rest] = direction.value.split(":");
    const [other, tips] = [rest.join(":"), tipsOf(this.vectors)];
    const pointing = (degrees) =>
      this.put({ [name]: arrow(start.value, Number(length.value), degrees) });
    if (kind === "") this.put({ [name]: null });
    else if (kind === "line") pointing(Number(rest[0]));
    else if (kind === "free") pointing(Number(angle.value));
    else if (!tips.has(other)) this.status.textContent = `Draw ${other} first.`;
    else if (kind === "like") pointing(this.vectors.get(other)[2]);
    else if (!tips.has(start.value)) this.status.textContent = `Draw ${start.value} first.`;
    else {
      const [x, y] = less(tips.get(other), tips.get(start.value));
      this.put({ [name]: arrow(start.value, Math.hypot(x, y), Math.atan2(y, x) / RADIAN) });
    }
  }

  crossing() {
    const options = this.names.map(([name]) => [name, name]);
    const [first, second] = [menu("First line", options), menu("Second line", options)];
    second.selectedIndex = Math.min(1, options.length - 1);
    const button = element("button", {}, "End both where they cross");
    button.onclick = () => this.cross(first.value, second.value);
    return element("div", { className: "mt-bar" }, "The lines of", first, "and", second, button);
  }

  cross(first, second) {
    const [a, b, tips] = [this.vectors.get(first), this.vectors.get(second), tipsOf(this.vectors)];
    const follows = (name, other) =>
      name !== POLE && (name === other || follows(this.vectors.get(name)[0], other));
    let refusal = "";
    if (!tips.has(first) || !tips.has(second)) refusal = "Give both a start and a direction first.";
    else if (follows(first, second) || follows(second, first))
      refusal = "Choose the last vectors of two different routes from the pole.";
    else if (Math.abs(wedge(along(a[2]), along(b[2]))) < 1e-3)
      refusal = "These lines are parallel.";
    if (refusal) {
      this.status.textContent = refusal;
      return;
    }
    const [u, w, gap] = [along(a[2]), along(b[2]), less(tips.get(b[0]), tips.get(a[0]))];
    this.put({
      [first]: arrow(a[0], wedge(gap, w) / wedge(u, w), a[2]),
      [second]: arrow(b[0], wedge(gap, u) / wedge(u, w), b[2]),
    });
  }

  // Change some vectors, and keep the plan in the kernel and in the cell.
  put(changes) {
    for (const [name, vector] of Object.entries(changes)) this.vectors.set(name, vector);
    this.model.set("vectors", Object.fromEntries(this.vectors));
    this.model.save_changes();
    this.show();
    const text = python(this.variable, this.vectors);
    const top = this.el.getBoundingClientRect().top;
    const kept = writeInCell(this.el, this.variable, text);
    const pushed = this.el.getBoundingClientRect().top - top; // by a cell that has grown
    this.el.closest(".jp-WindowedPanel-outer")?.scrollBy(0, pushed);
    const tips = tipsOf(this.vectors);
    const loose = [...this.vectors].find(([name, vector]) => vector && !tips.has(name));
    this.status.className = kept ? "" : "mt-message";
    this.status.textContent =
      (loose ? `${loose[0]} starts from a vector that is not drawn. ` : "") +
      (kept
        ? "Your plan is written in the cell above, and is saved with the notebook."
        : "Your plan is not saved yet. Copy these lines over the dictionary in the cell above.");
    this.paste.textContent = text;
    this.paste.hidden = kept;
  }

  show() {
    for (const [name, { start, direction, length, angle }] of this.rows) {
      const v = this.vectors.get(name);
      [length.value, angle.value] = v ? [v[1] || "", v[2]] : ["", ""];
      if (!v) {
        direction.value = "";
        continue;
      }
      start.value = v[0];
      const fits = (value) => {
        const [kind, ...rest] = value.split(":");
        const other = rest.join(":");
        const tips = tipsOf(this.vectors);
        if (kind === "to")
          return tips.has(other) && tips.has(name) &&
            Math.hypot(...less(tips.get(other), tips.get(name))) <= 2e-3 * v[1];
        const way = kind === "line" ? Number(rest[0]) : this.vectors.get(other)?.[2];
        return kind === "free" || Math.abs(wedge(along(way), along(v[2]))) < 3e-4;
      };
      if (!fits(direction.value))
        direction.value = [...direction.options].map((option) => option.value).find(fits);
    }
    this.draw();
  }

  fit(tips) {
    const [xs, ys] = [0, 1].map((axis) => [...tips.values()].map((tip) => tip[axis]));
    const range = (all) => [Math.min(...all), Math.max(...all)];
    const [left, right, low, high] = [xs, ys].flatMap(range);
    const span = Math.max((right - left) / (WIDE - 2 * BORDER), (high - low) / (HIGH - 2 * BORDER));
    return { x: (left + right) / 2, y: (low + high) / 2, scale: 1 / (span || 1 / 200) };
  }

  draw() {
    const tips = tipsOf(this.vectors);
    if (!this.held) this.view = this.fit(tips);
    const { x, y, scale } = this.view;
    const place = (at) => [WIDE / 2 + (at[0] - x) * scale, HIGH / 2 - (at[1] - y) * scale];
    const line = ([x1, y1], [x2, y2], kind = "") => shape("line", { x1, y1, x2, y2, class: kind });
    const marks = [];
    // What a label keeps away from: points along every vector, and the labels before it.
    const taken = [...tips].slice(1).flatMap(([name, tip]) => {
      const [a, b] = [place(tips.get(this.vectors.get(name)[0])), place(tip)];
      return Array.from({ length: 25 }, (_, i) => a.map((u, k) => u + ((b[k] - u) * i) / 24));
    });
    for (const [name, letter, mark, index] of this.names) {
      if (!tips.has(name)) continue;
      const [start, length, degrees] = this.vectors.get(name);
      const [tail, tip, [c, s]] = [place(tips.get(start)), place(tips.get(name)), along(-degrees)];
      const from = ([u, v], ahead, aside) => [u + ahead * c - aside * s, v + ahead * s + aside * c];
      const group = shape("g", { class: name === this.current ? "mt-current" : "" });
      if (!length || name === this.current)
        group.append(line(from(tail, -2000, 0), from(tail, 2000, 0), "mt-ruled"));
      const head = Math.min(11, length * scale);
      const points = [tip, from(tip, -head, head / 3), from(tip, -head, -head / 3)].join(" ");
      if (length) group.append(line(tail, from(tip, -head, 0)), shape("polygon", { points }));
      const reach = length ? length * scale : 110;
      const room = (at) => Math.min(20, ...taken.map((other) => Math.hypot(...less(at, other))));
      const aside = 16 + Math.abs(s) * 3.5 * (index.length + mark.length);
      const at = [0.5, 0.7, 0.3, 0.88]
        .flatMap((share) => [aside, -aside].map((side) => from(tail, share * reach, side)))
        .reduce((best, next) => (room(next) > room(best) + 1 ? next : best));
      taken.push(at, less(at, [14, 0]), less(at, [-14, 0]));
      const small = (words, shift) =>
        shape("tspan", { "baseline-shift": shift, "font-size": 10 }, words);
      const words = [letter, small(mark, "super"), small(index, "sub")];
      const [cx, cy] = length ? tip : from(tail, 30, 0);
      group.append(
        shape("text", { x: at[0], y: at[1] + 4 }, ...words),
        shape("circle", { cx, cy, r: 8, "data-name": name }),
      );
      marks.splice(name === this.current ? marks.length : 0, 0, group);
    }
    const [cx, cy] = place([0, 0]);
    const power = 10 ** Math.floor(Math.log10(90 / scale));
    const bar = Number(([5, 2, 1].find((k) => k * power * scale <= 90) * power).toPrecision(1));
    this.paper.replaceChildren(
      ...marks,
      shape("circle", { cx, cy, r: 3 }),
      shape("text", { x: cx, y: cy + (y >= 0 ? 19 : -10) }, POLE),
      line([20, HIGH - 8], [20 + bar * scale, HIGH - 8], "mt-scale"),
      shape("text", { x: 20 + (bar * scale) / 2, y: HIGH - 13 }, `${bar} ${this.unit}`),
    );
  }

  grip(event) {
    this.held = event.target.dataset.name ?? null;
    if (!this.held) return;
    this.current = this.held;
    this.paper.setPointerCapture(event.pointerId);
    event.preventDefault();
    this.draw();
  }

  // A tip is dragged along its own line.
  slide(event) {
    if (!this.held) return;
    const inverse = this.paper.getScreenCTM().inverse();
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(inverse);
    const { x, y, scale } = this.view;
    const at = [x + (point.x - WIDE / 2) / scale, y - (point.y - HIGH / 2) / scale];
    const [start, , degrees] = this.vectors.get(this.held);
    const [offset, way] = [less(at, tipsOf(this.vectors).get(start)), along(degrees)];
    this.vectors.set(this.held, arrow(start, offset[0] * way[0] + offset[1] * way[1], degrees));
    this.show();
  }

  release() {
    if (!this.held) return;
    this.held = null;
    this.put({});
  }
}

export default {
  render({ model, el }) {
    const board = new Board(model, el);
    const load = () => board.load();
    model.on("change:vectors", load);
    return () => model.off("change:vectors", load);
  },
};
