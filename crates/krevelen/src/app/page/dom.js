// Building blocks of the page. Text reaches it as text nodes only, never as markup.

/**
 * The element with this id, which must be of this kind.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} called ${id}`);
  return found;
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Runs `action` on a click on any element that has this data attribute, with the attribute's value.
 * @param {string} name
 * @param {(value: string, button: HTMLButtonElement) => void} action
 */
export function onEach(name, action) {
  for (const button of document.querySelectorAll("button")) {
    const value = button.dataset[name];
    if (value !== undefined) button.onclick = () => action(value, button);
  }
}

/**
 * Fills a list of choices, and keeps the choice if it is still there.
 * @param {HTMLSelectElement} select
 * @param {string[][]} choices Each a value and, if it differs, its name.
 */
export function offer(select, choices) {
  const before = select.value;
  select.replaceChildren(...choices.map(([value, name]) => make("option", { value }, name ?? value)));
  if (choices.some(([value]) => value === before)) select.value = before;
}

/** @param {string[][]} rows The header first. */
export function table(rows) {
  const lines = rows.map((cells, at) => make("tr", {}, ...cells.map((cell) => make(at ? "td" : "th", {}, cell))));
  return make("div", { className: "scrolls", tabIndex: 0 }, make("table", {}, ...lines));
}

/**
 * Wraps `draw` so that it does nothing while its arguments stay the same. A redraw would take the focus away.
 * @template {unknown[]} Arguments
 * @param {(...given: Arguments) => unknown} draw
 * @returns {(...given: Arguments) => void}
 */
export function whenChanged(draw) {
  let last = "";
  return (...given) => {
    const now = JSON.stringify(given);
    if (now === last) return;
    last = now;
    draw(...given);
  };
}

/** Hands out turns, so that a slow answer does not replace that of a later question. */
export function turns() {
  let latest = 0;
  return () => {
    const own = ++latest;
    return () => own === latest;
  };
}

/**
 * @param {string} name
 * @param {Blob | string} source The content, or its address.
 */
export function save(name, source) {
  const href = typeof source === "string" ? source : URL.createObjectURL(source);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Shows one side panel, or none.
 * @param {"settings" | "peak" | "comparison" | null} id
 */
export function openPanel(id) {
  for (const panel of document.querySelectorAll("aside")) panel.hidden = panel.id !== id;
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} many
 */
export const counted = (count, one, many) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

const VIEWS = ["spectra", "study", "take-away", "look-up"];

/** @param {string} text What is no valid encoding stands for itself. */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The part of the app that the address names, and the sample in it. */
export function place() {
  const [view, sample = ""] = location.hash.slice(1).split("/");
  return { view: VIEWS.includes(view) ? view : "spectra", sample: decoded(sample) };
}
