// A sample beside another program's table of it.
import { make, openPanel, part, save, table } from "./dom.js";
import { chooseOne, upload } from "./drop.js";
import { notice } from "./messages.js";

/**
 * @typedef {{count: number, rows: string[][], csv: string}} Shown
 * @typedef {{counts: Shown, peaks: Shown, warnings: string[]}} Agreement
 */

/**
 * @param {string} sample
 * @param {string} file
 * @param {Agreement} agreement
 */
function show(sample, file, { counts, peaks, warnings }) {
  const byGroup = counts.rows.filter(([by]) => by !== "class").map((row) => row.slice(1));
  byGroup[0] = ["Peaks", "Same", "Differ", "Only ours", "Only theirs"];
  const onclick = () => save(`${sample}.compared.csv`, new Blob([peaks.csv], { type: "text/csv" }));
  part("agreement").replaceChildren(
    make("p", {}, `${sample} beside ${file}.`),
    ...warnings.map(notice),
    table(byGroup),
    make("p", { className: "quiet" }, "The saved table has each peak, and says why our formula won where they differ."),
    make("button", { onclick }, "Save every peak as CSV"),
  );
  openPanel("comparison");
}

/** @param {string} sample */
export function compareButton(sample) {
  const onclick = () =>
    chooseOne(async (files) => {
      const agreement = await upload(files, "compare", { sample });
      if (agreement) show(sample, files[0].path, agreement);
    });
  return make("button", { className: "link", onclick }, "Compare with another table");
}
