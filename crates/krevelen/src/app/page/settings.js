// The panel of settings.
import { openPanel, part, whenChanged } from "./dom.js";
import { Form } from "./form.js";
import { controls, notice } from "./messages.js";
import { ask, onChange, program, refresh, work } from "./server.js";

/** @import { Typed } from "./server.js" */

const form = new Form(part("settings-fields"), program.settings);
const fill = whenChanged((/** @type {Typed} */ typed) => (form.typed = typed));

/**
 * Says beside each control that was left empty what a sample's run came to.
 * @param {string} sample
 * @param {Typed} used
 */
export function showUsed(sample, used) {
  form.fields.forEach(({ hint }, name) => {
    const isOwn = used[name] && used[name] !== "false" && !work.choices.settings[name];
    hint.textContent = isOwn ? `Used for ${sample}: ${used[name]}` : "";
  });
}

/** @param {string} name */
export function openSetting(name) {
  openPanel("settings");
  form.focus(name);
}

async function apply() {
  try {
    await ask("choose", { settings: form.typed, study: work.choices.study });
    part("settings-fault").replaceChildren();
  } catch (fault) {
    part("settings-fault").replaceChildren(notice(fault));
  }
  await refresh();
}

for (const { name } of program.settings) controls.set(name, () => openSetting(name));
part("open-settings").onclick = () => (part("settings").hidden ? openSetting("preset") : openPanel(null));
part("reset-settings").onclick = () => (form.typed = {});
part("settings-form").onsubmit = (event) => {
  event.preventDefault();
  apply();
};
onChange(() => fill(work.choices.settings));
