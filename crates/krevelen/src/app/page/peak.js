// The panel of one peak: its isotope pattern, all its evidence, and why it is not another formula.
import { find, make, openPanel, part, turns, whenChanged } from "./dom.js";
import { notice } from "./messages.js";
import { drawPattern } from "./pattern.js";
import { ask } from "./server.js";

const rival = find("rival", HTMLInputElement);
const nextTurn = turns();
const peak = { sample: "", mz: 0 };

/**
 * A line of what `explain` prints. Rivals are numbered, and their factors are indented and set in columns.
 * @param {string} line
 */
function typeset(line) {
  if (!line.startsWith(" ")) return make(/^\d+\. /.test(line) ? "h3" : "p", {}, line);
  const [, what, factor = "", words] = /^ {3}(.{13}) ?([×÷] \S+)?\s*(.*)$/.exec(line) ?? [];
  const cells = [what, factor, words].filter(Boolean).map((cell) => make("span", {}, cell));
  return cells.length ? make("div", {}, ...cells) : make("p", {}, line);
}

async function explain() {
  const isLatest = nextTurn();
  part("peak-title").textContent = "Peak";
  part("evidence").replaceChildren(make("p", { className: "quiet" }, "Weighing the evidence…"));
  try {
    const { mz, text, pattern } = await ask("explain", { ...peak, formula: rival.value });
    if (!isLatest()) return;
    const words = make("div", { className: "words" }, ...text.split("\n").filter(Boolean).map(typeset));
    part("peak-title").textContent = `m/z ${mz.toFixed(5)}`;
    part("evidence").replaceChildren(...(pattern ? drawPattern(pattern) : []), make("h2", {}, "Evidence"), words);
  } catch (fault) {
    if (isLatest()) part("evidence").replaceChildren(notice(fault));
  }
}

/** Keeps the panel with the report: it follows new results of its sample, and closes for another sample. */
export const followReport = whenChanged((/** @type {string} */ sample, /** @type {number} */ stamp) => {
  if (sample !== peak.sample) part("peak").hidden = true;
  peak.sample = sample;
  if (stamp && !part("peak").hidden) explain();
});

addEventListener("message", ({ source, data }) => {
  if (source !== part("report").querySelector("iframe")?.contentWindow || !Number.isFinite(data?.mz)) return;
  peak.mz = data.mz;
  rival.value = "";
  openPanel("peak");
  explain();
});
part("why-not").onsubmit = (event) => {
  event.preventDefault();
  explain();
};
