// The study: its options, its run, and its page.
import { find, make, part, place, whenChanged } from "./dom.js";
import { Form } from "./form.js";
import { controls, notice } from "./messages.js";
import { act, isPending, onChange, program, redraw, reportIn, work } from "./server.js";
import { columns, onColumnFilled } from "./sheet.js";

/** @import { Study, Typed } from "./server.js" */

const form = new Form(part("study-form"), program.study);
const design = find("design", HTMLDetailsElement);
const showReport = reportIn(part("study-report"));
const fill = whenChanged((/** @type {Typed} */ typed) => (form.typed = typed));
const choose = () => act("choose", { settings: work.choices.settings, study: form.typed });
/** The changes to the form that are on their way, during which the server's options are the older ones. */
let unsaved = 0;

async function saveOptions() {
  unsaved++;
  await choose();
  unsaved--;
}

const suggest = whenChanged(
  (/** @type {ReturnType<typeof columns>} */ all, /** @type {string | undefined} */ group) => {
    for (const option of ["group", "pair", "correlate", "replicate", "join", "model", "order"])
      form.suggest(
        option,
        all.map(({ name }) => name),
      );
    form.suggest("reference", [...new Set(all.find(({ name }) => name === group)?.cells)].filter(Boolean));
  },
);

/** @param {?Study} study */
function statusOf(study) {
  if (!study) return work.entries.length ? "" : "Drop the study's spectra first.";
  if (isPending(study))
    return study.done < study.total ? `Sample ${study.done} of ${study.total}` : "Comparing the samples…";
  if (study.status.stage === "stopped") return "The study was cancelled.";
  return study.isStale ? "The samples, the sheet or the settings have changed since this study was run." : "";
}

const showOutcome = whenChanged((/** @type {string[]} */ messages, /** @type {number} */ finished) => {
  const shown = messages.map(notice);
  const folded = make(
    "details",
    {},
    make("summary", {}, `${shown.length} warnings`),
    ...(shown.length > 2 ? shown : []),
  );
  part("study-warnings").replaceChildren(...(shown.length > 2 ? [folded] : shown));
  if (finished) design.open = false;
});

for (const name of [...program.study.map(({ name }) => name), "metadata"]) {
  controls.set(name, () => {
    location.hash = "study";
    redraw();
    design.open = true;
    form.focus(name);
  });
}
onColumnFilled((name) => {
  if (!["group", "pair"].includes(name) || form.typed[name]) return;
  form.typed = { ...form.typed, [name]: name };
  saveOptions();
});
part("study-form").onchange = saveOptions;
part("run-study").onclick = () => act("study");
part("cancel-study").onclick = () => act("cancel");
onChange(() => {
  const { study } = work;
  const isRunning = study !== null && isPending(study);
  const progress = find("study-progress", HTMLProgressElement);
  if (!unsaved) fill(work.choices.study);
  suggest(columns(), work.choices.study.group);
  find("run-study", HTMLButtonElement).disabled = isRunning || !work.entries.length;
  part("cancel-study").hidden = progress.hidden = !isRunning;
  if (study && study.done < study.total) progress.value = study.done / study.total;
  else progress.removeAttribute("value");
  part("study-status").textContent = statusOf(study);
  const messages = study?.status.message ? [study.status.message] : (study?.warnings ?? []);
  showOutcome(messages, study?.status.stage === "done" ? study.stamp : 0);
  if (place().view === "study") showReport(study?.files ?? [], study?.stamp ?? 0);
});
