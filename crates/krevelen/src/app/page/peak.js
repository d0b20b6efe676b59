// The panel of one peak: its isotope pattern, all its evidence, and why it is not another formula.
import { find, make, openPanel, part, turns, whenChanged } from "./dom.js";
import { linked, notice } from "./messages.js";
import { drawPattern } from "./pattern.js";
import { ask } from "./server.js";

const rival = find("rival", HTMLInputElement);
const nextTurn = turns();
const peak = { sample: "", mz: 0 };

/**
 * @typedef {{what: string, effect: string, words: string}} Line
 * @typedef {{heading: string[], rivals: {title: string, lines: Line[]}[], others: string[][], verdict: ?string,
 *   remarks: string[], answer: string[]}} Account
 */

/** @param {string} text */
const paragraph = (text) => make("p", {}, ...linked(text.trim()));
/** @param {string[]} cells */
const columns = (cells) => make("div", {}, ...cells.filter(Boolean).map((cell) => make("span", {}, ...linked(cell))));

/** @param {Account} account */
function typeset({ heading, rivals, others, verdict, remarks }) {
  const weighed = rivals.flatMap(({ title, lines }) => [
    make("h3", {}, title),
    ...lines.map(({ what, effect, words }) => columns([what, effect, words])),
  ]);
  const rest = others.length
    ? [make("h3", {}, "Other explanations"), ...others.map(([what, chance]) => columns([chance, what]))]
    : [];
  const opening = [...heading, ...(verdict ? [verdict] : []), ...remarks].map(paragraph);
  return make("div", { className: "words" }, ...opening, ...weighed, ...rest);
}

async function explain() {
  const isLatest = nextTurn();
  part("peak-title").textContent = "Peak";
  part("why").replaceChildren();
  part("evidence").replaceChildren(make("p", { className: "quiet" }, "Weighing the evidence…"));
  try {
    const { mz, account, pattern } = await ask("explain", { ...peak, formula: rival.value });
    if (!isLatest()) return;
    const words = typeset(account);
    part("why").replaceChildren(...account.answer.map(paragraph));
    part("peak-title").textContent = `m/z ${mz.toFixed(5)}`;
    part("evidence").replaceChildren(...(pattern ? drawPattern(pattern) : []), make("h2", {}, "Evidence"), words);
  } catch (fault) {
    if (isLatest()) part("evidence").replaceChildren(notice(fault));
  }
}

/** Keeps the panel with the report: it follows new results of its sample, and closes for another sample. */
export const followReport = whenChanged((/** @type {string} */ sample, /** @type {number} */ stamp) => {
  if (sample !== peak.sample) part("peak").hidden = true;
  part("comparison").hidden = true;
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
