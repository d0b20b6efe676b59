// The formulae of a study: one search, shown in the van Krevelen diagrams of its findings and in a table.
/* global data, byId, element, options, decode, saveCsv, gradient, formulaSearch, rounded, Plot, PagedTable, FAINT */

const SIGNIFICANT = 0.05;
const formulae = decode(data.formulae);
const everyFormula = [...formulae.get("formula").keys()];
const nothing = everyFormula.map(() => null);
const hasGroups = data.groups.length > 1;
let selected = everyFormula;

const groupNames = data.groups.map(([name], place) => [place, name]);
const [group, reference] = ["group", "reference"].map((id) => options(byId(id), groupNames));
const comparisons = data.comparisons.map(({ sides, columns }) => ({ sides, columns: decode(columns) }));

/** Puts the chosen groups' columns in the table. Two that the study did not compare have only their means. */
function chooseContrast() {
  const [own, other] = [group, reference].map((select) => Number(select.value));
  const found = comparisons.find(({ sides }) => own !== other && sides.includes(own) && sides.includes(other));
  const isTurned = found?.sides[0] === other;
  const tested = (name) => found?.columns.get(name) ?? nothing;
  const turned = { lost: "new", new: "lost" };
  formulae.set("mean_group", data.groups[own][1]).set("mean_reference", data.groups[other][1]);
  formulae.set("log2_fold_change", tested("log2_fold_change").map((change) => (isTurned && change ? -change : change)));
  for (const name of ["p_adjusted", "p_presence_adjusted"]) formulae.set(name, tested(name));
  formulae.set("fate", tested("fate").map((fate) => (isTurned && turned[fate]) || fate || ""));
}

const hasPresenceTests = comparisons.some(({ columns }) => columns.get("p_presence_adjusted").some((p) => p !== null));
const shownColumns = [
  ["formula", "Formula"], ["ion", "Ion"], ["mz", "m/z", 5], ["element_group", "Elements"], ["compound_class", "Class"],
  ...(hasGroups ? [["fate", "Fate"], ["log2_fold_change", "log₂ fold change", 2], ["p_adjusted", "Adjusted p", null]] : []),
  ...(hasPresenceTests ? [["p_presence_adjusted", "Adjusted p of presence", null]] : []),
  ...data.variables.flatMap((name) => [[`rho_${name}`, `ρ with ${name}`, 2], [`p_adjusted_${name}`, "Adjusted p", null]]),
];
const formulaTable = new PagedTable(byId("formulae"), formulae, shownColumns);

function describeFormula(row) {
  const line = ([name, heading, decimals]) => {
    const value = formulae.get(name)[row];
    return value === null || value === "" ? [] : `${heading}: ${typeof value === "number" ? rounded(value, decimals) : value}`;
  };
  return [`${formulae.get("formula")[row]} ${formulae.get("ion")[row]}`, ...shownColumns.slice(5).flatMap(line)].join("\n");
}

/** `paint` gives the colours, and a weight for each row: the weightiest lie on top, and null is not drawn. */
function addDiagram(title, paint, ...controls) {
  const whyEmpty = () => (selected.length ? "No selected formula has a value here." : "Nothing is selected.");
  const plot = new Plot(byId("plots"), { title, zooms: () => true, describe: describeFormula, whyEmpty, belongs: () => true }, ...controls);
  const axes = { x: formulae.get("o_c"), y: formulae.get("hx_c"), xLabel: "O/C", yLabel: data.has_halogens ? "H(X)/C" : "H/C" };
  const show = () => {
    const [{ colours, weights }, chosen] = [paint(), new Set(selected)];
    const drawn = everyFormula.filter((row) => weights[row] !== null).sort((a, b) => weights[b] - weights[a]);
    plot.show({ ...axes, colours, lit: drawn.filter((row) => chosen.has(row)), dim: drawn.filter((row) => !chosen.has(row)) });
  };
  for (const control of controls) control.onchange = show;
  return show;
}

const sizes = (values) => values.map((value) => (value === null ? null : Math.abs(value)));
const choice = (ariaLabel, entries) => options(element("select", { ariaLabel }), entries);

/** A formula without a fold change gets the colour of the scale's end if it is lost or new. */
function differences() {
  const [after, before, fates] = ["mean_group", "mean_reference", "fate"].map((name) => formulae.get(name));
  const changes = formulae.get("log2_fold_change").map((change, row) => change ?? { lost: -2, new: 2 }[fates[row]] ?? null);
  const weights = changes.map((change, row) => (change === null ? null : Math.abs(after[row] - before[row])));
  return { colours: gradient(changes, data.diverging, [-2, 2]), weights };
}

function fates() {
  const [words, legend] = [formulae.get("fate"), new Map(data.fates)];
  const weights = words.map((fate) => ({ lost: 2, new: 2, kept: 1, uncertain: 0 })[fate] ?? null);
  return { colours: { of: (row) => legend.get(words[row]) ?? FAINT, legend: data.fates }, weights };
}

const variable = choice("Variable", data.variables);
function correlation() {
  const rhos = formulae.get(`rho_${variable.value}`);
  return { colours: gradient(rhos, data.diverging, [-1, 1]), weights: sizes(rhos) };
}

const component = choice("Component", data.components.map(([name], place) => [place, name.replace("pca_", "PC ")]));
function loadings() {
  const [name, reach] = data.components[component.value];
  return { colours: gradient(formulae.get(name), data.diverging, [-reach, reach]), weights: sizes(formulae.get(name)) };
}

const diagrams = [
  hasGroups && addDiagram("Differences", differences),
  hasGroups && addDiagram("Fates", fates),
  data.variables.length && addDiagram("Correlation", correlation, variable),
  data.components.length && addDiagram("Loadings", loadings, component),
].filter(Boolean);

const pColumns = shownColumns.map(([name]) => name).filter((name) => name.startsWith("p_"));

function updateFormulae() {
  if (hasGroups) chooseContrast();
  const text = byId("search").value.trim();
  const tests = [
    text && formulaSearch(text, formulae, ["mz"], ["ion", "element_group", "class", "compound_class", "fate"]),
    byId("significant").checked && ((row) => pColumns.some((name) => (formulae.get(name)[row] ?? 1) <= SIGNIFICANT)),
  ].filter(Boolean);
  selected = everyFormula.filter((row) => tests.every((test) => test(row)));
  const [count, all] = [selected, everyFormula].map((rows) => rows.length.toLocaleString("en"));
  byId("count").textContent = selected.length ? `${count} of ${all} ${data.rows}` : "Nothing is selected.";
  byId("export").disabled = !selected.length;
  formulaTable.show(selected);
  for (const show of diagrams) show();
}

function saveFormulae() {
  const named = (select) => everyFormula.map(() => select.selectedOptions[0].text);
  saveCsv("formulae.csv", new Map([...(hasGroups ? [["group", named(group)], ["reference", named(reference)]] : []), ...formulae]), selected);
}

[byId("contrast").hidden, byId("significance").hidden] = [!hasGroups, !pColumns.length];
group.value = 1;
for (const id of ["search", "significant", "group", "reference"]) byId(id).oninput = updateFormulae;
byId("export").onclick = saveFormulae;
updateFormulae();
