// The share of each class: of the whole sample in grey, and of the selection in blue. A click selects a class.
/* global element, options, saveCanvas, byClass, COLOURS */
/* exported Bars */

const MOST_BARS = 13;

class Bars {
  /** `groupings` holds [column, name]; `weigh(column)` gives a weight for each row, or null where the row does not count. */
  constructor(host, table, groupings, weigh, select) {
    Object.assign(this, { table, weigh, select, list: element("div", { className: "bars" }) });
    this.by = options(element("select", { ariaLabel: "Kind of class", onchange: () => this.show(this.rows) }), groupings);
    const save = element("button", { ariaLabel: "Save picture: Classes", onclick: () => saveCanvas("Classes", 480, 24 * this.shares.length + 44, (pen) => this.paint(pen)) }, "PNG");
    host.append(element("figure", {}, element("figcaption", {}, element("h3", {}, "Classes (% of intensity)"), this.by, save), this.list));
  }

  sums(rows) {
    const [words, sums] = [this.table.get(this.by.value), new Map()];
    for (const row of rows) if (this.weights[row] !== null) sums.set(words[row], (sums.get(words[row]) ?? 0) + this.weights[row]);
    return sums;
  }

  show(rows) {
    this.weights = this.weigh(this.by.value);
    const [all, chosen, words] = [this.sums(this.weights.keys()), this.sums(rows), this.table.get(this.by.value)];
    const total = [...all.values()].reduce((a, b) => a + b, 0) / 100;
    const share = (name) => ({ name, all: all.get(name) / total, chosen: (chosen.get(name) ?? 0) / total });
    const focused = [...this.list.children].find((bar) => bar === document.activeElement)?.value;
    this.rows = rows;
    this.shares = [...all.keys()].map(share).sort((a, b) => b.chosen - a.chosen || b.all - a.all).slice(0, MOST_BARS);
    if (this.by.value === "class") this.shares.sort((a, b) => byClass(a.name, b.name));
    this.largest = Math.max(...this.shares.map((one) => one.all));
    const fill = (percent) => element("span", { style: `width:${(100 * percent) / this.largest}%` });
    const bar = ({ name, all, chosen }) =>
      element("button", { value: name, onclick: () => this.select([...words.keys()].filter((row) => words[row] === name)) },
        element("span", {}, name), element("span", { className: "track" }, fill(all), fill(chosen)), element("span", {}, chosen.toFixed(1)));
    this.list.replaceChildren(...(this.shares.length ? this.shares.map(bar) : ["No formulae were assigned."]));
    [...this.list.children].find((one) => one.value === focused)?.focus();
  }

  paint(pen) {
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, 480, 1000);
    pen.font = "13px system-ui, Arial, sans-serif";
    pen.textAlign = "right";
    this.shares.forEach(({ name, all, chosen }, at) => {
      for (const [percent, colour] of [[all, "#d5d9dd"], [chosen, COLOURS[0]]]) {
        pen.fillStyle = colour;
        pen.fillRect(170, 10 + 24 * at, (250 * percent) / this.largest, 16);
      }
      pen.fillStyle = "#1a1a1a";
      pen.fillText(name, 162, 23 + 24 * at, 156);
      pen.fillText(chosen.toFixed(1), 466, 23 + 24 * at);
    });
    pen.fillStyle = "#1a1a1a";
    pen.fillText("Share of the intensity (%)", 370, 24 * this.shares.length + 30);
  }
}
