// The calculators, which need no spectrum.
import { counted, find, make, part, save, table, turns } from "./dom.js";
import { Form } from "./form.js";
import { notice } from "./messages.js";
import { ask, program } from "./server.js";

const CALCULATORS = [
  { name: "search", label: "Formulae of an m/z", question: "One or more m/z values", example: "353.0878" },
  { name: "neutral", label: "Formulae of a neutral mass", question: "One or more masses", example: "354.0951" },
  { name: "describe", label: "Describe a formula", question: "One or more formulae", example: "C17H20O11" },
  { name: "isobars", label: "Isobars", question: "A nominal mass, or a range", example: "400" },
];

const options = program.settings.filter(({ heading }) => ["What is searched", "Descriptors"].includes(heading));
const form = new Form(
  part("lookup-form"),
  options.map((option) => ({ ...option, title: null })),
);
const question = find("question", HTMLInputElement);
const nextTurn = turns();
let calculator = "";

/** @param {{count: number, rows: string[][], csv: string}} answer */
function shown({ count, rows, csv }) {
  if (!count) return make("p", { className: "quiet" }, "There is no such formula within these elements and bounds.");
  const extent =
    counted(count, "row", "rows") + (count >= rows.length ? `, of which the first ${rows.length - 1} are shown` : "");
  const onclick = () => save(`${calculator}.csv`, new Blob([csv], { type: "text/csv" }));
  const foot = make(
    "p",
    { className: "row" },
    make("button", { onclick }, "Save as CSV"),
    make("span", { className: "quiet" }, extent),
  );
  return make("div", { className: "card" }, table(rows), foot);
}

for (const { name, label, question: asked, example } of CALCULATORS) {
  const onchange = () => {
    calculator = name;
    Object.assign(question, { ariaLabel: asked, placeholder: `${asked}, such as ${example}` });
  };
  const input = make("input", { type: "radio", name: "calculator", checked: !calculator, onchange });
  part("calculators").append(make("label", {}, input, ` ${label}`));
  if (input.checked) onchange();
}
part("calculator").onsubmit = async (event) => {
  event.preventDefault();
  const isLatest = nextTurn();
  const answer = await ask("look-up", { calculator, typed: question.value, settings: form.typed }).then(shown, notice);
  if (isLatest()) part("answer").replaceChildren(answer);
};
