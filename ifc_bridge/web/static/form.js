// The form: which questions are asked, and what the server says of the answers.

import { call } from "./api.js";
import { el } from "./dom.js";
import { Field } from "./field.js";
import { lang, say } from "./words.js";

export class Form {
  /** `answers` is changed in place, and `onChange` is told. */
  constructor({ sections, own_codes: ownCodes }, answers, onChange) {
    Object.assign(this, { ownCodes, answers, onChange, fields: [], touched: new Set(Object.keys(answers)), turn: 0 });
    this.sections = sections.map((section) => ({ ...section, node: this.draw(section) }));
    this.refresh();
    for (const field of this.asked) {
      const { name, default: usual } = field.question;
      if (![undefined, "", "false", usual].includes(answers[name]))
        field.node.closest("details")?.setAttribute("open", "");
    }
  }

  draw({ name, title, questions, of_project: ofProject }) {
    const [usual, rare] = [el("div.grid"), el("div.grid")];
    for (const question of questions) {
      const field = new Field(question, (...answer) => this.answer(field, ...answer));
      Object.assign(field, { ofProject, slot: new Comment() });
      (question.rare ? rare : usual).append(field.slot);
      this.fields.push(field);
    }
    const more = el("details.more", {}, el("summary", {}, say("More options", "Más opciones")), rare);
    return el("section.card", { "aria-labelledby": `of-${name}` }, el("h2", { id: `of-${name}` }, title), usual, more);
  }

  answer(field, name, value, isFinal) {
    this.answers[name] = value;
    if (name === "country") {
      // Only a country's single code is filled in. Where it has none, or several, the choice is the user's.
      for (const [key, own] of Object.entries(this.ownCodes[value] ?? {}))
        this.answers[key] = own.length === 1 ? own[0] : "";
    }
    if (isFinal) this.touched.add(name);
    this.refresh();
    this.onChange();
    if (isFinal || field.isWrong) this.review();
  }

  /** As `_asked` in form.py. */
  refresh() {
    this.given = {};
    this.asked = [];
    for (const field of this.fields) {
      const { name, when, default: usual } = field.question;
      if (Object.entries(when).every(([other, values]) => values.includes(this.given[other]))) {
        this.given[name] = this.answers[name] || usual;
        this.asked.push(field);
        field.show(this.answers);
        if (!field.node.parentNode) field.slot.after(field.node);
      } else {
        field.node.remove();
      }
    }
    for (const node of this.sections.flatMap((section) => [section.node, section.node.querySelector("details")])) {
      node.hidden = !node.querySelector(".field");
    }
  }

  /** Shows the faults of what was answered so far. Sending the form reports a lost server. */
  review() {
    this.judge().catch(() => null);
  }

  async judge() {
    const turn = ++this.turn;
    const found = await call("form", { json: { answers: this.answers, lang } });
    if (turn === this.turn) {
      for (const field of this.asked) {
        const { name } = field.question;
        field.tell(this.touched.has(name) ? found.errors[name] : undefined, found.notes[name]);
      }
    }
    return found;
  }

  /** The project file's text. If some answer is wrong or missing, it shows where, and throws. */
  async project({ hasFile = false } = {}) {
    const fields = this.asked.filter((field) => !(hasFile && field.ofProject));
    for (const field of fields) this.touched.add(field.question.name);
    const { project, errors } = await this.judge();
    const wrong = fields.filter((field) => errors[field.question.name]);
    if (wrong.length) {
      wrong[0].focus();
      const labels = wrong.map((field) => field.question.label).join("; ");
      throw new Error(say(`Complete or correct: ${labels}`, `Complete o corrija: ${labels}`));
    }
    if (!project && !hasFile) throw new Error(Object.values(errors).join(" "));
    return project;
  }
}
