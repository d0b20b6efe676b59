// The samples of a study: their table, their ordinations, and the charts that can be saved.
/* global data, byId, element, options, decode, download, saveCsv, categories, gradient, rounded, Plot, PagedTable, COLOURS, FAINT */

const samples = decode(data.samples);
const everySample = [...samples.get("sample").keys()];

new PagedTable(byId("table"), samples, data.shown).show(everySample);
byId("table").querySelector(".controls").append(element("button", { onclick: () => saveCsv("samples.csv", samples, everySample) }, "Save the samples"));

const method = options(element("select", { ariaLabel: "Kind of ordination", onchange: showOrdination }), data.ordinations.map(({ name }, place) => [place, name]));
const colourBy = options(element("select", { ariaLabel: "Colour by", onchange: showOrdination }), [...samples.keys()]);
colourBy.value = data.colour_by;

function describeSample(row) {
  const value = samples.get(colourBy.value)[row] ?? "";
  return `${samples.get("sample")[row]}\n${colourBy.value}: ${typeof value === "number" ? rounded(value) : value}`;
}

const ordination = new Plot(byId("ordination"), { zooms: () => true, title: "Ordination", radius: 5, describe: describeSample, whyEmpty: () => "Too few samples to ordinate." }, method, colourBy);

/** The groups have the colours that they have in the charts. */
function sampleColours(values) {
  const names = data.groups.map(([name]) => name);
  if (names.length && names.length <= COLOURS.length && values.every((value) => value === "" || names.includes(value))) {
    return { of: (row) => COLOURS[names.indexOf(values[row])] ?? FAINT, legend: names.map((name, place) => [name, COLOURS[place]]) };
  }
  return values.some((value) => typeof value === "string") ? categories(values) : gradient(values, data.ramp);
}

function showOrdination() {
  const { columns, labels, doubt } = data.ordinations[method.value];
  const [x, y] = columns.map((name) => samples.get(name));
  ordination.show({ x, y, xLabel: labels[0], yLabel: labels[1], colours: sampleColours(samples.get(colourBy.value)), lit: everySample, dim: [] });
  ordination.note.textContent = doubt ?? "";
}

for (const chart of document.querySelectorAll(".chart")) {
  const picture = () => new Blob([new XMLSerializer().serializeToString(chart.firstElementChild)], { type: "image/svg+xml" });
  const save = () => download(`${chart.ariaLabel.toLowerCase().replaceAll(" ", "-")}.svg`, picture());
  chart.after(element("p", {}, element("button", { ariaLabel: `Save picture: ${chart.ariaLabel}`, onclick: save }, "SVG")));
}

showOrdination();
