// One question of the form, as the server describes it.

import { el, fill } from "./dom.js";
import { say } from "./words.js";

let count = 0;

export class Field {
  /** `onAnswer(name, value, isFinal)` is called as the user types, and again once they are done. */
  constructor(question, onAnswer) {
    this.question = question;
    this.id = `field-${count++}`;
    this.message = el("p.message", { id: `${this.id}-message`, "aria-live": "polite" });
    const hint = question.hint && el("p.hint", { id: `${this.id}-hint` }, question.hint);
    this.node = this[question.kind]();
    this.node.append(this.message, hint);
    this.controls = [...this.node.querySelectorAll("input, select")];
    for (const control of this.controls) {
      control.setAttribute("aria-describedby", `${this.message.id} ${hint && hint.id}`.trim());
      const answer = (isFinal) =>
        onAnswer(control.name, control.type === "checkbox" ? String(control.checked) : control.value, isFinal);
      control.addEventListener("change", () => answer(true));
      if (control.type === "text") control.addEventListener("input", () => answer(false));
    }
  }

  get attributes() {
    return { id: this.id, name: this.question.name, "aria-required": this.question.needed && "true" };
  }

  labelled(...controls) {
    const { label, needed } = this.question;
    return el(
      "div.field",
      {},
      el(needed ? "label.needed" : "label", { for: this.id }, label),
      el("div.control", {}, controls),
    );
  }

  select() {
    const { options, blank, needed } = this.question;
    const none = this.question.default ? [] : [["", needed ? say("Choose…", "Elija…") : blank]];
    return this.labelled(
      el(
        "select",
        this.attributes,
        [...none, ...options].map(([value, text]) => el("option", { value }, text)),
      ),
    );
  }

  text() {
    return this.labelled(el("input", { ...this.attributes, type: "text", maxlength: 200 }));
  }

  // Not type="number", which drops a decimal comma in silence under some of the browser's languages.
  number() {
    const { name, label, units } = this.question;
    const mayBeNegative = units[0] === "m"; // a phone's decimal keypad has no minus sign
    const input = el("input", {
      ...this.attributes,
      type: "text",
      inputmode: !mayBeNegative && "decimal",
      autocomplete: "off",
    });
    if (units.length < 2)
      return this.labelled(
        input,
        units.map((unit) => el("span.unit", {}, unit)),
      );
    const attributes = { name: `${name}:unit`, "aria-label": `${say("Unit", "Unidad")}: ${label}` };
    return this.labelled(
      input,
      el(
        "select.unit",
        attributes,
        units.map((unit) => el("option", {}, unit)),
      ),
    );
  }

  flag() {
    return el(
      "div.field.flag",
      {},
      el("label", {}, el("input", { ...this.attributes, type: "checkbox" }), this.question.label),
    );
  }

  cards() {
    const { name, label, options, details } = this.question;
    const cards = options.map(([value, text]) =>
      el(
        "label.choice",
        { "data-value": value },
        el("input", { type: "radio", name, value }),
        el("b", {}, text),
        el("span", {}, details[value]),
      ),
    );
    return el("fieldset.field.cards", {}, el("legend.needed", {}, label), el("div.choices", {}, cards));
  }

  show(answers) {
    for (const control of this.controls) {
      const fallback = control.name === this.question.name ? this.question.default : this.question.units[0];
      const value = answers[control.name] || fallback;
      if (control.type === "radio") control.checked = control.value === value;
      else if (control.type === "checkbox") control.checked = value === "true";
      else if (control.value !== value) control.value = value;
    }
  }

  tell(error, note) {
    const text = error ?? note ?? "";
    this.isWrong = Boolean(error);
    this.node.classList.toggle("wrong", this.isWrong);
    this.controls[0].setAttribute("aria-invalid", this.isWrong);
    if (this.message.textContent !== text) fill(this.message, text || null);
  }

  focus() {
    this.node.closest("details")?.setAttribute("open", "");
    this.controls[0].focus({ preventScroll: true });
    this.node.scrollIntoView({ block: "center" });
  }
}
