// The work as a whole: undoing its steps, and the earlier works that can be opened again.
import { counted, find, make, part, whenChanged } from "./dom.js";
import { announce } from "./messages.js";
import { act, ask, onChange, work } from "./server.js";

/** @typedef {{name: string, changed: number, inputs: string[]}} Recent */

const NAMED = 3;

/** @param {?string} name `null` starts a new work. */
async function reopen(name) {
  await act("reopen", { work: name });
  location.hash = "spectra";
}

/** @param {Recent} recent */
function item({ name, changed, inputs }) {
  const more = inputs.length > NAMED ? ` and ${counted(inputs.length - NAMED, "other", "others")}` : "";
  const when = new Date(1000 * changed).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  const open = make(
    "button",
    { className: "link", onclick: () => reopen(name) },
    inputs.slice(0, NAMED).join(", ") + more,
  );
  return make("li", {}, open, make("small", { className: "quiet" }, ` ${name}, ${when}`));
}

const showRecent = whenChanged(async (/** @type {?string} */ _folder, /** @type {boolean} */ isEmpty) => {
  /** @type {Recent[]} */
  const works = isEmpty ? await ask("recent").catch((fault) => announce(fault) && []) : [];
  part("recent").hidden = !works.length;
  part("recent-works").replaceChildren(...works.map(item));
});

const undo = find("undo", HTMLButtonElement);
undo.onclick = () => act("undo");
part("new-work").onclick = () => reopen(null);
onChange(() => {
  undo.disabled = work.undo === null;
  undo.title = work.undo ? `Undo ${work.undo}` : "";
  part("new-work").hidden = !work.entries.length;
  showRecent(work.folder, !work.entries.length);
});
