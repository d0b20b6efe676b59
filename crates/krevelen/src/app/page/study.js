// The study: its options, its run, and its page.
import { find, make, part, place, whenChanged } from "./dom.js";
import { Form } from "./form.js";
import { controls, notice } from "./messages.js";
import { reportIn } from "./report.js";
import { act, isPending, onChange, program, redraw, staleStudy, work } from "./server.js";
import { columns, onColumnFilled } from "./sheet.js";

/** @import { Typed } from "./server.js" */

const form = new Form(part("study-form"), program.study);
const design = find("design", HTMLDetailsElement);
const showReport = reportIn(part("study-report"));
const fill = whenChanged((/** @type {Typed} */ typed) => (form.typed = typed));
/** The changes to the form that are on their way, during which the server's options are the older ones. */
let unsaved = 0;

/** @param {?string} cell The cell whose typing brought the change about. */
async function saveOptions(cell = null) {
  unsaved++;
  await act("study-options", { study: form.typed, cell });
  unsaved--;
  redraw();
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

function status() {
  const { studyRun: run, entries } = work;
  if (run && isPending(run))
    return run.done < run.total ? `Step ${run.done} of ${run.total}` : "Comparing the samples…";
  const cancelled = run?.status.stage === "stopped" ? "The run was cancelled. " : "";
  return cancelled + (staleStudy() || (entries.length || work.study ? "" : "Drop the study's spectra first."));
}

/** Why a run would fail or did, and the inputs that it has to do without. */
function faults() {
  const lacking = work.entries.filter(({ status, uses }) => status.stage === "failed" && !uses.includes("sheet"));
  const names = work.choices.study["keep-formulae"] ? "" : lacking.map(({ name }) => name).join(", ");
  const all = [
    work.studyFault,
    work.studyRun?.status.message,
    names && `A study lacks these inputs, which failed: ${names}`,
  ];
  return all.flatMap((fault) => fault || []);
}

const showOutcome = whenChanged((/** @type {string[]} */ faults, /** @type {string[]} */ messages) => {
  const shown = messages.map(notice);
  const folded = make(
    "details",
    {},
    make("summary", {}, `${shown.length} warnings`),
    ...(shown.length > 2 ? shown : []),
  );
  part("study-warnings").replaceChildren(...faults.map(notice), ...(shown.length > 2 ? [folded] : shown));
});
const foldDesign = whenChanged((/** @type {number} */ stamp) => (design.open = !stamp));

for (const name of [...program.study.map(({ name }) => name), "metadata"]) {
  controls.set(name, () => {
    location.hash = "study";
    redraw();
    design.open = true;
    form.focus(name);
  });
}
onColumnFilled((name, cell) => {
  if (!["group", "pair"].includes(name) || form.typed[name]) return;
  form.typed = { ...form.typed, [name]: name };
  saveOptions(cell);
});
part("study-form").onchange = () => saveOptions();
part("run-study").onclick = () => act("study");
part("cancel-study").onclick = () => act("cancel");
onChange(() => {
  const { study, studyRun: run } = work;
  const isRunning = run !== null && isPending(run);
  const progress = find("study-progress", HTMLProgressElement);
  if (!unsaved) fill(work.choices.study);
  suggest(columns(), work.choices.study.group);
  find("run-study", HTMLButtonElement).disabled = isRunning || !work.entries.length;
  part("cancel-study").hidden = progress.hidden = !isRunning;
  if (run && run.done < run.total) progress.value = run.done / run.total;
  else progress.removeAttribute("value");
  part("study-status").textContent = status();
  part("study-status").className = staleStudy() ? "doubtful" : "";
  part("study-report").classList.toggle("is-stale", staleStudy() !== "");
  showOutcome(faults(), study?.warnings ?? []);
  foldDesign(study?.stamp ?? 0);
  if (place().view === "study") showReport(study?.report ?? null, study?.stamp ?? 0, "");
});
