// A table that sorts, and shows one page of its rows at a time.
/* global element */
/* exported PagedTable, rounded */

const PAGE_ROWS = 20;

/** A number to so many decimals, or without them to three significant digits. */
function rounded(value, decimals) {
  if (typeof decimals === "number") return value.toFixed(decimals);
  return value !== 0 && Math.abs(value) < 0.001 ? value.toExponential(1) : String(+value.toPrecision(Math.max(3, Math.ceil(Math.log10(Math.abs(value) + 1)))));
}

class PagedTable {
  /** `shown` holds [column, heading, decimals]; a column of numbers has null for significant digits. With `pick`, the first cell of each row is a button. */
  constructor(host, table, shown, pick) {
    Object.assign(this, { table, shown, pick, rows: [], page: 0, order: null, body: element("tbody"), place: element("span") });
    this.headings = shown.map(([name, heading, decimals]) =>
      element("th", { className: decimals === undefined ? "" : "number" }, element("button", { onclick: () => this.sortBy(name) }, heading)));
    [this.back, this.forward] = [["Previous", -1], ["Next", 1]].map(([text, step]) => element("button", { onclick: () => this.turn(this.page + step) }, text));
    const grid = element("table", {}, element("thead", {}, element("tr", {}, ...this.headings)), this.body);
    host.append(element("div", { className: "scrolls" }, grid), element("div", { className: "controls" }, this.back, this.forward, this.place));
  }

  sortBy(name, sign = this.order?.name === name ? -this.order.sign : 1) {
    this.order = { name, sign };
    this.shown.forEach(([other], at) => (this.headings[at].ariaSort = other !== name ? null : this.order.sign > 0 ? "ascending" : "descending"));
    this.show(this.rows);
  }

  /** Empty cells go last in either order. */
  show(rows) {
    this.rows = [...rows];
    if (this.order) {
      const cells = this.table.get(this.order.name);
      const isEmpty = (row) => cells[row] === null || cells[row] === "";
      this.rows.sort((a, b) => isEmpty(a) - isEmpty(b) || this.order.sign * ((cells[a] > cells[b]) - (cells[a] < cells[b])));
    }
    this.turn(0);
  }

  turn(page) {
    const [first, last] = [page * PAGE_ROWS, Math.min(this.rows.length, (page + 1) * PAGE_ROWS)];
    const cell = (row, [name, , decimals], at) => {
      const value = this.table.get(name)[row] ?? "";
      const text = typeof value === "number" ? rounded(value, decimals) : value;
      const content = at === 0 && this.pick ? element("button", { onclick: () => this.pick(row) }, text) : text;
      return element("td", { className: decimals === undefined ? "" : "number" }, content);
    };
    this.body.replaceChildren(...this.rows.slice(first, last).map((row) => element("tr", {}, ...this.shown.map((column, at) => cell(row, column, at)))));
    [this.page, this.back.disabled, this.forward.disabled] = [page, page === 0, last === this.rows.length];
    this.place.textContent = last ? `Rows ${first + 1} to ${last} of ${this.rows.length.toLocaleString("en")}` : "No rows: nothing is selected.";
  }
}
