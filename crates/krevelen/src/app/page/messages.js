// Warnings and refusals. Where one names a flag, that word leads to its control.
import { make, part } from "./dom.js";

/** @type {Map<string, () => void>} */
export const controls = new Map();

/** @param {unknown} fault */
export const inWords = (fault) => (fault instanceof Error ? fault.message : String(fault));

/** @param {string} text */
export const linked = (text) =>
  text.split(/((?<![\w-])--[a-z][a-z-]*)/).map((piece) => {
    const onclick = piece.startsWith("--") && controls.get(piece.slice(2));
    return onclick ? make("button", { className: "link", type: "button", onclick }, piece) : piece;
  });

/** @param {unknown} message A text, or an error. */
export const notice = (message) => make("p", { className: "notice" }, make("span", {}, ...linked(inWords(message))));

/**
 * Shows a message at the top, until it is dismissed.
 * @param {unknown} message
 */
export function announce(message) {
  const shown = notice(message);
  shown.append(make("button", { className: "plain", onclick: () => shown.remove() }, "Dismiss"));
  if (![...part("messages").children].some((other) => other.textContent === shown.textContent)) {
    part("messages").append(shown);
  }
  return shown;
}
