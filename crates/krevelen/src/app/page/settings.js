// The panel of settings.
import { find, openPanel, part, whenChanged } from "./dom.js";
import { Form } from "./form.js";
import { controls, notice } from "./messages.js";
import { ask, program, refresh, work } from "./server.js";

/** @import { Entry, Typed } from "./server.js" */

const form = new Form(part("settings-fields"), program.settings);
const onlyThis = find("only-this", HTMLInputElement);
/** The input that may get settings of its own. @type {Entry | undefined} */
let entry;

const inForce = () => (onlyThis.checked && entry ? entry.own : work.choices.settings);
const fill = whenChanged((/** @type {Typed} */ typed) => (form.typed = typed));

function showScope() {
  part("own-settings").hidden = !entry;
  part("only-this-name").textContent = `Only for ${entry?.name}, over the settings of all`;
  part("apply").textContent = onlyThis.checked ? `Apply to ${entry?.name}` : "Apply to all spectra";
  fill(inForce());
}

/** @param {Entry | undefined} chosen */
export function followEntry(chosen) {
  const before = entry?.id;
  entry = chosen?.isEarlier ? undefined : chosen;
  if (entry?.id !== before && onlyThis.checked) onlyThis.checked = false;
  showScope();
}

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
  // What was typed and never applied is not in force.
  if (part("settings").hidden) {
    onlyThis.checked = entry !== undefined && name in entry.own;
    form.typed = inForce();
    part("settings-fault").replaceChildren();
    showScope();
  }
  openPanel("settings");
  form.focus(name);
}

async function apply() {
  try {
    await ask("choose", { settings: form.typed, entry: onlyThis.checked ? entry?.id : null });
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
onlyThis.onchange = () => {
  form.typed = inForce();
  showScope();
};
