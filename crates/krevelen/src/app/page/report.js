// A report in its frame, and what passes between it and the page.
import { make, whenChanged } from "./dom.js";
import { ask, encoded } from "./server.js";

/** The filters of the report of each path, so that they outlast a new result. @type {Map<string, unknown>} */
const filters = new Map();

/**
 * Makes a function that shows a report in `host`. A new stamp loads it again.
 * @param {HTMLElement} host
 */
export function reportIn(host) {
  const shown = { path: "", sample: "" };
  addEventListener("message", async ({ source, data }) => {
    const frame = host.querySelector("iframe")?.contentWindow;
    if (!frame || source !== frame) return;
    if (data?.filters) filters.set(shown.path, data.filters);
    if (data?.isReady && filters.has(shown.path)) frame.postMessage({ filters: filters.get(shown.path) }, "*");
    if (data?.isEscape) document.dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" }));
    if (data?.zoom && shown.sample) {
      const profile = await ask("profile", { sample: shown.sample, range: data.zoom }).catch(() => []);
      frame.postMessage({ profile, zoom: data.zoom }, "*");
    }
  });
  return whenChanged((/** @type {?string} */ path, /** @type {number} */ stamp, /** @type {string} */ sample) => {
    Object.assign(shown, { path, sample });
    host.replaceChildren(...(path ? [make("iframe", { title: path, src: `file/${encoded(path)}?${stamp}` })] : []));
  });
}
