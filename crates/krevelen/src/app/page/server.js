// The way to the server, which keeps all the state. The shapes are those of state.rs and requests.rs.
import { announce } from "./messages.js";

/**
 * @typedef {Record<string, string>} Typed Options by their flags' names, as they would be typed.
 * @typedef {{name: string, title: ?string, heading: string, shape: string, words: string[], help: string,
 *   byDefault: string}} Declared
 * @typedef {{version: string, settings: Declared[], study: Declared[], figure: Declared[], sampleFigures: string[],
 *   studyFigures: string[], figureTakes: Record<"samples" | "study", Record<string, string[]>>,
 *   maxFileBytes: number, maxFiles: number}} Program
 * @typedef {{stage: "waiting" | "reading" | "assigning" | "done" | "stopped" | "failed", message?: string}} Status
 * @typedef {{name: string, stamp: number, verdict: string, tone: string, formulae: number, report: ?string,
 *   isStale: boolean}} Sample
 * @typedef {{id: number, name: string, status: Status, isEarlier: boolean, own: Typed, uses: string[],
 *   samples: Sample[]}} Entry
 * @typedef {{report: ?string, warnings: string[], stamp: number, changed: string[]}} Study
 * @typedef {{folder: ?string, entries: Entry[], choices: {settings: Typed, study: Typed}, sheet: string[][],
 *   study: ?Study, studyRun: ?{status: Status, done: number, total: number}, studyFault: ?string, undo: ?string}} Work
 * @typedef {{came: number, went: number, renamed: number, peaks: number,
 *   tallest: {mz: number, before: string, after: string}[]}} Changes
 * @typedef {{input: string, readAs: ?string, warnings: string[], used: Typed, methods: string, changes: ?Changes,
 *   families: {name: string, found: boolean, evidence: string}[]}} Details
 */

const GONE = "krevelen does not answer. If it was stopped, start it again; your results are still in their folder.";
/** How long to wait before asking again, in ms. */
const PAUSE = { idle: 3000, busy: 40, perEntry: 3 };

/** @param {object} request */
async function post(request) {
  const response = await fetch("ask", { method: "POST", body: JSON.stringify(request) }).catch(() => {
    throw new Error(GONE);
  });
  if (!response.ok) throw new Error(await response.text());
  if (response.headers.get("content-type") !== "application/json") return response.blob();
  const { value, error } = await response.json();
  if (error) throw new Error(error);
  return value;
}

/**
 * @param {string} what
 * @param {object} about
 */
export const ask = (what, about = {}) => post({ what, ...about });

/** @type {Program} */
export const program = await ask("program");
/** @type {Work} */
export let work = await ask("overview");

/** @type {(() => void)[]} */
const listeners = [];
let timer = 0;
let asked = 0;
/** @type {HTMLElement | undefined} */
let complaint;

/** @param {() => void} listener */
export const onChange = (listener) => listeners.push(listener);
export const redraw = () => listeners.forEach((listener) => listener());
export const samples = () => work.entries.flatMap((entry) => entry.samples);
/** @param {{status: Status}} task */
export const isPending = ({ status }) => ["waiting", "reading", "assigning"].includes(status.stage);
/** @param {string} path */
export const encoded = (path) => path.split("/").map(encodeURIComponent).join("/");

export function stopAsking() {
  clearTimeout(timer);
  return ++asked;
}

export async function refresh() {
  const own = stopAsking();
  let isBusy = false;
  try {
    const now = await ask("overview");
    if (own !== asked) return;
    work = now;
    isBusy = work.entries.some(isPending) || (work.studyRun !== null && isPending(work.studyRun));
    complaint?.remove();
    complaint = undefined;
  } catch (fault) {
    if (own !== asked) return;
    complaint ??= announce(fault);
  }
  redraw();
  timer = setTimeout(refresh, isBusy ? PAUSE.busy + PAUSE.perEntry * work.entries.length : PAUSE.idle);
}

/** Changes reach the server in the order in which they were made. */
let lastChange = Promise.resolve();

/**
 * Asks for a change, and shows a refusal.
 * @param {string} what
 * @param {object | (() => object)} about A function is called when its turn comes.
 */
export function act(what, about = {}) {
  lastChange = lastChange
    .then(() =>
      ask(what, typeof about === "function" ? about() : about).then((notes) => notes.forEach(announce), announce),
    )
    .then(refresh);
  return lastChange;
}

/** Why the study that is shown is not that of the work as it stands; empty if it is. */
export const staleStudy = () =>
  work.study?.changed.length
    ? `This study is stale: it was made before a change of ${work.study.changed.join(" and ")}. Run it again.`
    : "";
