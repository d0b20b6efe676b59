// The list of inputs, and the results of the chosen one.
import { counted, make, part, place, table, turns, whenChanged } from "./dom.js";
import { cancelUploads, isUploading } from "./drop.js";
import { notice } from "./messages.js";
import { followReport } from "./peak.js";
import { act, ask, isPending, onChange, reportIn, samples, work } from "./server.js";
import { openSetting, showUsed } from "./settings.js";

/** @import { Changes, Details, Entry, Sample } from "./server.js" */

const STAGES = {
  waiting: "Waiting",
  reading: "Reading",
  assigning: "Assigning",
  stopped: "Cancelled",
  failed: "Failed",
  done: "",
};
const CHOSEN = [
  ["preset", "kind of sample"],
  ["mode", "polarity"],
  ["ions", "ions"],
  ["elements", "elements"],
];

const showReport = reportIn(part("report"));
const nextTurn = turns();
let chosenName = "";

/** The entry and the sample that the address last named, or else the first that has results. */
export function chosen() {
  chosenName = place().sample || chosenName;
  const sample = samples().find(({ name }) => name === chosenName);
  const named = work.entries.find((entry) => (sample ? entry.samples.includes(sample) : entry.name === chosenName));
  const entry = named ?? work.entries.find((entry) => entry.samples.length) ?? work.entries.at(0);
  return { entry, sample: sample ?? entry?.samples.at(0) };
}

/**
 * @param {Entry} entry
 * @param {Sample | undefined} sample
 * @param {boolean} isChosen
 */
function item(entry, sample, isChosen) {
  const { name } = sample ?? entry;
  const { stage } = entry.status;
  const link = make("a", { href: `#spectra/${encodeURIComponent(name)}`, ariaCurrent: isChosen ? "true" : null }, name);
  const row = make("li", {}, link);
  if (sample && stage === "done") {
    row.append(
      make("small", { className: "quiet" }, counted(sample.formulae, "formula", "formulae")),
      make("small", { className: sample.tone }, `Trust it? ${sample.verdict}`),
    );
  } else if (entry.isSheet) {
    row.append(make("small", { className: "quiet" }, "Looks like a study's sheet"));
  } else {
    row.append(make("small", { className: stage === "failed" ? "bad" : "quiet" }, STAGES[stage]));
  }
  if (stage === "reading" || stage === "assigning") row.append(make("progress", { ariaLabel: name }));
  const onclick = () => act("remove", { entry: entry.id });
  const label = `Remove ${entry.name} and its results`;
  row.append(make("button", { className: "plain remove", ariaLabel: label, title: label, onclick }, "×"));
  return row;
}

const showList = whenChanged((/** @type {Entry[]} */ entries, /** @type {string | undefined} */ name) => {
  const list = part("entries");
  const stops = () => [...list.querySelectorAll("a, button")];
  const focused = stops().findIndex((stop) => stop === document.activeElement);
  const rows = entries.flatMap((entry) =>
    (entry.samples.length ? entry.samples : [undefined]).map((one) => item(entry, one, (one ?? entry).name === name)),
  );
  list.replaceChildren(...rows);
  /** @type {HTMLElement | undefined} */ (stops()[focused])?.focus();
});

/** @param {Changes} changes */
function changesInWords({ came, went, renamed, tallest }) {
  if (!tallest.length) return make("p", { className: "quiet", id: "changes" }, "The last change altered no formula.");
  const words = `With the last change, ${counted(came, "formula", "formulae")} came, ${went.toLocaleString("en")} went and ${counted(renamed, "was", "were")} renamed.`;
  const rows = tallest.map(({ mz, before, after }) => [mz.toFixed(5), before || "none", after || "none"]);
  const extent = rows.length < came + went + renamed ? `The ${rows.length} tallest peaks.` : "The tallest peak first.";
  return make(
    "details",
    { id: "changes" },
    make("summary", {}, words),
    make("p", { className: "quiet" }, extent),
    table([["m/z", "Before", "Now"], ...rows]),
  );
}

/** @param {Details} details */
function whatWasChosen({ used, families }) {
  const lines = CHOSEN.filter(([name]) => used[name]).map(([name, label]) =>
    make("p", {}, make("button", { className: "link", onclick: () => openSetting(name) }, label), ` ${used[name]}`),
  );
  const rows = families.map(({ name, found, evidence }) => [name, found ? "found" : "ruled out", evidence]);
  const tried = rows.length ? [table([["Tried", "Verdict", "Evidence"], ...rows])] : [];
  const brief = [used.preset, used.mode, used.ions?.replaceAll(",", ", ")].filter(Boolean).join(" · ");
  return make("details", {}, make("summary", {}, `What was searched: ${brief}`), ...lines, ...tried);
}

/** @param {Entry} entry */
function trouble({ id, status, isSheet, isEarlier, samples }) {
  /** @type {(what: string, label: string) => HTMLElement} */
  const remedy = (what, label) => make("p", {}, make("button", { onclick: () => act(what, { entry: id }) }, label));
  if (isSheet) {
    return [
      make("p", {}, "This is no spectrum, but it names samples."),
      remedy("use-as-sheet", "Use it as the study's sheet"),
    ];
  }
  if (isPending({ status })) return [make("p", { className: "quiet" }, `${STAGES[status.stage]}…`)];
  if (status.stage === "done") return [];
  const older = samples.length ? "\nThe results below are those of the run before." : "";
  return [
    notice((status.message ?? "This was cancelled.") + older),
    ...(isEarlier ? [] : [remedy("again", "Try again")]),
  ];
}

const showAbout = whenChanged(
  async (/** @type {Entry | undefined} */ entry, /** @type {Sample | undefined} */ sample) => {
    const isLatest = nextTurn();
    /** @type {HTMLElement[]} */
    const parts = entry ? [make("h1", {}, (sample ?? entry).name), ...trouble(entry)] : [];
    try {
      if (sample) {
        /** @type {Details} */
        const details = await ask("details", { sample: sample.name });
        const origin = entry?.isEarlier ? " An earlier result, which settings do not change." : "";
        parts.push(
          make("p", { className: "quiet" }, `${details.input}, read as ${details.readAs ?? "given"}.${origin}`),
        );
        parts.push(whatWasChosen(details), ...(details.changes ? [changesInWords(details.changes)] : []));
        parts.push(...details.warnings.map(notice));
        if (!sample.files.some((file) => file.endsWith(".html"))) {
          parts.push(notice("This result was saved without its report. Its figures are under Take away."));
        }
        if (isLatest()) showUsed(sample.name, details.used);
      }
    } catch (fault) {
      parts.push(notice(fault));
    }
    if (isLatest()) part("about").replaceChildren(...parts);
  },
);

part("example").onclick = () => act("example");
part("cancel").onclick = () => {
  cancelUploads();
  act("cancel");
};
onChange(() => {
  const { entry, sample } = chosen();
  const pending = work.entries.filter(isPending).length;
  part("welcome").hidden = work.entries.length > 0 || isUploading();
  part("workbench").hidden = !part("welcome").hidden;
  part("queue").hidden = !pending && !isUploading();
  part("queue-count").textContent = pending ? `${pending} of ${work.entries.length} to do` : "";
  showList(work.entries, (sample ?? entry)?.name);
  showAbout(entry, sample);
  if (place().view === "spectra") showReport(sample?.files ?? [], sample?.stamp ?? 0);
  followReport(sample?.name ?? "", sample?.stamp ?? 0);
});
