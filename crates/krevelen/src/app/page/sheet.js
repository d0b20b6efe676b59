// The grid of the study's metadata. Every keystroke goes to the server at once.
import { make, part } from "./dom.js";
import { chooseOne, upload } from "./drop.js";
import { act, onChange, redraw, samples, work } from "./server.js";

const NEW_HEADER = ["sample", "group", "pair", "blank"];
const KEY = /^(file|filename|path|input|sample|samplename|sampleid)$/;
const YES = /^(yes|y|true|t|1|x|blank|ja|wahr|oui)$/i;

/** @type {string[][]} */
let rows = [];
/** The edits that the server has not confirmed, during which its sheet is the older one. */
let unsaved = 0;
/** @type {?string} */
let waitingCell = null;
/** @type {(name: string, cell: ?string) => void} */
let onFilled = () => {};

export const columns = () => rows[0].map((name, at) => ({ name, cells: rows.slice(1).map((row) => row[at] ?? "") }));
/** @param {(name: string, cell: ?string) => void} listener Called with a column's name when its first cell is filled. */
export const onColumnFilled = (listener) => (onFilled = listener);

const keyColumn = () => rows[0].findIndex((name) => KEY.test(name.toLowerCase().replace(/[^a-z]/g, "")));

/** The samples that no row seems to name. The study itself matches more loosely, and warns of any that it cannot. */
function missing() {
  const cells = rows.slice(1).flat();
  const named = new Set(cells.flatMap((cell) => [cell, cell.replace(/^.*[/\\]/, "").replace(/\.\w+(\.gz)?$/, "")]));
  return samples().filter(({ name }) => !named.has(name) && !named.has(name.replace(/^[^.]*\./, "")));
}

/** @param {?string} cell Where typing goes on, which is one step to undo. */
async function saveSheet(cell = null) {
  // One request that waits for its turn takes all the keystrokes before that.
  if (cell && cell === waitingCell) return;
  const own = structuredClone(rows);
  waitingCell = cell;
  unsaved++;
  await act("sheet", () => {
    const isOpen = cell !== null && waitingCell === cell;
    if (isOpen) waitingCell = null;
    return { rows: isOpen ? rows : own, cell };
  });
  unsaved--;
  redraw();
}

/**
 * Writes a block of cells, and makes room for it.
 * @param {number} top
 * @param {number} left
 * @param {string[][]} block
 * @param {?string} typedIn
 */
function write(top, left, block, typedIn = null) {
  const wereEmpty = columns().filter(({ cells }) => !cells.some(Boolean));
  block.forEach((cells, down) => cells.forEach((cell, across) => ((rows[top + down] ??= [])[left + across] = cell)));
  const width = Math.max(...rows.map((row) => row.length));
  rows = rows.map((row) => Array.from({ length: width }, (_, at) => row[at] ?? ""));
  saveSheet(typedIn);
  for (const { name, cells } of columns()) {
    if (cells.some(Boolean) && wereEmpty.some((column) => column.name === name)) onFilled(name, typedIn);
  }
}

/**
 * Pastes a block. If it brings its own names of samples, the cells beside it follow those names.
 * @param {number} top
 * @param {number} left
 * @param {string[][]} block
 */
function paste(top, left, block) {
  const [key, before] = [keyColumn(), structuredClone(rows)];
  block.forEach((cells, down) => {
    const name = cells[key - left];
    if (key < 0 || name === undefined || top + down === 0) return;
    rows[top + down] = [...(before.slice(1).find((row) => row[key] === name) ?? [])];
  });
  write(top, left, block);
  draw();
}

/**
 * @param {string} what
 * @param {() => void} change
 */
function remover(what, change) {
  const onclick = () => {
    change();
    saveSheet();
    draw();
  };
  const [title, ariaLabel] = [`Remove ${what}`, `Remove ${what}`];
  return make(
    "td",
    { className: "edge" },
    make("button", { className: "plain remove", title, ariaLabel, onclick }, "×"),
  );
}

/**
 * @param {number} row
 * @param {number} column
 */
function cell(row, column) {
  const value = rows[row][column] ?? "";
  const ariaLabel = row
    ? `${rows[0][column]} of ${rows[row][Math.max(0, keyColumn())]}`
    : `Name of column ${column + 1}`;
  const input = make("input", {
    id: `cell-${row}-${column}`,
    value,
    ariaLabel,
    autocomplete: "off",
    spellcheck: false,
  });
  const isSwitch = row > 0 && rows[0][column].toLowerCase() === "blank";
  if (isSwitch) Object.assign(input, { type: "checkbox", checked: YES.test(value) });
  const typed = () => (isSwitch ? (input.checked ? "yes" : "no") : input.value);
  input.oninput = () => write(row, column, [[typed()]], isSwitch ? null : `row ${row + 1}, column ${column + 1}`);
  input.onkeydown = ({ key }) => {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[key];
    if (step) document.getElementById(`cell-${row + step}-${column}`)?.focus();
  };
  input.onpaste = (event) => {
    const text = event.clipboardData?.getData("text").replace(/\r?\n$/, "") ?? "";
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    paste(
      row,
      column,
      text.split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim())),
    );
  };
  return make(row ? "td" : "th", {}, input);
}

function draw() {
  const focused = document.activeElement?.id ?? "";
  const ofRow = (/** @type {number} */ row) =>
    row ? [remover(`the row ${rows[row][Math.max(0, keyColumn())] || row + 1}`, () => rows.splice(row, 1))] : [];
  const lines = rows.map((_, row) => make("tr", {}, ...rows[0].map((_, column) => cell(row, column)), ...ofRow(row)));
  const ofColumns = rows[0].map((name, column) =>
    column === keyColumn()
      ? make("td", { className: "edge" })
      : remover(`the column ${name}`, () => rows.forEach((row) => row.splice(column, 1))),
  );
  part("grid").replaceChildren(make("table", {}, ...lines, make("tr", {}, ...ofColumns)));
  if (focused.startsWith("cell-")) document.getElementById(focused)?.focus();
}

part("choose-sheet").onclick = () => chooseOne((files) => upload(files, "take-sheet"));
part("add-column").onclick = () => {
  write(0, rows[0].length, [[`column_${rows[0].length + 1}`]]);
  draw();
  part(`cell-0-${rows[0].length - 1}`).focus();
};
part("add-rows").onclick = () => {
  write(
    rows.length,
    Math.max(0, keyColumn()),
    missing().map(({ name }) => [name]),
  );
  draw();
};
addEventListener("pagehide", () => {
  if (unsaved) navigator.sendBeacon("ask", JSON.stringify({ what: "sheet", rows, cell: waitingCell }));
});
onChange(() => {
  // An input that is still being assigned has its row already.
  const named = work.entries.flatMap((entry) =>
    entry.samples.length
      ? entry.samples.map(({ name }) => ({ name }))
      : entry.status.stage === "failed"
        ? []
        : [{ name: entry.name }],
  );
  const now = work.sheet.length ? work.sheet : [NEW_HEADER, ...named.map(({ name }) => [name, "", "", ""])];
  if (!unsaved && JSON.stringify(now) !== JSON.stringify(rows)) {
    rows = structuredClone(now);
    draw();
  }
  part("add-rows").hidden = !missing().length;
});
