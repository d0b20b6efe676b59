// What both reports share. Text reaches the page as text nodes only, never as markup.
/* exported isInApp, data, byId, element, options, decode, download, saveCanvas, saveCsv, categories, gradient, formulaSearch, byClass, FAINT, COLOURS */

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const COLOURS = data.colours;
const FAINT = "#c4c4c4";
/** The app opens a report with a query, in a frame. It shows the heading, the warnings and a peak's evidence itself. */
const isInApp = parent !== window && /^\?\d+$/.test(location.search);
if (isInApp) {
  document.body.classList.add("in-app");
  document.ondragenter = () => parent.postMessage({ isDragging: true }, "*");
  document.onkeydown = ({ key }) => void (key === "Escape" && parent.postMessage({ isEscape: true }, "*"));
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Fills a select with names, or with [value, name] pairs. */
function options(select, entries) {
  const pairs = entries.map((entry) => (Array.isArray(entry) ? entry : [entry, entry]));
  select.replaceChildren(...pairs.map(([value, name]) => element("option", { value }, name)));
  return select;
}

/** A table as a Map of columns. Text comes as distinct words with each row's place among them. */
function decode(columns) {
  return new Map(columns.map(([name, cells]) => [name, cells.words ? cells.places.map((place) => cells.words[place]) : cells]));
}

function download(name, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: `${data.name}.${name}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** Saves what `draw` paints on so many CSS pixels, at three times the resolution. */
function saveCanvas(name, width, height, draw) {
  const canvas = element("canvas", { width: 3 * width, height: 3 * height });
  const pen = canvas.getContext("2d");
  pen.scale(3, 3);
  draw(pen);
  canvas.toBlob((blob) => download(`${name.toLowerCase().replaceAll(" ", "-")}.png`, blob));
}

/** Text that a spreadsheet would run gets the apostrophe that marks it as text. */
function saveCsv(name, table, rows) {
  const cell = (value) => {
    if (typeof value !== "string") return value ?? "";
    const safe = /^ *([=@\t\r]|[+-].)/.test(value) ? `'${value}` : value;
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const columns = [...table.values()];
  const lines = [[...table.keys()].map(cell), ...rows.map((row) => columns.map((cells) => cell(cells[row])))];
  download(name, new Blob([lines.map((line) => `${line.join(",")}\n`).join("")], { type: "text/csv" }));
}

/** A formula's atoms in one order, whatever order it was typed in. */
function atoms(formula) {
  const parts = [...formula.matchAll(/(\[\d+[A-Z][a-z]?\]|[A-Z][a-z]?)(\d*)/g)];
  return parts.map(([, symbol, count]) => symbol + (count || 1)).sort().join();
}

/**
 * A test of a table's rows. It finds an m/z to the digits typed or a range of m/z in the columns `masses`; a formula
 * in any order; a word of the columns `labels`, such as CHOS; or else the start of a formula or a part of such a word.
 */
function formulaSearch(typed, table, masses, labels) {
  const text = typed.replaceAll(" ", "").replaceAll(",", ".");
  const [, from, decimals = "", to] = /^(\d+(?:\.(\d*))?)(?:-(\d+\.?\d*))?$/.exec(text) ?? [];
  if (from) {
    const reach = to ? 0 : Math.max(0.5 * 10 ** -decimals.length, 1e-6 * from);
    const isNear = (mz) => mz >= from - reach && mz <= Number(to ?? from) + reach;
    return (row) => masses.slice(0, to ? 1 : undefined).some((name) => isNear(table.get(name)[row]));
  }
  const plain = (word) => word.replaceAll(" ", "").replaceAll(",", ".").toUpperCase();
  const [wanted, wantedAtoms] = [plain(text), /^[A-Z[]/.test(text) && atoms(text)];
  const isSame = (word) => plain(word) === wanted;
  const isReordered = (word) => Math.abs(word.length - text.length) < 5 && atoms(word) === wantedAtoms;
  const searches = [
    [["formula", ...labels], isSame],
    [["formula", "element_group", "class"], isReordered],
    [["formula"], (word) => plain(word).startsWith(wanted)],
    [labels.filter((name) => !["element_group", "class"].includes(name)), (word) => plain(word).includes(wanted)],
  ];
  for (const [names, test] of searches) {
    const columns = names.map((name) => table.get(name)).filter(Boolean);
    const found = columns.map((cells) => new Set([...new Set(cells)].filter((word) => word && test(word))));
    if (found.some((words) => words.size)) return (row) => columns.some((cells, at) => found[at].has(cells[row]));
  }
  return () => false;
}

/** Orders heteroatom classes by their other atoms, and then by their oxygen: O9, O10, N1O2. */
function byClass(a, b) {
  const key = (name) => [name.replace(/O\d+|^HC$/, ""), Number(/O(\d+)/.exec(name)?.[1] ?? 0)];
  const [first, second] = [key(a), key(b)];
  return first[0].localeCompare(second[0], "en", { numeric: true }) || first[1] - second[1];
}

/** A colour for each row by its word, the weightiest words first, and the legend of that. Rare words lie on top. */
function categories(words, weights) {
  const sums = new Map();
  words.forEach((word, row) => word !== "" && sums.set(word, (sums.get(word) ?? 0) + (weights?.[row] ?? 1)));
  const ranked = [...sums.keys()].sort((a, b) => sums.get(b) - sums.get(a));
  const colours = new Map(ranked.slice(0, COLOURS.length).map((word, place) => [word, COLOURS[place]]));
  const legend = [...colours, ...(ranked.length > colours.size ? [["others", FAINT]] : [])];
  const counts = new Map();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  const depth = (row) => (colours.has(words[row]) ? counts.get(words[row]) : words.length);
  return { of: (row) => colours.get(words[row]) ?? FAINT, legend, depth };
}

/** A colour for each row by its number, and a legend of five steps. */
function gradient(values, ramp, ends) {
  const known = values.filter((value) => value !== null);
  const [low, high] = ends ?? [known.reduce((a, b) => Math.min(a, b), Infinity), known.reduce((a, b) => Math.max(a, b), -Infinity)];
  const colour = (value) => ramp[Math.round(Math.min(1, Math.max(0, (value - low) / (high - low || 1))) * (ramp.length - 1))];
  const steps = known.length ? [0, 1, 2, 3, 4].map((step) => low + ((high - low) * step) / 4) : [];
  return { of: (row) => (values[row] === null ? FAINT : colour(values[row])), legend: steps.map((value) => [String(+value.toPrecision(3)), colour(value)]) };
}
