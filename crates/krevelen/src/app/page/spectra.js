// The list of inputs, and the results of the chosen one.
import { compareButton } from "./compare.js";
import { counted, make, part, place, table, turns, whenChanged } from "./dom.js";
import { cancelUploads, isUploading } from "./drop.js";
import { linked, notice } from "./messages.js";
import { followReport } from "./peak.js";
import { reportIn } from "./report.js";
import { act, ask, isPending, onChange, samples, work } from "./server.js";
import { followEntry, openSetting, showUsed } from "./settings.js";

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

/** What else a file that is no spectrum may be, and how that is offered. @type {Record<string, string>} */
const USES = { sheet: "the study's sheet", suspects: "compounds to look for", calibrate: "calibrants" };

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
  if (sample && !sample.isStale) {
    row.append(
      make("small", { className: "quiet" }, counted(sample.formulae, "formula", "formulae")),
      make("small", { className: sample.tone }, `Trust it? ${sample.verdict}`),
    );
  } else if (entry.uses.length) {
    row.append(make("small", { className: "quiet" }, `Looks like ${USES[entry.uses[0]]}`));
  } else {
    row.append(
      make("small", { className: stage === "failed" ? "bad" : "quiet" }, STAGES[stage] + (sample ? "; stale" : "")),
    );
  }
  if (stage === "reading" || stage === "assigning") row.append(make("progress", { ariaLabel: name }));
  const onclick = () => act("remove", { entry: entry.id, sample: sample?.name });
  const label = `Remove ${name} and its results`;
  row.append(make("button", { className: "plain remove", ariaLabel: label, title: label, onclick }, "×"));
  return row;
}

/** The rows of the list by what they show, so that a change redraws only its own. @type {Map<string, HTMLElement>} */
let rows = new Map();

const showList = whenChanged((/** @type {Entry[]} */ entries, /** @type {string | undefined} */ name) => {
  const [list, known] = [part("entries"), rows];
  const stops = () => [...list.querySelectorAll("a, button")];
  const focused = stops().findIndex((stop) => stop === document.activeElement);
  rows = new Map();
  for (const entry of entries) {
    for (const one of entry.samples.length ? entry.samples : [undefined]) {
      const isChosen = (one ?? entry).name === name;
      const key = JSON.stringify([{ ...entry, samples: one }, isChosen]);
      rows.set(key, known.get(key) ?? item(entry, one, isChosen));
    }
  }
  known.forEach((row, key) => rows.has(key) || row.remove());
  [...rows.values()].forEach(
    (row, at) => list.children[at] === row || list.insertBefore(row, list.children[at] ?? null),
  );
  /** @type {HTMLElement | undefined} */ (stops()[focused])?.focus();
});

/** @param {Changes} changes */
function changesInWords({ came, went, renamed, peaks, tallest }) {
  if (!tallest.length) return make("p", { className: "quiet", id: "changes" }, "The last change altered no formula.");
  const words = `With the last change, ${counted(came, "formula", "formulae")} came and ${went.toLocaleString("en")} went; ${counted(renamed, "peak was", "peaks were")} renamed.`;
  const rows = tallest.map(({ mz, before, after }) => [mz.toFixed(5), before || "none", after || "none"]);
  const extent = rows.length < peaks ? `The ${rows.length} tallest peaks.` : "The tallest peak first.";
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

/**
 * @param {Entry} entry
 * @param {Sample | undefined} sample
 */
function trouble({ id, status, uses }, sample) {
  /** @type {(label: string, what: string, about?: object) => HTMLElement} */
  const remedy = (label, what, about) => make("button", { onclick: () => act(what, { entry: id, ...about }) }, label);
  const older = sample?.isStale ? [notice("The results below are stale: they were made under earlier settings.")] : [];
  if (uses.length) {
    const offers = uses.map((role) => remedy(`Use it as ${USES[role]}`, "use-as", { role }));
    return [
      make("p", {}, "This could not be read as a spectrum."),
      make("p", { className: "row" }, ...offers),
      notice(status.message),
    ];
  }
  if (isPending({ status })) return [make("p", { className: "quiet" }, `${STAGES[status.stage]}…`), ...older];
  if (status.stage === "done") return [];
  return [notice(status.message ?? "This was cancelled."), ...older, make("p", {}, remedy("Try again", "resume"))];
}

const showAbout = whenChanged(
  async (/** @type {Entry | undefined} */ entry, /** @type {Sample | undefined} */ sample) => {
    const isLatest = nextTurn();
    /** @type {HTMLElement[]} */
    const parts = entry ? [make("h1", {}, (sample ?? entry).name), ...trouble(entry, sample)] : [];
    try {
      if (sample) {
        /** @type {Details} */
        const details = await ask("details", { sample: sample.name });
        const origin = entry?.isEarlier ? " An earlier result, which settings do not change." : "";
        parts.push(
          make(
            "p",
            { className: "quiet" },
            `${details.input}, read as ${details.readAs ?? "given"}.${origin} `,
            compareButton(sample.name),
          ),
          ...Object.entries(entry?.own ?? {}).map(([name, value]) =>
            make("p", { className: "quiet" }, ...linked(`For this input alone: --${name} ${value}`)),
          ),
        );
        parts.push(whatWasChosen(details), ...(details.changes ? [changesInWords(details.changes)] : []));
        parts.push(...details.warnings.map(notice));
        if (!sample.report) {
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

part("resume").onclick = () => act("resume");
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
  part("resume").hidden = pending > 0 || !work.entries.some(({ status }) => status.stage === "stopped");
  part("report").classList.toggle("is-stale", sample?.isStale ?? false);
  followEntry(entry);
  showList(work.entries, (sample ?? entry)?.name);
  showAbout(entry, sample);
  if (place().view === "spectra") showReport(sample?.report ?? null, sample?.stamp ?? 0, sample?.name ?? "");
  followReport(sample?.name ?? "", sample?.stamp ?? 0);
});
