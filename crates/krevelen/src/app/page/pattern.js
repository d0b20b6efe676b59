// An isotope pattern as a mirror plot, with a small panel for each nominal mass.
import { make } from "./dom.js";

/**
 * @typedef {{mz: number, share: number, label: string, step: number, isOwn?: boolean}} Line
 * @typedef {{formula: string, ion: string, reach: number, predicted: Line[], measured: Line[],
 *   profile: {step: number, points: number[][]}[]}} Pattern
 */

const [WIDTH, HEIGHT, MIDDLE, TALLEST] = [190, 150, 76, 50];
const MOST_PANELS = 6;
/** The least distance between two labels, in pixels. */
const LABEL_WIDTH = 30;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {number} share */
const percent = (share) => `${+(100 * share).toPrecision(3)}%`;

/**
 * @param {number} step
 * @param {Pattern} pattern
 */
function panel(step, pattern) {
  const [predicted, measured] = [pattern.predicted, pattern.measured].map((lines) =>
    lines.filter((line) => line.step === step).sort((a, b) => b.share - a.share),
  );
  const places = predicted.map(({ mz }) => mz);
  const [low, high] = [Math.min(...places) - pattern.reach, Math.max(...places) + pattern.reach];
  const own = measured.filter(({ isOwn }) => isOwn);
  const top = Math.max(predicted[0].share, Math.min(own[0]?.share ?? 0, 3 * predicted[0].share));
  /** @param {{mz: number}} line */
  const across = ({ mz }) => (WIDTH * (mz - low)) / (high - low);
  /** @type {(line: {share: number}, sign: number) => number} */
  const end = ({ share }, sign) => MIDDLE + sign * TALLEST * Math.min(share / top, 1.1);
  /** @type {(line: Line, sign: number, kind: string) => Element} */
  const stick = (line, sign, kind) =>
    shape(
      "line",
      { x1: across(line), x2: across(line), y1: MIDDLE, y2: end(line, sign), class: kind },
      shape("title", {}, `${line.label} at ${line.mz.toFixed(5)}: ${percent(line.share)}`),
    );
  const labelled = predicted.filter((line, at) =>
    predicted.slice(0, at).every((taller) => Math.abs(across(taller) - across(line)) > LABEL_WIDTH),
  );
  /** @param {number[]} point */
  const onPanel = ([mz, share]) => `${across({ mz })},${end({ share: Math.max(share, -0.2 * top) }, -1)}`;
  const curves = pattern.profile.filter((curve) => curve.step === step && curve.points.length);
  const name = step ? `M${step > 0 ? "+" : "−"}${Math.abs(step)}` : "M";
  const heading = `${name}, predicted ${percent(predicted[0].share)}`;
  return shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": heading },
    shape("text", { x: 6, y: 14 }, heading),
    shape("line", { x1: 0, x2: WIDTH, y1: MIDDLE, y2: MIDDLE }),
    ...curves.map(({ points }) => shape("polyline", { points: points.map(onPanel).join(" ") })),
    ...measured.map((line) => stick(line, -1, line.isOwn ? "measured" : "")),
    ...predicted.map((line) => stick(line, 1, "predicted")),
    ...labelled.map((line) =>
      shape("text", { x: across(line), y: end(line, 1) + 13, "text-anchor": "middle" }, line.label),
    ),
  );
}

/** @param {Pattern} pattern */
export function drawPattern(pattern) {
  const tallestFirst = pattern.predicted.toSorted((a, b) => b.share - a.share);
  const steps = [...new Set(tallestFirst.map(({ step }) => step))].slice(0, MOST_PANELS).sort((a, b) => a - b);
  const key =
    "Measured peaks point up, and predicted lines down. Grey peaks are not this formula's. Each panel has its own scale.";
  return [
    make("h2", {}, `Isotope pattern of ${pattern.formula} as ${pattern.ion}`),
    make("div", { className: "pattern" }, ...steps.map((step) => panel(step, pattern))),
    make("p", { className: "quiet" }, key),
  ];
}
