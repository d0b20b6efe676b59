// Tables, figures, the methods paragraph, and what repeats the work.
import { find, make, offer, onEach, part, place, save, turns, whenChanged } from "./dom.js";
import { Form } from "./form.js";
import { announce, notice } from "./messages.js";
import { ask, encoded, onChange, program, redraw, samples, staleStudy, work } from "./server.js";
import { chosen } from "./spectra.js";

/** The subject that stands for the study. No sample has an empty name. */
const STUDY = "";
const SIZES = ["width", "height", "dpi"];

const form = new Form(part("figure-form"), program.figure);
const [subject, kind, beside] = ["subject", "kind", "beside"].map((id) => find(id, HTMLSelectElement));
const [previewTurn, methodsTurn] = [turns(), turns()];
const picture = make("img", { alt: "The figure as it will be saved" });

const wanted = () => ({
  kind: kind.value,
  samples: subject.value === STUDY ? [] : [...new Set([subject, ...beside.selectedOptions].map(({ value }) => value))],
  options: form.typed,
  mzRange: find("figure-range", HTMLInputElement).value,
});

const showPreview = whenChanged(async (/** @type {object} */ figure, /** @type {number} */ stamp) => {
  const isLatest = previewTurn();
  try {
    const { svg, warnings, missingLetters } = await ask("preview", { figure, stamp });
    if (!isLatest()) return;
    URL.revokeObjectURL(picture.src);
    picture.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    if (missingLetters) warnings.push(`The font lacks ${missingLetters}. Only SVG will show those letters.`);
    part("preview").replaceChildren(picture, ...warnings.map(notice));
  } catch (fault) {
    if (isLatest()) part("preview").replaceChildren(notice(fault));
  }
});

const showKinds = whenChanged((/** @type {boolean} */ isStudy) => {
  const kinds = isStudy ? [...program.studyFigures, "van-krevelen", "classes", "dbe-carbon"] : program.sampleFigures;
  const before = kind.value;
  offer(
    kind,
    kinds.filter((name) => name !== "isobars").map((name) => [name]),
  );
  if (!before && !isStudy) kind.value = "van-krevelen";
});

/** The files of a result, and what its own record says that it was made with. */
const showSubject = whenChanged(async (/** @type {{sample: string, stamps: unknown}} */ { sample }) => {
  const isLatest = methodsTurn();
  /** @type {{files: string[], methods: ?string, commands: string, config: string} | undefined} */
  const own = await ask("take-away", { sample: sample === STUDY ? null : sample }).catch(() => undefined);
  if (!isLatest() || !own) return;
  const link = (/** @type {string} */ file) =>
    make("a", { href: `file/${encoded(file)}`, download: "" }, file.replace(/.*\//, ""));
  part("downloads").replaceChildren(...own.files.map((file) => make("li", {}, link(file))));
  for (const id of /** @type {const} */ (["methods", "commands", "config"])) part(id).textContent = own[id];
});

const showStale = whenChanged((/** @type {string} */ ofStudy, /** @type {string[]} */ names) => {
  const ofSamples = names.length
    ? `These results are stale, since they were made under earlier settings: ${names.join(", ")}.`
    : "";
  const last = "The commands below make the results as they are here.";
  part("stale").replaceChildren(...[ofStudy, ofSamples].filter(Boolean).map((words) => notice(`${words} ${last}`)));
});

const showSubjects = whenChanged(
  (/** @type {string[]} */ names, /** @type {boolean} */ hasStudy, /** @type {string} */ first) => {
    const choices = names.map((name) => [name]);
    offer(subject, hasStudy ? [[STUDY, "the study"], ...choices] : choices);
    offer(beside, choices);
    subject.value = hasStudy ? STUDY : first;
  },
);

/**
 * Keeps a button disabled while its work is done.
 * @param {HTMLButtonElement} button
 * @param {() => Promise<unknown>} task
 */
async function during(button, task) {
  button.disabled = true;
  await task().catch(announce);
  button.disabled = false;
}

const pack = find("pack", HTMLButtonElement);
pack.onclick = () =>
  during(pack, async () => {
    const format = find("pack-figures", HTMLSelectElement).value;
    const options = Object.fromEntries(Object.entries(form.typed).filter(([name]) => SIZES.includes(name)));
    await ask("pack", { figures: format ? { format, options } : null });
    save("krevelen.zip", "file/krevelen.zip");
  });
onEach("saves", (format, button) =>
  during(button, async () => {
    save(`${subject.value || "study"}.${kind.value}.${format}`, await ask("figure", { figure: wanted(), format }));
  }),
);
onEach("copies", (id, button) => during(button, () => navigator.clipboard.writeText(part(id).textContent ?? "")));
part("save-config").onclick = () => save("krevelen.toml", new Blob([part("config").textContent ?? ""]));
part("results").onchange = redraw;
onChange(() => {
  if (place().view !== "take-away") return;
  const study = work.study ?? undefined;
  showSubjects(
    samples().map(({ name }) => name),
    study !== undefined,
    chosen().sample?.name ?? samples().at(0)?.name ?? STUDY,
  );
  const result = subject.value === STUDY ? study : samples().find(({ name }) => name === subject.value);
  part("results").hidden = !result;
  part("nothing-yet").hidden = result !== undefined;
  if (!result) return;
  part("beside-field").hidden = subject.value === STUDY || samples().length < 2;
  part("work-folder").textContent = work.folder;
  showStale(
    staleStudy(),
    samples().flatMap(({ name, isStale }) => (isStale ? [name] : [])),
  );
  showKinds(subject.value === STUDY);
  showSubject({ sample: subject.value, stamps: [study?.stamp, samples().map(({ stamp }) => stamp)] });
  form.showOnly(program.figureTakes[subject.value === STUDY ? "study" : "samples"][kind.value] ?? []);
  showPreview(wanted(), result.stamp);
});
