// A scatter or stick plot on a canvas: zoom, hover and selection, by pointer and by keyboard.
/* global byId, element, saveCanvas */
/* exported Plot */

const MARGIN = { left: 56, right: 14, top: 8, bottom: 40 };
const LEGEND_ROW = 17;
/** How near a click must come to a point, in pixels. */
const REACH = 9;

function roundTicks(low, high, most) {
  const least = (high - low) / Math.max(2, most);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].find((factor) => factor * power >= least) * power;
  const first = Math.ceil(low / step);
  const decimals = Math.min(10, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  const count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count }, (_, at) => [(first + at) * step, ((first + at) * step + 0).toFixed(decimals).replace("-", "−")]);
}

class Plot {
  /**
   * `view` has a title, `sticks`, `stickWidth`, `radius`, `whyEmpty`, and the functions describe(row), pick(row), select(rows),
   * zooms(), zoomed(range) and belongs(row), which says whether a row should have a place. `show` gives it its data.
   */
  constructor(host, view, ...controls) {
    Object.assign(this, { view, range: null, box: null });
    this.canvas = element("canvas", { tabIndex: 0, role: "img", ariaLabel: view.title });
    this.note = element("p", { className: "quiet" });
    const button = (text, label, onclick) => element("button", { onclick, title: label, ariaLabel: `${label}: ${view.title}` }, text);
    const save = () => saveCanvas(view.title, this.canvas.clientWidth, this.canvas.clientHeight, (pen) => this.paint(pen));
    const buttons = [button("+", "Zoom in", () => this.zoom(0.5)), button("−", "Zoom out", () => this.zoom(2)), button("Reset", "Reset", () => this.setRange(null)), button("PNG", "Save picture", save)];
    const caption = element("figcaption", {}, element("h3", {}, view.title), ...controls, ...buttons);
    host.append(element("figure", { className: view.sticks ? "wide" : "" }, caption, this.canvas, this.note));
    this.listen();
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  /** `series` has x, y, xLabel, yLabel, colours, `picked`, and the rows that are `lit` and `dim`, the tallest first. Colours with a `depth` set another order. */
  show(series) {
    if (series.x !== this.series?.x || series.y !== this.series?.y) this.range = this.whole = null;
    const isPlaced = (row) => series.x[row] !== null && series.y[row] !== null;
    this.series = { ...series, lit: series.lit.filter(isPlaced), dim: series.dim.filter(isPlaced) };
    const { depth } = series.colours;
    if (depth && !this.view.sticks) this.series.lit.sort((a, b) => depth(a) - depth(b));
    const lost = series.lit.filter((row) => !isPlaced(row) && this.view.belongs?.(row)).length;
    this.note.textContent = lost ? `${lost.toLocaleString("en")} selected rows have no place on these axes, and are not drawn.` : "";
    this.draw();
  }

  /** The range in view. Sticks fill the height, however far the plot is zoomed. */
  limits() {
    const { x, y, lit, dim } = this.series;
    const span = (values) => {
      const known = values.filter((value) => value !== null);
      const [low, high] = known.length ? [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))] : [0, 1];
      const margin = (0.03 * (high - low) || 0.5) + (this.view.stickWidth ?? 0) / 2;
      return [low - margin, high + margin];
    };
    this.whole ??= { x: span(x), y: span(y) };
    const range = this.range ?? this.whole;
    if (!this.view.sticks) return range;
    const tallest = (rows) => rows.reduce((most, row) => (x[row] >= range.x[0] && x[row] <= range.x[1] ? Math.max(most, y[row]) : most), 0);
    return { x: range.x, y: [0, 1.06 * Math.max(tallest(lit), tallest(dim)) || 1] };
  }

  setRange(range) {
    if (range && [range.x, range.y].some(([low, high]) => !(high - low > 1e-7 && high - low < 1e12))) return;
    this.range = range;
    this.view.zoomed?.(range?.x);
    this.draw();
  }

  zoom(factor, across = 0, up = 0) {
    const moved = ([low, high], shift) => [-0.5, 0.5].map((side) => (low + high) / 2 + (high - low) * (shift + side * factor));
    const { x, y } = this.limits();
    this.setRange({ x: moved(x, across), y: moved(y, up) });
  }

  draw() {
    if (!this.series || this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      const { canvas } = this;
      this.isDue = false;
      [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
      const pen = canvas.getContext("2d");
      pen.scale(devicePixelRatio, devicePixelRatio);
      this.paint(pen);
    });
  }

  paint(pen) {
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, width, height);
    pen.font = "12px system-ui, Arial, sans-serif";
    pen.textBaseline = "middle";
    const { x, y } = this.limits();
    const [left, right, bottom] = [MARGIN.left, width - MARGIN.right, height - MARGIN.bottom];
    const top = this.paintLegend(pen, right);
    const [across, up] = [(right - left) / (x[1] - x[0]), (bottom - top) / (y[1] - y[0])];
    const toPage = { x: (value) => left + (value - x[0]) * across, y: (value) => bottom - (value - y[0]) * up };
    this.frame = { left, right, top, bottom, x, y, toPage, toData: { x: (at) => x[0] + (at - left) / across, y: (at) => y[0] + (bottom - at) / up } };
    this.paintRows(pen, this.series.dim, () => "#e3e3e3");
    this.paintRows(pen, this.series.lit, this.series.colours.of);
    if (this.curve) this.paintCurve(pen);
    this.paintAxes(pen, height);
    const { picked, lit } = this.series;
    if (this.within([picked], x, y).length) {
      pen.beginPath();
      pen.arc(toPage.x(this.series.x[picked]), toPage.y(this.series.y[picked]), 7, 0, 7);
      pen.stroke();
    }
    if (!lit.length) pen.fillText(this.view.whyEmpty(), (left + right) / 2, (top + bottom) / 2);
    if (this.box) pen.strokeRect(this.box.from[0], this.box.from[1], this.box.to[0] - this.box.from[0], this.box.to[1] - this.box.from[1]);
  }

  /** A line through the points of `curve`, such as a profile. */
  paintCurve(pen) {
    const { left, right, top, bottom, toPage } = this.frame;
    pen.save();
    pen.beginPath();
    pen.rect(left, top, right - left, bottom - top);
    pen.clip();
    pen.beginPath();
    for (const [x, y] of this.curve) pen.lineTo(toPage.x(x), toPage.y(y));
    pen.strokeStyle = "#707070";
    pen.stroke();
    pen.restore();
  }

  /** Returns where the plot may start. */
  paintLegend(pen, right) {
    let [x, y] = [MARGIN.left, MARGIN.top + 4];
    for (const [name, colour] of this.series.colours.legend) {
      const width = Math.min(pen.measureText(name).width, 160) + 24;
      if (x + width > right + 14 && x > MARGIN.left) [x, y] = [MARGIN.left, y + LEGEND_ROW];
      pen.fillStyle = colour;
      pen.fillRect(x, y - 5, 9, 9);
      pen.fillStyle = "#1a1a1a";
      pen.fillText(name, x + 13, y, 160);
      x += width;
    }
    return y + LEGEND_ROW - 5;
  }

  /** Of the rows that fall on one pixel only the tallest is drawn, which keeps 100,000 quick. */
  paintRows(pen, rows, colourOf) {
    const { toPage, x, y, right, bottom } = this.frame;
    const { sticks, stickWidth } = this.view;
    const wide = stickWidth && toPage.x(stickWidth) - toPage.x(0);
    const radius = this.view.radius ?? (rows.length > 20000 ? 1.2 : rows.length > 300 ? 1.9 : 3.2);
    const [taken, visible, stride] = [new Uint8Array(Math.max(1, (right + 2) * (bottom + 2))), [], right + 2];
    for (const row of this.within(rows, x, y)) {
      const [across, down] = [toPage.x(this.series.x[row]), toPage.y(this.series.y[row])];
      const cell = Math.round(across) + (sticks ? 0 : Math.round(down) * stride);
      if (!taken[cell]) visible.push([across, down, row]);
      taken[cell] = 1;
    }
    for (const [across, down, row] of visible.reverse()) {
      pen.fillStyle = colourOf(row);
      if (wide) pen.fillRect(across - wide / 2, down, wide, bottom - down);
      else if (sticks) pen.fillRect(Math.round(across), down, visible.length < 200 ? 2 : 1, bottom - down);
      else if (radius < 1.5) pen.fillRect(across - radius, down - radius, 2 * radius, 2 * radius);
      else {
        pen.beginPath();
        pen.arc(across, down, radius, 0, 7);
        pen.fill();
      }
    }
  }

  paintAxes(pen, height) {
    const { left, right, top, bottom, x, y, toPage } = this.frame;
    pen.fillStyle = pen.strokeStyle = "#1a1a1a";
    pen.strokeRect(left + 0.5, top + 0.5, right - left, bottom - top);
    pen.textAlign = "right";
    for (const [value, text] of roundTicks(...y, (bottom - top) / 38)) {
      pen.fillRect(left - 4, toPage.y(value), 4, 1);
      pen.fillText(text, left - 6, toPage.y(value), 36);
    }
    pen.textAlign = "center";
    for (const [value, text] of roundTicks(...x, (right - left) / 60)) {
      pen.fillRect(toPage.x(value), bottom, 1, 5);
      pen.fillText(text, toPage.x(value), bottom + 14);
    }
    pen.fillText(this.series.xLabel, (left + right) / 2, height - 9);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(this.series.yLabel, -(top + bottom) / 2, 8);
    pen.restore();
  }

  within(rows, [left, right], [low, high]) {
    const { x, y } = this.series;
    return rows.filter((row) => x[row] !== null && y[row] !== null && x[row] >= left && x[row] <= right && y[row] >= low && y[row] <= high);
  }

  nearest([across, down]) {
    const { toPage, toData } = this.frame;
    const { x, y, lit, dim } = this.series;
    const reach = Math.max(REACH, (toPage.x(this.view.stickWidth ?? 0) - toPage.x(0)) / 2);
    let [best, least] = [null, reach];
    for (const row of [lit, dim].flatMap((rows) => this.within(rows, [toData.x(across - reach), toData.x(across + reach)], [-Infinity, Infinity]))) {
      const above = toPage.y(y[row]) - down;
      const distance = Math.hypot(toPage.x(x[row]) - across, this.view.sticks ? Math.max(0, above) : above);
      if (distance < least - 0.5) [best, least] = [row, distance];
    }
    return best;
  }

  selectWithin({ x, y }) {
    this.view.select?.(this.within([...this.series.lit, ...this.series.dim], x, y));
  }

  release({ from, to }) {
    const { toData } = this.frame;
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) < 4) {
      const row = this.nearest(to);
      if (row !== null) this.view.pick?.(row);
      return;
    }
    const ends = (axis, at) => [toData[axis](from[at]), toData[axis](to[at])].sort((a, b) => a - b);
    const range = { x: ends("x", 0), y: this.view.sticks ? [0, 100] : ends("y", 1) };
    if (this.view.zooms()) this.setRange(range);
    else this.selectWithin(range);
  }

  hover(event) {
    const [row, tip] = [this.nearest([event.offsetX, event.offsetY]), byId("tip")];
    tip.hidden = row === null;
    if (row === null) return;
    tip.textContent = this.view.describe(row);
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${event.clientY + 14}px`;
  }

  listen() {
    const { canvas } = this;
    const place = (event) => [event.offsetX, event.offsetY];
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.box = this.frame && { from: place(event), to: place(event) };
    };
    canvas.onpointermove = (event) => {
      if (this.box) {
        this.box.to = place(event);
        this.draw();
      } else if (this.frame) this.hover(event);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => {
      const { box } = this;
      this.box = null;
      if (box && event.type === "pointerup") this.release(box);
      this.draw();
    };
    canvas.onpointerleave = () => (byId("tip").hidden = true);
    canvas.ondblclick = () => this.setRange(null);
    const moves = { "+": [0.5], "=": [0.5], "-": [2], ArrowLeft: [1, -0.2], ArrowRight: [1, 0.2], ArrowUp: [1, 0, 0.2], ArrowDown: [1, 0, -0.2] };
    canvas.onkeydown = (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (moves[event.key]) this.zoom(...moves[event.key]);
      else if (event.key === "0") this.setRange(null);
      else if (event.key === "Enter") this.selectWithin(this.limits());
      else return;
      event.preventDefault();
    };
  }
}
