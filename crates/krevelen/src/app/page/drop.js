// Files that are dropped or chosen, on their way to the server.
import { find, make, onEach, part } from "./dom.js";
import { announce } from "./messages.js";
import { ask, encoded, program, redraw, refresh } from "./server.js";

/** @typedef {{path: string, file: File}} Dropped */

/** @type {Set<AbortController>} */
const underWay = new Set();

export const isUploading = () => underWay.size > 0;
export const cancelUploads = () => underWay.forEach((upload) => upload.abort());

/**
 * @param {number} drop
 * @param {Dropped} dropped
 * @param {AbortSignal} signal
 * @param {(bytes: number) => void} onProgress
 * @returns {Promise<void>}
 */
function send(drop, { path, file }, signal, onProgress) {
  return new Promise((resolve, reject) => {
    if (file.size > program.maxFileBytes) {
      throw new Error(`${path} is larger than the limit of ${program.maxFileBytes / 2 ** 30} GB.`);
    }
    const request = new XMLHttpRequest();
    request.open("PUT", `upload/${drop}/${encoded(path)}`);
    request.responseType = "json";
    request.upload.onprogress = (event) => onProgress(event.loaded);
    request.onloadend = () => {
      if (signal.aborted || (request.status === 200 && !request.response.error)) resolve();
      else reject(new Error(request.response?.error ?? `${path} could not be read, or krevelen has stopped.`));
    };
    signal.onabort = () => request.abort();
    request.send(file);
  });
}

/**
 * Uploads files as one drop, and ends it with the request `what`, whose answer is returned. A file that fails does not
 * stop the others.
 * @param {Dropped[]} files
 * @param {"take" | "keep" | "take-sheet" | "compare"} what
 * @param {object} about
 */
export async function upload(files, what, about = {}) {
  const stopper = new AbortController();
  const [name, bar] = [make("span"), make("progress", { max: files.reduce((sum, { file }) => sum + file.size, 1) })];
  const row = make("li", {}, name, make("small", { className: "quiet" }, "Copying"), bar);
  part("uploads").append(row);
  underWay.add(stopper);
  redraw();
  try {
    if (files.length > program.maxFiles) throw new Error(`One drop may hold at most ${program.maxFiles} files.`);
    const drop = await ask("open");
    let [sent, arrived] = [0, 0];
    for (const dropped of files) {
      name.textContent = bar.ariaLabel = dropped.path;
      const sending = send(drop, dropped, stopper.signal, (bytes) => (bar.value = sent + bytes));
      await sending.then(() => arrived++, announce);
      if (stopper.signal.aborted) return undefined;
      sent += dropped.file.size;
    }
    return arrived ? await ask(what, { drop, ...about }) : undefined;
  } catch (fault) {
    announce(fault);
    return undefined;
  } finally {
    underWay.delete(stopper);
    await refresh();
    row.remove();
  }
}

/**
 * @param {Dropped[]} files
 * @param {boolean} mayBeSheet Whether a lone file that names samples becomes the study's sheet.
 */
export async function take(files, mayBeSheet = false) {
  if (files.length) (await upload(files, "take", { mayBeSheet }))?.forEach(announce);
  else announce("That holds no files.");
}

/**
 * Lets the user choose one file.
 * @param {(files: Dropped[]) => void} use
 */
export function chooseOne(use) {
  const input = make("input", { type: "file", onchange: () => input.files?.length && use(chosenIn(input)) });
  input.click();
}

/** @param {HTMLInputElement} input */
function chosenIn(input) {
  const files = [...(input.files ?? [])].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
  return files.filter(({ path }) => !path.includes("/."));
}

/**
 * The files in or at an entry, but for hidden ones.
 * @param {FileSystemEntry} entry
 * @returns {Promise<Dropped[]>}
 */
async function filesOf(entry) {
  if (entry.isFile) {
    const leaf = /** @type {FileSystemFileEntry} */ (entry);
    return [{ path: entry.fullPath.slice(1), file: await new Promise((...ends) => leaf.file(...ends)) }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((...ends) => reader.readEntries(...ends));
    if (!batch.length) return files;
    for (const inner of batch.filter(({ name }) => !name.startsWith("."))) files.push(...(await filesOf(inner)));
  }
}

/** @param {DataTransferItem} item */
function filesOfItem(item) {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  return entry ? filesOf(entry) : file ? [{ path: file.name, file }] : [];
}

/** @param {(files: Dropped[]) => void} use */
export function listenForFiles(use) {
  /** @param {boolean} isOver */
  const mark = (isOver) => document.body.classList.toggle("dragging", isOver);
  document.ondragover = (event) => {
    if (mark(event.dataTransfer?.types.includes("Files") ?? false)) event.preventDefault();
  };
  document.ondragleave = (event) => void (event.relatedTarget || mark(false));
  document.ondrop = (event) => {
    const items = [...(event.dataTransfer?.items ?? [])].filter((item) => item.kind === "file");
    mark(false);
    if (!items.length) return;
    event.preventDefault();
    Promise.all(items.map(filesOfItem)).then((files) => use(files.flat()), announce);
  };
  // A report would take the drag for itself, so it tells of one.
  addEventListener("message", ({ data }) => data?.isDragging && mark(true));
  addEventListener("pointermove", () => mark(false));
  addEventListener("beforeunload", (event) => isUploading() && event.preventDefault());
  onEach("chooses", (id) => part(id).click());
  for (const input of [find("files", HTMLInputElement), find("folder", HTMLInputElement)]) {
    input.onchange = () => {
      take(chosenIn(input));
      input.value = "";
    };
  }
}
