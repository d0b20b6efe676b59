// The report of one spectrum: one selection, shown in every plot, the bars and the table.
/* global isInApp, data, byId, element, options, decode, saveCsv, categories, gradient, formulaSearch, byClass, details, Plot, PagedTable, Bars, COLOURS, FAINT */

const peaks = decode(data.peaks);
const column = (name) => peaks.get(name);
const everyRow = [...column("mz").keys()];
const tallestFirst = [...everyRow].sort((a, b) => column("intensity")[b] - column("intensity")[a]);
const relative = column("intensity").map((height) => (100 * height) / (column("intensity")[tallestFirst[0]] || 1));
const GROUPINGS = [["class", "heteroatom class"], ["element_group", "elements"], ["compound_class", "compound class"], ["aromaticity_mod", "aromaticity by AImod"]];
const STATUSES = new Map([["assigned", COLOURS[0]], ["isotopologue", COLOURS[4]], ["unassigned", COLOURS[3]], ["artefact", COLOURS[5]], ["noise", FAINT]]);
const LABELS = ["status", "reason", "ion", "isotopologue", "contaminant", "suspect", ...GROUPINGS.map(([name]) => name)];
const times = column("time");
const FILTERS = ["search", "probability", "class", "from", "to"];
/** A transient's profile is drawn where the spectrum is zoomed to at most so many Da. */
const PROFILE_DA = 30;
const state = { zoom: null, brushed: null, picked: null, selected: everyRow, colours: null };

/** A column for the rows of some statuses only, and not for contaminants that are excluded. */
function only(name, ...statuses) {
  const isExcluded = (row) => data.excludes_contaminants && column("contaminant")[row];
  return column(name).map((value, row) => (statuses.includes(column("status")[row]) && !isExcluded(row) ? value : null));
}

function selection() {
  const [text, least, [grouping, name]] = [byId("search").value.trim(), Number(byId("probability").value), byId("class").value.split(":")];
  const tests = [
    text && formulaSearch(text, peaks, ["mz_calibrated", "mz"], LABELS),
    least > 0 && ((row) => column("probability")[row] >= least),
    name && ((row) => column(grouping)[row] === name),
    byId("from").value && ((row) => times[row] >= Number(byId("from").value)),
    byId("to").value && ((row) => times[row] <= Number(byId("to").value)),
    state.brushed && ((row) => state.brushed.has(row)),
  ].filter(Boolean);
  return everyRow.filter((row) => tests.every((test) => test(row)));
}

function pick(row) {
  state.picked = row;
  byId("details").replaceChildren(...details(peaks, row, pick));
  if (isInApp) parent.postMessage({ mz: column("mz")[row] }, "*");
  else byId("details").scrollIntoView({ block: "nearest" });
  redraw();
}

function select(rows) {
  state.brushed = new Set(rows);
  update();
}

function addPlot(title, series, extras = {}, ...controls) {
  const describe = (row) => `m/z ${column("mz_calibrated")[row].toFixed(5)}, ${relative[row].toPrecision(2)}%\n` +
    (column("formula")[row] ? `${column("formula")[row]} ${column("ion")[row]} ${column("isotopologue")[row]}` : column("reason")[row]);
  const whyEmpty = () => (!state.selected.length ? "Nothing is selected." : column("formula").some(Boolean) ? "No selected peak belongs here." : "No formulae were assigned.");
  const belongs = (row) => counted[row] !== null;
  const view = { title, describe, whyEmpty, belongs, pick, select, zooms: () => byId("drag").value === "zoom", ...extras };
  return { plot: new Plot(byId("plots"), view, ...controls), series };
}

function redraw() {
  const chosen = new Set(state.selected);
  const [lit, dim] = [true, false].map((side) => tallestFirst.filter((row) => chosen.has(row) === side));
  for (const { plot, series } of plots) plot.show({ colours: state.colours, lit, dim, picked: state.picked, ...series() });
}

function update() {
  state.selected = selection();
  const assigned = state.selected.filter((row) => column("status")[row] === "assigned").length;
  const [count, all] = [state.selected.length, everyRow.length].map((number) => number.toLocaleString("en"));
  const none = state.brushed ? "No peak in the box meets the other filters." : "Nothing is selected.";
  byId("count").textContent = state.selected.length ? `${count} of ${all} peaks, ${assigned.toLocaleString("en")} assigned` : none;
  byId("box").hidden = !state.brushed;
  byId("box").textContent = `In a box: ${state.brushed?.size.toLocaleString("en")} peaks ×`;
  if (isInApp && state.isLoaded) parent.postMessage({ filters: filters() }, "*");
  byId("export").disabled = !state.selected.length;
  table.show(state.selected);
  bars.show(state.selected);
  redraw();
}

/** The filters in terms that hold for a new result of the same spectrum too. */
function filters() {
  const values = [...FILTERS, "colour"].map((id) => [id, byId(id).value]);
  return { values, brushed: state.brushed && [...state.brushed].map((row) => column("mz")[row]) };
}

function restore({ values, brushed }) {
  for (const [id, value] of values) {
    const control = byId(id);
    if (control.options && ![...control.options].some((option) => option.value === value)) control.append(element("option", { value }, value.split(":").at(-1)));
    control.value = value;
  }
  const masses = new Set(brushed);
  state.brushed = brushed && new Set(everyRow.filter((row) => masses.has(column("mz")[row])));
  recolour();
  update();
}

function askForProfile(range) {
  state.zoom = range && range[1] - range[0] <= PROFILE_DA ? range : null;
  spectrum.plot.curve = null;
  if (isInApp && data.has_profile && state.zoom) parent.postMessage({ zoom: state.zoom }, "*");
}

/** Chooses the segment after the chosen ones, or the one before them. */
function step(direction) {
  const [all, edge] = [[...new Set(times)].sort((a, b) => direction * (a - b)), byId(direction > 0 ? "to" : "from").value];
  byId("from").value = byId("to").value = all.find((time) => !edge || direction * (time - edge) > 0) ?? all.at(-1);
  update();
}

function recolour() {
  const name = byId("colour").value;
  if (name === "intensity") {
    const colours = gradient(relative.map((percent) => (percent > 0 ? Math.log10(percent) : null)), data.ramp);
    state.colours = { of: colours.of, legend: colours.legend.map(([power, colour]) => [`${+(10 ** power).toPrecision(2)}%`, colour]) };
    return;
  }
  const isWord = GROUPINGS.some(([grouping]) => grouping === name) || name === "ion";
  state.colours = isWord ? categories(column(name), column("intensity")) : gradient(column(name), data.ramp);
}

const SIGNALS = ["assigned", "isotopologue", "unassigned"];
const counted = only("mz", "assigned");
/** A defect is known only up to a whole number, and is drawn in the unit range that keeps the cloud in one piece. */
const defects = only("mz_kmd", ...SIGNALS).map((defect, row) =>
  (defect === null ? null : defect - Math.floor(defect - data.defect_range.lowest - data.defect_range.slope * column("mz_kendrick")[row])));
const ratios = new Map([["o_c", "O/C"], ["n_c", "N/C"], ["s_c", "S/C"]].map(([name, label]) => [name, { x: only(name, "assigned"), xLabel: label }]));
const ratio = options(element("select", { ariaLabel: "Ratio across", onchange: redraw }), [...ratios].map(([name, axis]) => [name, axis.xLabel]));
const fixed = (series) => () => series;
const hydrogen = { y: only("hx_c", "assigned"), yLabel: data.has_halogens ? "H(X)/C" : "H/C" };
const byStatus = { of: (row) => STATUSES.get(column("status")[row]), legend: [...STATUSES] };
/** For each row of a run, the total of its segment or its own height as a feature, in percent of the largest. */
function chromatogram() {
  if (!data.segment) return relative;
  const totals = new Map();
  everyRow.forEach((row) => totals.set(times[row], (totals.get(times[row]) ?? 0) + relative[row]));
  const largest = Math.max(...totals.values());
  return times.map((time) => (100 * totals.get(time)) / largest);
}

/** A drag along the time axis, or a click on a segment, sets the range of minutes. */
function chooseTimes(rows) {
  const chosen = rows.map((row) => times[row]).sort((a, b) => a - b);
  [byId("from").value, byId("to").value] = [chosen[0] ?? "", chosen.at(-1) ?? ""];
  update();
}

function addChromatogram() {
  const series = { x: times, y: chromatogram(), xLabel: "Retention time (min)", yLabel: "Relative intensity (%)", colours: { of: () => COLOURS[0], legend: [] } };
  const ofSegments = { stickWidth: 0.9 * data.segment, pick: (row) => chooseTimes([row]), describe: (row) => `${times[row]} min` };
  return addPlot("Chromatogram", fixed(series), { sticks: true, select: chooseTimes, ...(data.segment ? ofSegments : {}) });
}

const ofTimes = times ? [addChromatogram()] : [];
const spectrum = addPlot("Spectrum", fixed({ x: only("mz_calibrated", ...STATUSES.keys()), y: relative, xLabel: "m/z", yLabel: "Relative intensity (%)", colours: byStatus }), { sticks: true, zoomed: askForProfile });
const plots = [
  ...ofTimes,
  spectrum,
  addPlot("Van Krevelen", () => ({ ...ratios.get(ratio.value), ...hydrogen }), {}, ratio),
  addPlot("Kendrick", fixed({ x: only("mz_kendrick", ...SIGNALS), y: defects, xLabel: `Kendrick mass (${data.base})`, yLabel: "Kendrick mass defect" })),
  addPlot("Mass remainder", fixed({ x: only("mz_calibrated", ...SIGNALS), y: only("mz_remainder", ...SIGNALS), xLabel: "m/z", yLabel: `Remainder by ${data.base} (Da)` })),
  addPlot("DBE", fixed({ x: only("C", "assigned"), y: only("dbe", "assigned"), xLabel: "Carbon number", yLabel: "DBE" })),
  addPlot("Mass error", fixed({ x: only("mz_calibrated", "assigned"), y: only("error_ppm", "assigned"), xLabel: "m/z", yLabel: "Error (ppm)" })),
];
const bars = new Bars(byId("plots"), peaks, GROUPINGS, (by) => only(by === "class" ? "intensity_summed" : "intensity_corrected", "assigned"), select);
const table = new PagedTable(byId("table"), peaks, [
  ["mz_calibrated", "m/z", 5], ["intensity", "Intensity", column("intensity")[tallestFirst[0]] < 1000 ? 3 : 0], ["status", "Status"], ["formula", "Formula"], ["ion", "Ion"],
  ["isotopologue", "Isotopes"], ["error_ppm", "ppm", 2], ["probability", "Probability", 4], ["class", "Class"], ["dbe", "DBE", 0], ["reason", "Reason"],
  ...(times ? [["time", "Minutes", 2]] : []),
  ...[["contaminant", "Contaminant"], ["suspect", "Suspect"]].filter(([name]) => column(name).some(Boolean)),
], pick);

const byName = new Intl.Collator("en", { numeric: true }).compare;
byId("class").append(element("option", { value: "" }, "all"), ...GROUPINGS.map(([grouping, label]) =>
  options(element("optgroup", { label }), [...new Set(column(grouping))].filter(Boolean).sort(grouping === "class" ? byClass : byName).map((name) => [`${grouping}:${name}`, name]))));
options(byId("colour"), [["intensity", "intensity"], ...GROUPINGS, ["ion", "ion"], ["probability", "probability"], ["ai_mod", "AImod"], ["nosc", "NOSC"], ["dbe", "DBE"], ...(times ? [["time", "time"]] : [])]);
byId("times").hidden = !times;
[ratio.value, byId("colour").value, bars.by.value] = [data.ratio, data.grouping === "class" ? "class" : "intensity", data.grouping];
for (const id of FILTERS) byId(id).oninput = update;
byId("box").onclick = () => {
  state.brushed = null;
  update();
};
byId("steps").hidden = !data.segment;
[byId("previous").onclick, byId("next").onclick] = [() => step(-1), () => step(1)];
byId("colour").onchange = () => {
  recolour();
  update();
};
byId("clear").onclick = () => {
  [byId("search").value, byId("probability").value, byId("class").value, state.brushed] = ["", "0", "", null];
  byId("from").value = byId("to").value = "";
  update();
};
byId("export").onclick = () => saveCsv("selection.csv", peaks, state.selected);
// The app has less room, so there the plots come before what each finding rests on.
for (const detail of isInApp ? document.querySelectorAll(".card > :last-child") : []) {
  detail.parentElement.append(element("details", {}, element("summary", {}, "Details"), detail));
}
recolour();
table.sortBy("intensity", -1);
update();
state.isLoaded = true;
if (isInApp) {
  addEventListener("message", ({ source, data: message }) => {
    if (source !== parent) return;
    if (message.filters) restore(message.filters);
    if (message.profile && String(message.zoom) === String(state.zoom)) {
      spectrum.plot.curve = message.profile;
      spectrum.plot.canvas.ariaLabel = "Spectrum, with its profile";
      spectrum.plot.draw();
    }
  });
  parent.postMessage({ isReady: true }, "*");
}
