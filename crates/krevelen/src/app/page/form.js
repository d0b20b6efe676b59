// A form that is generated from the declaration of some options.
import { make, offer } from "./dom.js";
import { chooseOne, upload } from "./drop.js";

/** @import { Declared, Typed } from "./server.js" */

/** One option's control, with its help. */
class Field {
  /**
   * @param {string} id
   * @param {Declared} option
   */
  constructor(id, option) {
    const { name, title, shape, words, help, byDefault } = option;
    this.hint = make("small", { className: "chosen" });
    this.suggestions = make("datalist", { id: `${id}-suggestions` });
    this.control = words.length ? make("select") : make("input", { autocomplete: "off", spellcheck: false });
    if (this.control instanceof HTMLSelectElement) {
      offer(this.control, [
        ["", byDefault.startsWith("auto") ? "from the data" : "as usual"],
        ...words.map((word) => [word]),
      ]);
    } else {
      Object.assign(this.control, { type: shape ? "text" : "checkbox", placeholder: byDefault });
      if (shape) this.control.setAttribute("list", this.suggestions.id);
    }
    this.control.id = id;
    this.control.setAttribute("aria-describedby", `${id}-help`);
    const takesFile = shape === "FILE" || name === "calibrate";
    const chooser = make("button", { type: "button", onclick: () => this.chooseFile() }, "Choose a file");
    const usual = words.length && byDefault && !byDefault.startsWith("auto") ? ` Usually ${byDefault}.` : "";
    this.element = make(
      "div",
      { className: "field" },
      make("label", { htmlFor: id }, title ?? name),
      make("div", { className: "row" }, this.control, this.suggestions, ...(takesFile ? [chooser] : [])),
      this.hint,
      make("small", { id: `${id}-help` }, help + usual),
    );
  }

  get value() {
    const { control } = this;
    const isSwitch = control instanceof HTMLInputElement && control.type === "checkbox";
    return isSwitch ? (control.checked ? "true" : "") : control.value.trim();
  }

  set value(value) {
    const { control } = this;
    if (control instanceof HTMLInputElement) control.checked = value === "true";
    else if (![...control.options].some((known) => known.value === value)) control.append(make("option", {}, value));
    control.value = value;
  }

  chooseFile() {
    chooseOne(async (files) => (this.value = (await upload(files, "keep")) ?? this.value));
  }
}

export class Form {
  /**
   * The options that have a title are shown, and the others folded away under their headings.
   * @param {HTMLElement} host
   * @param {Declared[]} declared
   */
  constructor(host, declared) {
    this.fields = new Map(declared.map((option) => [option.name, new Field(`${host.id}-${option.name}`, option)]));
    /** @param {(option: Declared) => unknown} test */
    const those = (test) => declared.filter(test).flatMap(({ name }) => this.fields.get(name)?.element ?? []);
    const headings = new Set(declared.filter(({ title }) => !title).map(({ heading }) => heading));
    const folded = [...headings].map((heading) =>
      make(
        "details",
        { className: "folded" },
        make("summary", {}, headings.size > 1 ? heading : "More options"),
        ...those((option) => !option.title && option.heading === heading),
      ),
    );
    host.append(...those(({ title }) => title), ...folded);
  }

  /** @returns {Typed} */
  get typed() {
    return Object.fromEntries(
      [...this.fields].flatMap(([name, { value, element }]) => (value && !element.hidden ? [[name, value]] : [])),
    );
  }

  set typed(typed) {
    this.fields.forEach((field, name) => (field.value = typed[name] ?? ""));
  }

  /**
   * @param {string} name
   * @param {string[]} values
   */
  suggest(name, values) {
    this.fields.get(name)?.suggestions.replaceChildren(...values.map((value) => make("option", { value })));
  }

  /**
   * Hides all other options, whose values then do not count.
   * @param {string[]} names
   */
  showOnly(names) {
    this.fields.forEach(({ element }, name) => (element.hidden = !names.includes(name)));
  }

  /** @param {string} name */
  focus(name) {
    const control = this.fields.get(name)?.control;
    for (let fold = control?.closest("details"); fold; fold = fold.parentElement?.closest("details")) fold.open = true;
    control?.focus();
    control?.scrollIntoView({ block: "center" });
  }
}
